#include "analysis/search.h"

#include <math.h>

#include "base/linalg.h"
#include "fast/fast.h"
#include "fit/escape.h"
#include "fit/walk.h"
#include "start/by_fit.h"

// A rough fit stops at a gain below this share of its stress, which is enough to rank it.
#define ROUGH_SHARE 2e-5
#define ROUGH_EPS 1e-9
// Fits that end in one minimum differ by what each had still to gain. Rough ones count as the same
// within 0.1% of Stress-1.
#define SAME_MINIMUM 1e-6
#define SAME_ROUGH_MINIMUM 2e-3

bool search_init(Search *search, Arena *arena, const ModelInstance *instance, const Plan *plan,
                 const double *given, bool continues, const Observer *observer) {
  const Problem *problem = instance->problem;
  StartSchedule schedule = plan->starts;
  schedule.criteria.eps *= instance->eps_factor;
  int count = schedule.most, workers = plan->size.workers;
  *search = (Search){.instance = instance,
                     .problem = problem,
                     .observer = observer,
                     .given = given,
                     .continues = continues,
                     .schedule = schedule,
                     .count = count,
                     .wanted = schedule.least,
                     .error = arena->error};
  search->stresses = NEW(arena, double, count);
  search->workers = NEW(arena, Worker, workers);
  if (!search->workers) return false;
  search->worker_count = workers;
  for (int k = 0; k < count; k++) search->stresses[k] = NAN;
  for (Worker *worker = search->workers; worker < search->workers + workers; worker++) {
    Objective *objective = LAST_HOOK(instance->model, objective)(instance, arena, true);
    if (!objective || !fit_init(&worker->fit, arena, objective, schedule.criteria)) return false;
    objective->laplacian.observer = observer;
    worker->resume.arena.error = &worker->error;
    worker->attempt = (Attempt){.index = -1, .init = NEW(arena, double, worker->fit.size)};
  }
  const Fit *fit = &search->workers->fit;
  search->best = (Attempt){
      .index = -1, .init = NEW(arena, double, fit->size), .x = NEW(arena, double, fit->length)};
  return !failed(arena->error);
}

void search_free(Search *search) {
  for (int k = 0; k < search->worker_count; k++) arena_free(&search->workers[k].resume.arena);
}

static Maker maker_of(const Search *search, int index) {
  if (search->given && !index) return MADE_BY_USER;
  bool own =
      LAST_HOOK(search->instance->model, start) &&
      (search->problem->held || scheduled_start(&search->schedule, index).init == INIT_TORGERSON);
  return own ? MADE_BY_MODEL : MADE_AS_USUAL;
}

static bool make_start(const Search *search, Start *start, int index, double *x) {
  ScheduledStart scheduled = scheduled_start(&search->schedule, index);
  switch (maker_of(search, index)) {
  case MADE_BY_USER: return start_given(start, search->given, x);
  case MADE_BY_MODEL: return LAST_HOOK(search->instance->model, start)(search->instance, start, x);
  default: break;
  }
  switch (scheduled.origin) {
  case FROM_INIT:
  case FROM_KICKS: return start_make(start, scheduled.init, x);
  case FROM_LANDMARKS: return start_fast(start, x);
  default: return start_independent(start, scheduled.annealing, x);
  }
}

static bool continues_fit(const Search *search, const Worker *worker) {
  return ((search->continues && !worker->attempt.index) || search->problem->held ||
          scheduled_start(&search->schedule, worker->attempt.index).origin != FROM_INIT) &&
         worker->fit.objective->transformed;
}

static bool scale_start(const Search *search, Worker *worker) {
  const Problem *problem = search->problem;
  const Pairs *pairs = &problem->pairs;
  double *x = worker->attempt.init;
  int ndim = problem->settings->ndim;
  if (!problem->held) centre(x, pairs->nobj, ndim);
  Scaling scaling = best_scaling(pairs, pairs->delta, pairs->weight, x, ndim);
  worker->attempt.sstress = scaling.sstress;
  if (problem->held) return true;
  if (!(scaling.stress_scale > 0))
    return fail(
        &worker->error,
        "the start puts every pair with a positive dissimilarity at one point; give another");
  scale_by(x, scaling.stress_scale, map_size(worker->fit.objective));
  Disparities *disparities = worker->fit.objective->disparities;
  if (disparities && continues_fit(search, worker)) disparities_rescale(disparities, x, ndim);
  return true;
}

static bool make_scaled_start(const Search *search, Worker *worker, Start *start) {
  if (!make_start(search, start, worker->attempt.index, worker->attempt.init)) return false;
  // Unlike nodes may round a logarithm differently. From here on nothing can part their maps.
  ranks_broadcast(search->problem->pairs.ranks, 0, worker->attempt.init,
                  worker->fit.size * sizeof(double));
  worker->attempt.spanned = start->spanned;
  return scale_start(search, worker);
}

