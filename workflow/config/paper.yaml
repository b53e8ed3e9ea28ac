title: "Yet Another Smacof: Square Symmetric Case, reproduced"
outdir: results
datasets:
  ekman:
    file: data/ekman.csv
    title: Ekman colours
    weight_power: 2
  morse:
    file: data/morse.csv
    title: Morse signals
    weight_power: -1
    dist_dhat_fitlines: false
grid:
  weighted: [false, true]
  ordinal: [false, true]
  ties: [primary, secondary, tertiary]
options:
  itmax: 10000
pages: false # each holds a plotting library of 5 MB
text_inputs: true
published: data/paper.csv
paper_extras:
  starts:
    ekman: data/ekman.csv
    gruijter: data/gruijter.csv
  published_starts: data/starts.csv
  iris: data/iris.csv
