#include "analysis/snapshot.h"

#include <math.h>
#include <string.h>

#include "analysis/hash.h"
#include "base/linalg.h"
#include "base/random.h"
#include "parallel/sort.h"

enum { INDEX, NITER, SPANNED, STOP, STRESS, SSTRESS, ATTEMPT_NUMBERS };

// What a state needs as doubles.
typedef struct {
  double best[ATTEMPT_NUMBERS], running[ATTEMPT_NUMBERS], lbfgs[2], phase, stage;
  size_t bound_count;
  double *bounds; // of all ranks
} Snapshot;

static Monotone *monotone_of(const Worker *worker) {
  Disparities *disparities = worker->fit.objective->disparities;
  return disparities && disparities->problem->settings->ordinal ? &disparities->monotone : NULL;
}

// A checkpoint belongs to the values as they were before any screening.
static const Problem *unscreened(const Problem *problem, Arena *arena) {
  if (problem->screening_unit == 0) return problem;
  Problem *copy = NEW(arena, Problem, 1);
  double *delta = NEW(arena, double, problem->pairs.count);
  if (!delta) return problem;
  add_scaled(delta, problem->screening_unit, problem->observed, problem->pairs.count);
  *copy = *problem;
  copy->pairs.delta = as_values(delta), copy->unit /= problem->screening_unit;
  return copy;
}

bool snapshot_init(Analysis *analysis) {
  const Problem *problem = unscreened(&analysis->problem, analysis->arena);
  const Monotone *monotone = monotone_of(analysis->search.workers);
  Snapshot *snapshot = analysis->own = NEW(analysis->arena, Snapshot, 1);
  if (!snapshot) return false;
  snapshot->bound_count = monotone ? monotone_bound_count(monotone) : 0;
  snapshot->bounds = NEW(analysis->arena, double, snapshot->bound_count);
  uint64_t hash = hash_strings(analysis->state.data, &analysis->data->labels);
  hash = mix_bits(mix_bits(hash + key_of(problem->unit)) + key_of(problem->weight_unit));
  hash = hash_bytes(hash_pairs(hash, &problem->pairs), problem->held, (size_t)problem->pairs.nobj);
  analysis->state.data =
      hash_bytes(hash, problem->held ? analysis->instance.fixed.x : analysis->search.given,
                 map_size(analysis->search.workers->fit.objective) * sizeof(double));
  return hash_settings(analysis->arena, analysis->settings, analysis->data,
                       &analysis->state.settings);
}

static void pack(double *to, const Attempt *from) {
  double numbers[ATTEMPT_NUMBERS] = {from->index, from->niter,  from->spanned,
                                     from->stop,  from->stress, from->sstress};
  memcpy(to, numbers, sizeof numbers);
}

static bool is_within(double value, int least, int most) { return value >= least && value <= most; }

static bool unpack(Attempt *to, const double *from, const Search *search) {
  const Settings *settings = search->problem->settings;
  if (!is_within(from[INDEX], -1, search->count - 1) ||
      !is_within(from[NITER], 0, settings->itmax) || !is_within(from[SPANNED], 0, settings->ndim) ||
      !is_within(from[STOP], STOP_RUNNING, STOP_STALLED))
    return false;
  *to = (Attempt){(int)from[INDEX], (int)from[NITER], (int)from[SPANNED], (Stop)from[STOP],
                  from[STRESS],     from[SSTRESS],    to->init,           to->x};
  return true;
}

void state_add_resume(State *state, const ResumeState *resume) {
  static const char *const NAMES[MAX_RESUME_BLOCKS] = {"notes1", "notes2", "notes3",
                                                       "notes4", "notes5", "notes6"};
  for (int k = 0; k < MAX_RESUME_BLOCKS; k++)
    state->parts[state->count++] =
        (StatePart){NAMES[k], resume->block[k], k < resume->count ? resume->length[k] : 0, true};
}

bool state_restore_resume(const State *state, ResumeState *resume) {
  for (int k = state->count - MAX_RESUME_BLOCKS; k < state->count && state->parts[k].count; k++) {
    double *block = RESUMABLE(resume, double, state->parts[k].count);
    if (!block) return false;
    copy_doubles(block, state->parts[k].values, state->parts[k].count);
  }
  return true;
}

// A state ends with these parts. Earlier releases lack some of them.
enum {
  STRESSES,
  STAGE,
  BOUNDS,
  PHASE,
  FIRST_RESUME_BLOCK,
  LOOSE_PARTS = FIRST_RESUME_BLOCK + MAX_RESUME_BLOCKS
};

static void add_loose_parts(State *state, Snapshot *snapshot, const Search *search,
                            const Worker *worker) {
  if (snapshot->bound_count) monotone_save_bounds(monotone_of(worker), snapshot->bounds);
  snapshot->phase = worker->phase, snapshot->stage = search->stage;
  state->parts[state->count++] =
      (StatePart){"stresses", search->stresses, (size_t)search->count, true};
  state->parts[state->count++] = (StatePart){"stage", &snapshot->stage, 1, true};
  state->parts[state->count++] = (StatePart){"cuts", snapshot->bounds, snapshot->bound_count, true};
  state->parts[state->count++] = (StatePart){"phase", &snapshot->phase, 1, true};
  state_add_resume(state, &worker->resume);
}

