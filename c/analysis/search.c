#include "analysis/search.h"

#include <math.h>

#include "core/linalg.h"
#include "fit/walk.h"
#include "start/start.h"

// Beyond this the threads share each pass well, and a fit for each would take much memory.
enum { MOST_PAIRS_SIDE_BY_SIDE = 1 << 19 };

bool search_init(Search *search, Arena *arena, const Problem *problem, const double *given,
                 const Observer *observer) {
  const Settings *settings = problem->settings;
  size_t size = (size_t)settings->ndim * (size_t)problem->pairs.nobj;
  int lanes = problem->pairs.count <= MOST_PAIRS_SIDE_BY_SIDE
                  ? MIN(settings->starts, parallel_threads())
                  : 1;
  *search = (Search){.problem = problem,
                     .observer = observer,
                     .given = given,
                     .error = arena->error,
                     .lane_count = lanes};
  search->best =
      (Attempt){.index = -1, .init = NEW(arena, double, size), .x = NEW(arena, double, size)};
  search->stresses = NEW(arena, double, settings->starts);
  search->lanes = NEW(arena, Lane, lanes);
  if (!search->lanes) return false;
  for (int k = 0; k < settings->starts; k++) search->stresses[k] = NAN;
  for (Lane *lane = search->lanes; lane < search->lanes + lanes; lane++) {
    lane->attempt = (Attempt){.index = -1, .init = NEW(arena, double, size)};
    Objective *objective = objective_new(arena, problem, settings->ndim, true);
    if (!objective || !fit_init(&lane->fit, arena, objective,
                                (Rules){settings->itmax, settings->eps, settings->accelerate}))
      return false;
  }
  return true;
}

// Later starts move the new objects about, by the size of a dissimilarity.
static void make_among_held(const Search *search, Start *start, int index, double *x) {
  const Problem *problem = search->problem;
  size_t nobj = (size_t)start->nobj, size = nobj * (size_t)start->ndim;
  copy_doubles(x, search->given, size);
  if (!start_among_held(start, x)) return;
  for (size_t k = 0; index && k < size; k++)
    if (!problem->held[k % nobj]) x[k] += random_normal(&start->random);
}

static void make_start(const Search *search, Start *start, int index, double *x) {
  Init init = search->problem->settings->init;
  if (search->problem->held) make_among_held(search, start, index, x);
  else if (search->given && !index)
    copy_doubles(x, search->given, (size_t)start->nobj * (size_t)start->ndim);
  else
    start_make(start, !index || init == INIT_ANNEAL || init == INIT_PIVOT ? init : INIT_RANDOM, x);
}

static void note_progress(Lane *lane) {
  lane->attempt.niter = lane->fit.niter;
  lane->attempt.stop = lane->fit.stop;
  lane->attempt.stress = lane->fit.now.stress;
  lane->attempt.x = lane->fit.now.x;
}

// False when it fails or is abandoned; the lane is then idle.
static bool prepare(const Search *search, Lane *lane) {
  const Problem *problem = search->problem;
  const Settings *settings = problem->settings;
  Attempt *attempt = &lane->attempt;
  Arena scratch = {.error = &lane->error};
  Start start = {.problem = problem,
                 .nobj = problem->pairs.nobj,
                 .ndim = settings->ndim,
                 .spanned = settings->ndim,
                 .random = random_stream((uint64_t)settings->seed, (uint64_t)attempt->index),
                 .observer = search->observer,
                 .scratch = &scratch};
  make_start(search, &start, attempt->index, attempt->init);
  arena_free(&scratch);
  lane->start_passes += start.passes;
  if (failed(&lane->error) || search->observer->should_abandon()) return false;
  if (!problem->held) centre(attempt->init, start.nobj, start.ndim);
  Scaling scaling = best_scaling(&problem->pairs, problem->pairs.delta, problem->pairs.weight,
                                 attempt->init, start.ndim);
  if (!problem->held && !(scaling.stress_scale > 0))
    return fail(
        &lane->error,
        "the start puts every pair with a positive dissimilarity at one point; give another");
  if (!problem->held) scale_by(attempt->init, scaling.stress_scale, lane->fit.size);
  attempt->spanned = start.spanned;
  attempt->sstress = scaling.sstress;
  attempt->x = NULL;
  return true;
}

