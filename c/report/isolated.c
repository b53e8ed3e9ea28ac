// In an ordinal fit with primary ties, a pair at the largest dissimilarity may be any distance
// apart, so the other pairs must connect the objects. This checks that without visiting all pairs.
//
// The pilot sample and the drawn pairs connect nearly all objects. Each one that is left over is
// then paired with more and more others: with all, if only a few are left.
#include <math.h>

#include "pairs/ties.h"
#include "report/diagnose.h"

enum { AT_ONCE = 1 << 15, LEAST_PICKS = 1 << 19, PICKS_PER_OBJECT = 32 };
#define STRIDE 2147483647 // a prime, so that its multiples reach every object
#define CLEARLY_BELOW 0.999

typedef struct {
  const FastProblem *fast;
  UnionFind *groups;
  double top; // the largest dissimilarity
  Pair *list;
  double *delta, *weight;
  size_t count;
  Error *error;
} Linking;

static bool pick_listed(Linking *linking) {
  const Picking *picking = &linking->fast->picking;
  if (!pick_pairs(picking->pairs, linking->list, linking->count, linking->delta, linking->weight,
                  linking->error))
    return false;
  for (size_t k = 0; k < linking->count; k++) linking->delta[k] /= picking->unit;
  return true;
}

// An object's partner at each of the turns from 1 to nobj - 1 is another one.
static Pair pair_at_turn(int object, int64_t turn, int nobj) {
  return pair_of(object, (int)((object + turn * STRIDE) % nobj));
}

// The sample may have no pair of the farthest object.
static bool raise_top(Linking *linking, const float *mean_delta) {
  int nobj = linking->fast->nobj, farthest = 0;
  for (int i = 0; i < nobj; i++)
    if (mean_delta[i] > mean_delta[farthest]) farthest = i;
  for (int turn = 1; turn <= PROBES; turn++)
    linking->list[linking->count++] = pair_at_turn(farthest, turn, nobj);
  if (!pick_listed(linking)) return false;
  for (; linking->count; linking->count--)
    linking->top = fmax(linking->top, linking->delta[linking->count - 1]);
  return true;
}

static void join_untied(Linking *linking, const Pair *list, const double *delta, size_t count) {
  for (size_t k = 0; k < count && linking->groups->count > 1; k++)
    if (fabs(delta[k] - linking->top) > SINGLE_ROUNDING * linking->top)
      union_find_join(linking->groups, list[k].i, list[k].j);
}

// An object whose mean dissimilarity is below the largest dissimilarity is not tied with its
// nearest probe.
static void join_by_probes(Linking *linking, Pilot pilot) {
  int first[PROBES] = {0}; // 1 + the first object that is nearest to it
  for (int i = 0; i < linking->fast->nobj; i++) {
    if (!(pilot.mean_delta[i] < CLEARLY_BELOW * linking->top)) continue;
    if (!first[pilot.nearest[i]]) first[pilot.nearest[i]] = i + 1;
    union_find_join(linking->groups, i, first[pilot.nearest[i]] - 1);
  }
}

static bool join_listed(Linking *linking) {
  if (!pick_listed(linking)) return false;
  join_untied(linking, linking->list, linking->delta, linking->count);
  linking->count = 0;
  return true;
}

static bool seek_links(Linking *linking) {
  const UnionFind *groups = linking->groups;
  int nobj = groups->nobj;
  int64_t picks = LEAST_PICKS + (int64_t)PICKS_PER_OBJECT * nobj;
  for (int64_t first = 1, end; groups->count > 1 && picks > 0 && first < nobj; first = end) {
    int largest = union_find_largest(groups);
    end = MIN(nobj, first + 1 + AT_ONCE / (nobj - groups->size[largest]));
    for (int i = 0; i < nobj; i++) {
      bool outside = union_find_root(groups, i) != union_find_root(groups, largest);
      for (int64_t turn = first; outside && turn < end; turn++, picks--) {
        linking->list[linking->count++] = pair_at_turn(i, turn, nobj);
        if (linking->count == AT_ONCE && !join_listed(linking)) return false;
      }
    }
    if (!join_listed(linking)) return false;
  }
  return true;
}

bool link_untied(const Report *report, UnionFind *groups, Arena *scratch) {
  const FastMap *map = report->sampling->map;
  const Pairs *sample = report->blocks->pairs;
  const double *delta = stored_delta(sample);
  Linking linking = {&map->fast,
                     groups,
                     delta[sample->count - 1],
                     NEW(scratch, Pair, AT_ONCE),
                     NEW(scratch, double, AT_ONCE),
                     NEW(scratch, double, AT_ONCE),
                     .error = scratch->error};
  if (delta[0] == linking.top) return true;
  if (!linking.weight || !raise_top(&linking, map->outcome.pilot.mean_delta)) return false;
  join_by_probes(&linking, map->outcome.pilot);
  join_untied(&linking, sample->list, delta, sample->count);
  return seek_links(&linking);
}
