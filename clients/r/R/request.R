# Requests to a server, sent again for as long as their failure may pass.

# The waits between a request's tries add up to this, so that it outlasts a restart of the server. They are counted, and
# not read from a clock, which would run on while R is suspended.
outage_seconds <- 120
# The same for a server that has not answered yet, whose address may be wrong.
first_answer_seconds <- 3
shortest_wait <- 0.25
longest_wait <- 15

# What a busy or restarting server answers, or its proxy.
passing_statuses <- c(408, 429, 502, 503, 504)

# `check_alive` refuses if the server is a local one and has ended.
new_connection <- function(url, key, local = FALSE, check_alive = function() NULL) {
  list2env(list(url = url, key = key, local = local, check_alive = check_alive, has_answered = FALSE))
}

# Makes a request that is safe to repeat, and gives its body as bytes.
request <- function(connection, path, ...) {
  waited <- 0
  repeat {
    wait <- max(waited, shortest_wait)
    reply <- send(connection, path, ...)
    if (inherits(reply, "error")) {
      connection$check_alive()
      error <- glen_error("unreachable", sprintf("There is no answer from %s: %s", connection$url, conditionMessage(reply)))
    } else {
      connection$has_answered <- TRUE
      if (reply$status_code < 300) {
        return(reply$content)
      }
      error <- refusal(reply)
      if (!may_pass(reply$status_code, error$code)) stop(error)
      asked <- curl::parse_headers_list(reply$headers)[["retry-after"]]
      wait <- max(wait, as.numeric(grep("^[0-9]+$", asked, value = TRUE)))
    }
    if (waited >= if (connection$has_answered) outage_seconds else first_answer_seconds) stop(error)
    wait <- min(wait, longest_wait)
    Sys.sleep(wait)
    waited <- waited + wait
  }
}

# One try. It gives the reply, or curl's error if there is none.
send <- function(connection, path, method = "GET", form = NULL, headers = list(), timeout = 0) {
  handle <- curl::new_handle(customrequest = method, followlocation = FALSE, connecttimeout = 30, timeout = timeout)
  if (connection$local) curl::handle_setopt(handle, noproxy = "*", accept_encoding = "identity")
  if (nzchar(connection$key)) headers$Authorization <- paste("Bearer", connection$key)
  curl::handle_setheaders(handle, .list = headers)
  if (!is.null(form)) curl::handle_setform(handle, .list = form)
  url <- paste0(sub("/+$", "", connection$url), "/v1/", path)
  tryCatch(curl::curl_fetch_memory(url, handle), error = function(error) {
    # Old versions of curl report Ctrl-C as an error.
    if (grepl("aborted by an application callback", conditionMessage(error))) refuse("interrupted", "Interrupted.")
    error
  })
}

may_pass <- function(status, code) code == "unreachable" || (status %in% passing_statuses && code != "storage_refused")

refusal <- function(reply) {
  problem <- json_object(reply$content)
  if (isTRUE(startsWith(reply$type, "application/problem+json")) && all(c("code", "detail") %in% names(problem))) {
    return(glen_error(problem$code, problem$detail, problem$parameter))
  }
  detail <- sprintf("%s answered with status %d. Check `server`, and its proxy.", reply$url, reply$status_code)
  glen_error(if (reply$status_code >= 500) "unreachable" else "unexpected_answer", detail)
}

as_text <- function(bytes) {
  text <- rawToChar(bytes)
  Encoding(text) <- "UTF-8"
  text
}

parse_json <- function(bytes, simplify = FALSE) {
  jsonlite::parse_json(as_text(bytes), simplifyVector = simplify)
}

# It has no names if the body is anything else, as a proxy's own page is.
json_object <- function(bytes) tryCatch(parse_json(bytes), error = function(error) NULL)
