#include "parallel/ranks.h"

#include <string.h>

#include "base/number.h"
#include "parallel/task.h"

typedef enum {
  SYNC,
  COMBINE,
  SUM_BEFORE,
  BROADCAST,
  ALLGATHER,
  SCATTER,
  CONCLUDE,
  CALLS
} Collective;

static struct {
  const Transport *transport;
  Placement placement;
  SyncHooks hooks;
  uint64_t stop_flags[STOP_FLAGS];
  Traffic traffic;
  Arena arena;
  Span *sent, *received; // per rank
  uint64_t *lengths;     // two per rank
  char *scratch;
} job = {.placement = {0, 1, 1, 1}};

Span ranks_part(Ranks ranks, size_t count, int rank) {
  // Counted from the end, so that the first rank is never the one without work.
  int parts = ranks_count(ranks);
  return (Span){count - chunk_start(count, parts, parts - rank),
                count - chunk_start(count, parts, parts - rank - 1)};
}

Ranks ranks_start(SyncHooks hooks) {
  job.hooks = hooks;
  job.arena.error = hooks.error;
  job.transport = transport_start(&job.arena, &job.placement);
  int count = job.placement.count;
  if (count > 1) {
    job.sent = NEW(&job.arena, Span, count), job.received = NEW(&job.arena, Span, count);
    job.lengths = NEW(&job.arena, uint64_t, 2 * (size_t)count);
  }
  return all_ranks();
}

Ranks all_ranks(void) { return (Ranks){job.placement.own, job.placement.count - 1}; }
Placement ranks_placement(void) { return job.placement; }
uint64_t ranks_stop_flag(int which) { return job.stop_flags[which]; }
Traffic ranks_traffic(void) { return job.traffic; }

static void count_message(size_t bytes) { job.traffic.messages++, job.traffic.bytes += bytes; }

// The sync before a collective. False if a rank has failed, or the ranks are in different calls.
static bool synchronise(Collective call, size_t size) {
  enum { CALL = STOP_FLAGS, INVERTED_CALL, FIRST_FAILED, WORDS };
  Error *error = job.hooks.error;
  uint64_t words[WORDS] = {0}, count = (uint64_t)job.placement.count;
  job.hooks.stop_flag(words);
  words[CALL] = size * CALLS + call, words[INVERTED_CALL] = INT64_MAX - words[CALL];
  words[FIRST_FAILED] = failed(error) ? count - (uint64_t)job.placement.own : 0;
  job.transport->synchronise(words, WORDS);
  count_message(sizeof words);
  memcpy(job.stop_flags, words, sizeof job.stop_flags);
  if (!words[FIRST_FAILED])
    return words[CALL] == INT64_MAX - words[INVERTED_CALL] ||
           fail(error, "the ranks have fallen out of step; run the same program, with the same "
                       "options and files, on all of them");
  int rank = (int)(count - words[FIRST_FAILED]);
  job.transport->broadcast(error, sizeof *error, rank);
  return rank && error->status != STATUS_STOPPED && fail_at(error, "rank %d", rank);
}

static bool begin_collective(Ranks ranks, Collective call, size_t size) {
  if (ranks.last && !synchronise(call, size)) job.hooks.leave();
  return ranks.last;
}

void ranks_sync(Ranks ranks) { begin_collective(ranks, SYNC, 0); }

void ranks_conclude(void) {
  if (job.placement.count > 1) synchronise(CONCLUDE, 0);
}

void ranks_finish(void) {
  arena_free(&job.arena);
  if (job.transport) job.transport->finish();
}

void ranks_combine(Ranks ranks, Combining how, void *words, size_t count) {
  if (!begin_collective(ranks, COMBINE, count * (COMBINE_BITS + 1) + how)) return;
  job.transport->combine(words, count, how);
  count_message(count * sizeof(uint64_t));
}

uint64_t ranks_combined(Ranks ranks, Combining how, uint64_t value) {
  ranks_combine(ranks, how, &value, 1);
  return value;
}

double ranks_extreme(Ranks ranks, Combining how, double value) {
  return value_of(ranks_combined(ranks, how, key_of(value)));
}

