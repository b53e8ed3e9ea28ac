// Collective operations among the processes (ranks) of an MPI job. All ranks run the same code on
// the same coordinates, each on its own pairs. Their main threads make these calls in one order.
//
// Every call begins with a sync, which also spreads errors: if any rank has failed, all exit with
// its message. So a rank may fail anywhere and simply return, without causing a deadlock.
#pragma once
#include "base/strings.h"
#include "parallel/transport.h"

// The ranks that work together, 0 to `last`. All zeros is this rank alone, which sends nothing.
typedef struct {
  int own, last;
} Ranks;

static inline int ranks_count(Ranks ranks) { return ranks.last + 1; }

// A rank's part of `count` things.
Span ranks_part(Ranks ranks, size_t count, int rank);

enum { STOP_FLAGS = 4 };

typedef struct {
  Error *error; // the job's
  void (*stop_flag)(
      uint64_t stop_flags[STOP_FLAGS]); // sets this rank's before a sync; may fail the job
  void (*leave)(void);                  // ends the program with the job's error
} SyncHooks;

Ranks ranks_start(SyncHooks hooks);
Ranks all_ranks(void);
Placement ranks_placement(void);

// The last sync. It gives all ranks the same error.
void ranks_conclude(void);
void ranks_finish(void);

void ranks_sync(Ranks ranks);

// The maximum of a stop flag over all ranks, as of the last sync. Any thread may ask.
uint64_t ranks_stop_flag(int which);

// An all-reduce of 64-bit words. COMBINE_BITS merges disjoint writes to zeroed memory.
void ranks_combine(Ranks ranks, Combining how, void *words, size_t count);
uint64_t ranks_combined(Ranks ranks, Combining how, uint64_t value);

// The same for doubles that are not negative.
double ranks_extreme(Ranks ranks, Combining how, double value);

static inline bool ranks_any(Ranks ranks, bool claim) {
  return ranks_combined(ranks, COMBINE_MOST, claim);
}

// An exclusive scan: replaces each value with its sum over the earlier ranks.
void ranks_sum_before(Ranks ranks, uint64_t *values, size_t count);

void ranks_broadcast(Ranks ranks, int from, void *bytes, size_t count);

// These give the others copies of what the first rank has. `address` points to the pointer of an
// array, which may be NULL.
bool ranks_copy(Ranks ranks, Arena *arena, void *address, size_t count, size_t size);
#define RANKS_COPY(ranks, arena, array, count)                                                     \
  ranks_copy(ranks, arena, (void *)&(array), count, sizeof *(array))
bool ranks_copy_strings(Ranks ranks, Arena *arena, Strings *strings);

// `array` consists of units, of which the last may be short. Each rank has filled its ranks_part of
// them, and receives the rest.
void ranks_allgather(Ranks ranks, void *array, size_t bytes, size_t unit);

// Which items go to a rank.
typedef Span ScatterRange(const void *context, int rank);

// An all-to-all exchange: `in` gets the items that each rank sends to this one, in order of rank.
void ranks_scatter(Ranks ranks, const void *out, ScatterRange *range_for, const void *context,
                   void *in, size_t size);

// Memory that lasts until the next such call. For several ranks only: if there is none, all exit.
void *ranks_scratch(size_t bytes);

// What this rank has sent so far. A collective operation counts as one message.
typedef struct {
  uint64_t messages, bytes;
} Traffic;

Traffic ranks_traffic(void);
