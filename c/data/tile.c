#include "data/tile.h"

#include "kernels/kernels.h"

// With fewer cells stored than one in so many, merging sparse rows is quicker than unpacking.
enum { MERGE_BELOW_ONE_IN = 24 };

static bool is_merged(const Features *features) {
  size_t cells = (size_t)features->nobj * (size_t)features->nfeat;
  return features->start && !features->kind &&
         features_stored(features) < cells / MERGE_BELOW_ONE_IN;
}

static Terms terms_from(const Measure *measure, int first) {
  const Features *features = measure->features;
  return (Terms){.formula = measure->formula,
                 .unit = measure->unit,
                 .depth = MIN(PANEL_DEPTH, features->nfeat - first),
                 .kind = features->kind ? features->kind + first : NULL,
                 .first = first == 0,
                 .last = features->nfeat - first <= PANEL_DEPTH};
}

static const double *cells_of(const Features *features, int object, int first, int count,
                              double *room) {
  if (!features->start) return profile_of(features, object).value + first;
  features_unpack(features, object, first, count, room, 1);
  return room;
}

double measure_pair(const Measure *measure, Pair pair) {
  const Features *features = measure->features;
  if (is_merged(features)) {
    Profile a = profile_of(features, pair.i), b = profile_of(features, pair.j);
    return measure->unit * kernel->merged(measure->formula, &a, &b, features->nfeat);
  }
  double room[2][PANEL_DEPTH], over = 0, under = 0;
  for (int first = 0; first < features->nfeat; first += PANEL_DEPTH) {
    Terms terms = terms_from(measure, first);
    terms.rows[0] = cells_of(features, pair.i, first, terms.depth, room[0]);
    terms.strips = cells_of(features, pair.j, first, terms.depth, room[1]);
    terms.over = &over, terms.under = &under;
    kernel->pair(&terms);
  }
  return over;
}

void panel_init(Panel *panel, const Measure *measure, const int *objects, int count) {
  panel->measure = measure, panel->count = count, panel->packed = -1;
  for (int lane = 0; lane < BLOCK_SIZE; lane++)
    panel->objects[lane] = objects[MIN(lane, count - 1)];
}

static void pack(Panel *panel, int first, int depth) {
  for (int strip = 0; strip < panel->count; strip += STRIP_LANES)
    for (int lane = 0; lane < STRIP_LANES; lane++)
      features_unpack(panel->measure->features, panel->objects[strip + lane], first, depth,
                      panel->strips + strip * depth + lane, STRIP_LANES);
  panel->packed = first;
}

void panel_measure(Panel *panel, const int *others, int count,
                   double out[MOST_OTHERS][BLOCK_SIZE]) {
  const Features *features = panel->measure->features;
  if (is_merged(features)) {
    for (int k = 0; k < count; k++)
      for (int lane = 0; lane < panel->count; lane++)
        out[k][lane] = measure_pair(panel->measure, pair_of(panel->objects[lane], others[k]));
    return;
  }
  double under[MOST_OTHERS * BLOCK_SIZE], room[STRIP_ROWS][PANEL_DEPTH];
  for (int first = 0; first < features->nfeat; first += PANEL_DEPTH) {
    Terms terms = terms_from(panel->measure, first);
    terms.strips = panel->strips, terms.lanes = panel->count, terms.stride = BLOCK_SIZE;
    if (panel->packed != first) pack(panel, first, terms.depth);
    for (int top = 0; top < count; top += STRIP_ROWS) {
      for (int r = 0; r < STRIP_ROWS; r++)
        terms.rows[r] =
            cells_of(features, others[MIN(top + r, count - 1)], first, terms.depth, room[r]);
      terms.over = (double *)out + top * BLOCK_SIZE, terms.under = under + top * BLOCK_SIZE;
      kernel->strips(&terms);
    }
  }
}

static Range part_of(Range range, int skipped, int most) {
  return (Range){range.first + skipped, MIN(most, range.count - skipped)};
}

static const int *numbered(Range range, int *numbers) {
  for (int k = 0; k < range.count; k++) numbers[k] = range.first + k;
  return numbers;
}

// Where a row's values go: those of the columns from `first` on, if there are any.
typedef struct {
  double *out;
  int first;
} Destination;

static void measure_band(const Measure *measure, Range rows, Range columns, const Destination *to) {
  Panel panel;
  int numbers[MOST_OTHERS] = {0};
  double found[MOST_OTHERS][BLOCK_SIZE];
  panel_init(&panel, measure, numbered(rows, numbers), rows.count);
  for (int left = 0; left < columns.count; left += MOST_OTHERS) {
    Range part = part_of(columns, left, MOST_OTHERS);
    panel_measure(&panel, numbered(part, numbers), part.count, found);
    for (int r = 0; r < rows.count; r++)
      // NOLINTNEXTLINE(clang-analyzer-core.*): it forgets that callers set rows.count of them
      for (int c = MAX(0, to[r].first - part.first); c < part.count; c++)
        to[r].out[part.first - to[r].first + c] = found[c][r];
  }
}

void measure_tile(const Measure *measure, Range rows, Range columns, double *out, size_t stride) {
  for (int top = 0; top < rows.count; top += BLOCK_SIZE) {
    Range band = part_of(rows, top, BLOCK_SIZE);
    Destination to[BLOCK_SIZE];
    for (int r = 0; r < band.count; r++)
      to[r] = (Destination){out + (size_t)(top + r) * stride, columns.first};
    measure_band(measure, band, columns, to);
  }
}

void measure_rows(const Measure *measure, Range rows, Range columns, double *delta) {
  Destination to[BLOCK_SIZE];
  for (int r = 0, j = rows.first; r < rows.count; r++, j++) {
    to[r] = (Destination){delta, j + 1};
    delta += measure->features->nobj - 1 - j;
  }
  measure_band(measure, rows, columns, to);
}
