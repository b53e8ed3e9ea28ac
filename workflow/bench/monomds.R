# Rscript monomds.R DELTA START MAP: vegan's monoMDS on raw doubles. Prints its own seconds.
paths <- commandArgs(trailingOnly = TRUE)
doubles <- function(path) readBin(path, "double", file.size(path) / 8)
start <- matrix(doubles(paths[2]), ncol = 2, byrow = TRUE)
delta <- structure(doubles(paths[1]), Size = nrow(start), class = "dist")
invisible(loadNamespace("vegan"))
seconds <- system.time(fit <- vegan::monoMDS(delta, start, k = 2))[["elapsed"]]
writeBin(as.vector(t(fit$points)), paths[3])
cat(seconds)
