// MSD radix sort (most significant digit first). Each range takes its digit from the span of its
// own keys, so ties and tight clusters cost no wasted passes.
#include "parallel/sort.h"

#include "parallel/parallel.h"

enum {
  DIGIT_BITS = 11,
  BUCKETS = 1 << DIGIT_BITS,
  INSERTION_LIMIT = 24,
  THREADED_LIMIT = 1 << 17, // longer ranges are split by all threads together
  MAX_SLICES = 32
};

// The items are in `from`; `to` is scratch of the same length. They must end up in `from` when
// `stay` is set, and in `to` otherwise.
typedef struct {
  Keyed from, to;
  size_t count;
  bool stay;
} Range;

typedef struct {
  Range range;
  int slices, buckets, shift;
  uint64_t least[MAX_SLICES], most[MAX_SLICES];
  uint32_t *next; // [slices][BUCKETS]: counts, then write positions, at last the buckets' ends
} Split;

bool keyed_new(Arena *arena, size_t count, Keyed *items) {
  if (count > UINT32_MAX)
    return fail(arena->error, "this needs %zu pairs sorted, and the limit is %u", count,
                UINT32_MAX);
  items->key = NEW(arena, uint64_t, count);
  items->position = NEW(arena, uint32_t, count);
  return items->position != NULL;
}

void keyed_release(Arena *arena, Keyed items) {
  arena_release(arena, items.key);
  arena_release(arena, items.position);
}

static void insertion_sort(Range range) {
  Keyed out = range.stay ? range.from : range.to;
  for (size_t k = 0; k < range.count; k++) {
    uint64_t key = range.from.key[k];
    uint32_t position = range.from.position[k];
    size_t at = k;
    for (; at > 0 && out.key[at - 1] > key; at--) {
      out.key[at] = out.key[at - 1];
      out.position[at] = out.position[at - 1];
    }
    out.key[at] = key;
    out.position[at] = position;
  }
}

static size_t slice_start(const Split *split, int slice) {
  return chunk_start(split->range.count, split->slices, slice);
}

static void find_span(void *context, int slice) {
  Split *split = context;
  uint64_t least = UINT64_MAX, most = 0;
  for (size_t k = slice_start(split, slice), end = slice_start(split, slice + 1); k < end; k++) {
    least = MIN(least, split->range.from.key[k]);
    most = MAX(most, split->range.from.key[k]);
  }
  split->least[slice] = least;
  split->most[slice] = most;
}

static void count_digits(void *context, int slice) {
  const Split split = *(Split *)context;
  uint32_t *count = split.next + (size_t)slice * BUCKETS;
  memset(count, 0, (size_t)split.buckets * sizeof *count);
  for (size_t k = slice_start(&split, slice), end = slice_start(&split, slice + 1); k < end; k++)
    count[(split.range.from.key[k] - split.least[0]) >> split.shift]++;
}

static void scatter(void *context, int slice) {
  const Split split = *(Split *)context;
  uint32_t *next = split.next + (size_t)slice * BUCKETS;
  for (size_t k = slice_start(&split, slice), end = slice_start(&split, slice + 1); k < end; k++) {
    uint64_t key = split.range.from.key[k];
    uint32_t at = next[(key - split.least[0]) >> split.shift]++;
    split.range.to.key[at] = key;
    split.range.to.position[at] = split.range.from.position[k];
  }
}

// Scatters the range into buckets; false when all its keys are equal.
static bool split_range(Split *split) {
  parallel_for(split->slices, find_span, split);
  for (int slice = 1; slice < split->slices; slice++) {
    split->least[0] = MIN(split->least[0], split->least[slice]);
    split->most[0] = MAX(split->most[0], split->most[slice]);
  }
  uint64_t span = split->most[0] - split->least[0];
  if (span == 0) return false;
  int bits = MIN(DIGIT_BITS, 64 - __builtin_clzll(split->range.count));
  split->shift = MAX(0, 64 - __builtin_clzll(span) - bits);
  split->buckets = (int)(span >> split->shift) + 1;
  parallel_for(split->slices, count_digits, split);
  uint32_t total = 0;
  for (int bucket = 0; bucket < split->buckets; bucket++)
    for (int slice = 0; slice < split->slices; slice++) {
      uint32_t *next = &split->next[slice * BUCKETS + bucket], count = *next;
      *next = total;
      total += count;
    }
  parallel_for(split->slices, scatter, split);
  return true;
}

static Range bucket_range(const Split *split, int bucket) {
  const uint32_t *ends = split->next + (size_t)(split->slices - 1) * BUCKETS;
  size_t begin = bucket ? ends[bucket - 1] : 0;
  Range whole = split->range;
  return (Range){{whole.to.key + begin, whole.to.position + begin},
                 {whole.from.key + begin, whole.from.position + begin},
                 ends[bucket] - begin,
                 !whole.stay};
}

static void sort_short(Range range) {
  uint32_t next[BUCKETS];
  Split split;
  split.range = range, split.slices = 1, split.next = next;
  if (range.count <= INSERTION_LIMIT || !split_range(&split)) {
    insertion_sort(range);
    return;
  }
  for (int bucket = 0; bucket < split.buckets; bucket++) {
    Range part = bucket_range(&split, bucket);
    if (part.count <= INSERTION_LIMIT) insertion_sort(part);
    else sort_short(part);
  }
}

static void sort_bucket_if_short(void *context, int bucket) {
  Range part = bucket_range(context, bucket);
  if (part.count <= THREADED_LIMIT) sort_short(part);
}

static bool sort_long(Arena *arena, Range range) {
  Split split = {.range = range, .slices = MIN(MAX_SLICES, chunk_count(range.count))};
  split.next = NEW(arena, uint32_t, (size_t)split.slices *BUCKETS);
  if (!split.next) return false;
  if (split_range(&split)) parallel_for(split.buckets, sort_bucket_if_short, &split);
  else insertion_sort(range);
  for (int bucket = 0; bucket < split.buckets; bucket++) {
    Range part = bucket_range(&split, bucket);
    if (part.count > THREADED_LIMIT && !sort_long(arena, part)) return false;
  }
  arena_release(arena, split.next);
  return true;
}

bool sort_keyed(Error *error, Keyed items, size_t count) {
  Arena arena = {.error = error};
  Range range = {.from = items, .count = count, .stay = true};
  if (keyed_new(&arena, count, &range.to)) {
    if (count <= THREADED_LIMIT) sort_short(range);
    else sort_long(&arena, range);
  }
  arena_free(&arena);
  return !failed(error);
}

typedef struct {
  Keyed order;
  size_t count, size;
  const char *from;
} Gathering;

static void gather_chunk(void *context, int chunk) {
  const Gathering gathering = *(Gathering *)context;
  char *to = (char *)gathering.order.key;
  int chunks = chunk_count(gathering.count);
  size_t end = chunk_start(gathering.count, chunks, chunk + 1);
  for (size_t k = chunk_start(gathering.count, chunks, chunk); k < end; k++) {
    size_t from = gathering.order.position[k];
    if (gathering.size == 4) memcpy(to + 4 * k, gathering.from + 4 * from, 4);
    else memcpy(to + 8 * k, gathering.from + 8 * from, 8);
  }
}

void keyed_gather(Keyed order, size_t count, void *array, size_t size) {
  if (!array) return;
  parallel_for(chunk_count(count), gather_chunk, &(Gathering){order, count, size, array});
  memcpy(array, order.key, count * size);
}
