// Leaves out of a table what gives no place on the map: rows and columns without a value, and,
// where values compare only within a row, the rows whose values are all the same.
#include <math.h>

#include "models/naming.h"
#include "models/structure/unfolding.h"
#include "pairs/source.h"

typedef struct {
  double least, most;
} Range;

// A positive --weight-power gives a value of 0 no weight.
static bool is_observed(double delta, const Settings *settings) {
  return !isnan(delta) && !(delta == 0 && settings->weight_power > 0);
}

// Sets `out` for the rows, and then for the columns that only those rows have values for.
static void find_left_out(const Data *data, const Settings *settings, Range *range, bool *out) {
  const Pairs *pairs = &data->pairs;
  double tolerance = tie_tolerance_for(settings, (Ranks){0}, stored_delta(pairs), pairs->count);
  for (int row = 0; row < data->nrow; row++) range[row] = (Range){INFINITY, -INFINITY};
  Pair pair = {0, 0};
  for (size_t k = 0; k < pairs->count; k++) {
    pair = pair_after(pairs, k, pair);
    if (!is_observed(stored_delta(pairs)[k], settings)) continue;
    range[pair.j].least = MIN(range[pair.j].least, stored_delta(pairs)[k]);
    range[pair.j].most = MAX(range[pair.j].most, stored_delta(pairs)[k]);
  }
  for (int row = 0; row < data->nrow; row++) {
    double width = range[row].most - range[row].least;
    out[row] =
        width < 0 || (settings->conditionality == BY_ROW && width <= tolerance * range[row].least);
  }
  for (int column = data->nrow; column < pairs->nobj; column++) out[column] = true;
  pair = (Pair){0, 0};
  for (size_t k = 0; k < pairs->count; k++) {
    pair = pair_after(pairs, k, pair);
    if (is_observed(stored_delta(pairs)[k], settings) && !out[pair.j]) out[pair.i] = false;
  }
}

static int count_true(const bool *flags, int count) {
  int found = 0;
  for (int k = 0; k < count; k++) found += flags[k];
  return found;
}

static bool warn_of_side(Arena *arena, Data *data, const bool *out, int first, int end,
                         const char *side, const char *reason) {
  int count = count_true(out + first, end - first);
  if (!count) return true;
  const char *names =
      name_chosen(arena, data->labels.items + first, out + first, end - first, NAMED_IN_WARNING);
  return names &&
         warnings_add(arena, &data->warnings, "objects_left_out", "left out %d %s%s %s: %s", count,
                      side, count > 1 ? "s" : "", reason, names);
}

// A given map may go by order alone, so it is matched before any object goes. It then has the order
// of the objects that stay, and NaN for those that it lacks.
static bool prune_start(Arena *arena, const Data *data, const bool *out, const int *position,
                        Coordinates *start) {
  size_t nobj = (size_t)data->pairs.nobj, size = nobj * (size_t)start->ndim, kept = 0;
  const double *all = arrange_coordinates(arena, data, start, start->ndim, position, false);
  double *x = NEW(arena, double, size);
  if (!position || !all || !x) return false;
  for (size_t k = 0; k < size; k++)
    if (!out[k % nobj]) x[kept++] = position[k % nobj] < 0 ? NAN : all[k];
  start->nobj = (int)kept / start->ndim, start->x = x, start->labels = (Strings){0};
  return true;
}

static bool prune_data(Arena *arena, Data *data, const bool *out) {
  Pairs *all = &data->pairs, kept = {.list = NEW(arena, Pair, data->ndat),
                                     .delta = new_values(arena, data->ndat),
                                     .weight = all->weight ? new_values(arena, data->ndat) : NULL};
  int *number = NEW(arena, int, all->nobj);
  data->table_index = NEW(arena, int32_t, all->nobj);
  if (failed(arena->error)) return false;
  data->table_nrow = data->nrow, data->table_ncol = all->nobj - data->nrow;
  for (int k = 0; k < all->nobj; k++) {
    if (out[k]) continue;
    data->labels.items[number[k] = kept.nobj++] = data->labels.items[k];
    data->table_index[number[k]] = 1 + (k < data->nrow ? k : k - data->nrow);
  }
  data->labels.count = kept.nobj, data->nrow -= count_true(out, data->nrow);
  Pair pair = {0, 0};
  for (size_t k = 0; k < all->count; k++) {
    pair = pair_after(all, k, pair);
    if (isnan(stored_delta(all)[k]) || out[pair.i] || out[pair.j]) continue;
    if (kept.weight) stored_weight(&kept)[kept.count] = stored_weight(all)[k];
    stored_delta(&kept)[kept.count] = stored_delta(all)[k];
    kept.list[kept.count++] = (Pair){number[pair.i], number[pair.j]};
  }
  arena_release(arena, all->list), arena_release(arena, all->delta);
  arena_release(arena, all->weight);
  *all = kept;
  return data_validate(arena, data);
}

bool unfolding_prune(Arena *arena, Data *data, const Settings *settings, Coordinates *start) {
  int nobj = data->pairs.nobj, nrow = data->nrow;
  bool *out = NEW(arena, bool, nobj), by_row = settings->conditionality == BY_ROW;
  Range *range = NEW(arena, Range, nrow);
  if (!range) return false;
  find_left_out(data, settings, range, out);
  arena_release(arena, range);
  if (settings->fix) {
    const int *position = match_held_sides(arena, data, start);
    for (int k = nrow; position && k < nobj; k++) out[k] &= position[k] < 0; // it has its place
    if (!prune_start(arena, data, out, position, start))
      return fail_at(arena->error, "%s", settings->fix);
  }
  if (!count_true(out, nobj)) return true;
  int rows = nrow - count_true(out, nrow);
  if (rows < (settings->fix ? 1 : 2))
    return fail(arena->error, "%s of the %d rows has %s, and unfolding needs %s; %s",
                rows ? "only one" : "none", nrow, by_row ? "values that differ" : "a value",
                settings->fix ? "such a row" : "two such rows",
                by_row ? "if values compare across rows, give --conditionality matrix"
                       : "check --missing and any weights");
  if (settings->xinit && start->nobj == nobj &&
      !prune_start(arena, data, out, data_match(arena, data, &start->labels, nobj), start))
    return fail_at(arena->error, "%s", settings->xinit);
  return warn_of_side(arena, data, out, 0, nrow, "row",
                      by_row ? "without two different values, and so without a preference"
                             : "without a value") &&
         warn_of_side(arena, data, out, nrow, nobj, "column",
                      "without a value in any row that is mapped") &&
         prune_data(arena, data, out);
}
