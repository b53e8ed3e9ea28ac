# snakemake --cores 4 --configfile workflow/config/models.yaml
# A data set's own grid and options take the place of the study's.
title: Further models
outdir: results/models
datasets:
  colours:
    file: data/ekman.csv
    grid: {model: [plain, sphere, classical]}
  parties:
    file: data/gruijter.csv
    grid: {model: [plain, huber]}
  # judges:
  #   file: judges.txt  # a path on each line
  #   reading: {input_format: files}
  #   grid: {model: [identity, indscal]}
  # voters:
  #   file: rankings.csv
  #   grid: {model: [unfolding], conditionality: [row], ordinal: [true]}
  # soils:
  #   file: soils.csv
  #   constraints: soil_variables.csv
  #   grid: {model: [plain, constraints]}
grid:
  ordinal: [false, true]
  starts: [10]
options:
  accelerate: true
