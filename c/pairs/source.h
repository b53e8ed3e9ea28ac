// A pair source gives the values of a triangle that is not stored, from a file or from features.
// They are read through a view (pairs/view.h) or picked, and have the same bits as if stored.
#pragma once
#include "base/memory.h"
#include "pairs/pairs.h"

// Consecutive pairs. `weight` is NULL when they have none.
typedef struct {
  const Pairs *pairs;
  size_t first, count;
  double *delta, *weight;
} Stretch;

// Its pair number k, in a loop that goes through them in order.
static inline Pair stretch_pair(Stretch stretch, size_t k, Pair before) {
  return k ? pair_after(stretch.pairs, stretch.first + k, before)
           : pair_at(stretch.pairs, stretch.first);
}

// An elementwise change to the values. What it points to must last as long as the pairs.
typedef struct Change Change;
struct Change {
  void (*apply)(const Change *change, Stretch stretch);
  double number;
  const void *context;
  bool weighted; // set by pairs_change
};

enum { VIEW_ROWS = 32, MOST_CHANGES = 16 };

// Any thread may call these. They set `weight` only if the origin has weights.
typedef struct {
  // The pairs whose smaller object is in [first, end), which are VIEW_ROWS at most.
  void (*rows)(const PairSource *pair_source, int first, int end, double *delta, double *weight);
  void (*pick)(const PairSource *pair_source, const Pair *list, size_t count, double *delta,
               double *weight);
  void (*release)(const PairSource *pair_source, Arena *arena);
} PairSourceKind;

struct PairSource {
  const PairSourceKind *kind;
  void *origin;
  int nobj;
  double bytes;     // that the origin holds
  bool weighted;    // the origin has weights
  bool known_valid; // every value is known to be finite and not negative, or else missing
  size_t missing;   // then so many are, and at most a quarter of any object's
  Error *error;     // the job's
  Change changes[MOST_CHANGES];
  int change_count;
  struct ViewBuffers *pool;
};

static inline bool is_known_valid(const Pairs *pairs) {
  return pairs->pair_source && pairs->pair_source->known_valid;
}

// A triangle that takes its values from a copy of `pair_source`.
bool pairs_from_source(Arena *arena, PairSource pair_source, Pairs *pairs);

// Ends the job, from any thread. The caller goes on with any finite values.
void pair_source_fail(const PairSource *pair_source, const char *place, const char *message);

// Rows as in PairSourceKind, with all changes made. `weight` is needed if pair_source_uses_weights.
void pair_source_rows(const Pairs *pairs, int first, int end, double *delta, double *weight);
bool pair_source_uses_weights(const Pairs *pairs);

// Gives streamed pairs arrays of their own. A rank stores its partition, and keeps the source.
bool pairs_store(Arena *arena, Pairs *pairs);

// Replaces the pairs with `stored`, and frees their source and this rank's partition.
void pairs_replace(Arena *arena, Pairs *pairs, Pairs stored);

// The functions below take any pairs. Stored ones are changed now, and streamed ones when read.
void pairs_change(Pairs *pairs, Change change);

// The same pairs with other dissimilarities. The change must leave the weights alone.
bool pairs_derive(Arena *arena, const Pairs *pairs, Change change, Pairs *derived);

// New weights have no values until a change sets them.
bool pairs_add_weights(Arena *arena, Pairs *pairs);
void pairs_drop_weights(Arena *arena, Pairs *pairs);

// Some pairs of a triangle. Without weights, `weight` is set to 1. Where the ranks hold partitions
// and have no source, all of them must ask for the same pairs.
void pairs_pick(const Pairs *pairs, const Pair *list, size_t count, double *delta, double *weight);

typedef struct {
  double delta, weight;
} PairValue;

PairValue pair_value(const Pairs *pairs, size_t position);

// The same for a pair of this rank's partition, without communication.
PairValue own_pair_value(const Pairs *pairs, size_t position);
