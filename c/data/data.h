// Dissimilarities as read from a file.
#pragma once
#include "pairs/pairs.h"
#include "schema/result.h"
#include "schema/settings.h"

// The fraction of a value that single precision, or six digits, may lose. A negative dissimilarity
// within this fraction of the largest is 0, as where 1 - cosine has been rounded.
#define ROUNDING 1e-6

// Known variables of the objects.
typedef struct {
  Strings names;
  double *value; // [variable][nobj]; all are finite
} Variables;

typedef struct Data Data;
struct Data {
  Pairs pairs;      // a missing pair has delta NaN, or is not listed
  size_t ndat;      // the pairs present
  double largest;   // of their dissimilarities, or NaN until data_largest is asked
  Strings labels;   // [nobj]
  bool labelled;    // false when the labels are just 1 to n
  bool are_weights; // read for --weights, where nothing negative passes as rounding
  Settings stored;  // those that the file carries
  Strings origin;   // "name value" of each option by which its first source was read
  char layout[256]; // how the file was read, for the summary
  Warnings warnings;
  // With several subjects, each has validated data on all the objects, in their order. This then
  // has the labels and the sum of their `ndat`, and no pairs of its own.
  Strings subject_names;
  Data *subjects;
  int nrow; // of a table: its rows are the first objects, and pairs join a row to a column
  int table_nrow, table_ncol; // once rows or columns are left out: the size of the whole table,
  int32_t *table_index;       // and [nobj] each object's row or column in it, from 1
  Variables variables;        // of --constraints
};

// The rows and columns of a table that have no label get these, and their number.
#define ROW_STEM "row"
#define COLUMN_STEM "col"

// A fitted transformation: disparities at rising dissimilarities. If `count` is 0 there is none:
// the disparities are the dissimilarities.
typedef struct {
  size_t count;
  const double *delta, *dhat;
  bool ties_kept; // its fit gave the pairs of a tie one disparity, or one mean
} Curve;

// Coordinates by dimension, with labels when the file has them.
typedef struct {
  int nobj, ndim;
  double *x;
  Strings labels;
  Curve curve;          // of a result
  bool transformed;     // that result is of a transformed fit
  const Result *result; // or NULL for bare coordinates
} Coordinates;

// Checks the values, counts the pairs, and brings the data into one form whatever the file's: a
// triangle, or, when most pairs are missing, a list in dist order. Lists must be free of repeats.
bool data_validate(Arena *arena, Data *data);

double data_largest(Data *data);

// Sets the values in [least, 0) to 0.
void pairs_zero_negatives(Pairs *pairs, double least);

// Sorts a list into dist order, stably. `tags` (per pair, or NULL) moves with the pairs.
bool pairs_sort(Arena *arena, Pairs *pairs, double **tags);

// Fails, naming the groups, unless the pairs present connect all objects. Those that are `held`
// (per object, or NULL) count as connected to each other.
bool data_check_connected(const Data *data, const bool *held, Error *error);

// Gives `data` the values of `weights` as its weights, matching objects and any subjects by
// label. One matrix serves all subjects.
bool data_take_weights(Arena *arena, Data *data, const Data *weights);

// position[k] = where object k of `data` is among `count` objects of another file, or -1. Matches
// by label when both have labels of their own, and else by order.
int *data_match(Arena *arena, const Data *data, const Strings *labels, int count);

// position[k] = where our label k is among theirs, or -1. Returns how many were found.
int match_labels(Arena *arena, const Strings *ours, const Strings *theirs, int *position);

// position[k] = where object k is on a map that is held, or -1. Coordinates without labels, or with
// plain numbers that the data does not use, are those of the first objects.
const int *match_held(Arena *arena, const Strings *labels, const Coordinates *map);

// The same for a table, whose rows and columns are matched apart.
const int *match_held_sides(Arena *arena, const Data *data, const Coordinates *map);

// The given coordinates as x[ndim][nobj], in the order of the data's objects. With `all` false,
// objects that the file lacks stay at 0.
double *arrange_coordinates(Arena *arena, const Data *data, const Coordinates *given, int ndim,
                            const int *position, bool all);

// For a file that is matched to the objects by order. Fails if that order is ambiguous: with
// several subjects, objects stay in order of first appearance, even if their labels are numbers.
bool data_check_order(const Data *data, Error *error);

bool same_labels(const Strings *a, const Strings *b);

// False for labels that are just 1 to n, which say no more than the order does.
bool has_own_labels(const Strings *labels);
