# Rscript metamds.R DELTA MAP SEED: vegan's metaMDS, with its defaults, on raw doubles.
# Prints its own seconds.
arguments <- commandArgs(trailingOnly = TRUE)
values <- readBin(arguments[1], "double", file.size(arguments[1]) / 8)
nobj <- round((1 + sqrt(1 + 8 * length(values))) / 2)
delta <- structure(values, Size = nobj, class = "dist")
suppressMessages(library(vegan))
invisible(metaMDS(eurodist, trace = 0)) # loads what it needs, before the clock starts
set.seed(as.integer(arguments[3]))
seconds <- system.time(fit <- suppressWarnings(metaMDS(delta, trace = 0)))[["elapsed"]]
writeBin(as.vector(t(fit$points)), arguments[2])
cat(seconds)
