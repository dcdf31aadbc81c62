# Where a fit runs. A local fit uses the same API as a remote one, so the two cannot differ.

remote_connection <- function(url, key) {
  new_connection(url, trimws(if (is.null(key)) Sys.getenv("GLEN_API_KEY") else key))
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
  ending <- tempfile("glen-ending-")
  file.create(output, log, ending)
  on.exit(unlink(c(output, log, ending)))
  command <- paste(shQuote(find_binary()), "local", shQuote(folder), ">", shQuote(output), "2>", shQuote(log))
  # R cannot ask whether a pipe's process lives, so the shell writes down its end. cmd.exe takes the outer quotes off.
  template <- if (.Platform$OS.type == "windows") 'cmd /v:on /c "%s & echo !errorlevel! > %s"' else "%s; echo $? > %s"
  process <- pipe(sprintf(template, command, shQuote(ending)), open = "w")
  on.exit(close(process), add = TRUE, after = FALSE)

  check_alive <- function() {
    status <- trimws(readLines(ending, warn = FALSE))
    if (length(status) == 0) {
      return()
    }
    said <- paste(readLines(log, warn = FALSE), collapse = " ")
    # A shell gives 128 and the signal's number.
    cause <- if (status == "137") "It was killed, and may have run out of memory." else sprintf("Its status was %s.", status)
    refuse("local_failure", paste("The glen program stopped.", if (status != "137" && nzchar(said)) said else cause))
  }
  while (length(lines <- readLines(output, warn = FALSE)) < 2) {
    check_alive()
    Sys.sleep(0.02)
  }
  action(new_connection(sub(".* ", "", lines[2]), lines[1], local = TRUE, check_alive))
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
    return(naming_job(fit$id, action(remote_connection(place$url, session_keys[[place$url]]))))
  }
  folder <- tempfile("glen-")
  on.exit(unlink(folder, recursive = TRUE))
  write_folder(place$files, folder)
  naming_job(fit$id, with_local_server(folder, action))
}

# Keys by server. They are kept apart from the fits, which get saved and passed around.
session_keys <- new.env()
