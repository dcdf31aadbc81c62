# A finished fit. Most tables are fetched at once, and what can be large or slow each time that it is asked for.

table_results <- c("edges", "nodes", "coefficients", "differences", "history")
later_tables <- c("correlations", "network")
matrix_results <- c("laplacian", "adjacency", "probability", "loadings", "denoised", "latent", "uncertainty")

new_fit <- function(connection, job) {
  simplify <- function(value) jsonlite::parse_json(to_json(value, auto_unbox = TRUE), simplifyVector = TRUE)
  field <- function(name) vapply(job$warnings, `[[`, "", name)
  record <- list(
    id = job$id,
    params = simplify(job$params),
    summary = job$summary,
    decided = as.character(unlist(job[["decided"]])),
    warnings = data.frame(code = field("code"), message = field("message")),
    suggestions = suggestions(job$warnings),
    read_as = job$input$read_as
  )
  for (name in intersect(c(table_results, "methods"), names(job$links))) {
    record[[name]] <- fetch(connection, job$id, name, list())
  }
  structure(record, class = "glen_fit")
}

# A row for each way out of each of a job's warnings.
suggestions <- function(warnings) {
  of_each <- lapply(warnings, `[[`, "suggestions")
  field <- function(name) vapply(unlist(of_each, recursive = FALSE), `[[`, "", name)
  codes <- rep(vapply(warnings, `[[`, "", "code"), lengths(of_each))
  data.frame(code = codes, parameter = field("parameter"), value = field("value"))
}

download <- function(connection, id, name, options) {
  options <- Filter(Negate(is.null), options)
  text <- function(value) if (is.logical(value)) tolower(value) else format(value, digits = 15, scientific = FALSE)
  pairs <- sprintf("%s=%s", names(options), vapply(options, function(value) curl::curl_escape(text(value)), ""))
  request(connection, sprintf("jobs/%s/%s?%s", id, name, paste(pairs, collapse = "&")))
}

fetch <- function(connection, id, name, options) {
  bytes <- download(connection, id, name, options)
  if (name == "methods") {
    return(as_text(bytes))
  }
  if (!name %in% c(table_results, later_tables)) {
    return(as_array(parse_json(bytes, simplify = TRUE)))
  }
  answer <- parse_json(bytes)
  frame <- if (name == "network") network_rows(answer) else answer[[name]]
  if (length(frame) > 0) {
    return(as_frame(frame))
  }
  # Only the CSV of an empty list names its columns.
  header <- as_text(download(connection, id, name, c(options, format = "csv", escape = FALSE)))
  frame <- utils::read.csv(text = header, check.names = FALSE, colClasses = "character")
  frame <- frame[names(frame) != "type"]
  numbers <- !names(frame) %in% c("group", "trial", "node", "source", "target", "covariate")
  frame[numbers] <- lapply(frame[numbers], as.numeric)
  frame
}

# As in the CSV: each graph's measures, and with groups their differences and the probability of any.
network_rows <- function(answer) {
  if (!"differences" %in% names(answer)) {
    return(answer$network)
  }
  probability <- list(measure = "probability_of_difference", value = answer[["probability_of_difference"]])
  columns <- c("group", "versus", "measure", "value", "low", "high")
  lapply(c(answer$network, answer$differences, list(probability)), function(row) sapply(columns, function(name) row[[name]], simplify = FALSE))
}

# jsonlite's own simplification would take a node named "NA" for a missing one.
as_frame <- function(records) {
  columns <- list()
  for (name in names(records[[1]])) {
    cells <- lapply(records, `[[`, name)
    if (is.list(cells[[1]])) {
      inner <- as_frame(cells)
      columns[paste(name, names(inner), sep = ".")] <- inner
    } else {
      cells[lengths(cells) == 0] <- NA_real_
      is_text <- any(vapply(cells, is.character, TRUE))
      columns[[name]] <- vapply(cells, if (is_text) as.character else as.numeric, if (is_text) "" else 0)
    }
  }
  data.frame(columns, check.names = FALSE)
}

as_array <- function(answer) {
  values <- answer$values
  storage.mode(values) <- "double"
  if (is.null(dim(values))) {
    return(structure(values, names = answer$nodes))
  }
  axes <- unname(answer[intersect(c("groups", "trials", "nodes", "signals", "factors"), names(answer))])
  if (length(axes) < length(dim(values))) axes <- c(axes, list(answer$nodes))
  structure(values, dimnames = axes)
}

result <- function(fit, name, ...) {
  with_connection(fit, function(connection) fetch(connection, fit$id, name, list(...)))
}

`[[.glen_fit` <- function(x, i, ...) {
  if (is.character(i) && i %in% c(later_tables, matrix_results)) result(x, i) else .subset2(x, i)
}

`$.glen_fit` <- function(x, name) x[[name]]

as_igraph <- function(fit, group = NULL, trial = NULL, ...) {
  if (!requireNamespace("igraph", quietly = TRUE)) stop("as_igraph() needs the package igraph.", call. = FALSE)
  if (!is.null(fit$params[["group"]]) && is.null(group)) {
    refuse("invalid_parameter", "This fit has a graph for each group. Choose one with `group`.", "group")
  }
  if (isTRUE(fit$params[["per_trial"]]) && is.null(trial)) {
    refuse("invalid_parameter", "This fit has a graph for each trial. Choose one with `trial`.", "trial")
  }
  choice <- Filter(Negate(is.null), list(group = group, trial = trial))
  filters <- list(...)
  tables <- if (length(c(choice, filters)) == 0) fit else with_connection(fit, function(connection) {
    list(
      nodes = fetch(connection, fit$id, "nodes", c(choice, fdr = filters[["fdr"]])),
      edges = fetch(connection, fit$id, "edges", c(choice, filters))
    )
  })
  first <- function(frame, columns) frame[c(columns, setdiff(names(frame), columns))]
  nodes <- first(tables$nodes, "node")
  # igraph keeps a node's own name in the attribute `name`.
  names(nodes)[names(nodes) == "name"] <- "attribute_name"
  igraph::graph_from_data_frame(first(tables$edges, c("source", "target")), directed = FALSE, vertices = nodes)
}
