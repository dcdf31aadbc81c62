# These need the glen program. clients/check runs them with it, and makes sure that they ran.
if (!nzchar(Sys.which("glen"))) quit(save = "no")

# Six taxa, and their samples in another order. The first two go together, and the third prefers the north.
set.seed(1)
taxa <- c("NA", "001", "=1+1", "say \"\u03b2\", \u7d30\u83cc", "#5", "Inf")
ids <- paste0(1:120, "-A")
samples <- data.frame(site = c("north", "south"), ph = rnorm(120, 7), batch = factor(1:3), row.names = ids)
latent <- matrix(rnorm(6 * 120, sd = 0.5), 6)
latent[2, ] <- latent[1, ] + rnorm(120, sd = 0.2)
latent[3, ] <- latent[3, ] + 1.5 * (samples$site == "north")
counts <- matrix(rpois(6 * 120, exp(3 + latent)), 6, dimnames = list(taxa, ids))
samples <- samples[sample(120), ]

quietly <- function(...) suppressWarnings(glen::fit(...), classes = "glen_warning")
refusal <- function(action) tryCatch(list(action, code = "none"), glen_error = identity)

seed <- .Random.seed
signed <- quietly(counts, method = "glen-signed", samples = samples, covariates = c("site", "batch"))
effects <- subset(signed$coefficients, covariate == "site=south")
stopifnot(
  identical(seed, .Random.seed),
  setequal(unlist(signed$edges[1, c("source", "target")]), taxa[1:2]),
  identical(signed$nodes$node, taxa),
  setequal(signed$coefficients$covariate, c("site=south", "batch=2", "batch=3")),
  effects$node[which.min(effects$estimate / effects$se)] == taxa[3],
  identical(dimnames(signed$laplacian), list(taxa, taxa)),
  identical(dimnames(signed$latent), list(taxa, ids)),
  nrow(glen::result(signed, "edges", fdr = 1)) > nrow(signed$edges),
  identical(glen::result(signed, "edges", min_weight = 5), signed$edges[0, ]),
  grepl("site", signed$methods),
  grepl("6 nodes x 120 samples", capture.output(print(signed))[1])
)

paired <- quietly(
  counts,
  method = "glen-signed", family = "ordinal", extend_design = FALSE, max_iterations = 5,
  samples = list(person = rep(1:40, each = 3)), subject = "person",
  node_attributes = list(kingdom = rep(c("a", "b"), each = 3)), assay = "kingdom"
)
stopifnot(
  identical(paired$params$extend_design, FALSE),
  paired$summary$decisions$subjects$count == 40,
  paired$decided[2] == "2 levels, one for each assay, came out of each sample.",
  all(paired$decided %in% capture.output(print(paired)))
)

# R's own attach() still works where the package's hides it.
glen::attach(samples, warn.conflicts = FALSE)
stopifnot(identical(ph, samples$ph))
detach(samples)

# A fit is a plain value.
saved <- tempfile()
saveRDS(signed, saved)
figure <- glen::save_figure(readRDS(saved), tempfile(fileext = ".pdf"), color_by = "degree")
stopifnot(identical(readBin(figure, "raw", 4), charToRaw("%PDF")))

described <- summary(signed, top = 1)
stopifnot(
  setequal(unlist(described$edges[c("source", "target")]), taxa[1:2]),
  described$edges$low < described$edges$weight,
  described$nodes$degree == max(signed$nodes$degree),
  all(c(signed$decided[1], "The whole graph:") %in% capture.output(print(described))),
  setequal(unlist(signed$correlations[1, c("source", "target")]), taxa[1:2]),
  identical(names(glen::result(signed, "correlations", min_weight = 2)), names(signed$correlations)),
  signed$network$value[signed$network$measure == "density"] == nrow(signed$edges) / 15
)

if (requireNamespace("png", quietly = TRUE)) {
  # The device gets the pixels of the figure that would be saved.
  expected <- png::readPNG(glen::save_figure(signed, tempfile(fileext = ".png"), "nodes", width_mm = 60))
  grDevices::png(drawn <- tempfile(), ncol(expected), nrow(expected))
  plot(signed, "nodes", width_mm = 60)
  grDevices::dev.off()
  stopifnot(sd(expected) > 0.05, mean(abs(png::readPNG(drawn)[, , 1:3] - expected)) < 0.01)
}

