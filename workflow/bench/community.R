# Rscript community.R FOLDER: the community tables of vegan and ade4, as Bray-Curtis
# dissimilarities in raw doubles, after the standardization that metaMDS chooses.
# The packages' help pages credit each survey.
suppressMessages(library(vegan))
tables <- list(
  vegan = c("dune", "varespec", "BCI", "mite", "pyrifos"),
  ade4 = c(
    "doubs$fish", "macroloire$fau", "trichometeo$fau", "aviurba$fau", "aravo$spe", "woangers$flo",
    "jv73$poi", "avijons$fau", "baran95$fau", "mafragh$flo", "mollusc$fau", "rpjdl$fau",
    "westafrica$tab", "avimedi$fau", "steppe$tab"
  )
)
for (package in names(tables)) {
  for (parts in strsplit(tables[[package]], "$", fixed = TRUE)) {
    counts <- get(data(list = parts[1], package = package))
    if (length(parts) > 1) counts <- counts[[parts[2]]]
    counts <- as.matrix(counts[rowSums(counts) > 0, colSums(counts) > 0])
    delta <- suppressWarnings(metaMDSdist(counts, trace = 0, noshare = FALSE))
    writeBin(as.vector(delta), file.path(commandArgs(trailingOnly = TRUE), paste0(parts[1], ".f8")))
  }
}
