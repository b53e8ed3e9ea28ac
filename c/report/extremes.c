// Single pairs that spoil a fit: gross errors, and pairs that outweigh the rest.
#include <math.h>
#include <stdio.h>

#include "base/linalg.h"
#include "base/random.h"
#include "report/diagnose.h"

enum { SAMPLED_PAIRS = 4096 };
#define OVERWEIGHT 1e12   // times the weight of most pairs
#define UNSEEN_SHARE 1e-7 // of the mean w delta²
#define PERFECT 1e-20
#define GROSS 10         // times most dissimilarities of either object
#define GROSS_SPLINE 100 // a spline is meant for values that grow faster than distances

typedef enum { OF_WEIGHT, OF_DELTA, OF_NORM } Quantity; // the last is w delta²

// Whether three in four of the pairs have that quantity below `bound`.
static bool most_are_below(const Report *report, const Pairs *pairs, Quantity quantity,
                           double bound) {
  enum { SEEN, BELOW };
  uint64_t tally[] = {0, 0};
  size_t count = MIN(SAMPLED_PAIRS, pairs->count);
  Span own = own_partition(pairs);
  for (size_t k = 0; k < count; k++) {
    size_t at = count < pairs->count ? mix_bits(k) % pairs->count : k;
    if (!span_has(own, at)) continue;
    PairValue found = own_pair_value(pairs, at);
    double value = quantity == OF_WEIGHT  ? found.weight
                   : quantity == OF_DELTA ? found.delta
                                          : found.weight * found.delta * found.delta;
    double votes =
        report->sampling ? 1e6 * stands_for(report->sampling->chances, pairs->list[at]) : 1;
    if (value > 0)
      tally[SEEN] += (uint64_t)votes, tally[BELOW] += value < bound ? (uint64_t)votes : 0;
  }
  ranks_combine(pairs->ranks, COMBINE_SUM, tally, COUNT_OF(tally));
  return tally[SEEN] && 4 * tally[BELOW] >= 3 * tally[SEEN];
}

// A few pairs may outweigh the rest so far that stress, and so the test of convergence, no longer
// sees those; or so far that the rounding of their coordinates is all that it sees.
static bool check_balance(const Report *report, const Problem *problem, const char *whose,
                          Result *result) {
  const Pairs *pairs = &problem->pairs;
  size_t at = heaviest_pair(pairs, false);
  bool blind =
      most_are_below(report, pairs, OF_NORM, UNSEEN_SHARE * problem->norm / (double)problem->ndat);
  if (blind) at = heaviest_pair(pairs, true);
  else if (!pairs->weight || result->stress < PERFECT ||
           !most_are_below(report, pairs, OF_WEIGHT, pair_value(pairs, at).weight / OVERWEIGHT))
    return false;
  Pair pair = pair_at(pairs, at);
  return warnings_add(
      report->arena, &result->warnings, "dominant_pair",
      "%sthe pair %s and %s (dissimilarity %.3g) %s", whose, result->labels.items[pair.j],
      result->labels.items[pair.i], problem->unit * pair_value(pairs, at).delta,
      blind ? "counts so much more than most that stress hardly sees those, and they may "
              "be far from fitted; check its value and its weight"
            : "weighs too much beside the others for coordinates to hold it, so stress may "
              "be too high; merge the two objects, or mark the pair as missing");
}

typedef struct {
  Pair pair;
  double bound;
} Suspect;

// For each of the suspect's objects: its pairs below the bound, less its others.
static Sums count_shorter(void *context, const Batch *batch) {
  const Suspect *suspect = context;
  Sums surplus = {0};
  for (int k = 0; k < batch->count; k++) {
    size_t at = batch->first + (size_t)k;
    Pair pair = batch->pair[k];
    if (!(batch->view.delta[at] > 0 && weight_at(batch->view.weight, at) > 0)) continue;
    double vote = batch->view.delta[at] < suspect->bound ? 1 : -1;
    surplus.of[0] += pair.i == suspect->pair.i || pair.j == suspect->pair.i ? vote : 0;
    surplus.of[1] += pair.i == suspect->pair.j || pair.j == suspect->pair.j ? vote : 0;
  }
  return surplus;
}

