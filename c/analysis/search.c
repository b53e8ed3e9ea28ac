#include "analysis/search.h"

#include <math.h>

#include "base/linalg.h"
#include "fast/fast.h"
#include "fit/escape.h"
#include "fit/walk.h"
#include "start/start.h"

// Beyond this the threads share each pass well, and a fit for each would take much memory.
enum { MOST_PAIRS_SIDE_BY_SIDE = 1 << 19 };
// A rough fit stops at a gain below this share of its stress, which is enough to rank it.
#define ROUGH_SHARE 2e-5
#define ROUGH_EPS 1e-9
// Fits that end in one minimum differ by what each had still to gain. Rough ones count as the same
// within 0.1% of Stress-1.
#define SAME_MINIMUM 1e-6
#define SAME_ROUGH_MINIMUM 2e-3

bool search_init(Search *search, Arena *arena, const Posed *posed, const double *given,
                 bool continues, const Observer *observer) {
  const Problem *problem = posed->problem;
  const Settings *settings = problem->settings;
  Effort effort = effort_for(problem);
  int count = effort.most;
  bool side_by_side = problem->pairs.count <= MOST_PAIRS_SIDE_BY_SIDE && !problem->pairs.ranks.last;
  int lanes = side_by_side ? MIN(count, parallel_threads()) : 1;
  *search = (Search){.posed = posed,
                     .problem = problem,
                     .observer = observer,
                     .given = given,
                     .continues = continues,
                     .effort = effort,
                     .count = count,
                     .wanted = effort.least,
                     .error = arena->error};
  search->stresses = NEW(arena, double, count);
  search->lanes = NEW(arena, Lane, lanes);
  if (!search->lanes) return false;
  search->lane_count = lanes;
  for (int k = 0; k < count; k++) search->stresses[k] = NAN;
  for (Lane *lane = search->lanes; lane < search->lanes + lanes; lane++) {
    Objective *objective = posed->model->objective
                               ? posed->model->objective(posed, arena)
                               : objective_new(arena, problem, settings->ndim, true);
    if (!objective || !fit_init(&lane->fit, arena, objective, effort.rules)) return false;
    objective->laplacian.gives_up = observer->should_abandon;
    lane->notes.arena.error = &lane->error;
    lane->attempt = (Attempt){.index = -1, .init = NEW(arena, double, lane->fit.size)};
  }
  const Fit *fit = &search->lanes->fit;
  search->best = (Attempt){
      .index = -1, .init = NEW(arena, double, fit->size), .x = NEW(arena, double, fit->length)};
  return !failed(arena->error);
}

void search_free(Search *search) {
  for (int k = 0; k < search->lane_count; k++) arena_free(&search->lanes[k].notes.arena);
}

// Later starts move the new objects about, by the size of a dissimilarity.
static bool make_among_held(const Search *search, Start *start, int index, double *x) {
  size_t nobj = (size_t)start->nobj, size = nobj * (size_t)start->ndim;
  if (!start_among_held(start, search->given, x)) return false;
  for (size_t k = 0; index && k < size; k++)
    if (!search->problem->held[k % nobj]) x[k] += random_normal(start->random);
  return true;
}

static Maker maker_of(const Search *search, int index) {
  const Model *model = search->posed->model;
  if (search->given && !index) return MADE_BY_USER;
  bool own = model->start && recipe_for(search->problem, index).init == model->init;
  return own ? MADE_BY_MODEL : MADE_AS_USUAL;
}

static bool make_start(const Search *search, Start *start, int index, double *x) {
  Recipe recipe = recipe_for(search->problem, index);
  if (search->problem->held) return make_among_held(search, start, index, x);
  switch (maker_of(search, index)) {
  case MADE_BY_USER: return start_given(start, search->given, x);
  case MADE_BY_MODEL: return search->posed->model->start(search->posed, start, x);
  default: break;
  }
  switch (recipe.origin) {
  case FROM_INIT: return start_make(start, recipe.init, x);
  case FROM_LANDMARKS: return start_fast(start, x);
  default: return start_independent(start, recipe.annealing, x);
  }
}

static bool continues_fit(const Search *search, const Lane *lane) {
  return ((search->continues && !lane->attempt.index) ||
          recipe_for(search->problem, lane->attempt.index).origin != FROM_INIT) &&
         lane->fit.objective->transformed;
}

