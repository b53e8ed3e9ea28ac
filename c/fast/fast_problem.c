#include "fast/fast_problem.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "parallel/parallel.h"

bool refuse_weight(const FastProblem *fast, Pair pair, Error *error) {
  return fail(error,
              "the dissimilarity of %s and %s is zero or nearly, so --weight-power or --loss gives "
              "it an infinite "
              "weight; merge the two objects, or mark the pair as missing",
              excerpt(fast->labels->items[pair.j]).text, excerpt(fast->labels->items[pair.i]).text);
}

static size_t block_floats(const Measuring *measuring) {
  return ((size_t)measuring->anchor_count + BLOCK_SIZE - 1) / BLOCK_SIZE * TILE_SIZE;
}

// A worker's memory, in doubles: scratch for anchors_measure, then a block and its `spare`.
static size_t worker_length(const Measuring *measuring) {
  size_t floats = (measuring->delta ? 0 : 1 + measuring->fast->weighted) * block_floats(measuring) +
                  measuring->spare;
  return (anchors_work(measuring->ready) + 7) / 8 * 8 + (floats + 15) / 16 * 8;
}

bool measuring_init(Measuring *measuring, Arena *arena) {
  measuring->ready =
      anchors_new(arena, measuring->fast->picking, measuring->anchors, measuring->anchor_count);
  if (!measuring->ready) return false;
  measuring->workers = parallel_threads();
  measuring->errors = NEW(arena, Error, measuring->workers);
  measuring->memory = arena_aligned(arena, (size_t)measuring->workers * worker_length(measuring));
  return measuring->memory != NULL;
}

static bool raise_weights(const Measuring *measuring, const Measured *block, size_t size,
                          Error *error) {
  float *restrict weight = block->weight, power = (float)measuring->fast->power;
  const float *delta = block->delta;
  if (power == -1 || power == -2)
    for (size_t k = 0; k < size; k++) {
      float divisor = delta[k] * (power == -2 ? delta[k] : 1) + (float)(weight[k] == 0);
      weight[k] /= divisor;
    }
  else
    for (size_t k = 0; k < size; k++)
      if (weight[k] > 0)
        weight[k] *= power == 2   ? delta[k] * delta[k]
                     : power == 1 ? delta[k]
                                  : powf(delta[k], power);
  for (size_t k = 0; power < 0 && k < size; k++) {
    if (!(weight[k] > 1e30F)) continue;
    Pair pair = pair_of(block->objects[k % BLOCK_SIZE], measuring->anchors[k / BLOCK_SIZE]);
    if (!is_held(measuring->fast, pair.i) || !is_held(measuring->fast, pair.j))
      return refuse_weight(measuring->fast, pair, error);
    weight[k] = 0;
  }
  return true;
}

typedef struct {
  const Measuring *measuring;
  const int *objects;
  int count, first;
  atomic_int end; // blocks are taken from the last, which are the longest
  atomic_bool stopped;
} Queue;

static void copy_tiles(const Landmarks *landmarks, const float *tiles, int a, float *out) {
  memcpy(out, tiles + landmark_tile(a, 0), (size_t)(a + 1) * TILE_SIZE * sizeof *out);
  for (int b = a + 1; b < landmarks->blocks; b++)
    for (size_t row = 0; row < BLOCK_SIZE; row++)
      for (size_t lane = 0; lane < BLOCK_SIZE; lane++)
        out[(size_t)b * TILE_SIZE + row * BLOCK_SIZE + lane] =
            tiles[landmark_tile(b, a) + lane * BLOCK_SIZE + row];
}

static bool measure_block(const Queue *queue, int index, double *work, Error *error) {
  const Measuring *measuring = queue->measuring;
  bool weighted = measuring->fast->weighted;
  int numbers[BLOCK_SIZE], end = measuring->anchor_count;
  for (int k = 0; k < BLOCK_SIZE; k++) numbers[k] = index * BLOCK_SIZE + k;
  if (measuring->lower_only) end = MIN(end, (index + 1) * BLOCK_SIZE);
  Measured block = {index, MIN(BLOCK_SIZE, queue->count - index * BLOCK_SIZE),
                    queue->objects ? queue->objects + index * BLOCK_SIZE : numbers,
                    .spare = (float *)(work + (anchors_work(measuring->ready) + 7) / 8 * 8)};
  bool needless = measuring->new_only;
  for (int k = 0; needless && k < block.count; k++)
    needless = is_held(measuring->fast, block.objects[k]);
  if (needless) return true;
  if (measuring->delta) {
    block.delta = measuring->delta + landmark_tile(index, 0);
    block.weight = weighted ? measuring->weight + landmark_tile(index, 0) : NULL;
  } else {
    block.delta = block.spare,
    block.weight = weighted ? block.delta + block_floats(measuring) : NULL;
    block.spare += (1 + weighted) * block_floats(measuring);
  }
  const Landmarks *known = measuring->known;
  if (known) {
    copy_tiles(known, known->delta, index, block.delta);
    if (weighted) copy_tiles(known, known->weight, index, block.weight);
  } else if (!anchors_measure(measuring->ready, block.objects, block.count, end, block.delta,
                              block.weight, work, error) ||
             (measuring->fast->power != 0 &&
              !raise_weights(measuring, &block, (size_t)end * BLOCK_SIZE, error)))
    return false;
  if (measuring->visit) measuring->visit(measuring->context, &block);
  return true;
}

static void run_worker(void *context, int worker) {
  Queue *queue = context;
  const Measuring *measuring = queue->measuring;
  double *work = measuring->memory + (size_t)worker * worker_length(measuring);
  for (int index; !queue->stopped && (index = --queue->end) >= queue->first;)
    if (should_abandon(measuring->fast->observer) ||
        !measure_block(queue, index, work, &measuring->errors[worker]))
      queue->stopped = true;
}

bool measure_blocks(const Measuring *measuring, const int *objects, int count, int first, int end,
                    Error *error) {
  Queue queue = {measuring, objects, count, first, end, false};
  parallel_for(MIN(measuring->workers, end - first), run_worker, &queue);
  for (int worker = 0; worker < measuring->workers && !failed(error); worker++)
    *error = measuring->errors[worker];
  return !queue.stopped;
}

bool measure_shared_blocks(const Measuring *measuring, int first, int end, const Filled *filled,
                           int count, Error *error) {
  Ranks ranks = ranks_of(measuring->fast);
  int nobj = measuring->fast->nobj;
  Span own = ranks_part(ranks, (size_t)(end - first), ranks.own);
  if (ranks_any(ranks, !measure_blocks(measuring, NULL, nobj, first + (int)own.first,
                                       first + (int)own.end, error)))
    return false;
  size_t from = (size_t)first * BLOCK_SIZE,
         objects = MIN((size_t)end * BLOCK_SIZE, (size_t)nobj) - from;
  for (const Filled *one = filled; one < filled + count; one++)
    ranks_allgather(ranks, (char *)one->array + from * one->size, objects * one->size,
                    BLOCK_SIZE * one->size);
  return true;
}
