// Adds objects to a classical scaling by Gower's formula. With its centred coordinates X, a new
// object with the dissimilarities δ to those objects is at
//
//   y = (X'X)⁻¹ X' (r − δ²) / 2,
//
// where r has each one's mean δ² to them all. That is trilateration with δ² less the excess
// r − |x|², which is what the map's dimensions leave out of r. In this form it also serves an
// object that lacks some pairs.
#include <math.h>
#include <string.h>

#include "base/linalg.h"
#include "fit/graph.h"
#include "fit/walk.h"
#include "models/constraint/fixed.h"
#include "models/naming.h"
#include "start/place_point.h"

typedef struct {
  const Result *result; // that of --fix, or NULL
  const int *position;  // per object: its row there, or -1
  bool *scaled;         // per object: it is held, and the classical scaling had it
  double *excess;       // per object, in squares of `unit`; only its differences matter
  double unit;
  int nobj;
} Gower;

// The tally has each object's pairs with scaled objects, and then their sum of δ² − d².
static Sums add_excess(void *context, const Batch *batch) {
  const Gower *gower = context;
  for (int k = 0; k < batch->count; k++) {
    double delta = batch->view.delta[batch->first + (size_t)k] / gower->unit;
    double excess = delta * delta - batch->distance[k] * batch->distance[k];
    Pair pair = batch->pair[k];
    if (isnan(delta)) continue;
    if (gower->scaled[pair.j]) batch->tally[pair.i]++, batch->tally[gower->nobj + pair.i] += excess;
    if (gower->scaled[pair.i]) batch->tally[pair.j]++, batch->tally[gower->nobj + pair.j] += excess;
  }
  return (Sums){0};
}

// `count` has each object's pairs with scaled ones, of which the map has `all`.
static bool check_new_pairs(Arena *arena, Data *data, const bool *held, const double *count,
                            int all, int ndim) {
  int nobj = data->pairs.nobj;
  bool *lacking = NEW(arena, bool, nobj);
  if (!lacking) return false;
  for (int k = 0; k < nobj; k++)
    if ((lacking[k] = !held[k] && count[k] < all) && count[k] <= ndim)
      return fail(arena->error,
                  "%s has pairs with %d of its objects, and needs at least %d; add pairs, or leave "
                  "that object out",
                  excerpt(data->labels.items[k]).text, (int)count[k], MIN(all, ndim + 1));
  const char *names = name_chosen(arena, data->labels.items, lacking, nobj, NAMED_IN_WARNING);
  return names && (!*names || warnings_add(arena, &data->warnings, "approximate_places",
                                           "Gower's formula needs a pair with each of the map's %d "
                                           "objects, so these are placed only approximately: %s",
                                           all, names));
}

