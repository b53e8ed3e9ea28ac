#include "analysis/sampled.h"

#include <math.h>

#include "analysis/hash.h"
#include "analysis/outcome.h"
#include "analysis/sampling_check.h"
#include "analysis/snapshot.h"
#include "base/linalg.h"
#include "data/feature_source.h"
#include "data/gower_gaps.h"
#include "fast/classical.h"
#include "fast/held.h"
#include "fit/walk.h"
#include "models/classical.h"
#include "models/constraint/fixed.h"
#include "report/sampled.h"

typedef struct {
  FastMap map;
  Observer observer;
  ResumeState resume;
  bool finished;
  double *stresses;     // [starts]: NaN until that start is finished
  double *mean_squares; // [nobj] in classical scaling, and otherwise NULL
} Sampled;

// The first start that is not finished, or else the best.
static int next_start(const Analysis *analysis) {
  const double *stresses = ((const Sampled *)analysis->own)->stresses;
  int best = 0;
  for (int k = 0; k < analysis->settings->starts; k++) {
    if (isnan(stresses[k])) return k;
    if (stresses[k] < stresses[best]) best = k;
  }
  return best;
}

// False when it fails or pauses.
static bool make_map(Analysis *analysis, int index) {
  Sampled *sampled = analysis->own;
  Arena scratch = {.error = analysis->arena->error};
  bool fresh = !sampled->resume.count;
  sampled->resume.asked = 0;
  Start start = {.random = RESUMABLE(&sampled->resume, Random, 1),
                 .observer = &sampled->observer,
                 .scratch = &scratch,
                 .resume = &sampled->resume};
  if (!start.random) return false;
  if (fresh) *start.random = random_stream((uint64_t)analysis->settings->seed, (uint64_t)index);
  bool made = sampled->mean_squares
                  ? fast_classical(&sampled->map, &start, sampled->mean_squares)
                  : fast_map(&sampled->map.fast, &start, sampled->map.x, &sampled->map.outcome);
  arena_free(&scratch);
  return made;
}

// Only one map is held, to spare memory. So the best is made again, unless it came last.
static bool run(Analysis *analysis) {
  Sampled *sampled = analysis->own;
  for (int index = next_start(analysis); make_map(analysis, index);) {
    double *stress = &sampled->stresses[index];
    if (analysis->settings->starts > 1 && isnan(*stress) &&
        !sampled_stress(analysis->settings, &sampled->map, stress, analysis->arena->error))
      return false;
    int next = next_start(analysis);
    if ((sampled->finished = next == index)) break;
    index = next;
    resume_forget(&sampled->resume, 0);
  }
  return !failed(analysis->arena->error);
}

static bool start(Analysis *analysis) { return analysis != NULL; }

static Standing standing(const Analysis *analysis) {
  const Sampled *sampled = analysis->own;
  const FastOutcome *outcome = &sampled->map.outcome;
  return (Standing){sampled->finished, outcome->mapped, outcome->passes, {outcome->passes, 0}};
}

static State *take(Analysis *analysis) {
  Sampled *sampled = analysis->own;
  const FastProblem *fast = &sampled->map.fast;
  analysis->state.parts[0] =
      (StatePart){"placed", sampled->map.x, (size_t)fast->nobj * (size_t)fast->ndim, false};
  analysis->state.count = 1;
  if (analysis->settings->starts > 1)
    analysis->state.parts[analysis->state.count++] =
        (StatePart){"stresses", sampled->stresses, (size_t)analysis->settings->starts, false};
  state_add_resume(&analysis->state, &sampled->resume);
  return &analysis->state;
}

static bool restore(Analysis *analysis) {
  return state_restore_resume(&analysis->state, &((Sampled *)analysis->own)->resume);
}

// The starts are all of one kind, so their agreement counts as one.
static bool list_starts(const Analysis *analysis, Result *result) {
  Sampled *sampled = analysis->own;
  if (analysis->settings->starts == 1 || !sampled->finished) return true;
  result->nstarts = analysis->settings->starts, result->nbest = 1;
  result->start_stress = NEW(analysis->arena, double, result->nstarts);
  // They keep their ratios, and the best has the result's own stress.
  double best = sampled->stresses[next_start(analysis)];
  for (int k = 0; result->start_stress && k < result->nstarts; k++)
    result->start_stress[k] = result->stress * (best > 0 ? sampled->stresses[k] / best : 1);
  return result->start_stress != NULL;
}

// A sample does not show the sum of the positive eigenvalues, so the shares are of the trace.
static bool list_axes(const Analysis *analysis, Result *result) {
  const Sampled *sampled = analysis->own;
  if (!sampled->mean_squares) return true;
  Arena *arena = analysis->arena;
  size_t nobj = (size_t)result->nobj, ndim = (size_t)result->ndim;
  double unit = sampled->map.fast.picking.unit;
  result->eigenvalues = NEW(arena, double, ndim), result->explained = NEW(arena, double, ndim);
  if (!(result->mean_squares = NEW(arena, double, nobj))) return false;
  add_scaled(result->mean_squares, unit * unit, sampled->mean_squares, nobj);
  double trace = kernel->total(result->mean_squares, NULL, nobj).sum / 2;
  for (size_t k = 0; k < nobj * ndim; k++)
    result->eigenvalues[k % ndim] += result->conf[k] * result->conf[k];
  add_scaled(result->explained, 1 / trace, result->eigenvalues, ndim);
  result->explained_of = "trace";
  int positive = 0;
  for (size_t dim = 0; dim < ndim; dim++) positive += result->eigenvalues[dim] > 0;
  return warn_of_zero_axes(arena, positive, result) &&
         warnings_add(arena, &result->warnings, "approximate_axes",
                      "--fast scales %d landmarks and places the rest, so the axes and eigenvalues "
                      "are approximate; the shares explained are of the trace, which makes them "
                      "larger than shares of the positive eigenvalues if some are negative",
                      DRAWN_LANDMARKS);
}

