# snakemake --cores 4 --configfile workflow/config/example.yaml
# Paths are relative to the folder that snakemake runs in. workflow/schemas/config.yaml has every key.
title: Parties and nations
outdir: results/example
datasets:
  parties:
    file: data/gruijter.csv
    weight_power: -1
  nations:
    file: data/wish.csv
    weight_power: -1
grid:
  ndim: [2, 3]
  weighted: [false, true]
  starts: [20]
options:
  accelerate: true
# metadata: samples.tsv  # what else is known of the objects; a data set may have its own
# color: habitat  # the column of it that colours the maps
# ranks: 4  # MPI processes for each fit, where one node is too small; a data set may have its own
