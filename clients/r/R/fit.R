# Starts a job and follows it to its end.

poll_seconds <- 0.5
# A job outlives a restart of its server, so the wait for it does too.
outage_seconds <- 120

fit <- function(data = NULL, ..., server = NULL, key = NULL, progress = interactive()) {
  parameters <- Filter(Negate(is.null), list(...))
  if (sum(nzchar(names(parameters))) < length(parameters)) {
    refuse("unknown_parameter", "Give each parameter after the data by its name, as in `method = \"glen-signed\"`.")
  }
  if (!is.null(data)) {
    if (is.null(parameters[["nodes"]])) parameters$nodes <- "auto"
    parameters$file <- data
  }
  run <- function(connection) {
    job <- follow(connection, submit(connection, parameters), progress)
    for (item in job$warnings) {
      text <- sprintf("%s [%s]", item$message, item$code)
      warning(warningCondition(text, code = item$code, suggestions = suggestions(list(item)), class = "glen_warning"))
    }
    if (job$status == "cancelled") refuse("job_cancelled", sprintf("Job %s was cancelled.", job$id))
    if (job$status != "succeeded") refuse(job$error$code, job$error$message)
    new_fit(connection, job)
  }
  if (!is.null(server)) {
    session_keys[[server]] <- key
    return(structure(run(remote_connection(server, key)), place = list(url = server)))
  }
  folder <- tempfile("glen-")
  on.exit(unlink(folder, recursive = TRUE))
  fitted <- with_local_server(folder, run)
  structure(fitted, place = list(files = read_folder(folder)))
}

submit <- function(connection, parameters) {
  folder <- tempfile("glen-form-")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  form <- Map(encode, names(parameters), parameters, MoreArgs = list(folder = folder))
  parse_json(request(connection, "jobs", "POST", form))
}

follow <- function(connection, job, progress) {
  path <- paste0("jobs/", job$id)
  unfinished <- function() job$status %in% c("queued", "running")
  # This also runs on Ctrl-C. A local job ends with its process.
  on.exit(if (unfinished() && !connection$local) {
    try(request(connection, paste0(path, "/cancel"), "POST", timeout = 10), silent = TRUE)
  })
  if (progress) {
    bar <- utils::txtProgressBar(style = 3, file = stderr())
    on.exit(close(bar), add = TRUE)
  }
  last_answer <- Sys.time()
  while (unfinished()) {
    answer <- tryCatch(request(connection, paste0(path, "?wait=", poll_seconds), timeout = 60), glen_error = identity)
    if (inherits(answer, "glen_error")) {
      passing <- answer$code %in% c("unreachable", "database_unavailable", "storage_unavailable")
      if (!passing || connection$local || Sys.time() > last_answer + outage_seconds) stop(answer)
      Sys.sleep(poll_seconds)
      next
    }
    last_answer <- Sys.time()
    job <- parse_json(answer)
    if (progress) utils::setTxtProgressBar(bar, job$progress$fraction)
  }
  job
}