// Two objects that are each near most others cannot be far apart. An ordinal fit and the elastic
// loss are not moved by one such value, and a robust loss names it in its own way. A sample would
// miss it, so it is sought among all the pairs.
static bool check_gross_error(const Report *report, const Block *block, const char *whose,
                              Result *result) {
  const Settings *settings = report->settings;
  const Sampling *sampling = report->sampling;
  const Problem *problem = block->problem;
  int times = settings->transform == TRANSFORM_SPLINE ? GROSS_SPLINE : GROSS;
  double largest = sampling ? sampling->largest / problem->unit : 2; // a problem's is below 2
  if (settings->ordinal || problem->given || loss_is_robust(settings) ||
      settings->loss == LOSS_ELASTIC ||
      !most_are_below(report, &problem->pairs, OF_DELTA, largest / times))
    return false;
  const Pairs *pairs = sampling ? sampling->map->fast.picking.pairs : &problem->pairs;
  size_t at = heaviest_pair(pairs, true);
  double value = pair_value(pairs, at).delta, delta = sampling ? value / problem->unit : value;
  Suspect suspect = {pair_at(pairs, at), value / times};
  Pair pair = suspect.pair;
  double square = squared_distance(block->x, pairs->nobj, settings->ndim, pair.i, pair.j);
  // As when it is the only link of two groups. But a row of a table is free to follow its error,
  // and classical scaling gives it an axis.
  bool classical = settings->model == MODEL_CLASSICAL;
  if (!result->nrow && !classical && block->length * sqrt(square) > 0.75 * delta) return false;
  Sums surplus = walk_pairs(pairs, NO_MAP, 0, count_shorter, &suspect);
  return surplus.of[0] > 0 && surplus.of[1] > 0 &&
         warnings_add(report->arena, &result->warnings, "gross_error",
                      "%sthe dissimilarity of %s and %s, %g, is over %d times most others of "
                      "either object, and distorts the fit; check it, or fit with %s",
                      whose, excerpt(result->labels.items[pair.j]).text,
                      excerpt(result->labels.items[pair.i]).text, problem->unit * delta, times,
                      result->nrow ? "--ordinal"
                      : classical  ? "--loss tukey instead"
                                   : "--loss tukey");
}

void check_outliers(const Report *report, Result *result, Arena *scratch) {
  int *kept = NEW(scratch, int, result->nobj); // each object's pairs that count, less the others
  if (!kept) return;
  for (const Block *block = report->blocks; block < report->blocks + report->count; block++) {
    Pair pair = {0, 0};
    for (size_t at = 0; at < block->pairs->count; at++) {
      pair = pair_after(block->pairs, at, pair);
      if (weight_at(stored_weight(block->pairs), at) > 0) kept[pair.i]++, kept[pair.j]++;
    }
  }
  for (int64_t k = 0; k < result->noutliers; k++)
    kept[result->outlier_iind[k] - 1] -= 2, kept[result->outlier_jind[k] - 1] -= 2;
  for (int k = 0; k < report->count; k++) {
    int coded = report->blocks[k].problem->coded - 1;
    if (coded >= 0 && kept[coded] >= 0)
      warnings_add(report->arena, &result->warnings, "coded_object",
                   "most dissimilarities of %s are one huge value, which flattens the map; if that "
                   "is a code for missing values, name it with --missing",
                   excerpt(result->labels.items[coded]).text);
  }
  int first = 0, others = -1;
  for (int i = (int)result->nobj - 1; i >= 0; i--)
    if (kept[i] < 0 && !(report->problem->held && report->problem->held[i])) first = i, others++;
  if (others < 0) return;
  char more[48] = "";
  if (others)
    snprintf(more, sizeof more, " and of %d more object%s", others, others > 1 ? "s" : "");
  warnings_add(report->arena, &result->warnings, "outlying_objects",
               "most pairs of %s%s are set aside, so %s doubtful; check %s data, give --starts, or "
               "raise --loss-scale",
               excerpt(result->labels.items[first]).text, more,
               others ? "their places are" : "its place is", others ? "their" : "its");
}

// The parts of a table share one problem. Rows that each have a unit cannot outweigh each other.
void check_extremes(const Report *report, Result *result) {
  bool by_row = result->nrow && report->count > 1;
  char whose[sizeof(Excerpt) + 16] = "";
  for (int k = 0; k < MAX(1, result->nsubjects); k++) {
    if (result->nsubjects)
      snprintf(whose, sizeof whose, "subject %s: ", excerpt(result->subjects.items[k]).text);
    if (check_gross_error(report, &report->blocks[k], whose, result) ||
        (!by_row && check_balance(report, report->blocks[k].problem, whose, result)))
      break;
  }
}
