#include "fit/reduction.h"

#include "base/linalg.h"
#include "kernels/kernels.h"

enum { LEAST_BATCH = 4, SLICE = 2048 };

Reduction reduction_for(const Pairs *pairs, size_t length) {
  Reduction reduction = {pairs->ranks, pairs_chunks(pairs), .own = own_chunks(pairs)};
  size_t own = span_length(reduction.own);
  size_t affordable = pairs->count / (size_t)ranks_count(pairs->ranks) / PAIRS_PER_OUTPUT / length;
  reduction.batch = LEAST_BATCH;
  while (reduction.batch < MOST_THREADS && (size_t)reduction.batch * 3 / 2 <= affordable)
    reduction.batch *= 2;
  size_t waiting = 2 * (size_t)__builtin_ctz((unsigned)reduction.chunks);
  reduction.vectors = (int)MAX(1, MIN(own, (size_t)reduction.batch + waiting));
  return reduction;
}

bool reduction_init(Reduction *reduction, Arena *arena, const Pairs *pairs, size_t length) {
  *reduction = reduction_for(pairs, length);
  reduction->memory = arena_aligned(arena, (size_t)reduction->vectors * length);
  return reduction->memory != NULL;
}

// The sum of `count` chunks, a power of two, from a multiple of it on.
typedef struct {
  size_t first, count;
  double *sum;
} Subtree;

typedef struct {
  size_t length;
  Subtree subtrees[MOST_VECTORS - MOST_THREADS];
  int depth;
  struct {
    double *to, *from;
  } additions[MOST_VECTORS]; // `due` of them are still to be done
  int due;
} Tree;

// Pushes a subtree, and merges it with each left sibling. The additions are only queued.
static void push_subtree(Tree *tree, Subtree subtree) {
  for (; tree->depth; tree->depth--) {
    Subtree before = tree->subtrees[tree->depth - 1];
    if (before.count != subtree.count || before.first % (2 * before.count)) break;
    tree->additions[tree->due].to = before.sum, tree->additions[tree->due++].from = subtree.sum;
    subtree = (Subtree){before.first, 2 * before.count, before.sum};
  }
  tree->subtrees[tree->depth++] = subtree;
}

static void add_slice(void *context, int slice) {
  const Tree *tree = context;
  size_t first = (size_t)slice * SLICE, count = MIN(SLICE, tree->length - first);
  for (int k = 0; k < tree->due; k++)
    kernel->add_scaled(tree->additions[k].to + first, 1, tree->additions[k].from + first, count);
}

static void add_what_is_due(Tree *tree) {
  if (tree->due) parallel_for((int)((tree->length + SLICE - 1) / SLICE), add_slice, tree);
  tree->due = 0;
}

typedef struct {
  Summand *summand;
  void *context;
  size_t first, length;
  double *const *outputs;
} ChunkBatch;

static void run_chunk(void *context, int index) {
  const ChunkBatch *batch = context;
  zero_doubles(batch->outputs[index], batch->length);
  batch->summand(batch->context, (int)batch->first + index, batch->outputs[index]);
}

static void sum_own_chunks(const Reduction *reduction, Tree *tree, ChunkBatch batch) {
  double *spare[MOST_VECTORS];
  int left = reduction->vectors;
  for (int k = 0; k < left; k++) spare[k] = reduction->memory + (size_t)k * tree->length;
  for (batch.first = reduction->own.first; batch.first < reduction->own.end;) {
    int count = (int)MIN((size_t)reduction->batch, reduction->own.end - batch.first);
    batch.outputs = spare + (left -= count);
    parallel_for(count, run_chunk, &batch);
    for (int k = 0; k < count; k++)
      push_subtree(tree, (Subtree){batch.first++, 1, batch.outputs[k]});
    for (int k = 0; k < tree->due; k++) spare[left++] = tree->additions[k].from;
    add_what_is_due(tree);
  }
}

// The largest subtree that begins at chunk `first` and ends by `end`.
static size_t subtree_at(size_t first, size_t end) {
  size_t count = 1;
  while (first % (2 * count) == 0 && first + 2 * count <= end) count *= 2;
  return count;
}

typedef struct {
  Ranks ranks;
  size_t length, subtrees;
} Slicing;

static Span slice_of(const Slicing *slicing, int rank) {
  Span grains = ranks_part(slicing->ranks, slicing->length / REDUCTION_GRAIN, rank);
  return (Span){grains.first * REDUCTION_GRAIN, grains.end * REDUCTION_GRAIN};
}

static Span range_for_rank(const void *context, int rank) {
  const Slicing *slicing = context;
  Span slice = slice_of(slicing, rank);
  return (Span){slice.first * slicing->subtrees, slice.end * slicing->subtrees};
}

// Each rank finishes the tree for one slice of the vector, so none receives much more than one
// vector for each subtree of its own.
static double *sum_over_ranks(const Reduction *reduction, Tree *tree) {
  Ranks ranks = reduction->ranks;
  Slicing slicing = {ranks, tree->length, (size_t)tree->depth};
  Span own = slice_of(&slicing, ranks.own);
  size_t subtrees = 0, packed = slicing.length * slicing.subtrees;
  for (int rank = 0; rank <= ranks.last; rank++)
    for (Span left = ranks_part(ranks, (size_t)reduction->chunks, rank); span_length(left);
         subtrees++)
      left.first += subtree_at(left.first, left.end);
  double *out = ranks_scratch((packed + subtrees * span_length(own)) * sizeof *out), *at = out;
  for (int rank = 0; rank <= ranks.last; rank++) {
    Span slice = slice_of(&slicing, rank);
    for (int k = 0; k < tree->depth; k++, at += span_length(slice))
      copy_doubles(at, tree->subtrees[k].sum + slice.first, span_length(slice));
  }
  ranks_scatter(ranks, out, range_for_rank, &slicing, at, sizeof *out);
  tree->depth = 0, tree->length = span_length(own);
  for (int rank = 0; rank <= ranks.last; rank++)
    for (Span left = ranks_part(ranks, (size_t)reduction->chunks, rank); span_length(left);
         at += tree->length) {
      Subtree subtree = {left.first, subtree_at(left.first, left.end), at};
      push_subtree(tree, subtree);
      add_what_is_due(tree);
      left.first += subtree.count;
    }
  copy_doubles(reduction->memory + own.first, out + packed, tree->length);
  ranks_allgather(ranks, reduction->memory, slicing.length * sizeof *out,
                  REDUCTION_GRAIN * sizeof *out);
  return reduction->memory;
}

double *reduction_run(const Reduction *reduction, size_t length, Summand *summand, void *context) {
  ChunkBatch batch = {summand, context, 0, length, &reduction->memory};
  if (reduction->chunks == 1 && !reduction->ranks.last) {
    run_chunk(&batch, 0);
    return reduction->memory;
  }
  Tree tree;
  tree.length = length, tree.depth = tree.due = 0, tree.subtrees[0].sum = reduction->memory;
  sum_own_chunks(reduction, &tree, batch);
  return reduction->ranks.last ? sum_over_ranks(reduction, &tree) : tree.subtrees[0].sum;
}
