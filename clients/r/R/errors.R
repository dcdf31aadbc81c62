# What glen raises.

glen_error <- function(code, detail, parameter = NULL, job = NULL) {
  message <- sprintf("%s%s [%s]", detail, if (is.null(job)) "" else sprintf(" (job %s)", job), code)
  errorCondition(message, code = code, detail = detail, parameter = parameter, job = job, class = "glen_error")
}

refuse <- function(...) stop(glen_error(...))

# Gives the job's id to any error of `action`.
naming_job <- function(id, action) {
  withCallingHandlers(action, error = function(error) {
    if (inherits(error, "glen_error")) refuse(error$code, error$detail, error$parameter, id)
    error$message <- sprintf("%s (job %s)", conditionMessage(error), id)
    stop(error)
  })
}
