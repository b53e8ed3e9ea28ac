$schema: "https://json-schema.org/draft/2020-12/schema"
type: object
additionalProperties: false
required: [datasets, outdir]
properties:
  title: {type: string, default: Multidimensional scaling, description: The report's heading}
  outdir: {type: string, pattern: "^[^{}]+$", description: The folder for everything written}
  datasets:
    description: Each name becomes a folder. Give a file, or a file with what follows.
    type: object
    minProperties: 1
    propertyNames: {type: string, pattern: '^\w[\w.-]*$'}
    additionalProperties:
      type: [string, object]
      additionalProperties: false
      required: [file]
      properties:
        file: {type: string, description: Anything that smacofss reads}
        title: {type: string}
        reading:
          description: "How to read it: metric, objects, similarity, ... Several steps or columns may be a list"
          type: object
          propertyNames: {not: {enum: [describe]}}
        weights: {type: string, description: A matrix of weights for the weighted analyses}
        weight_power: {type: number, description: Or the dissimilarities to this power}
        constraints: {type: string, description: A table of variables that the map must follow}
        grid: {$ref: "#/$defs/grid", description: Its lists take the place of the study's}
        options: {$ref: "#/$defs/options", description: These too}
        metadata: {type: [string, "null"], description: In place of the study's; null for none}
        color: {type: [string, "null"], description: This too}
        dist_dhat_fitlines: {type: boolean}
        ranks: {type: integer, minimum: 1, description: In place of the study's}
  grid:
    description: Every combination is run on every data set. Ties count in ordinal analyses only.
    $ref: "#/$defs/grid"
    default: {}
  options:
    description: Options of smacofss for every analysis, with underscores
    $ref: "#/$defs/options"
    default: {}
  metadata:
    description: A CSV or TSV table with the objects' labels in its first column, for the pages
    type: string
  color: {type: string, description: The column of the metadata that colours each map}
  pages:
    description: Write a page to explore for each fit, of 5 MB or more, and link it in the report; by default if Plotly is installed
    type: boolean
  ranks:
    description: The MPI processes that share each fit; 1 needs no MPI
    type: integer
    minimum: 1
    default: 1
  rank_cpus:
    description: The most CPUs that Slurm is asked for, for each rank
    type: integer
    minimum: 1
    default: 32
  text_inputs:
    description: Write a self-contained text input for each analysis, not one binary for each data set
    type: boolean
    default: false
  published: {type: string, description: Outcomes that the results must match}
  paper_extras:
    description: The paper's comparison of starts, its timings and its colour circle
    type: object
    required: [starts, published_starts, iris]
$defs:
  list: {type: array, minItems: 1, uniqueItems: true}
  grid:
    type: object
    additionalProperties: false
    properties:
      model:
        $ref: "#/$defs/list"
        items: {enum: [plain, identity, indscal, idioscal, unfolding, constraints, sphere, huber, tukey, classical]}
      loss: {$ref: "#/$defs/list", items: {enum: [stress, sammon, elastic, huber, tukey]}}
      conditionality: {$ref: "#/$defs/list", items: {enum: [matrix, row]}}
      ndim: {$ref: "#/$defs/list", items: {type: integer, minimum: 1}}
      weighted: {$ref: "#/$defs/list", items: {type: boolean}}
      ordinal: {$ref: "#/$defs/list", items: {type: boolean}}
      ties: {$ref: "#/$defs/list", items: {enum: [primary, secondary, tertiary, 1, 2, 3]}}
      init: {$ref: "#/$defs/list", items: {type: string, pattern: '^[a-z]+$'}}
      starts: {$ref: "#/$defs/list", items: {type: integer, minimum: 1}}
      seed: {$ref: "#/$defs/list", items: {type: integer, minimum: 0}}
  options:
    type: object
    propertyNames: {not: {enum: [weighted, ordinal, weights, weight_power, output_format, checkpoint, describe, ranks]}}