static bool hold(ModelInstance *instance, Arena *arena, Data *data, const Coordinates *given) {
  int nobj = data->pairs.nobj, ndim = instance->settings->ndim, all = 0, present = 0;
  size_t n = (size_t)nobj, size = n * (size_t)ndim;
  const double *mean_squares = given->result ? given->result->mean_squares : NULL;
  if (given->curve.count)
    return fail_usage(arena->error, "it is transformed or rescaled, and classical scaling takes "
                                    "the dissimilarities as they are; leave out --model classical");
  const int *position = match_held(arena, &data->labels, given);
  bool *scaled = NEW(arena, bool, n), complete = true;
  double *tally = NEW(arena, double, 2 * n), *excess = NEW(arena, double, n),
         *x = NEW(arena, double, size);
  Gower *gower = instance->own[METHOD] = NEW(arena, Gower, 1);
  if (!gower || !hold_objects(instance, arena, data, given, position)) return false;
  double unit = data_largest(data) > 0 ? data->largest : 1;
  *gower = (Gower){given->result, position, scaled, excess, unit, nobj};
  for (int k = 0; k < given->nobj; k++) all += !mean_squares || mean_squares[k] > 0;
  for (size_t k = 0; k < n; k++)
    present += scaled[k] = position[k] >= 0 && (!mean_squares || mean_squares[position[k]] > 0);
  add_scaled(x, 1 / unit, instance->fixed.x, size);
  if (!walk_with_tally(&data->pairs, x, ndim, add_excess, gower, tally, 2 * n, arena->error))
    return false;
  for (size_t k = 0; k < n; k++) complete &= !scaled[k] || tally[k] == present - 1;
  for (size_t k = 0; k < n; k++) {
    if (!scaled[k]) continue;
    if (mean_squares) excess[k] = mean_squares[position[k]] / unit / unit;
    else if (complete) excess[k] = tally[n + k] / present;
    for (size_t at = k; mean_squares && at < size; at += n) excess[k] -= x[at] * x[at];
  }
  if (!mean_squares && !complete)
    warnings_add(arena, &data->warnings, "approximate_places",
                 "Gower's formula needs the held objects' own dissimilarities, so the distances on "
                 "the map stand in for them, and the places are approximate; give all their pairs "
                 "in INPUT, or give --fix a new text, binary or JSON result of --model classical");
  drop_held_pairs(&data->pairs, instance->fixed.held);
  return check_new_pairs(arena, data, instance->fixed.held, tally, all, ndim) &&
         data_validate(arena, data);
}

static bool start_gower(const ModelInstance *instance, Start *start, double *x) {
  const Gower *gower = instance->own[METHOD];
  size_t n = (size_t)start->nobj, p = (size_t)start->ndim;
  double ratio = gower->unit / start->problem->unit, most = -INFINITY;
  int *object = RESUMABLE(start->resume, int, 1), count;
  PointFit fit;
  Graph graph;
  if (!object || !point_fit_init(&fit, start->scratch, start->nobj, start->ndim, false) ||
      !graph_init(&graph, start->scratch, &start->problem->pairs))
    return false;
  if (!*object) copy_doubles(x, instance->fixed.x, n * p);
  for (size_t k = 0; k < n; k++)
    most = fmax(most, gower->excess[k]); // it keeps the squares positive
  while (*object < start->nobj) {
    int own = (*object)++;
    if (instance->fixed.held[own]) continue;
    fit.count = 0;
    for (const Neighbour *next = graph_neighbours(&graph, own, &count); count--; next++) {
      if (!gower->scaled[next->object]) continue;
      double *anchor = point_anchor(&fit, fit.count++);
      double delta = graph_value(&graph, own, next).delta;
      anchor[ANCHOR_DELTA] =
          sqrt(delta * delta + ratio * ratio * (most - gower->excess[next->object]));
      anchor[ANCHOR_WEIGHT] = 1;
      for (size_t k = 0; k < p; k++) anchor[ANCHOR_POINT + k] = x[k * n + (size_t)next->object];
    }
    trilaterate(&fit);
    for (size_t k = 0; k < p; k++) x[k * n + (size_t)own] = fit.best[k];
    if (start_pauses(start, "placing the new objects")) return false;
  }
  return true;
}

// The axes are still those of the given result, and more objects can be added to this one in turn.
static bool identify(Solution *solution, Result *result) {
  const Gower *gower = solution->instance->own[METHOD];
  const Result *given = gower->result;
  if (strcmp(result->stop, stop_name(STOP_ITMAX)) == 0) result->stop = stop_name(STOP_CONVERGED);
  if (!given || !given->mean_squares) return true;
  if (given->explained_of)
    result->eigenvalues = given->eigenvalues, result->explained = given->explained,
    result->explained_of = given->explained_of;
  result->mean_squares = NEW(solution->arena, double, gower->nobj);
  for (int k = 0; result->mean_squares && k < gower->nobj; k++)
    if (gower->scaled[k]) result->mean_squares[k] = given->mean_squares[gower->position[k]];
  return result->mean_squares;
}

const ModelPart GOWER_METHOD = {
    .closed_form = true, .hold = hold, .start = start_gower, .identify = identify};