static bool give_result(Analysis *analysis, Detail detail, Result *result) {
  const FastMap *map = &((Sampled *)analysis->own)->map;
  Attempt attempt = {.niter = map->outcome.passes, .stop = STOP_CONVERGED};
  return describe(analysis, &attempt, detail.final, result) &&
         sampled_result(analysis->arena, analysis->settings, analysis->data, map, detail.most_pairs,
                        result) &&
         list_starts(analysis, result) && list_axes(analysis, result);
}

static void free_resume_state(Analysis *analysis) {
  arena_free(&((Sampled *)analysis->own)->resume.arena);
}

static Sums count_held_pairs(void *context, const Batch *batch) {
  const bool *held = context;
  Sums sums = {0};
  for (int k = 0; k < batch->count; k++)
    sums.of[0] += held[batch->pair[k].i] && held[batch->pair[k].j] &&
                  !isnan(batch->view.delta[batch->first + (size_t)k]);
  return sums;
}

// The pairs of two held objects leave the data's count.
static bool hold(Analysis *analysis, FastProblem *fast, const Coordinates *given) {
  Arena *arena = analysis->arena;
  Data *data = analysis->data;
  const Fixed *fixed = &analysis->instance.fixed;
  if (!hold_map(&analysis->instance, arena, data, given) ||
      !(fast->held = held_map_new(arena, fast, fixed->held, fixed->x, fixed->curve)))
    return fail_at(arena->error, "%s", analysis->settings->fix);
  size_t pairs = triangle_size(fast->held->count), missing = 0;
  if (data->ndat < data->pairs.count && is_known_valid(&data->pairs))
    count_gower_gaps(measure_behind(&data->pairs), fixed->held, &missing, arena->error);
  else if (data->ndat < data->pairs.count)
    pairs =
        (size_t)walk_pairs(&data->pairs, NO_MAP, 0, count_held_pairs, (void *)fixed->held).of[0];
  data->ndat -= pairs - missing;
  return !failed(arena->error);
}

static uint64_t hash_held(uint64_t hash, const FastProblem *fast) {
  const HeldMap *held = fast->held;
  size_t nobj = (size_t)fast->nobj, curve_bytes = held->curve.count * sizeof(double);
  hash = hash_bytes(hash + held->curve.ties_kept, held->held, nobj * sizeof(bool));
  hash = hash_bytes(hash, held->given, nobj * (size_t)fast->ndim * sizeof(double));
  return hash_bytes(hash_bytes(hash, held->curve.delta, curve_bytes), held->curve.dhat,
                    curve_bytes);
}

bool sampled_init(Analysis *analysis, const Coordinates *given, const Observer *observer) {
  static const Method SAMPLED = {start,   run,         standing,         take,
                                 restore, give_result, free_resume_state};
  const Settings *settings = analysis->settings;
  const Data *data = analysis->data;
  Arena *arena = analysis->arena;
  Picking picking = analysis->plan->picking;
  double power = weight_exponent(settings);
  if (!data_check_connected(data, NULL, arena->error)) return false;
  Sampled *sampled = analysis->own = NEW(arena, Sampled, 1);
  if (!sampled) return false;
  *sampled = (Sampled){.observer = *observer, .resume.arena.error = arena->error};
  sampled->observer.should_pause_start =
      observer->should_pause; // here the stages are the fit itself
  sampled->map.fast = (FastProblem){
      picking,
      &data->labels,
      data->pairs.nobj,
      settings->ndim,
      .weighted = picking.weight_unit != 0 || power != 0 || data->ndat < data->pairs.count,
      .power = power,
      .transformed = settings->transform != TRANSFORM_RATIO && !settings->fix,
      .spline = has_spline(settings) ? settings : NULL,
      .primary = settings->ordinal && settings->ties == TIES_PRIMARY,
      .observer = &sampled->observer};
  if (settings->fix && !hold(analysis, &sampled->map.fast, given)) return false;
  sampled->map.x = NEW(arena, double, (size_t)data->pairs.nobj *(size_t)settings->ndim);
  if (settings->model == MODEL_CLASSICAL)
    sampled->mean_squares = NEW(arena, double, data->pairs.nobj);
  sampled->stresses = NEW(arena, double, settings->starts);
  for (int k = 0; sampled->stresses && k < settings->starts; k++) sampled->stresses[k] = NAN;
  analysis->method = &SAMPLED;
  if (!settings->checkpoint) return !failed(arena->error);
  const Measure *measure = measure_behind(&data->pairs);
  uint64_t hash = hash_strings(0, &data->labels);
  if (settings->fix) hash = hash_held(hash, &sampled->map.fast);
  analysis->state.data = measure ? hash_measure(hash, measure) : hash_pairs(hash, &data->pairs);
  return hash_settings(arena, settings, data, &analysis->state.settings);
}
