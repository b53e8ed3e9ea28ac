// Data made ready for fitting. It is read-only afterwards, so several fits can share it.
#pragma once
#include "data/data.h"
#include "fit/loss.h"
#include "monotone/sorted_pairs.h"

// Dissimilarities and weights are scaled by powers of two to a largest value near 1. That is exact,
// and keeps squares and fourth powers in range whatever the units.
typedef struct {
  const Settings *settings;
  // A missing pair of a triangle has delta 0 and weight 0. The weights include the loss's divisor.
  Pairs pairs;
  size_t ndat;
  const Strings *labels; // or NULL
  bool unit_weights;     // the data's weights are all the same
  double unit;           // the data's delta = unit × ours
  double weight_unit;    // likewise
  double squares;        // the sum of w delta²
  double norm;           // what raw loss is divided by: the same sum with the weights of `pairs`
  SortedPairs sorted; // unless the dissimilarities are fitted as they are; with the data's weights
  bool transformed;
  const bool *held; // per object, or NULL: those that --fix holds
  double *given;    // the dissimilarities as read, when a held map's curve has replaced them
  // For a robust loss, which is made ready by models/loss/robust.c.
  const double *observed;   // the values that it fits, where `pairs` has gross errors replaced
  const double *loss_scale; // its c, in units of `loss_unit`
  double loss_unit;
  double median;         // of the positive values observed
  int coded;             // 1 + an object that has one huge value with most others, or 0
  double screening_unit; // by which screening multiplied `unit`, or 0 if it replaced nothing
} Problem;

// What --fix adds to the data.
typedef struct {
  const bool *held;
  double *x; // [ndim][nobj]: their coordinates, in the map's units once the model is set up
  Curve curve;
} Fixed;

// Takes over the arrays of `data`, which must be in `arena`.
bool problem_init(Problem *problem, Arena *arena, Data *data, const Settings *settings,
                  Fixed fixed);

// The same for pairs that need not connect the objects by themselves.
bool problem_init_part(Problem *problem, Arena *arena, Data *data, const Settings *settings);

// Fails, naming the option that needs them, if it has not.
bool problem_has_all_pairs(const Problem *problem, const char *option, Error *error);

// The number of those that --fix does not hold.
int free_objects(const Problem *problem);

// The sum of the weights.
double problem_mass(const Problem *problem);

double tie_tolerance_for(const Settings *settings, Ranks ranks, const double *delta, size_t count);

// The position of the first pair with the largest weight, or with the largest weight × delta².
size_t heaviest_pair(const Pairs *pairs, bool by_square);

// The data's own weight of a pair, in the problem's units.
double problem_weight(const Problem *problem, size_t position);

static inline bool problem_is_complete(const Problem *problem) {
  return problem->ndat == triangle_size(problem->pairs.nobj);
}
