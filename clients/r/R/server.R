# Where a fit runs. A local fit uses the same API as a remote one, so the two cannot differ.

refuse <- function(code, detail, parameter = NULL) {
  message <- sprintf("%s [%s]", detail, code)
  stop(errorCondition(message, code = code, detail = detail, parameter = parameter, class = "glen_error"))
}

# Makes a request, and gives its body as bytes. `connection` has `url`, `key` and `local`.
request <- function(connection, path, method = "GET", form = NULL, timeout = 0) {
  handle <- curl::new_handle(customrequest = method, followlocation = FALSE, connecttimeout = 30, timeout = timeout)
  if (connection$local) curl::handle_setopt(handle, noproxy = "*", accept_encoding = "identity")
  if (nzchar(connection$key)) curl::handle_setheaders(handle, Authorization = paste("Bearer", connection$key))
  if (!is.null(form)) curl::handle_setform(handle, .list = form)
  url <- paste0(sub("/+$", "", connection$url), "/v1/", path)
  reply <- tryCatch(curl::curl_fetch_memory(url, handle), error = function(error) {
    # Old versions of curl report Ctrl-C as an error.
    if (grepl("aborted by an application callback", conditionMessage(error))) refuse("interrupted", "Interrupted.")
    refuse("unreachable", sprintf("There is no answer from %s: %s", connection$url, conditionMessage(error)))
  })
  if (reply$status_code < 300) {
    return(reply$content)
  }
  if (isTRUE(startsWith(reply$type, "application/problem+json"))) {
    problem <- parse_json(reply$content)
    refuse(problem$code, problem$detail, problem$parameter)
  }
  detail <- sprintf("%s answered with status %d. Check `server`, and its proxy.", url, reply$status_code)
  refuse(if (reply$status_code >= 500) "unreachable" else "unexpected_answer", detail)
}

as_text <- function(bytes) {
  text <- rawToChar(bytes)
  Encoding(text) <- "UTF-8"
  text
}

parse_json <- function(bytes, simplify = FALSE) {
  jsonlite::parse_json(as_text(bytes), simplifyVector = simplify)
}

remote_connection <- function(url, key) {
  list(url = url, key = trimws(if (is.null(key)) Sys.getenv("GLEN_API_KEY") else key), local = FALSE)
}

find_binary <- function() {
  name <- getOption("glen.bin", Sys.getenv("GLEN_BIN"))
  if (!nzchar(name)) name <- "glen"
  path <- Sys.which(path.expand(name))
  if (!nzchar(path)) {
    refuse("no_binary", sprintf("There is no program `%s`. Put it on the PATH, set GLEN_BIN, or give `server`.", name))
  }
  unname(path)
}

# Calls `action` with a connection to a process that serves `folder`, and that ends when its standard input closes.
with_local_server <- function(folder, action) {
  output <- tempfile("glen-output-")
  log <- tempfile("glen-log-")
  file.create(output, log)
  on.exit(unlink(c(output, log)))
  command <- paste(shQuote(find_binary()), "local", shQuote(folder), ">", shQuote(output), "2>", shQuote(log))
  # cmd.exe takes the outer quotes off a command.
  if (.Platform$OS.type == "windows") command <- paste0('cmd /c "', command, '"')
  process <- pipe(command, open = "w")
  on.exit(close(process), add = TRUE, after = FALSE)

  stopped <- function() {
    said <- paste(readLines(log, warn = FALSE), collapse = " ")
    refuse("local_failure", paste("The glen program stopped.", if (nzchar(said)) said else "It may have run out of memory."))
  }
  deadline <- Sys.time() + 60
  repeat {
    lines <- readLines(output, warn = FALSE)
    if (length(lines) >= 2) break
    if (any(startsWith(readLines(log, warn = FALSE), "error")) || Sys.time() > deadline) stopped()
    Sys.sleep(0.02)
  }
  connection <- list(url = sub(".* ", "", lines[2]), key = lines[1], local = TRUE)
  withCallingHandlers(action(connection), glen_error = function(error) if (error$code == "unreachable") stopped())
}

# A local fit keeps its data directory as bytes, so that it is a plain value, which saveRDS() can keep.
read_folder <- function(folder) {
  read <- function(name) readBin(file.path(folder, name), "raw", file.size(file.path(folder, name)))
  sapply(list.files(folder, recursive = TRUE), read, simplify = FALSE)
}

write_folder <- function(files, folder) {
  for (name in names(files)) {
    dir.create(dirname(file.path(folder, name)), recursive = TRUE, showWarnings = FALSE)
    writeBin(files[[name]], file.path(folder, name))
  }
}

# Calls `action` with a connection to wherever `fit` is kept.
with_connection <- function(fit, action) {
  place <- attr(fit, "place")
  if (!is.null(place$url)) {
    return(action(remote_connection(place$url, session_keys[[place$url]])))
  }
  folder <- tempfile("glen-")
  on.exit(unlink(folder, recursive = TRUE))
  write_folder(place$files, folder)
  with_local_server(folder, action)
}

# Keys by server. They are kept apart from the fits, which get saved and passed around.
session_keys <- new.env()