void ranks_sum_before(Ranks ranks, uint64_t *values, size_t count) {
  if (begin_collective(ranks, SUM_BEFORE, count)) {
    job.transport->sum_before(values, count);
    count_message(count * sizeof *values);
  } else memset(values, 0, count * sizeof *values);
}

void ranks_broadcast(Ranks ranks, int from, void *bytes, size_t count) {
  if (!begin_collective(ranks, BROADCAST, count)) return;
  job.transport->broadcast(bytes, count, from);
  count_message(count);
}

bool ranks_copy(Ranks ranks, Arena *arena, void *address, size_t count, size_t size) {
  void *array;
  memcpy((void *)&array, address, sizeof array);
  uint64_t length = ranks_combined(ranks, COMBINE_MOST, !ranks.own && array ? count + 1 : 0);
  if (ranks.own) array = length ? arena_new(arena, length - 1, size) : NULL;
  memcpy(address, (void *)&array, sizeof array);
  if (failed(arena->error)) return false;
  if (length) ranks_broadcast(ranks, 0, array, (length - 1) * size);
  return true;
}

bool ranks_copy_strings(Ranks ranks, Arena *arena, Strings *strings) {
  if (ranks.own) *strings = (Strings){0};
  size_t bytes = 0;
  for (int k = 0; k < strings->count; k++) bytes += strlen(strings->items[k]) + 1;
  bytes = ranks_combined(ranks, COMBINE_MOST, bytes);
  char *text = NEW(arena, char, bytes), *at = text;
  if (!text) return false;
  for (int k = 0; k < strings->count; k++) at = stpcpy(at, strings->items[k]) + 1;
  ranks_broadcast(ranks, 0, text, bytes);
  while (at < text + bytes && strings_add(arena, strings, at, strlen(at))) at += strlen(at) + 1;
  arena_release(arena, text);
  return !failed(arena->error);
}

void ranks_allgather(Ranks ranks, void *array, size_t bytes, size_t unit) {
  if (!begin_collective(ranks, ALLGATHER, bytes)) return;
  for (int rank = 0; rank <= ranks.last; rank++) {
    Span part = ranks_part(ranks, (bytes + unit - 1) / unit, rank);
    job.sent[rank] = (Span){MIN(part.first * unit, bytes), MIN(part.end * unit, bytes)};
  }
  job.transport->allgather(array, job.sent);
  count_message(bytes - (job.sent[ranks.own].end - job.sent[ranks.own].first));
}

static void exchange(Ranks ranks, const void *out, void *in) {
  job.transport->exchange(out, job.sent, in, job.received);
  for (int rank = 0; rank <= ranks.last; rank++)
    if (rank != ranks.own && job.sent[rank].end > job.sent[rank].first)
      count_message(job.sent[rank].end - job.sent[rank].first);
}

void ranks_scatter(Ranks ranks, const void *out, ScatterRange *range_for, const void *context,
                   void *in, size_t size) {
  if (!begin_collective(ranks, SCATTER, size)) {
    Span all = range_for(context, 0);
    memcpy(in, (const char *)out + all.first * size, (all.end - all.first) * size);
    return;
  }
  uint64_t *coming = job.lengths + ranks_count(ranks);
  for (int rank = 0; rank <= ranks.last; rank++) {
    Span items = range_for(context, rank);
    size_t place = (size_t)rank * sizeof *coming;
    job.lengths[rank] = (items.end - items.first) * size;
    job.sent[rank] = job.received[rank] = (Span){place, place + sizeof *coming};
  }
  exchange(ranks, job.lengths, coming);
  size_t filled = 0;
  for (int rank = 0; rank <= ranks.last; filled += coming[rank++]) {
    size_t first = range_for(context, rank).first * size;
    job.sent[rank] = (Span){first, first + job.lengths[rank]};
    job.received[rank] = (Span){filled, filled + coming[rank]};
  }
  exchange(ranks, out, in);
}

void *ranks_scratch(size_t bytes) {
  if (!RESERVE(&job.arena, job.scratch, bytes)) ranks_sync(all_ranks());
  return job.scratch;
}