static bool make_unknowns(const Search *search, Worker *worker, Start *start) {
  const ModelInstance *instance = search->instance;
  int index = worker->attempt.index;
  bool fresh = !start->resume->count;
  start->resume->asked = 0;
  start->random = RESUMABLE(start->resume, Random, 1);
  if (!start->random) return false;
  if (fresh) *start->random = random_stream((uint64_t)instance->settings->seed, (uint64_t)index);
  bool kicked = scheduled_start(&search->schedule, index).origin == FROM_KICKS;
  start->from_random = kicked;
  if (!LAST_HOOK(instance->model, prepare)) return make_scaled_start(search, worker, start);
  // The steps are the start itself, each part's preparation, and any kicks.
  int *done = RESUMABLE(start->resume, int, 1), outer_blocks = start->resume->asked;
  Objective *objective = worker->fit.objective;
  double *x = worker->attempt.init;
  for (; done && *done <= PARTS + kicked; ++*done) {
    const ModelPart *part = *done && *done <= PARTS ? instance->model.parts[*done - 1] : NULL;
    if (part && !part->prepare) continue;
    if (part    ? !part->prepare(instance, start, objective, maker_of(search, index), x)
        : *done ? !anneal_in_model(start, objective, x)
                : !make_scaled_start(search, worker, start))
      return false;
    resume_forget(start->resume, outer_blocks);
  }
  return done;
}

// False when it fails or pauses.
static bool prepare(const Search *search, Worker *worker) {
  Arena scratch = {.error = &worker->error};
  Start start = {.problem = search->problem,
                 .nobj = search->problem->pairs.nobj,
                 .ndim = search->problem->settings->ndim,
                 .index = worker->attempt.index,
                 .spanned = search->problem->settings->ndim,
                 .observer = search->observer,
                 .scratch = &scratch,
                 .resume = &worker->resume};
  bool made = make_unknowns(search, worker, &start);
  arena_free(&scratch);
  worker->start_passes += start.passes;
  if (!made) return false;
  resume_forget(&worker->resume, 0);
  worker->phase = WORKER_STARTED;
  return true;
}

static bool is_taken(const Search *search, int index) {
  for (int k = 0; k < search->worker_count; k++)
    if (search->workers[k].attempt.index == index) return true;
  return !isnan(search->stresses[index]);
}

static void take_next(void *context, int worker) {
  Search *search = context;
  while (search->next < search->wanted && is_taken(search, search->next)) search->next++;
  if (search->next < search->wanted) search->workers[worker].attempt.index = search->next++;
}

static bool is_better(const Attempt *a, const Attempt *b) {
  return b->index < 0 || a->stress < b->stress || (a->stress == b->stress && a->index < b->index);
}

static void hand_in(void *context, int index) {
  Search *search = context;
  Worker *worker = &search->workers[index];
  Attempt *best = &search->best, *attempt = &worker->attempt;
  bool polished = search->stage == SEARCH_POLISHING;
  if (polished) search->stage = SEARCH_FINISHED;
  else search->stresses[attempt->index] = attempt->stress;
  if (polished || is_better(attempt, best)) {
    double *init = best->init, *x = best->x;
    copy_doubles(init, attempt->init, worker->fit.size);
    copy_doubles(x, attempt->x, worker->fit.length);
    *best = *attempt;
    best->init = init, best->x = x;
  }
  attempt->index = -1;
}

// False when there is no start left, or the worker fails or pauses.
static bool load_worker(Search *search, int index) {
  Worker *worker = &search->workers[index];
  if (worker->attempt.index < 0) {
    parallel_exclusive(take_next, search, index);
    worker->phase = WORKER_STARTING;
  }
  return worker->attempt.index >= 0 &&
         (worker->phase != WORKER_STARTING || prepare(search, worker));
}

// True when the fit is over. It makes some progress, however soon a pause is due.
static bool iterate(const Search *search, Worker *worker) {
  Fit *fit = &worker->fit;
  bool rough = search->schedule.rough && search->stage == SEARCH_COMPARING;
  // With tertiary ties a plain step may rise, and so pass where accelerated ones stop. The first
  // fit is then the paper's own.
  const Settings *settings = search->problem->settings;
  bool plain =
      rough && !worker->attempt.index && settings->ordinal && settings->ties == TIES_TERTIARY;
  fit->criteria.accelerate = search->schedule.criteria.accelerate && !plain;
  rough &= !plain;
  for (;;) {
    fit->criteria.eps = search->schedule.criteria.eps;
    if (rough)
      fit->criteria.eps = fmax(fit->criteria.eps, ROUGH_EPS + ROUGH_SHARE * fit->now.stress);
    if (fit->stop == STOP_RUNNING) {
      if (!fit_advance(fit)) return false;
      search->observer->iteration(search->observer->context, worker->attempt.index, fit->niter,
                                  fit->now.stress);
    }
    if (fit->stop == STOP_CONVERGED && !rough &&
        !fit_escape(fit, worker->attempt.init, search->observer, &worker->error))
      return false;
    if (!isfinite(fit->now.stress))
      return fail(
          &worker->error,
          "stress is no longer a finite number; check the range of the weights and coordinates");
    if (fit->stop != STOP_RUNNING) return true;
    if (should_pause(search->observer)) return false;
  }
}

