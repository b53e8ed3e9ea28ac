// Every option, in one table that drives parsing, validation, --help, the settings inside data
// files and the record inside results.
#pragma once
#include <stdint.h>

#include "base/strings.h"

typedef enum { TIES_PRIMARY, TIES_SECONDARY, TIES_TERTIARY } Ties;
typedef enum { TRANSFORM_RATIO, TRANSFORM_INTERVAL, TRANSFORM_SPLINE, TRANSFORM_ORDINAL } Transform;
typedef enum { LOSS_STRESS, LOSS_SAMMON, LOSS_ELASTIC, LOSS_HUBER, LOSS_TUKEY } Loss;
typedef enum {
  MODEL_PLAIN,
  MODEL_IDENTITY,
  MODEL_INDSCAL,
  MODEL_IDIOSCAL,
  MODEL_UNFOLDING,
  MODEL_SPHERE,
  MODEL_CLASSICAL
} ModelName;
typedef enum { BY_MATRIX, BY_ROW } Conditionality;
enum { MAX_DEGREE = 5, MAX_KNOTS = 50 };
typedef enum {
  INIT_TORGERSON,
  INIT_GUTTMAN,
  INIT_ELEGANT,
  INIT_FULL,
  INIT_RANDOM,
  INIT_ANNEAL,
  INIT_PIVOT,
  INIT_EXACT
} Init;
typedef enum { SCALE_DATA, SCALE_UNIT } Scale;
typedef enum { CHOICE_AUTO, CHOICE_YES, CHOICE_NO } Choice;
typedef enum {
  OUTPUT_AUTO,
  OUTPUT_TEXT,
  OUTPUT_BINARY,
  OUTPUT_JSON,
  OUTPUT_CSV,
  OUTPUT_TSV,
  OUTPUT_ORDINATION
} OutputFormat;
typedef enum {
  INPUT_AUTO,
  INPUT_SQUARE,
  INPUT_LOWER,
  INPUT_LOWER_DIAGONAL,
  INPUT_UPPER,
  INPUT_UPPER_DIAGONAL,
  INPUT_PHYLIP,
  INPUT_PAIRS,
  INPUT_CONDENSED,
  INPUT_FILES
} InputFormat;
typedef enum { TRIANGLE_BOTH, TRIANGLE_LOWER, TRIANGLE_UPPER } Triangle;
typedef enum { NEGATIVE_REFUSE, NEGATIVE_ZERO } Negative;
typedef enum { DECIMAL_AUTO, DECIMAL_POINT, DECIMAL_COMMA } Decimal;
typedef enum {
  METRIC_NONE,
  METRIC_EUCLIDEAN,
  METRIC_CITYBLOCK,
  METRIC_COSINE,
  METRIC_CORRELATION,
  METRIC_BRAYCURTIS,
  METRIC_JACCARD,
  METRIC_CHEBYSHEV,
  METRIC_CANBERRA,
  METRIC_HAMMING,
  METRIC_JENSENSHANNON,
  METRIC_RUZICKA,
  METRIC_GOWER
} Metric;
typedef enum { OBJECTS_AUTO, OBJECTS_ROWS, OBJECTS_COLUMNS } Objects;

// What a model takes INPUT to be.
typedef enum { FORM_SQUARE, FORM_SUBJECTS, FORM_TABLE } DataForm;
#define SUBJECT_MODELS "--model identity, indscal or idioscal" // for messages

enum { MAX_SETTINGS = 96 };

// Choices are ints that hold the enums above. A real that was not given and has no default is NaN.
typedef struct {
  bool given[MAX_SETTINGS]; // row k of the table was set
  int ndim, transform, ties, init, itmax, scale, pairs;
  int loss, spline_degree, spline_knots, starts;
  bool fast, ordinal, weighted, accelerate, certify;
  double weight_power, eps, tie_tolerance;
  int model, conditionality;
  double loss_scale, penalty_lambda, penalty_omega, penalty_kappa;
  const char *constraints;
  int64_t seed;
  const char *weights, *xinit, *fix, *stats, *checkpoint;
  double time_limit, checkpoint_every;
  const char *memory;
  int input_format, header, row_labels, decimal, metric;
  const char *labels, *missing;
  const char *value_column, *subject_column;
  bool symmetrize, describe;
  int triangle, negative;
  double similarity;
  int objects;
  const char *skip_columns, *standardize;
  double pseudocount;
  int output_format, threads, kernel, digits, width, progress;
  bool convert, verbose, quiet, help, version;
  bool resumes_exact_fit; // no option sets it: the checkpoint is that of an exact fit
  const struct MemoryFiles *memory_files; // nor this: what a caller of the library gave, or NULL
} Settings;

typedef enum { KIND_FLAG, KIND_INTEGER, KIND_LONG, KIND_REAL, KIND_CHOICE, KIND_TEXT } SettingKind;

typedef struct {
  const char *name;
  size_t offset;
  SettingKind kind;
  bool decides;         // it decides the result: data files may carry it, and results record it
  bool when_given;      // results record it only then, as those of release 1.0 had no such line
  bool reads;           // it says how INPUT is read: results record it when it is given
  const char *fallback; // the default, as it would be typed; or NULL
  const char *argument; // for --help; of a choice, the names separated by '|'
  double least, most;
  const char *help;
  const char *heading; // starts a section of --help
} Setting;

extern const Setting SETTINGS[];
extern const int SETTING_COUNT;

Settings settings_default(void);
const Setting *setting_named(const char *name);
bool settings_given(const Settings *settings, const char *name);

// Parses and checks `text`, which must outlive the settings when it is a path.
bool settings_set(Settings *settings, const Setting *setting, const char *text, Error *error);

// Sets a value found in a data file. Refuses settings that files may not carry.
bool settings_set_stored(Settings *settings, const char *name, const char *text, Error *error);

// The bytes that --memory allows: infinite without it, and NaN if it is no size.
double settings_memory(const Settings *settings);

// Spells out what settings imply (--ordinal, weights), and refuses those that contradict.
bool settings_resolve(Settings *settings, Error *error);

// Refuses the options of reading that mean nothing for INPUT in this form.
bool settings_check_form(const Settings *settings, DataForm form, Error *error);

// Takes from `stored` what `settings` was not given. Both must be resolved.
bool settings_inherit(Settings *settings, const Settings *stored, Error *error);

// Appends "name value" for each setting that a result records, or that a data file would carry.
bool settings_record(Arena *arena, const Settings *settings, bool for_data, Strings *lines);
// The same for those that were given and say how INPUT is read.
bool settings_record_reading(Arena *arena, const Settings *settings, Strings *lines);

// The value that such lines give a setting, or NULL.
const char *recorded_value(const Strings *lines, const char *name);

// Puts into `origin` the options of reading that were given, in place of any of the same name.
bool settings_record_origin(Arena *arena, const Settings *settings, Strings *origin);

// Appends the options of reading that `origin` has, and the lines lack.
bool record_from_origin(Arena *arena, const Strings *origin, Strings *lines);

typedef struct {
  char text[32];
} ChoiceName;
ChoiceName choice_name(const char *setting, int choice);
