// Whether a pair is missing depends only on the patterns of its objects: their empty cells, and
// their flags of 0. Two patterns that each have over half of the other features share one of them,
// so only the thin patterns, which have fewer, need to be tried.
#include "data/gower_gaps.h"

#include <math.h>

#include "base/random.h"
#include "parallel/sort.h"

enum { TRIES_PER_OBJECT = 256 };

typedef struct {
  int object, count; // one object that has it, and how many do
  int lacking;       // the pairs that each of them lacks
  bool thin;
} Pattern;

static bool is_flag(const Features *features, int feature) {
  return features->kind && features->kind[feature] == FEATURE_FLAG;
}

static bool has_whole_feature(const Features *features) {
  for (int feature = 0; feature < features->nfeat; feature++) {
    double value = is_flag(features, feature) ? NAN : 0;
    for (int object = 0; object < features->nobj && !isnan(value); object++)
      features_unpack(features, object, feature, 1, &value, 1);
    if (!isnan(value)) return true;
  }
  return false;
}

// A hash of the pattern, whose lowest bit says whether it is thin.
static uint64_t pattern_key(const Features *features, int object, int others) {
  Profile profile = profile_of(features, object);
  uint64_t hash = 0;
  int empty = 0;
  for (int k = 0; k < profile.count; k++) {
    int feature = column_at(profile, k);
    bool flag = is_flag(features, feature), absent = isnan(profile.value[k]);
    if (absent || (flag && profile.value[k] != 0))
      hash += mix_bits(2 * (uint64_t)feature + 1 + absent);
    empty += absent && !flag;
  }
  return hash << 1 | (2 * empty >= others);
}

// Returns how many there are, or 0 when it fails.
static size_t find_patterns(const Features *features, const bool *among, Pattern *patterns,
                            Arena *arena) {
  size_t nobj = (size_t)features->nobj, count = 0;
  int others = 0;
  uint64_t last = 0;
  Keyed order;
  if (!keyed_new(arena, nobj, &order)) return 0;
  for (int feature = 0; feature < features->nfeat; feature++) others += !is_flag(features, feature);
  for (size_t i = 0; i < nobj; i++)
    order.key[i] = pattern_key(features, (int)i, others), order.position[i] = (uint32_t)i;
  if (!sort_keyed(arena->error, order, nobj)) return 0;
  for (size_t k = 0; k < nobj; k++) {
    if (among && !among[order.position[k]]) continue;
    if (!count || order.key[k] != last)
      patterns[count++] = (Pattern){(int)order.position[k], .thin = order.key[k] & 1};
    patterns[count - 1].count++, last = order.key[k];
  }
  return count;
}

static bool count_gaps(const Measure *measure, const bool *among, size_t *missing, Arena *arena) {
  int nobj = measure->features->nobj;
  Pattern *patterns = NEW(arena, Pattern, nobj);
  if (!patterns) return false;
  size_t count = find_patterns(measure->features, among, patterns, arena), thin = 0, ends = 0;
  for (size_t k = 0; k < count; k++) thin += patterns[k].thin;
  if (!count || thin * count > TRIES_PER_OBJECT * (size_t)nobj) return false;
  for (Pattern *a = patterns; a < patterns + count; a++)
    for (Pattern *b = patterns; a->thin && b < patterns + count; b++) {
      if (!isnan(measure_pair(measure, pair_of(a->object, b->object)))) continue;
      a->lacking += b->count - (a == b);
      if (!b->thin) b->lacking += a->count;
    }
  for (const Pattern *a = patterns; a < patterns + count; a++) {
    if (a->lacking > (nobj - 1) / 4) return false;
    ends += (size_t)a->lacking * (size_t)a->count;
  }
  *missing = ends / 2;
  return true;
}

bool count_gower_gaps(const Measure *measure, const bool *among, size_t *missing, Error *error) {
  *missing = 0;
  if (has_whole_feature(measure->features)) return true;
  Arena arena = {.error = error};
  bool counted = count_gaps(measure, among, missing, &arena);
  arena_free(&arena);
  return counted;
}
