#include <limits.h>

#include "pairs/pairs.h"
#include "schema/settings.h"

#define ROW(text, field, sort) .name = (text), .offset = offsetof(Settings, field), .kind = (sort)
#define FLAG(text, field) ROW(text, field, KIND_FLAG)
#define PATH(text, field) ROW(text, field, KIND_TEXT), .argument = "FILE"
#define CHOICE(text, field, names, initial)                                                        \
  ROW(text, field, KIND_CHOICE), .argument = (names), .fallback = (initial)
#define NUMBER(text, field, sort, letter, initial, low, high)                                      \
  ROW(text, field, sort), .argument = (letter), .fallback = (initial), .least = (low),             \
      .most = (high)
#define DECIDES .decides = true
#define READS .reads = true

// clang-format off
const Setting SETTINGS[] = {
  {NUMBER("ndim", ndim, KIND_INTEGER, "P", "2", 1, MAX_OBJECTS), DECIDES, .heading = "The model",
   .help = "Dimensions of the map, at most the number of objects less one"},
  {FLAG("ordinal", ordinal), DECIDES,
   .help = "Non-metric: fit only the order of the dissimilarities"},
  {CHOICE("transform", transform, "ratio|interval|spline|ordinal", "ratio"), DECIDES,
   .help = "How dissimilarities may be transformed"},
  {CHOICE("ties", ties, "primary|secondary|tertiary", "primary"), DECIDES,
   .help = "In an ordinal fit ties may be broken, are kept, or hold on average; or 1, 2, 3"},
  {NUMBER("tie-tolerance", tie_tolerance, KIND_REAL, "T", NULL, 0, 0.01), DECIDES,
   .help = "The share by which rounding may have parted tied values; by default 1e-10, or 1e-6 "
           "for data in single precision"},
  {NUMBER("spline-degree", spline_degree, KIND_INTEGER, "N", "2", 1, MAX_DEGREE), DECIDES,
   .help = "The degree of a spline"},
  {NUMBER("spline-knots", spline_knots, KIND_INTEGER, "N", "2", 0, MAX_KNOTS), DECIDES,
   .help = "Its interior knots, at equal quantiles of the distinct dissimilarities"},
  {CHOICE("loss", loss, "stress|sammon|elastic|huber|tukey", "stress"), DECIDES,
   .help = "Sammon's and McGee's elastic loss favour the small dissimilarities; Huber's and "
           "Tukey's resist gross errors"},
  {NUMBER("loss-scale", loss_scale, KIND_REAL, "C", NULL, 1e-300, 1e300), DECIDES,
   .help = "The misfit, in the input's units, at which those two begin to resist; by default it "
           "follows from an ordinary fit"},
  {PATH("fix", fix),
   .help = "Hold the objects of an earlier result or a table in place, and fit the rest. With "
           "--model unfolding it places new people among held items, and with --model classical it "
           "adds objects by Gower's formula"},
  {FLAG("weighted", weighted), DECIDES,
   .help = "Use the data's weights"},
  {PATH("weights", weights),
   .help = "Weights from a matrix; implies --weighted"},
  {NUMBER("weight-power", weight_power, KIND_REAL, "Q", NULL, -100, 100), DECIDES,
   .help = "Weights are the dissimilarities to the power Q; implies --weighted"},

  {CHOICE("model", model, "plain|identity|indscal|idioscal|unfolding|sphere|classical", "plain"),
   DECIDES, .when_given = true, .heading = "Further models",
   .help = "identity, indscal and idioscal map several subjects' data; unfolding maps the rows and "
           "columns of a table of preferences; sphere keeps the points on a circle or sphere; "
           "classical is principal coordinates (PCoA)"},
  {PATH("constraints", constraints),
   .help = "Make the map a linear function of the variables in this table of the objects"},
  {CHOICE("conditionality", conditionality, "matrix|row", "matrix"), DECIDES, .when_given = true,
   .help = "In unfolding, whether values compare across the whole table, or only within a row"},
  {NUMBER("penalty-lambda", penalty_lambda, KIND_REAL, "L", "0.5", 1e-3, 1), DECIDES,
   .when_given = true,
   .help = "Interval unfolding minimises stress to this power, times a penalty"},
  {NUMBER("penalty-omega", penalty_omega, KIND_REAL, "W", "0.3", 0, 1e6), DECIDES,
   .when_given = true,
   .help = "The strength of that penalty on disparities that are nearly all equal"},
  {NUMBER("penalty-kappa", penalty_kappa, KIND_REAL, "K", "4", 0, 1e6), DECIDES, .when_given = true,
   .help = "How strongly ordinal unfolding is anchored to an interval fit of the ranks"},

  {FLAG("fast", fast), DECIDES, .when_given = true, .heading = "The search",
   .help = "The best map in the least time, at any size; on large data its stress is sampled"},
  {CHOICE("init", init, "torgerson|guttman|elegant|full|random|anneal|pivot|exact", "torgerson"),
   DECIDES, .help = "The start; anneal escapes local minima, pivot suits data with few pairs, and "
                    "exact is the best line through up to 20 objects"},
  {PATH("xinit", xinit),
   .help = "Start from a table of coordinates or an earlier result"},
  {NUMBER("starts", starts, KIND_INTEGER, "N", "1", 1, 1000000), DECIDES,
   .help = "Keep the best of --init and N - 1 seeded starts; with --fast, of at least N"},
  {FLAG("accelerate", accelerate), DECIDES,
   .help = "Quasi-Newton steps, which need far fewer passes"},
  {FLAG("certify", certify), DECIDES,
   .help = "Test whether a numerical fit is the global minimum"},
  {NUMBER("itmax", itmax, KIND_INTEGER, "N", "1000", 0, INT_MAX), DECIDES,
   .help = "Most iterations; 0 returns the start"},
  {NUMBER("eps", eps, KIND_REAL, "E", "1e-10", 0, 1), DECIDES,
   .help = "Stop when an iteration lowers stress by less"},
  {NUMBER("seed", seed, KIND_LONG, "N", "0", 0, 0x1p53 - 1), DECIDES,
   .help = "Seed of the random numbers"},

  {CHOICE("metric", metric, "none|euclidean|cityblock|cosine|correlation|braycurtis|jaccard|"
          "chebyshev|canberra|hamming|jensenshannon|ruzicka|gower", "none"), READS, .heading = "Reading INPUT",
   .help = "INPUT is a table of objects and their features"},
  {CHOICE("objects", objects, "auto|rows|columns", "auto"), READS,
   .help = "Which side of that table is mapped; auto takes the samples of a tool's own format"},
  {ROW("skip-columns", skip_columns, KIND_TEXT), .argument = "A,B", READS,
   .help = "Leave out these of its columns, by heading or by number from 1"},
  {ROW("standardize", standardize, KIND_TEXT), .argument = "S,T", READS,
   .help = "Steps before the metric, in this order: any of sqrt, log1p, total, max, wisconsin, "
           "hellinger, presence, zscore, clr"},
  {NUMBER("pseudocount", pseudocount, KIND_REAL, "C", NULL, 0, 1e300), READS,
   .help = "Added to every value before clr"},
  {NUMBER("similarity", similarity, KIND_REAL, "C", NULL, -1e300, 1e300), READS,
   .help = "INPUT holds similarities s; the dissimilarities are C - s"},
  {ROW("value-column", value_column, KIND_TEXT), .argument = "C", READS,
   .help = "The column of a pair list that holds its values, by heading or by number from 1"},
  {ROW("subject-column", subject_column, KIND_TEXT), .argument = "C", READS,
   .help = "The column of a pair list that names the subject, for a three-way model"},
  {FLAG("symmetrize", symmetrize), READS,
   .help = "Average the two sides of a matrix that is not symmetric"},
  {CHOICE("triangle", triangle, "both|lower|upper", "both"), READS,
   .help = "Read one side of a square matrix, and ignore the other"},
  {CHOICE("negative", negative, "refuse|zero", "refuse"), READS,
   .help = "zero takes negative dissimilarities, such as Fst estimates, as 0"},
  {ROW("missing", missing, KIND_TEXT), .argument = "VALUE", READS,
   .help = "A number or word that marks a missing pair, besides NA and empty cells"},
  {PATH("labels", labels),
   .help = "The objects' names, one on each line"},
  {CHOICE("input-format", input_format,
          "auto|square|lower|lower-diagonal|upper|upper-diagonal|phylip|pairs|condensed|files",
          "auto"),
   READS, .help = "The layout of a text file; lower and upper have no diagonal, and files lists a "
                  "path for each subject"},
  {CHOICE("header", header, "auto|yes|no", "auto"), READS,
   .help = "Whether a row of column names comes first"},
  {CHOICE("row-labels", row_labels, "auto|yes|no", "auto"), READS,
   .help = "Whether each row starts with a name"},
  {CHOICE("decimal", decimal, "auto|point|comma", "auto"), READS,
   .help = "The decimal mark; the other mark may then group thousands"},

  {CHOICE("output-format", output_format, "auto|text|binary|json|csv|tsv|ordination", "auto"),
   .heading = "The result",
   .help = "auto goes by OUTPUT's extension: .bin, .json, .csv, .tsv, else text"},
  {CHOICE("scale", scale, "data|unit", "data"), DECIDES,
   .help = "The input's units, or disparities whose weighted squares sum to 1"},
  {CHOICE("pairs", pairs, "auto|yes|no", "auto"), DECIDES,
   .help = "Per-pair columns; auto writes up to 100,000 pairs as text, 10 million as binary"},
  {FLAG("describe", describe),
   .help = "Print how INPUT is read, the options that say so, and the plan with its memory, and "
           "fit nothing; as JSON with --output-format json"},
  {FLAG("convert", convert),
   .help = "Write INPUT as a native file, and fit nothing"},

  {NUMBER("threads", threads, KIND_INTEGER, "N", NULL, 1, 1 << 16), .heading = "Running",
   .help = "Default: OMP_NUM_THREADS, else SLURM_CPUS_PER_TASK, else all CPUs allowed"},
  {ROW("memory", memory, KIND_TEXT), .argument = "SIZE",
   .help = "Use at most this much, such as 150M or 8G. Pairs that do not fit are recomputed or "
           "reread, with the same result"},
  {CHOICE("kernel", kernel, "auto|portable|avx2|avx512|neon", "auto"),
   .help = "The instruction set"},
  {PATH("checkpoint", checkpoint),
   .help = "Save the run as it goes, and resume from FILE when it exists"},
  {NUMBER("checkpoint-every", checkpoint_every, KIND_REAL, "SECONDS", "30", 0, 1e9),
   .help = "How often"},
  {NUMBER("time-limit", time_limit, KIND_REAL, "SECONDS", NULL, 0, 1e9),
   .help = "Stop after this long, with the result so far in OUTPUT.partial"},
  {PATH("stats", stats),
   .help = "Write times, passes, peak memory, kernel and threads as JSON"},
  {FLAG("verbose", verbose),
   .help = "Print stress at each iteration"},
  {NUMBER("digits", digits, KIND_INTEGER, "N", "10", 0, 30),
   .help = "Decimals of that stress"},
  {NUMBER("width", width, KIND_INTEGER, "N", "12", 0, 100),
   .help = "Its width"},
  {CHOICE("progress", progress, "auto|yes|no", "auto"),
   .help = "A progress line during long runs; auto shows it on a terminal"},
  {FLAG("quiet", quiet),
   .help = "Print errors and warnings only"},
  {FLAG("help", help),
   .help = "Print this text; with --verbose, the options that cannot go together"},
  {FLAG("version", version),
   .help = "Print the version, the kernels and the threading"},
};
// clang-format on

const int SETTING_COUNT = COUNT_OF(SETTINGS);
_Static_assert(COUNT_OF(SETTINGS) <= MAX_SETTINGS, "Settings.given has a flag for each row");
