# Writes envfit.json: what vegan's wascores and envfit give on a map. Run it in this folder.
library(vegan)
x <- read.csv("../tables/meadow.csv", row.names = 1)
sites <- read.csv("meadow_sites.csv", row.names = 1, stringsAsFactors = TRUE)
map <- round(cmdscale(vegdist(x), 2), 4)
set.seed(1)
fit <- envfit(map, sites, permutations = 99999)
parts <- list(
  map = map, scores = wascores(map, x), expanded = wascores(map, x, expand = TRUE),
  directions = fit$vectors$arrows, r2 = fit$vectors$r, pvalues = fit$vectors$pvals,
  centroids = fit$factors$centroids, factor_r2 = fit$factors$r, factor_pvalues = fit$factors$pvals
)
lines <- sapply(parts, function(part) paste(signif(c(t(part)), 12), collapse = ", "))
cat("{\n", paste0('"', names(parts), '": [', lines, "]", collapse = ",\n"), "\n}\n", sep = "", file = "envfit.json")
