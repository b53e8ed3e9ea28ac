// The one door to the other processes of an MPI job. All ranks run the same code on the same
// coordinates, each on its own pairs, and make these calls in the same order from the main thread.
//
// Every call begins with a meeting. If any rank has failed, all leave there with its message, so a
// rank may fail anywhere and simply return: nobody is left waiting for it.
#pragma once
#include "base/strings.h"
#include "parallel/transport.h"

// Those that share a piece of work. All zeros is this rank alone, for which calls send nothing.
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
      uint64_t stop_flags[STOP_FLAGS]); // what this rank brings to a meeting; it may fail the job
  void (*leave)(void);                  // ends the program with the job's error
} SyncHooks;

Ranks ranks_start(SyncHooks hooks);
Ranks all_ranks(void);
Placement ranks_placement(void);

// The last meeting. It gives all ranks the same error.
void ranks_conclude(void);
void ranks_finish(void);

void ranks_sync(Ranks ranks);

// The highest that any rank brought to the last meeting. Any thread may ask.
uint64_t ranks_stop_flag(int which);

// Eight-byte words. COMBINE_BITS merges what ranks wrote to different places of zeroed memory.
void ranks_combine(Ranks ranks, Combining how, void *words, size_t count);
uint64_t ranks_combined(Ranks ranks, Combining how, uint64_t value);

// The same for doubles that are not negative.
double ranks_extreme(Ranks ranks, Combining how, double value);

static inline bool ranks_any(Ranks ranks, bool claim) {
  return ranks_combined(ranks, COMBINE_MOST, claim);
}

// Replaces each value with its sum over the earlier ranks.
void ranks_sum_before(Ranks ranks, uint64_t *values, size_t count);

void ranks_broadcast(Ranks ranks, int from, void *bytes, size_t count);

// These give the others copies of what the first rank has. `address` points to the pointer of an
// array, which may be NULL.
bool ranks_copy(Ranks ranks, Arena *arena, void *address, size_t count, size_t size);
#define RANKS_COPY(ranks, arena, array, count)                                                     \
  ranks_copy(ranks, arena, (void *)&(array), count, sizeof *(array))
bool ranks_copy_strings(Ranks ranks, Arena *arena, Strings *strings);

// Each rank has filled its part of the units of `array`, and gets the rest. The last may be short.
void ranks_allgather(Ranks ranks, void *array, size_t bytes, size_t unit);

// Which items go to a rank.
typedef Span ScatterRange(const void *context, int rank);

// `in` gets what the ranks deal to this one, in their order.
void ranks_scatter(Ranks ranks, const void *out, ScatterRange *range_for, const void *context,
                   void *in, size_t size);

// Memory that lasts until the next such call. For several ranks only: if there is none, all leave.
void *ranks_scratch(size_t bytes);

// What this rank has sent so far. A step of all ranks together counts as one message.
typedef struct {
  uint64_t messages, bytes;
} Traffic;

Traffic ranks_traffic(void);