static bool scale_start(const Search *search, Lane *lane) {
  const Problem *problem = search->problem;
  const Pairs *pairs = &problem->pairs;
  double *x = lane->attempt.init;
  int ndim = problem->settings->ndim;
  if (!problem->held) centre(x, pairs->nobj, ndim);
  Scaling scaling = best_scaling(pairs, pairs->delta, pairs->weight, x, ndim);
  lane->attempt.sstress = scaling.sstress;
  if (problem->held) return true;
  if (!(scaling.stress_scale > 0))
    return fail(
        &lane->error,
        "the start puts every pair with a positive dissimilarity at one point; give another");
  scale_by(x, scaling.stress_scale, map_size(lane->fit.objective));
  Disparities *disparities = lane->fit.objective->disparities;
  if (disparities && continues_fit(search, lane)) disparities_rescale(disparities, x, ndim);
  return true;
}

static bool make_scaled_start(const Search *search, Lane *lane, Start *start) {
  if (!make_start(search, start, lane->attempt.index, lane->attempt.init)) return false;
  // Unlike nodes may round a logarithm differently. From here on nothing can part their maps.
  ranks_broadcast(search->problem->pairs.ranks, 0, lane->attempt.init,
                  lane->fit.size * sizeof(double));
  lane->attempt.spanned = start->spanned;
  return scale_start(search, lane);
}

static bool make_unknowns(const Search *search, Lane *lane, Start *start) {
  const Posed *posed = search->posed;
  int index = lane->attempt.index;
  bool fresh = !start->notes->count;
  start->notes->asked = 0;
  start->random = KEEP(start->notes, Random, 1);
  if (!start->random) return false;
  if (fresh) *start->random = random_stream((uint64_t)posed->settings->seed, (uint64_t)index);
  if (!posed->model->prepare) return make_scaled_start(search, lane, start);
  int *made = KEEP(start->notes, int, 1), outer_notes = start->notes->asked;
  if (!made || (!*made && !make_scaled_start(search, lane, start))) return false;
  if (!*made) notes_forget(start->notes, outer_notes);
  *made = true;
  return posed->model->prepare(posed, start, lane->fit.objective, maker_of(search, index),
                               lane->attempt.init);
}

// False when it fails or pauses.
static bool prepare(const Search *search, Lane *lane) {
  Arena scratch = {.error = &lane->error};
  Start start = {.problem = search->problem,
                 .nobj = search->problem->pairs.nobj,
                 .ndim = search->problem->settings->ndim,
                 .spanned = search->problem->settings->ndim,
                 .observer = search->observer,
                 .scratch = &scratch,
                 .notes = &lane->notes};
  bool made = make_unknowns(search, lane, &start);
  arena_free(&scratch);
  lane->start_passes += start.passes;
  if (!made) return false;
  notes_forget(&lane->notes, 0);
  lane->phase = LANE_STARTED;
  return true;
}

static bool is_taken(const Search *search, int index) {
  for (int k = 0; k < search->lane_count; k++)
    if (search->lanes[k].attempt.index == index) return true;
  return !isnan(search->stresses[index]);
}

static void take_next(void *context, int lane) {
  Search *search = context;
  while (search->next < search->wanted && is_taken(search, search->next)) search->next++;
  if (search->next < search->wanted) search->lanes[lane].attempt.index = search->next++;
}

static bool is_better(const Attempt *a, const Attempt *b) {
  return b->index < 0 || a->stress < b->stress || (a->stress == b->stress && a->index < b->index);
}

static void hand_in(void *context, int index) {
  Search *search = context;
  Lane *lane = &search->lanes[index];
  Attempt *best = &search->best, *attempt = &lane->attempt;
  bool polished = search->stage == SEARCH_POLISHING;
  if (polished) search->stage = SEARCH_FINISHED;
  else search->stresses[attempt->index] = attempt->stress;
  if (polished || is_better(attempt, best)) {
    double *init = best->init, *x = best->x;
    copy_doubles(init, attempt->init, lane->fit.size);
    copy_doubles(x, attempt->x, lane->fit.length);
    *best = *attempt;
    best->init = init, best->x = x;
  }
  attempt->index = -1;
}

// False when there is no start left, or the lane fails or pauses.
static bool load_lane(Search *search, int index) {
  Lane *lane = &search->lanes[index];
  if (lane->attempt.index < 0) {
    parallel_exclusive(take_next, search, index);
    lane->phase = LANE_STARTING;
  }
  return lane->attempt.index >= 0 && (lane->phase != LANE_STARTING || prepare(search, lane));
}

