# Prints the least seconds that a peer takes on a table of nodes x samples, which comes on standard input.
#
#     Rscript benches/peer.R PEER REPEATS

arguments <- commandArgs(trailingOnly = TRUE)
values <- t(as.matrix(read.table(file("stdin"))))
scores <- qnorm(apply(values, 2, rank) / (nrow(values) + 1))
correlations <- cor(scores)

peers <- list(
  glasso = function() {
    penalties <- max(abs(correlations[upper.tri(correlations)])) * 10^seq(-2, 0, length.out = 20)
    glasso::glassopath(correlations, penalties, trace = 0)
  },
  ebic = function() qgraph::EBICglasso(correlations, nrow(values), verbose = FALSE),
  # Neighbourhood selection over 20 penalties and 20 subsamples, as SpiecEasi runs it.
  stars = function() {
    path <- huge::huge(scores, method = "mb", nlambda = 20, lambda.min.ratio = 0.01, verbose = FALSE)
    huge::huge.select(path, criterion = "stars", rep.num = 20, verbose = FALSE)
  }
)
packages <- c(glasso = "glasso", ebic = "qgraph", stars = "huge")
invisible(loadNamespace(packages[[arguments[1]]]))
cat(min(replicate(as.integer(arguments[2]), system.time(peers[[arguments[1]]]())[["elapsed"]])))
