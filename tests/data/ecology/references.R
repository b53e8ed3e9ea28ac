# Writes references.csv: the first dissimilarities that vegan and cluster give. Run it in this folder.
library(vegan)
x <- read.csv("../tables/meadow.csv", row.names = 1)
line <- function(file, options, d) data.frame(file, options, delta = paste(signif(head(c(d), 15), 14), collapse = " "))
meadow <- function(options, d) line("../tables/meadow.csv", options, d)
steps <- c(total = "total", max = "max", hellinger = "hellinger", presence = "pa", zscore = "standardize")
rows <- lapply(names(steps), function(s) meadow(paste("--metric euclidean --standardize", s), dist(decostand(x, steps[s]))))
write.csv(do.call(rbind, c(rows, list(
  meadow("--metric euclidean --standardize clr --pseudocount 0.5", dist(decostand(x, "clr", pseudocount = 0.5))),
  meadow("--metric braycurtis --standardize sqrt,wisconsin", vegdist(wisconsin(sqrt(x)))),
  meadow("--metric ruzicka", vegdist(x, "jaccard")),
  meadow("--metric jaccard", vegdist(x, "jaccard", binary = TRUE)),
  meadow("--metric gower", cluster::daisy(x, "gower")),
  line("mixed.csv", "--metric gower", cluster::daisy(read.csv("mixed.csv", row.names = 1, stringsAsFactors = TRUE), "gower"))
))), "references.csv", row.names = FALSE)
