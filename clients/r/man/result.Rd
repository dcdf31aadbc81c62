\name{result}
\alias{result}
\alias{as_igraph}
\alias{save_figure}
\alias{plot.glen_fit}
\alias{summary.glen_fit}
\alias{print.summary.glen_fit}
\title{A fit's results, graph, figures and summary}
\description{
\code{result} gives one result with options of its own, \code{as_igraph} gives the graph with the attributes of its
nodes and edges, \code{save_figure} draws a figure into a file, and \code{plot} draws it on the current device, as a
picture of 300 dpi, for which it needs the package \pkg{png}. \code{summary} gives what was decided, the warnings, the whole
graph's measures, the strongest edges and the nodes of highest degree. None of them fits again.
}
\usage{
result(fit, name, ...)
as_igraph(fit, group = NULL, trial = NULL, ...)
save_figure(fit, path, result = "graph", ...)
\method{plot}{glen_fit}(x, result = "graph", ...)
\method{summary}{glen_fit}(object, top = 5, ...)
\method{print}{summary.glen_fit}(x, digits = 3, ...)
}
\arguments{
\item{fit, x, object}{What \code{\link{fit}} gave, or for \code{print} what \code{summary} did.}
\item{name}{A result, such as \code{"edges"} or \code{"adjacency"}.}
\item{group, trial}{Which graph, if the fit has one for each group or trial.}
\item{path}{A file name that ends in \file{.svg}, \file{.pdf} or \file{.png}.}
\item{result}{What to draw: \code{"graph"}, \code{"nodes"} for the centralities, \code{"coefficients"} or \code{"scatter"}.}
\item{top}{How many edges and nodes to list.}
\item{digits}{How many significant digits to print.}
\item{\dots}{Options of the result, such as \code{fdr}, \code{top} or \code{min_weight}, and for a figure \code{color_by},
\code{describe_by}, \code{layout} or \code{of = "correlations"}.}
}
\value{
A data frame or an array; an undirected \code{igraph}; \code{path} or the fit, invisibly; and a list of class
\code{summary.glen_fit}. An edge of \code{glen-signed} may have
a negative \code{weight}, which many of igraph's layouts and measures refuse: give those \code{weights = abs(E(graph)$weight)}.
}
\examples{
if (nzchar(Sys.which("glen"))) {
  cars <- glen::fit(mtcars, nodes = "columns", method = "glen-signed")
  result(cars, "edges", fdr = 0.05)
  summary(cars)
  if (requireNamespace("png", quietly = TRUE)) plot(cars, layout = "circle")
  save_figure(cars, tempfile(fileext = ".pdf"))
  if (requireNamespace("igraph", quietly = TRUE)) as_igraph(cars)
}
}