static bool is_taken(const Search *search, int index) {
  for (int k = 0; k < search->lane_count; k++)
    if (search->lanes[k].attempt.index == index) return true;
  return !isnan(search->stresses[index]);
}

static void take_next(void *context, int lane) {
  Search *search = context;
  while (search->next < search->problem->settings->starts && is_taken(search, search->next))
    search->next++;
  if (search->next < search->problem->settings->starts)
    search->lanes[lane].attempt.index = search->next++;
}

static void give_up(void *context, int lane) {
  ((Search *)context)->lanes[lane].attempt.index = -1;
}

static bool is_better(const Attempt *a, const Attempt *b) {
  return b->index < 0 || a->stress < b->stress || (a->stress == b->stress && a->index < b->index);
}

static void hand_in(void *context, int index) {
  Search *search = context;
  Lane *lane = &search->lanes[index];
  Attempt *best = &search->best, *attempt = &lane->attempt;
  search->stresses[attempt->index] = attempt->stress;
  if (is_better(attempt, best)) {
    double *init = best->init, *x = best->x;
    copy_doubles(init, attempt->init, lane->fit.size);
    copy_doubles(x, attempt->x, lane->fit.size);
    *best = *attempt;
    best->init = init, best->x = x;
  }
  attempt->index = -1;
}

static bool load_lane(Search *search, int index) {
  Lane *lane = &search->lanes[index];
  if (lane->attempt.index >= 0) return true;
  parallel_exclusive(take_next, search, index);
  if (lane->attempt.index < 0) return false;
  if (prepare(search, lane)) return true;
  parallel_exclusive(give_up, search, index);
  return false;
}

// Each call makes some progress, however soon a pause is due.
static void run_lane(void *context, int index) {
  Search *search = context;
  Lane *lane = &search->lanes[index];
  Fit *fit = &lane->fit;
  for (bool paused = false; !paused && load_lane(search, index);) {
    if (!lane->attempt.x) fit_begin(fit, lane->attempt.init);
    do {
      if (fit->stop == STOP_RUNNING) fit_advance(fit);
      if (fit->niter) search->observer->iteration(lane->attempt.index, fit->niter, fit->now.stress);
      paused = search->observer->should_pause();
    } while (fit->stop == STOP_RUNNING && !paused);
    note_progress(lane);
    if (!isfinite(fit->now.stress)) {
      fail(&lane->error,
           "stress is no longer a finite number; check the range of the weights and coordinates");
      return;
    }
    if (fit->stop != STOP_RUNNING) parallel_exclusive(hand_in, search, index);
  }
}

static bool collect_errors(Search *search) {
  for (int k = 0; k < search->lane_count && !failed(search->error); k++)
    *search->error = search->lanes[k].error;
  return !failed(search->error);
}

bool search_start(Search *search) {
  if (search->best.index < 0) load_lane(search, 0);
  return collect_errors(search);
}

bool search_run(Search *search) {
  parallel_for(search->lane_count, run_lane, search);
  return collect_errors(search);
}

bool search_is_finished(const Search *search) {
  for (int k = 0; k < search->problem->settings->starts; k++)
    if (isnan(search->stresses[k])) return false;
  return true;
}

const Attempt *search_leader(const Search *search) {
  const Attempt *leader = &search->best;
  for (const Lane *lane = search->lanes; lane < search->lanes + search->lane_count; lane++)
    if (lane->attempt.index >= 0 && lane->attempt.x && is_better(&lane->attempt, leader))
      leader = &lane->attempt;
  return leader;
}

int64_t search_passes(const Search *search) {
  int64_t passes = 0;
  for (int k = 0; k < search->lane_count; k++)
    passes += search->lanes[k].fit.objective->passes + search->lanes[k].start_passes;
  return passes;
}