if (requireNamespace("igraph", quietly = TRUE)) {
  graph <- glen::as_igraph(signed)
  stopifnot(
    identical(igraph::V(graph)$name, taxa),
    identical(igraph::E(graph)$q, signed$edges$q),
    identical(igraph::V(graph)$degree, signed$nodes$degree),
    igraph::ecount(glen::as_igraph(signed, top = 1)) == 1,
    igraph::vcount(glen::as_igraph(signed, min_weight = 5)) == 6
  )
}

glen:::with_local_server(tempfile(), function(server) {
  remote <- function(...) quietly(..., server = server$url, key = server$key)
  again <- remote(counts, method = "glen-signed", samples = samples, covariates = c("site", "batch"))
  stopifnot(
    identical(again$edges, signed$edges),
    identical(again$laplacian, signed$laplacian),
    identical(suppressWarnings(glen::attach(again$id, server = server$url, key = server$key)), again),
    refusal(glen::attach("a/b", server = server$url, key = server$key))$code == "not_found",
    refusal(glen::attach(again$id))$code == "invalid_parameter",
    identical(refusal(again$loadings)$job, again$id),
    length(grepRaw(server$key, serialize(again, NULL))) == 0,
    refusal(glen::fit(counts, server = server$url, key = "wrong"))$code == "unauthorized"
  )

  # Every kind of data gives one graph.
  laplacian <- function(...) unname(remote(..., max_iterations = 5)$laplacian)
  plain <- structure(counts, dimnames = list(paste0("OTU_", 1:6), paste0("sample", 1:120)))
  path <- tempfile(fileext = ".csv")
  write.csv(plain, path)
  kinds <- list(path, unname(plain), t(plain), as.table(plain), as.data.frame(t(plain)), read.csv(path))
  if (requireNamespace("Matrix", quietly = TRUE)) kinds <- c(kinds, Matrix::Matrix(plain, sparse = TRUE))
  expected <- laplacian(plain)
  for (data in kinds) stopifnot(identical(laplacian(data), expected))
  stopifnot(identical(laplacian(counts, exposure = rev(colSums(counts))), laplacian(counts, exposure = "total")))

  # Missing values and every digit arrive.
  values <- replace(log(counts + 1 / 3), 7, NA)
  stored <- function(data) {
    job <- glen:::parse_json(glen:::request(server, paste0("jobs/", remote(data, method = "cgl")$id)))
    glen:::as_array(glen:::parse_json(glen:::request(server, sprintf("datasets/%s/values", job$dataset)), TRUE))
  }
  trials <- array(values, c(4, 6, 30))
  stopifnot(
    identical(stored(values), values),
    identical(stored(as.data.frame(values)), values),
    identical(unname(stored(trials)), trials),
    identical(remote(values, method = "cgl", node_attributes = list(size = 1:6 / 7))$nodes$size, 1:6 / 7)
  )

  groups <- remote(counts, method = "glen-signed", samples = samples, group = "site")
  stopifnot(
    identical(dimnames(groups$adjacency), list(c("north", "south"), taxa, taxa)),
    groups$adjacency["south", "NA", "001"] > 0,
    all(c("source", "target", "q") %in% names(groups$differences)),
    identical(unique(groups$network$versus), c(NA, "north")),
    tail(groups$network$measure, 1) == "probability_of_difference"
  )

  warned <- tryCatch(glen::fit(counts * c(0, 1, 1, 1, 1, 1), server = server$url, key = server$key), glen_warning = identity)
  stopped <- remote(counts, max_iterations = 2)$suggestions
  stopifnot(
    warned$code == "uninformative_nodes",
    identical(dim(warned$suggestions), c(0L, 3L)),
    identical(unlist(stopped[stopped$code == "not_converged", -1]), c(parameter = "max_iterations", value = "8")),
    refusal(remote(counts, max_iter = 3))$parameter == "max_iter",
    grepl("`7-A`", refusal(remote(counts, samples = samples[rownames(samples) != "7-A", ]))$detail),
    refusal(remote(replace(counts, 1, Inf)))$code == "infinite_value",
    refusal(remote("absent.csv"))$code == "unreadable_file",
    refusal(remote(counts, method = "cgl")$denoised)$code == "no_such_result"
  )
})
cat("The tests with the glen program passed.\n")
