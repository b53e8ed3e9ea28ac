// How pairs are divided into chunks, and the chunks among ranks. The chunks depend on the number of
// objects and pairs alone. A rank's partition is a range of consecutive chunks.
#pragma once
#include "pairs/pairs.h"

// Chunks begin at a multiple of this: of rows in a triangle, and of pairs in a list.
enum { CHUNK_GRAIN = 8 };

// Each chunk of a pass clears and adds up an output of its own. With so many pairs for each number
// of that output, its cost is small.
enum { PAIRS_PER_OUTPUT = 24 };

// A power of two.
int pairs_chunks(const Pairs *pairs);

// The first row of a triangle's chunk. The chunk after the last begins at the end.
int chunk_row(const Pairs *pairs, int chunk);

// The positions of a chunk, and of a rank's chunks.
Span chunk_span(const Pairs *pairs, int chunk);
Span partition_of(const Pairs *pairs, int rank);

static inline Span own_chunks(const Pairs *pairs) {
  return ranks_part(pairs->ranks, (size_t)pairs_chunks(pairs), pairs->ranks.own);
}

static inline Span own_partition(const Pairs *pairs) {
  return pairs->ranks.last ? partition_of(pairs, pairs->ranks.own) : (Span){0, pairs->count};
}

// The positions whose values are in this rank's arrays.
static inline Span held_span(const Pairs *pairs) {
  return pairs->partial ? own_partition(pairs) : (Span){0, pairs->count};
}

static inline size_t span_length(Span span) { return span.end - span.first; }
static inline bool span_has(Span span, size_t at) { return at >= span.first && at < span.end; }

// Where an array would begin if `part` were its items from `position` on.
static inline void *array_around(const void *part, size_t position, size_t size) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the address is outside the part
  return part ? (void *)((uintptr_t)part - position * size) : NULL;
}

// A zeroed array that is indexed by position, of which only `span` exists.
#define NEW_PART(arena, Type, span)                                                                \
  ((Type *)array_around(NEW(arena, Type, span_length(span)), (span).first, sizeof(Type)))
#define RELEASE_PART(arena, array, span)                                                           \
  arena_release(arena, (array) ? (array) + (span).first : NULL)

// The same on a cache line. It lives until the arena is freed.
static inline double *aligned_part(Arena *arena, Span span) {
  return array_around(arena_aligned(arena, span_length(span)), span.first, sizeof(double));
}

// pair_at, also for a list of which each rank holds its partition. All ranks must ask.
Pair global_pair_at(const Pairs *pairs, size_t position);

// Scatters the first rank's stored pairs: to each its partition of a triangle, or with `whole` all.
bool pairs_scatter(Ranks ranks, Arena *arena, Pairs *pairs, bool whole);

// The first rank gets all of a per-pair array that the ranks hold as they hold the pairs. It is
// NULL elsewhere, and for NULL.
void *collect_array(Arena *arena, const Pairs *pairs, const void *array, size_t size);

// The same for stored pairs, which are then the first rank's alone.
Pairs collect_pairs(Arena *arena, const Pairs *pairs);
