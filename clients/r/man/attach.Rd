\name{attach}
\alias{attach}
\title{Wait for a job that a server already has}
\description{
Waits for a job's end, and gives its fit. An interrupt ends the wait, and leaves the job running.
}
\usage{
attach(id, ..., server = NULL, key = NULL, progress = interactive())
}
\arguments{
\item{id}{The job's id, as in a fit's \code{id}, an error's \code{job} or the dashboard.}
\item{\dots}{A call with no job and no \code{server}, such as \code{attach(mtcars)}, goes to \code{base::attach} with
these arguments.}
\item{server}{The address of the job's server.}
\item{key}{That server's API key. Default: the environment variable \env{GLEN_API_KEY}.}
\item{progress}{Whether to show a progress bar.}
}
\value{
A \code{glen_fit}, as from \code{\link{fit}}.
}
\examples{
\dontrun{
fit <- glen::attach("01a2a7c1-078f-732c-afc9-2d061029f047", server = "https://lab.example/glen")
}
}
