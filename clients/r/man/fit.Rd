\name{fit}
\alias{fit}
\title{Learn a graph from a table}
\description{
Learns a graph from a table of nodes (taxa, genes, neurons, items) x samples, on this machine or on a glen
server. An interrupt cancels the job. After any other error it stays on its server, for \code{\link{attach}}.
}
\usage{
fit(data = NULL, ..., server = NULL, key = NULL, progress = interactive())
}
\arguments{
\item{data}{A matrix, a data frame, a sparse matrix, a phyloseq object, or the path of a file. The nodes are on the axis
that the names show, else in rows: \code{nodes = "rows"} or \code{nodes = "columns"} settles it. Leave it out to give
\code{dataset}, the id of a data set on \code{server}.}
\item{\dots}{Any parameter of a job or read option, as \command{glen fit --help} lists them, such as \code{method},
\code{samples}, \code{covariates}, \code{group}, \code{subject}, \code{assay}, \code{extend_design} or \code{exposure}.
A table may be a path, a vector, a matrix or a data frame.}
\item{server}{The address of a glen server. Without it the fit runs in the \command{glen} program, which is looked for
in the option \code{glen.bin}, then in the environment variable \env{GLEN_BIN}, then on the \env{PATH}.}
\item{key}{That server's API key. Default: the environment variable \env{GLEN_API_KEY}.}
\item{progress}{Whether to show a progress bar.}
}
\value{
A \code{glen_fit}, which has:
\item{edges, nodes, history}{Data frames.}
\item{coefficients, differences}{Data frames, with \code{covariates} or \code{group}.}
\item{correlations, network}{Data frames, with \code{glen-signed}. Each is fetched when it is asked for.}
\item{laplacian, adjacency, probability, loadings, denoised, latent, uncertainty}{Matrices with names, where the method
gives them. Groups or trials add a first dimension. Each is fetched when it is asked for.}
\item{methods}{A paragraph for a paper.}
\item{decided}{What \code{glen-signed} took the table for and did about the design, a sentence for each decision.}
\item{params, summary, warnings, read_as, id}{The job's record.}
\item{suggestions}{A data frame of the warnings' ways out: the warning's \code{code}, a \code{parameter}, and its
\code{value} as text. For a list, such as \code{covariates}, the value is an item to add.}

A refusal is an error of class \code{glen_error}, with \code{code}, \code{detail}, \code{parameter} and, once there is
a job, its id in \code{job}. Each warning has the class \code{glen_warning}, a \code{code} and its own \code{suggestions}.
}
\seealso{\code{\link{result}}, \code{\link{as_igraph}}, \code{\link{save_figure}}}
\examples{
if (nzchar(Sys.which("glen"))) {
  cars <- glen::fit(mtcars, nodes = "columns", method = "glen-signed")
  cars$edges
}
}
