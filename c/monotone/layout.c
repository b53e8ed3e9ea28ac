// Divides the pairs of an isotonic regression into parts, segments and pieces (monotone.h), once.
#include <string.h>

#include "base/linalg.h"
#include "monotone/monotone.h"
#include "monotone/sorted_pairs.h"

enum { LEAST_TASK = 1 << 14, LEAST_THREADED = 1 << 15 };

static bool add_piece(Monotone *monotone, Arena *arena, Span span, int segment, bool is_run) {
  if (!RESERVE(arena, monotone->pieces, (size_t)monotone->piece_count + 1)) return false;
  size_t first = span.first, count = span_length(span);
  Run run = {.count = count,
             .weight = monotone->weight ? monotone->weight + first : NULL,
             .tied = memchr(monotone->tied + first, 1, count) ? monotone->tied + first : NULL,
             .break_ties = monotone->ties == TIES_PRIMARY,
             .mean = monotone->fit + first,
             .mass = monotone->weight ? monotone->pool_mass + first : NULL,
             .end = monotone->pool_end + first};
  monotone->pieces[monotone->piece_count++] = (Piece){.first = first,
                                                      .part = monotone->part_count,
                                                      .segment = segment,
                                                      .is_run = is_run,
                                                      .run = run};
  return true;
}

static void add_tie_block(Monotone *monotone, Arena *arena, Span block, int segment) {
  for (size_t at = block.first; at < block.end; at += MAX_RUN)
    add_piece(monotone, arena, (Span){at, MIN(at + MAX_RUN, block.end)}, segment, false);
}

// Returns the number of segments.
static int add_middle(Monotone *monotone, Arena *arena, Span middle) {
  size_t run_start = middle.first;
  int segments = 0;
  for (size_t first = middle.first, end; first < middle.end; first = end) {
    end = tie_end(monotone->tied, first, middle.end);
    bool is_long = end - first >= LONG_TIE;
    if (first > run_start && (is_long || first - run_start >= MAX_RUN)) {
      add_piece(monotone, arena, (Span){run_start, first}, segments++, true);
      run_start = first;
    }
    if (!is_long) continue;
    add_tie_block(monotone, arena, (Span){first, end}, segments++);
    run_start = end;
  }
  if (run_start < middle.end)
    add_piece(monotone, arena, (Span){run_start, middle.end}, segments++, true);
  return segments;
}

// Until place_bounds numbers the sections, `section` is 1 where one begins, and else 0 or -1.
static void add_chunk(Monotone *monotone, Arena *arena, Span chunk) {
  const uint8_t *tied = monotone->tied;
  size_t first = chunk.first, end = chunk.end;
  if (first < end && tied[first]) first = tie_end(tied, first, end);
  while (end > first && tied[end]) end--;
  Span spans[PARTS_PER_CHUNK] = {{chunk.first, first}, {first, end}, {end, chunk.end}};
  for (int k = 0; k < PARTS_PER_CHUNK; k++, monotone->part_count++) {
    Part *part = &monotone->parts[monotone->part_count];
    part->first_piece = monotone->piece_count;
    if (k != 1) add_tie_block(monotone, arena, spans[k], 0);
    else if (first < end) part->bounds.count = add_middle(monotone, arena, spans[k]) - 1;
    part->end_piece = monotone->piece_count;
    monotone->own_borders[monotone->part_count].section = span_length(spans[k]) ? k > 0 : -1;
  }
}

static bool place_bounds(Monotone *monotone, Arena *arena) {
  int sections = 0, inner = 0;
  ranks_allgather(monotone->ranks, monotone->borders,
                  (size_t)monotone->border_count * sizeof(Border),
                  PARTS_PER_CHUNK * sizeof(Border));
  for (Border *at = monotone->borders; at < monotone->borders + monotone->border_count; at++)
    if (at->section >= 0) at->section = (sections += at->section) - 1;
  for (int k = 0; k < monotone->part_count; k++) inner += monotone->parts[k].bounds.count;
  if (!merge_init(&monotone->bounds, arena, inner + sections - 1)) return false;
  monotone->sections = merge_part(&monotone->bounds, inner, sections - 1);
  for (Part *part = monotone->parts + monotone->part_count; part-- > monotone->parts;)
    part->bounds = merge_part(&monotone->bounds, inner -= part->bounds.count, part->bounds.count);
  return true;
}

static bool group_into_tasks(Monotone *monotone, Arena *arena) {
  int *start = monotone->task_start = NEW(arena, int, (size_t)monotone->piece_count + 1);
  if (!start) return false;
  for (int piece = 1; piece < monotone->piece_count && monotone->count >= LEAST_THREADED; piece++)
    if (monotone->pieces[piece].first - monotone->pieces[start[monotone->task_count]].first >=
        LEAST_TASK)
      start[++monotone->task_count] = piece;
  if (monotone->piece_count) start[++monotone->task_count] = monotone->piece_count;
  return true;
}

bool monotone_init(Monotone *monotone, Arena *arena) {
  const Pairs *pairs = monotone->pairs;
  Span own = pairs ? own_partition(pairs) : (Span){0, monotone->count};
  Span chunks = pairs ? own_chunks(pairs) : (Span){0, 1};
  if (pairs) monotone->ranks = pairs->ranks;
  if (monotone->weight) monotone->pool_mass = NEW_PART(arena, double, own);
  monotone->pool_end = NEW_PART(arena, uint16_t, own);
  monotone->border_count = PARTS_PER_CHUNK * (pairs ? pairs_chunks(pairs) : 1);
  monotone->borders = NEW(arena, Border, monotone->border_count);
  monotone->parts = NEW(arena, Part, PARTS_PER_CHUNK * span_length(chunks));
  if (!monotone->parts) return false;
  monotone->own_borders = monotone->borders + PARTS_PER_CHUNK * chunks.first;
  for (size_t chunk = chunks.first; chunk < chunks.end; chunk++)
    add_chunk(monotone, arena, pairs ? chunk_span(pairs, (int)chunk) : own);
  return !failed(arena->error) && place_bounds(monotone, arena) &&
         group_into_tasks(monotone, arena);
}

static uint64_t inner_bounds(const Monotone *monotone) {
  return (uint64_t)(monotone->bounds.count - monotone->sections.count);
}

// Where this rank's inner bounds begin among those of all ranks.
static size_t own_place(const Monotone *monotone) {
  uint64_t place = inner_bounds(monotone);
  ranks_sum_before(monotone->ranks, &place, 1);
  return place;
}

size_t monotone_bound_count(const Monotone *monotone) {
  return ranks_combined(monotone->ranks, COMBINE_SUM, inner_bounds(monotone)) +
         (size_t)monotone->sections.count;
}

void monotone_save_bounds(const Monotone *monotone, double *all) {
  size_t between = (size_t)monotone->sections.count,
         inner = monotone_bound_count(monotone) - between;
  zero_doubles(all, inner);
  copy_doubles(all + own_place(monotone), monotone->bounds.at, inner_bounds(monotone));
  ranks_combine(monotone->ranks, COMBINE_BITS, all, inner);
  copy_doubles(all + inner, monotone->sections.at, between);
}

void monotone_load_bounds(Monotone *monotone, const double *all) {
  size_t between = (size_t)monotone->sections.count,
         inner = monotone_bound_count(monotone) - between;
  copy_doubles(monotone->bounds.at, all + own_place(monotone), inner_bounds(monotone));
  copy_doubles(monotone->sections.at, all + inner, between);
}
