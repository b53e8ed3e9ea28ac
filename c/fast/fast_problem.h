// The input of the landmark method, and the threaded computation of dissimilarities between blocks
// of objects and a fixed set of anchors: the probes or the landmarks.
#pragma once
#include "base/observer.h"
#include "base/strings.h"
#include "data/anchors.h"
#include "data/data.h"
#include "fast/landmarks.h"
#include "schema/settings.h"

// The map of --fix. The fit takes it from its mean, and in a unit near that of the dissimilarities.
typedef struct {
  const bool *held; // per object
  int count;
  const double *given; // [ndim][nobj], in the result's units
  const double *origin;
  double unit; // the result's units in one of the fit's
  Curve curve;
} HeldMap;

typedef struct {
  Picking picking;
  const Strings *labels;
  int nobj, ndim;
  bool weighted; // some pair is missing, or has another weight than the rest
  double power;  // the weights are multiplied by delta to this power
  bool transformed;
  const Settings *spline; // those of an interval or spline fit, or else NULL
  bool primary;           // primary ties: equal delta may get different dhat
  const Observer *observer;
  const HeldMap *held; // or NULL
} FastProblem;

static inline bool is_held(const FastProblem *fast, int object) {
  return fast->held && fast->held->held[object];
}

static inline double held_coordinate(const FastProblem *fast, int object, int dim) {
  const HeldMap *held = fast->held;
  return (held->given[(size_t)dim * (size_t)fast->nobj + (size_t)object] - held->origin[dim]) /
         held->unit;
}

// A block of objects against the anchors: [anchor][BLOCK_SIZE].
typedef struct {
  int index, count;
  const int *objects;
  float *delta, *weight; // weight may be NULL
  float *spare;          // scratch for `visit`
} Measured;

typedef struct {
  const FastProblem *fast;
  const int *anchors;
  int anchor_count;
  bool lower_only;       // block k needs only the first k + 1 blocks of anchors
  bool new_only;         // blocks of held objects are left out
  float *delta, *weight; // where the blocks go, one after another; or NULL if they need not be kept
  size_t spare;          // how many floats of scratch `visit` needs
  void (*visit)(void *context, const Measured *block); // or NULL
  void *context;
  const Landmarks *known; // if set, these are the objects and the anchors: copy their tiles

  const Anchors *ready;
  double *memory;
  Error *errors;
  int workers;
} Measuring;

// Set the fields of the first group beforehand.
bool measuring_init(Measuring *measuring, Arena *arena);

// Measures the blocks [first, end) of `objects`, or with NULL of all objects in order. False when
// it fails or is abandoned.
bool measure_blocks(const Measuring *measuring, const int *objects, int count, int first, int end,
                    Error *error);

// An array that `visit` fills, with an item of `size` bytes for each object.
typedef struct {
  void *array;
  size_t size;
} Filled;

// The same for all objects in order, with the blocks divided among the ranks. Afterwards every rank
// has the whole of the `count` arrays in `filled`.
bool measure_shared_blocks(const Measuring *measuring, int first, int end, const Filled *filled,
                           int count, Error *error);

static inline Ranks ranks_of(const FastProblem *fast) { return fast->picking.pairs->ranks; }

// Refuses a pair whose weight is infinite.
bool refuse_weight(const FastProblem *fast, Pair pair, Error *error);