// True when the fit is over. It makes some progress, however soon a pause is due.
static bool iterate(const Search *search, Lane *lane) {
  Fit *fit = &lane->fit;
  bool rough = search->effort.rough && search->stage == SEARCH_COMPARING;
  for (;;) {
    fit->rules.eps = search->effort.rules.eps;
    if (rough) fit->rules.eps = fmax(fit->rules.eps, ROUGH_EPS + ROUGH_SHARE * fit->now.stress);
    if (fit->stop == STOP_RUNNING) {
      if (!fit_advance(fit)) return false;
      search->observer->iteration(lane->attempt.index, fit->niter, fit->now.stress);
    }
    if (fit->stop == STOP_CONVERGED && !rough &&
        !fit_escape(fit, lane->attempt.init, search->observer, &lane->error))
      return false;
    if (!isfinite(fit->now.stress))
      return fail(
          &lane->error,
          "stress is no longer a finite number; check the range of the weights and coordinates");
    if (fit->stop != STOP_RUNNING) return true;
    if (search->observer->should_pause()) return false;
  }
}

static void note_progress(Lane *lane) {
  lane->attempt.niter = lane->fit.niter;
  lane->attempt.stop = lane->fit.stop;
  lane->attempt.stress = lane->fit.now.stress;
  lane->attempt.x = lane->fit.now.x;
}

static void run_lane(void *context, int index) {
  Search *search = context;
  Lane *lane = &search->lanes[index];
  while (load_lane(search, index)) {
    if (lane->phase == LANE_STARTED &&
        !fit_begin(&lane->fit, lane->attempt.init, continues_fit(search, lane)))
      return;
    lane->phase = LANE_FITTING;
    bool over = iterate(search, lane);
    note_progress(lane);
    if (!over) return;
    parallel_exclusive(hand_in, search, index);
    if (search->observer->should_pause()) return;
  }
}

static bool collect_errors(Search *search) {
  for (int k = 0; k < search->lane_count && !failed(search->error); k++)
    *search->error = search->lanes[k].error;
  return !failed(search->error);
}

bool search_start(Search *search) {
  bool started = search_leader(search) || load_lane(search, 0);
  return collect_errors(search) && started;
}

int search_agreement(const Search *search, int count) {
  double least = INFINITY, eps = search->effort.rules.eps;
  for (int k = 0; k < count; k++) least = fmin(least, search->stresses[k]);
  double bound = search->effort.rough
                     ? least * (1 + SAME_ROUGH_MINIMUM) + 100 * fmax(eps, ROUGH_EPS)
                     : least * (1 + SAME_MINIMUM) + 100 * eps;
  int independent = 0, related = 0;
  for (int k = 0; k < count; k++) {
    if (!(search->stresses[k] <= bound)) continue;
    if (recipe_for(search->problem, k).related) related = 1;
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
        search_agreement(search, search->wanted) >= search->effort.enough)
      return false;
    search->wanted = MIN(search->count, search->wanted + search->effort.round);
  }
  return true;
}

static bool begin_polishing(Search *search) {
  Lane *lane = search->lanes;
  double *init = lane->attempt.init;
  lane->fit.niter = search->best.niter;
  if (!fit_move_to(&lane->fit, search->best.x)) return false;
  lane->attempt = search->best;
  lane->attempt.init = init;
  copy_doubles(init, search->best.init, lane->fit.size);
  note_progress(lane);
  lane->phase = LANE_FITTING;
  search->stage = SEARCH_POLISHING;
  return true;
}

bool search_run(Search *search) {
  while (search->stage == SEARCH_COMPARING && wants_more(search)) {
    parallel_for(search->lane_count, run_lane, search);
    if (!collect_errors(search) || !round_is_over(search)) return !failed(search->error);
  }
  if (search->stage == SEARCH_COMPARING) {
    if (!search->effort.rough || !search->best.niter) search->stage = SEARCH_FINISHED;
    else if (!begin_polishing(search)) return true;
  }
  if (search->stage == SEARCH_POLISHING) run_lane(search, 0);
  return collect_errors(search);
}

bool search_is_finished(const Search *search) { return search->stage == SEARCH_FINISHED; }

const Attempt *search_leader(const Search *search) {
  const Attempt *leader = &search->best;
  for (const Lane *lane = search->lanes; lane < search->lanes + search->lane_count; lane++)
    if (lane->attempt.index >= 0 && lane->phase == LANE_FITTING &&
        is_better(&lane->attempt, leader))
      leader = &lane->attempt;
  return leader->index < 0 ? NULL : leader;
}

Passes search_passes(const Search *search) {
  Passes passes = {0};
  for (const Lane *lane = search->lanes; lane < search->lanes + search->lane_count; lane++) {
    passes.fitting += lane->fit.objective->passes + lane->start_passes;
    passes.checking += lane->fit.objective->checks;
  }
  return passes;
}