static void note_progress(Worker *worker) {
  worker->attempt.niter = worker->fit.niter;
  worker->attempt.stop = worker->fit.stop;
  worker->attempt.stress = worker->fit.now.stress;
  worker->attempt.x = worker->fit.now.x;
}

static void run_worker(void *context, int index) {
  Search *search = context;
  Worker *worker = &search->workers[index];
  while (load_worker(search, index)) {
    worker->fit.criteria = search->schedule.criteria;
    if (worker->phase == WORKER_STARTED &&
        !fit_begin(&worker->fit, worker->attempt.init, continues_fit(search, worker)))
      return;
    worker->phase = WORKER_FITTING;
    bool over = iterate(search, worker);
    note_progress(worker);
    if (!over) return;
    parallel_exclusive(hand_in, search, index);
    if (should_pause(search->observer)) return;
  }
}

static bool collect_errors(Search *search) {
  for (int k = 0; k < search->worker_count && !failed(search->error); k++)
    *search->error = search->workers[k].error;
  return !failed(search->error);
}

bool search_start(Search *search) {
  bool started = search_leader(search) || load_worker(search, 0);
  return collect_errors(search) && started;
}

int search_agreement(const Search *search, int count) {
  double least = INFINITY, eps = search->schedule.criteria.eps;
  for (int k = 0; k < count; k++) least = fmin(least, search->stresses[k]);
  double bound = search->schedule.rough
                     ? least * (1 + SAME_ROUGH_MINIMUM) + 100 * fmax(eps, ROUGH_EPS)
                     : least * (1 + SAME_MINIMUM) + 100 * eps;
  int independent = 0, related = 0;
  for (int k = 0; k < count; k++) {
    if (!(search->stresses[k] <= bound)) continue;
    if (scheduled_start(&search->schedule, k).related) related = 1;
    else independent++;
  }
  return independent + related;
}

static bool round_is_over(const Search *search) {
  for (int k = 0; k < search->wanted; k++)
    if (isnan(search->stresses[k])) return false;
  return true;
}

// Whether to go on depends only on the starts before, so threads and pauses change nothing.
static bool wants_more(Search *search) {
  while (round_is_over(search)) {
    if (search->wanted == search->count ||
        search_agreement(search, search->wanted) >= search->schedule.enough)
      return false;
    search->wanted = MIN(search->count, search->wanted + search->schedule.round);
  }
  return true;
}

static bool begin_polishing(Search *search) {
  Worker *worker = search->workers;
  double *init = worker->attempt.init;
  worker->fit.criteria = search->schedule.criteria;
  worker->fit.niter = search->best.niter;
  if (!fit_move_to(&worker->fit, search->best.x)) return false;
  worker->attempt = search->best;
  worker->attempt.init = init;
  copy_doubles(init, search->best.init, worker->fit.size);
  note_progress(worker);
  worker->phase = WORKER_FITTING;
  search->stage = SEARCH_POLISHING;
  return true;
}

bool search_run(Search *search) {
  while (search->stage == SEARCH_COMPARING && wants_more(search)) {
    parallel_for(search->worker_count, run_worker, search);
    if (!collect_errors(search) || !round_is_over(search)) return !failed(search->error);
  }
  if (search->stage == SEARCH_COMPARING) {
    if (!search->schedule.rough || !search->best.niter) search->stage = SEARCH_FINISHED;
    else if (!begin_polishing(search)) return true;
  }
  if (search->stage == SEARCH_POLISHING) run_worker(search, 0);
  return collect_errors(search);
}

bool search_is_finished(const Search *search) { return search->stage == SEARCH_FINISHED; }

const Attempt *search_leader(const Search *search) {
  const Attempt *leader = &search->best;
  for (const Worker *worker = search->workers; worker < search->workers + search->worker_count;
       worker++)
    if (worker->attempt.index >= 0 && worker->phase == WORKER_FITTING &&
        is_better(&worker->attempt, leader))
      leader = &worker->attempt;
  return leader->index < 0 ? NULL : leader;
}

Passes search_passes(const Search *search) {
  Passes passes = {0};
  for (const Worker *worker = search->workers; worker < search->workers + search->worker_count;
       worker++) {
    passes.fitting += worker->fit.objective->passes + worker->start_passes;
    passes.checking += worker->fit.objective->checks;
  }
  return passes;
}
