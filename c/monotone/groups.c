#include "monotone/groups.h"

#include <string.h>

#include "parallel/parallel.h"

// Shorter groups are less often mixed, but their table falls out of the cache.
enum { SHORTEST_GROUP = 32, USUAL_GROUPS = 1 << 14 };

static const Interval EMPTY = {1, 0};

// Numbers this rank's groups from `label` on, and returns the next label. Only counts until there
// is a `start`.
static size_t divide(const PairGroups *groups, size_t label) {
  const Monotone *monotone = groups->monotone;
  size_t length =
      MIN(MAX(monotone->count / USUAL_GROUPS, SHORTEST_GROUP), LONGEST_GROUP - LONG_TIE);
  for (int k = 0; k < monotone->piece_count; k++) {
    const Piece *piece = &monotone->pieces[k];
    for (size_t at = piece->first, end = at + piece->run.count; at < end; label++) {
      if (groups->start) groups->start[label] = at;
      at = piece->is_run ? MIN(at + length, end) : end;
      while (at < end && monotone->tied[at]) at++;
      if (groups->start) groups->start[label + 1] = at;
    }
    groups->first[k + 1] = label;
  }
  return label;
}

static Span pieces_of(const Monotone *monotone, int own_chunk) {
  const Part *parts = monotone->parts + (size_t)PARTS_PER_CHUNK * (size_t)own_chunk;
  return (Span){(size_t)parts->first_piece, (size_t)parts[PARTS_PER_CHUNK - 1].end_piece};
}

typedef struct {
  const PairGroups *groups;
  Span wanted; // of the triangle
  uint16_t *label;
} Labelling;

static void label_chunk(void *context, int chunk) {
  const Labelling *labelling = context;
  const PairGroups *groups = labelling->groups;
  const Pairs *sorted = groups->monotone->pairs;
  Span pieces = pieces_of(groups->monotone, chunk);
  for (size_t group = groups->first[pieces.first]; group < groups->first[pieces.end]; group++)
    for (size_t k = groups->start[group]; k < groups->start[group + 1]; k++) {
      size_t at = triangle_position(sorted->nobj, pair_after(sorted, k, (Pair){0, 0}));
      if (span_has(labelling->wanted, at))
        labelling->label[at - labelling->wanted.first] = (uint16_t)group;
    }
}

// The ranks label one partition of the triangle at a time, and its owner keeps it.
static bool label_triangle(PairGroups *groups, Arena *arena, const Pairs *triangle) {
  for (int rank = 0; rank <= triangle->ranks.last; rank++) {
    Span span = partition_of(triangle, rank);
    size_t words = span_length(span) * sizeof(uint16_t) / sizeof(uint64_t) + 1;
    Labelling labelling = {groups, span, (uint16_t *)NEW(arena, uint64_t, words)};
    if (!labelling.label) return false;
    parallel_for(groups->monotone->part_count / PARTS_PER_CHUNK, label_chunk, &labelling);
    ranks_combine(triangle->ranks, COMBINE_BITS, labelling.label, words);
    if (rank != triangle->ranks.own) arena_release(arena, labelling.label);
    else groups->label = array_around(labelling.label, span.first, sizeof(uint16_t));
  }
  return true;
}

bool pair_groups_init(PairGroups *groups, Arena *arena, Monotone *monotone, const Pairs *triangle) {
  *groups = (PairGroups){monotone, .first = NEW(arena, size_t, (size_t)monotone->piece_count + 1)};
  if (!groups->first) return false;
  uint64_t before = divide(groups, 0);
  groups->count = 1 + ranks_combined(monotone->ranks, COMBINE_SUM, before);
  if (groups->count > UINT16_MAX) return true;
  ranks_sum_before(monotone->ranks, &before, 1);
  groups->table = (Interval *)arena_aligned(arena, 2 * groups->count);
  groups->start = NEW(arena, size_t, groups->count + 1);
  if (failed(arena->error)) return false;
  divide(groups, groups->first[0] = 1 + before);
  return label_triangle(groups, arena, triangle);
}

static double clip(double value, const double bounds[2]) {
  return MIN(MAX(value, bounds[0]), bounds[1]);
}

static void tabulate(void *context, Piece *piece, const double bounds[2]) {
  const PairGroups *groups = context;
  const size_t *first = groups->first + (piece - groups->monotone->pieces);
  const Run *run = &piece->run;
  piece_sum_squares(piece, bounds);
  if (!piece->is_run) {
    double level = clip(piece->mean, bounds);
    groups->table[*first] =
        run->break_ties ? (Interval){bounds[0], bounds[1]} : (Interval){level, level};
    return;
  }
  for (size_t group = first[0], pool = 0; group < first[1]; group++) {
    while (run->end[pool] <= groups->start[group] - piece->first) pool++;
    double level = clip(run->mean[pool], bounds);
    while (run->end[pool] < groups->start[group + 1] - piece->first) pool++;
    groups->table[group] =
        level == clip(run->mean[pool], bounds) ? (Interval){level, level} : EMPTY;
  }
}

double pair_groups_fit(PairGroups *groups) {
  Ranks ranks = groups->monotone->ranks;
  if (ranks.last) memset(groups->table, 0, groups->count * sizeof(Interval));
  double squares = monotone_solve(groups->monotone, tabulate, groups);
  ranks_combine(ranks, COMBINE_BITS, groups->table, 2 * groups->count);
  groups->table[0] = EMPTY;
  return squares;
}

static void visit_piece(const PairGroups *groups, size_t index, GroupVisitor *visit,
                        void *context) {
  const Monotone *monotone = groups->monotone;
  const Piece *piece = &monotone->pieces[index];
  const Run *run = &piece->run;
  double value[LONGEST_GROUP], fit[LONGEST_GROUP], bounds[2];
  uint16_t ends[LONGEST_GROUP];
  monotone_bounds(monotone, piece, bounds);
  for (size_t group = groups->first[index], pool = 0; group < groups->first[index + 1]; group++) {
    if (groups->table[group].low <= groups->table[group].high) continue;
    Span span = {groups->start[group], groups->start[group + 1]};
    size_t first = span.first - piece->first, count = span_length(span);
    Run part = {count,
                value,
                .tied = run->tied ? run->tied + first : NULL,
                .break_ties = run->break_ties,
                .mean = fit,
                .end = ends};
    while (run->end[pool] <= first) pool++;
    for (size_t end = 0; end < count; part.pools++) {
      end = MIN(run->end[pool + part.pools] - first, count);
      fit[part.pools] = run->mean[pool + part.pools], ends[part.pools] = (uint16_t)end;
    }
    monotone->compute(monotone->context, span.first, span.end, value);
    run_fill(&part, bounds[0], bounds[1]);
    visit(context, span, array_around(value, span.first, sizeof *value),
          array_around(fit, span.first, sizeof *fit));
  }
}

void pair_groups_visit_mixed(const PairGroups *groups, int chunk, GroupVisitor *visit,
                             void *context) {
  const Monotone *monotone = groups->monotone;
  Span pieces = pieces_of(monotone, chunk - (int)own_chunks(monotone->pairs).first);
  for (size_t k = pieces.first; k < pieces.end; k++)
    if (monotone->pieces[k].is_run) visit_piece(groups, k, visit, context);
}