State *snapshot_take(Analysis *analysis) {
  Snapshot *snapshot = analysis->own;
  Search *search = &analysis->search;
  Worker *worker = search->workers;
  for (Worker *other = worker + 1; other < search->workers + search->worker_count; other++)
    if (other->attempt.index >= 0 &&
        (worker->attempt.index < 0 || other->attempt.index < worker->attempt.index))
      worker = other;
  Fit *fit = &worker->fit;
  pack(snapshot->best, &search->best);
  pack(snapshot->running, &worker->attempt);
  snapshot->lbfgs[0] = fit->lbfgs.count, snapshot->lbfgs[1] = fit->lbfgs.newest;
  struct {
    const char *name;
    double *values;
    size_t count;
  } parts[] = {{"best", snapshot->best, ATTEMPT_NUMBERS},
               {"best_init", search->best.init, fit->size},
               {"best_x", search->best.x, fit->length},
               {"running", snapshot->running, ATTEMPT_NUMBERS},
               {"init", worker->attempt.init, fit->size},
               {"x", fit->now.x, fit->length},
               {"pull", fit->now.neg_grad, fit->size},
               {"step", fit->now.step, fit->size},
               {"history", snapshot->lbfgs, 2},
               {"curvature", fit->lbfgs.curvature, LBFGS_MEMORY},
               {"moves", fit->lbfgs.moves, fit->lbfgs.size * LBFGS_MEMORY * LBFGS_PARTS}};
  _Static_assert(COUNT_OF(parts) + 1 + LOOSE_PARTS <= MAX_STATE_PARTS, "a state holds them all");
  for (size_t k = 0; k < COUNT_OF(parts); k++)
    analysis->state.parts[k] = (StatePart){parts[k].name, parts[k].values, parts[k].count, false};
  analysis->state.count = COUNT_OF(parts);
  const ModelInstance *instance = search->instance;
  if (instance->kept_count)
    analysis->state.parts[analysis->state.count++] =
        (StatePart){"model", instance->kept, instance->kept_count, false};
  add_loose_parts(&analysis->state, snapshot, search, worker);
  return &analysis->state;
}

// Release 1.0 had other ties and knots for some data. Its fit then goes on from the map alone.
static void refresh_older_fit(Fit *fit) {
  fit->objective->exact = true;
  double stress = objective_evaluate(fit->objective, fit->now.x, true, fit->next.neg_grad);
  if (fabs(stress - fit->now.stress) > 1e-13) fit_move_to(fit, fit->now.x);
}

static bool restore_loose_parts(const State *state, const Snapshot *snapshot, Worker *worker) {
  const StatePart *parts = state->parts + state->count - LOOSE_PARTS;
  double phase = parts[PHASE].count ? *parts[PHASE].values : WORKER_FITTING;
  if (!is_within(phase, WORKER_FITTING, WORKER_STARTED)) return false;
  worker->phase = (WorkerPhase)phase;
  if (!state_restore_resume(state, &worker->resume)) return false;
  if (!worker->fit.objective->disparities || worker->attempt.index < 0) return true;
  if (!parts[PHASE].count) refresh_older_fit(&worker->fit);
  // Earlier releases had other bounds. They only set where a regression starts.
  if (snapshot->bound_count && parts[BOUNDS].count == snapshot->bound_count)
    monotone_load_bounds(monotone_of(worker), parts[BOUNDS].values);
  return true;
}

// Before checkpoints had a stage, --fast made other starts. The best of its fits so far, or else
// the one in hand, becomes the first start of today's search.
static void adopt_older_search(Snapshot *snapshot, Search *search) {
  bool has_best = snapshot->best[INDEX] >= 0;
  if (has_best) search->stresses[0] = snapshot->best[STRESS], snapshot->best[INDEX] = 0;
  snapshot->running[INDEX] = has_best ? -1 : 0;
}

static bool restore_starts(State *state, Snapshot *snapshot, Search *search) {
  StatePart *parts = state->parts + state->count - LOOSE_PARTS;
  bool older = !parts[STAGE].count;
  // A start that was under way then may be of another kind today, so it is made afresh.
  if (older && search->count > 1) parts[FIRST_RESUME_BLOCK].count = 0;
  if (older && search->schedule.rough) {
    adopt_older_search(snapshot, search);
    return true;
  }
  double stage = older ? SEARCH_COMPARING : *parts[STAGE].values;
  if (parts[STRESSES].count != (size_t)search->count ||
      !is_within(stage, SEARCH_COMPARING, SEARCH_FINISHED))
    return false;
  copy_doubles(search->stresses, parts[STRESSES].values, (size_t)search->count);
  search->stage = (SearchStage)stage;
  return true;
}

bool snapshot_restore(Analysis *analysis) {
  Snapshot *snapshot = analysis->own;
  Search *search = &analysis->search;
  const Settings *settings = search->problem->settings;
  Worker *worker = search->workers;
  if (!restore_starts(&analysis->state, snapshot, search) ||
      !unpack(&search->best, snapshot->best, search) ||
      !unpack(&worker->attempt, snapshot->running, search) ||
      !is_within(snapshot->lbfgs[0], 0, settings->accelerate ? LBFGS_MEMORY : 0) ||
      !is_within(snapshot->lbfgs[1], 0, LBFGS_MEMORY - 1))
    return false;
  worker->attempt.x = worker->fit.now.x;
  worker->fit.niter = worker->attempt.niter;
  worker->fit.stop = worker->attempt.stop;
  worker->fit.now.stress = worker->attempt.stress;
  worker->fit.lbfgs.count = (int)snapshot->lbfgs[0];
  worker->fit.lbfgs.newest = (int)snapshot->lbfgs[1];
  return restore_loose_parts(&analysis->state, snapshot, worker) &&
         (search->best.index >= 0 || worker->attempt.index >= 0);
}
