# A fit in words and in figures.

print.glen_fit <- function(x, ...) {
  writeLines(c(sprintf("<glen fit: %s>", headline(x)), as.character(x[["decided"]])))
  if (nrow(x$edges) > 0) print(utils::head(x$edges), ...)
  invisible(x)
}

headline <- function(fit) {
  summary <- fit$summary
  sprintf("%s, %d nodes x %d samples, %d edges", fit$params$method, summary$nodes, summary$signals, summary$edges)
}

summary.glen_fit <- function(object, top = 5, ...) {
  is_signed <- object$params$method == "glen-signed"
  layer <- c(if (!is.null(object$params[["group"]])) "group", if (isTRUE(object$params[["per_trial"]])) "trial")
  strongest <- function(frame, sizes, columns) {
    rows <- utils::head(order(-abs(sizes)), top)
    data.frame(frame[rows, intersect(c(layer, columns), names(frame))], row.names = NULL)
  }
  linked <- object$nodes[object$nodes$edges > 0, ]
  parts <- list(
    headline = headline(object),
    fdr = object$params[["fdr"]],
    negative_edges = object$summary[["negative_edges"]],
    fitted = object$summary[["fitted"]][c("nodes", "signals")],
    decided = object[["decided"]],
    warnings = object$warnings$message,
    network = if (is_signed) object$network,
    edges = strongest(object$edges, object$edges$weight, c("source", "target", "weight", "low", "high", "q")),
    nodes = strongest(linked, linked$degree, c("node", "community", "degree", if (is_signed) c("degree_low", "degree_high")))
  )
  structure(parts, class = "summary.glen_fit")
}

print.summary.glen_fit <- function(x, digits = 3, ...) {
  writeLines(strwrap(exdent = 2, c(
    paste("A glen fit:", x$headline),
    sprintf("Fitted: %d nodes x %d samples.", x$fitted$nodes, x$fitted$signals),
    sprintf("Edges are at a false discovery rate of %s. Negative ones: %d.", format(x$fdr), x$negative_edges),
    x$decided,
    sprintf("Warning: %s", x$warnings)
  )))
  tables <- list("The whole graph" = x[["network"]], "The strongest edges" = x[["edges"]], "The nodes of highest degree" = x[["nodes"]])
  for (title in names(Filter(NROW, tables))) {
    cat("\n", title, ":\n", sep = "")
    print(tables[[title]], digits = digits, row.names = FALSE, ...)
  }
  invisible(x)
}

figure <- function(fit, result, format, options) {
  with_connection(fit, function(connection) download(connection, fit$id, result, c(format = format, options)))
}

save_figure <- function(fit, path, result = "graph", ...) {
  format <- tolower(sub(".*[.]", "", path))
  if (!format %in% c("svg", "pdf", "png")) {
    refuse("invalid_parameter", sprintf("The name `%s` must end in .svg, .pdf or .png.", path), "path")
  }
  writeBin(figure(fit, result, format, list(...)), path)
  invisible(path)
}

plot.glen_fit <- function(x, result = "graph", ...) {
  if (!requireNamespace("png", quietly = TRUE)) stop("plot() needs the package png. save_figure() does not.", call. = FALSE)
  picture <- png::readPNG(figure(x, result, "png", list(...)), native = TRUE)
  before <- graphics::par(mar = c(0, 0, 0, 0))
  on.exit(graphics::par(before))
  graphics::plot.new()
  graphics::plot.window(c(0, ncol(picture)), c(0, nrow(picture)), xaxs = "i", yaxs = "i", asp = 1)
  graphics::rasterImage(picture, 0, 0, ncol(picture), nrow(picture))
  invisible(x)
}
