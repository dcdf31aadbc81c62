# Starts a job and follows it to its end.

poll_seconds <- 0.5
# A poll with no answer in this time is sent again.
answer_seconds <- 60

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
    job <- submit(connection, parameters)
    # A local job ends with its process.
    cancel <- function(condition) {
      if (!connection$local) send(connection, paste0("jobs/", job$id, "/cancel"), "POST", timeout = 10)
    }
    naming_job(job$id, withCallingHandlers(
      finish(connection, job, progress),
      interrupt = cancel,
      glen_error = function(error) if (error$code == "interrupted") cancel()
    ))
  }
  if (!is.null(server)) {
    return(fit_on_server(server, key, run))
  }
  folder <- tempfile("glen-")
  on.exit(unlink(folder, recursive = TRUE))
  fitted <- with_local_server(folder, run)
  structure(fitted, place = list(files = read_folder(folder)))
}

attach <- function(id, ..., server = NULL, key = NULL, progress = interactive()) {
  is_id <- !missing(id) && is.character(id) && length(id) == 1
  # After library(glen) this hides R's own attach(), which must go on working.
  if (is.null(server) && (!is_id || file.exists(id))) {
    call <- sys.call()
    call[[1]] <- quote(base::attach)
    return(invisible(eval(call, parent.frame())))
  }
  if (is.null(server) || !is_id || ...length() > 0) {
    refuse("invalid_parameter", "Give a job's id and its server, as in `glen::attach(id, server = url)`.")
  }
  fit_on_server(server, key, function(connection) naming_job(id, finish(connection, poll(connection, id), progress)))
}

fit_on_server <- function(server, key, run) {
  session_keys[[server]] <- key
  structure(run(remote_connection(server, key)), place = list(url = server))
}

submit <- function(connection, parameters) {
  folder <- tempfile("glen-form-")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  form <- Map(encode, names(parameters), parameters, MoreArgs = list(folder = folder))
  # With this, a repeat of the request gets the job that the first one made. It leaves the user's random numbers alone.
  unique_key <- paste(basename(tempdir()), basename(folder), format(Sys.time(), "%Y%m%d%H%M%OS6"), sep = "-")
  record(connection, "jobs", "POST", form, headers = list("Idempotency-Key" = unique_key))
}

poll <- function(connection, id) {
  record(connection, sprintf("jobs/%s?wait=%s", curl::curl_escape(id), poll_seconds), timeout = answer_seconds)
}

# Makes a request whose answer is a job.
record <- function(connection, ...) {
  bytes <- request(connection, ...)
  job <- json_object(bytes)
  if (!all(c("id", "status") %in% names(job))) {
    refuse("unexpected_answer", sprintf("%s answered with no job. Check `server`, and its proxy.", connection$url))
  }
  job
}

follow <- function(connection, job, progress) {
  if (progress) {
    bar <- utils::txtProgressBar(style = 3, file = stderr())
    on.exit(close(bar))
  }
  while (job$status %in% c("queued", "running")) {
    job <- poll(connection, job$id)
    if (progress) utils::setTxtProgressBar(bar, job$progress$fraction)
  }
  job
}

# Gives the job's warnings but those `given`, and returns the messages of all.
give_warnings <- function(job, given = character()) {
  for (item in Filter(function(item) !item$message %in% given, job$warnings)) {
    text <- sprintf("%s [%s]", item$message, item$code)
    warning(warningCondition(text, code = item$code, suggestions = suggestions(list(item)), class = "glen_warning"))
  }
  vapply(job$warnings, function(item) item$message, "")
}

# R would hold a warning back until the call returns, which for a table that lies the wrong way takes minutes.
give_warnings_now <- function(job) {
  if (getOption("warn") == 0) {
    before <- options(warn = 1)
    on.exit(options(before))
  }
  give_warnings(job)
}

# Waits for the job's end, and gives its warnings and its fit.
finish <- function(connection, job, progress) {
  early <- give_warnings_now(job)
  ended <- withCallingHandlers(follow(connection, job, progress), glen_error = function(error) {
    if (!connection$local && !error$code %in% c("not_found", "interrupted")) {
      advice <- sprintf('The job was not cancelled: glen::attach("%s", server = "%s") waits for it.', job$id, connection$url)
      refuse(error$code, paste(error$detail, advice))
    }
  })
  give_warnings(ended, early)
  if (ended$status == "cancelled") refuse("job_cancelled", "The job was cancelled.")
  if (ended$status != "succeeded") refuse(ended$error$code, ended$error$message)
  new_fit(connection, ended)
}
