# R's objects as the fields and files of a form. Nothing is checked here that the server checks.

# The parameters whose value is a table, and for those that describe an axis, the heading of the rows' names.
matrix_parameters <- c("file", "exposure", "binomial_n", "initial_graph")
description_parameters <- c(samples = "sample-id", node_attributes = "feature-id")

# The text of a field, or a file, which is written in `folder` if need be.
encode <- function(name, value, folder) {
  is_table <- name %in% c(matrix_parameters, names(description_parameters))
  if (name == "subset" && !is.null(names(value))) {
    return(to_json(as.list(value)))
  }
  is_single <- is.atomic(value) && length(value) == 1 && is.null(dim(value))
  if (is_single && is.character(value)) {
    if (is_table && utils::file_test("-f", value)) {
      return(curl::form_file(value))
    }
    if (name == "file") refuse("unreadable_file", sprintf("Cannot read %s. There is no such file.", value), name)
    return(enc2utf8(value))
  }
  if (is_single || !is_table) {
    return(field_json(value, is_single))
  }
  path <- file.path(folder, if (name == "file") "data" else name)
  if (inherits(value, "glen_fit")) value <- value$adjacency
  if (needs_rds(name, value)) {
    path <- paste0(path, ".rds")
    saveRDS(value, path, compress = FALSE)
  } else {
    path <- paste0(path, ".json")
    json <- if (name %in% matrix_parameters) matrix_json(name, value) else description_json(name, value)
    writeLines(enc2utf8(json), path, useBytes = TRUE)
  }
  curl::form_file(path)
}

# Whether JSON would lose what a table means: its class, SPSS's labels and missing codes, or the order of its answers.
needs_rds <- function(name, value) {
  has_column <- function(test) is.data.frame(value) && any(vapply(value, test, TRUE))
  is_labelled <- function(column) inherits(column, "haven_labelled")
  if (name %in% names(description_parameters)) {
    return(!isS4(value) && has_column(is_labelled))
  }
  isS4(value) || has_column(is_labelled) || has_column(is.ordered) || has_column(is.matrix)
}

to_json <- function(value, ...) {
  as.character(jsonlite::toJSON(value, digits = I(17), na = "null", factor = "string", rownames = FALSE, ...))
}

# Some versions of jsonlite write at most 15 digits, so a table's numbers are written here.
table_json <- function(table) {
  digits <- function(numbers) ifelse(is.na(numbers), "null", sprintf("%.17g", numbers))
  bracket <- function(items) paste0("[", paste(items, collapse = ","), "]")
  is_real <- function(values) is.numeric(values) && is.double(values)
  if (is.data.frame(table)) {
    table[] <- lapply(table, function(column) if (is_real(column)) structure(digits(column), class = "json") else column)
    return(to_json(table, dataframe = "values", json_verbatim = TRUE))
  }
  if (is.list(table)) {
    columns <- lapply(table, function(column) structure(table_json(column), class = "json"))
    return(to_json(columns, json_verbatim = TRUE))
  }
  if (!is_real(table)) {
    return(to_json(unname(table)))
  }
  text <- digits(table)
  while (length(dim(text)) > 1) text <- apply(text, seq_len(length(dim(text)) - 1), bracket)
  bracket(text)
}

field_json <- function(value, is_single) {
  if (is.data.frame(value)) {
    if (all(c("source", "target") %in% names(value))) value <- value[c("source", "target")]
    return(to_json(value, dataframe = "values"))
  }
  to_json(unname(value), auto_unbox = is_single)
}

# JSON would turn an infinite value into a missing one.
refuse_infinite <- function(name, value) {
  columns <- if (is.list(value)) value else list(value)
  if (any(vapply(columns, function(column) is.numeric(column) && any(is.infinite(column)), TRUE))) {
    what <- if (name == "file") "The data" else sprintf("`%s`", name)
    refuse("infinite_value", paste(what, "has an infinite value. Correct it, or write NA."), name)
  }
}

own_row_names <- function(frame) if (.row_names_info(frame) > 0) rownames(frame)

matrix_json <- function(name, value) {
  refuse_infinite(name, value)
  if (is.data.frame(value)) {
    value <- as.data.frame(value)
    # Beside a column of names, row numbers are only what a sort or a filter left behind.
    leftover <- is.integer(attr(value, "row.names")) && ncol(value) > 0 && !is.numeric(value[[1]])
    rows <- if (!leftover) own_row_names(value)
  } else {
    if (length(dim(value)) < 2) value <- matrix(value, dimnames = if (!is.null(names(value))) list(names(value), name))
    value <- unclass(value)
    rows <- rownames(value)
    if (length(dim(value)) > 2 || is.null(c(rows, colnames(value)))) {
      return(table_json(value))
    }
  }
  columns <- if (is.null(colnames(value))) as.character(seq_len(ncol(value)) - 1) else colnames(value)
  index <- if (is.null(rows)) "" else paste0('"index":', to_json(rows), ",")
  paste0('{"columns":', to_json(columns), ",", index, '"data":', table_json(value), "}")
}

description_json <- function(name, value) {
  frame <- data.frame(value, check.names = FALSE)
  refuse_infinite(name, frame)
  if (anyDuplicated(names(frame))) {
    repeated <- names(frame)[anyDuplicated(names(frame))]
    refuse("duplicate_name", sprintf("`%s` has two columns named `%s`. Rename one.", name, repeated), name)
  }
  columns <- lapply(frame, function(column) {
    if (is.numeric(column) || inherits(column, "difftime")) as.numeric(column) else as.character(column)
  })
  heading <- description_parameters[[name]]
  if (!is.null(own_row_names(frame)) && !heading %in% names(frame)) {
    columns <- c(structure(list(rownames(frame)), names = heading), columns)
  }
  table_json(columns)
}
