\name{result}
\alias{result}
\alias{as_igraph}
\alias{save_figure}
\title{A fit's results, graph and figure}
\description{
\code{result} gives one result with options of its own, \code{as_igraph} gives the graph with the attributes of its
nodes and edges, and \code{save_figure} draws it. None of them fits again.
}
\usage{
result(fit, name, ...)
as_igraph(fit, group = NULL, trial = NULL, ...)
save_figure(fit, path, ...)
}
\arguments{
\item{fit}{What \code{\link{fit}} gave.}
\item{name}{A result, such as \code{"edges"} or \code{"adjacency"}.}
\item{group, trial}{Which graph, if the fit has one for each group or trial.}
\item{path}{A file name that ends in \file{.svg}, \file{.pdf} or \file{.png}.}
\item{\dots}{Options of the result, such as \code{fdr}, \code{top} or \code{min_weight}, and for a figure \code{color_by}.}
}
\value{
A data frame or an array; an undirected \code{igraph}; and \code{path}, invisibly. An edge of \code{glen-signed} may have
a negative \code{weight}, which many of igraph's layouts and measures refuse: give those \code{weights = abs(E(graph)$weight)}.
}
\examples{
if (nzchar(Sys.which("glen"))) {
  cars <- glen::fit(mtcars, nodes = "columns", method = "glen-signed")
  result(cars, "edges", fdr = 0.05)
  save_figure(cars, tempfile(fileext = ".pdf"))
  if (requireNamespace("igraph", quietly = TRUE)) as_igraph(cars)
}
}
