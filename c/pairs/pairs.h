// Pairs of objects with their dissimilarities, as a bare triangle or as a list.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "parallel/ranks.h"

enum {
  MAX_OBJECTS = 100000000,
  MAX_PACKED_OBJECTS = 1 << 16,
  LARGEST_FACTORED = 4096 // the most objects whose weights get a Cholesky factor
};

typedef struct {
  int32_t i, j; // i > j, from 0
} Pair;

typedef struct PairSource PairSource;

// A number for each pair. The type is incomplete so that it cannot be indexed: the numbers may be
// streamed, or partitioned among ranks. Read them through a view (pairs/view.h), by pair_value
// (pairs/source.h), or as an array from the checked functions below.
typedef struct PairValues PairValues;
#pragma GCC diagnostic error "-Wincompatible-pointer-types"

// With neither `list` nor `packed` this is the triangle in R's dist order, which is also SciPy's
// condensed order: (1,0), (2,0), ..., (2,1), ...
typedef struct {
  int nobj;
  size_t count;
  Pair *list;       // [count] or NULL
  uint32_t *packed; // [count] or NULL: i << 16 | j, for up to MAX_PACKED_OBJECTS
  PairValues *delta;
  PairValues *weight;      // or NULL for all ones
  PairSource *pair_source; // or NULL: computes or reads any pair of a triangle
  Ranks ranks;             // that divide the passes over them (pairs/partition.h)
  bool partial;            // the arrays hold this rank's partition only
} Pairs;

// Streamed pairs are not stored: their source gives them anew for each pass.
static inline bool is_streamed(const Pairs *pairs) { return pairs->pair_source && !pairs->partial; }

static inline PairValues *as_values(const double *array) { return (PairValues *)array; }
static inline PairValues *new_values(Arena *arena, size_t count) {
  return as_values(NEW(arena, double, count));
}
bool reserve_values(Arena *arena, PairValues **values, size_t count); // as RESERVE

// Ends the program. It is a bug to want an array of pairs that are not stored.
_Noreturn void abort_unstored(const Pairs *pairs);

// An array indexed by position, of which at least this rank's partition exists. NULL gives NULL.
static inline double *own_array(const Pairs *pairs, const PairValues *values) {
  if (is_streamed(pairs)) abort_unstored(pairs);
  return (double *)values;
}
static inline double *own_delta(const Pairs *pairs) { return own_array(pairs, pairs->delta); }
static inline double *own_weight(const Pairs *pairs) { return own_array(pairs, pairs->weight); }

// The same, for code that needs every pair in memory.
static inline double *stored_array(const Pairs *pairs, const PairValues *values) {
  if (pairs->pair_source || pairs->partial) abort_unstored(pairs);
  return (double *)values;
}
static inline double *stored_delta(const Pairs *pairs) { return stored_array(pairs, pairs->delta); }
static inline double *stored_weight(const Pairs *pairs) {
  return stored_array(pairs, pairs->weight);
}

static inline bool is_triangle(const Pairs *pairs) { return !pairs->list && !pairs->packed; }

static inline size_t triangle_size(int nobj) { return (size_t)nobj * ((size_t)nobj - 1) / 2; }

static inline bool most_are_missing(int nobj, size_t present) {
  return 2 * present < triangle_size(nobj);
}

// A triangle pass costs about a fifth of a list pass for each pair it holds, and more memory.
static inline bool is_better_listed(int nobj, size_t present) {
  return 4 * present < triangle_size(nobj);
}

// Where the pairs (j + 1, j), (j + 2, j), ... begin.
static inline size_t triangle_start(int nobj, int j) {
  return (size_t)j * (2 * (size_t)nobj - (size_t)j - 1) / 2;
}

static inline Pair pair_of(int a, int b) { return a > b ? (Pair){a, b} : (Pair){b, a}; }

static inline size_t triangle_position(int nobj, Pair pair) {
  return triangle_start(nobj, pair.j) + (size_t)(pair.i - pair.j - 1);
}

// Sorts as dist order does.
static inline uint64_t pair_key(Pair pair) { return (uint64_t)pair.j << 32 | (uint64_t)pair.i; }

// The objects of the pair at `position`.
Pair pair_at(const Pairs *pairs, size_t position);

// The same, quicker, given the pair before it. Before position 0 comes (Pair){0, 0}.
static inline Pair pair_after(const Pairs *pairs, size_t position, Pair before) {
  if (pairs->list) return pairs->list[position];
  if (pairs->packed)
    return (Pair){(int32_t)(pairs->packed[position] >> 16),
                  (int32_t)(pairs->packed[position] & 0xffff)};
  return before.i + 1 < pairs->nobj ? (Pair){before.i + 1, before.j}
                                    : (Pair){before.j + 2, before.j + 1};
}

// Where a pair is among pairs in dist order, or their count if it is not there.
size_t pair_position(const Pairs *pairs, Pair pair);

static inline double weight_at(const double *weight, size_t position) {
  return weight ? weight[position] : 1;
}

// The number of objects whose triangle has `count` pairs, or 0.
int triangle_objects(size_t count);

// Reorders, in place, a triangle given as the rows below a diagonal: (1,0), (2,0), (2,1), ...
void triangle_from_rows(double *values, int nobj);

// Renumbers a triangle in place: object k becomes to[k]. `moved` has a zeroed bit for each pair.
void triangle_renumber(Pairs *pairs, const int *to, uint8_t *moved);
