// --init anneal: the better of two candidates, each annealed as in annealer.h.
//
// The first is the best of many random starts on the coarsened problem, which suits clusters. The
// second is the classical start with noise and a squeeze, which suits the rest. The better one gets
// a last squeeze from a low height, which moves single objects but keeps the arrangement. On a
// line, objects are then moved one by one.
#include <math.h>

#include "base/linalg.h"
#include "fit/fit.h"
#include "fit/walk.h"
#include "start/annealer.h"
#include "start/coarsen.h"
#include "start/moves.h"

// The figures were chosen by trial on the benchmark's data and 15 other sets, trees and sparse
// graphs among them.
static const AnnealSchedule EXPAND = {25, .momentum = 0.7}, DAMPED = {10, .momentum = 0.5},
                            NOISY = {60, .momentum = 0.95, .first_noise = 0.12, .last_noise = 0.03},
                            ON_COARSE = {50, .momentum = 0.9, .height = 1},
                            HIGH = {50, .momentum = 0.9, .height = 0.8},
                            LOW = {28, .momentum = 0.9, .height = 0.35};
enum { LEAST_GROUPS = 40, MOST_GROUPS = 128, WORKERS = 2, MOST_SEARCHES = 12 };
#define JITTER 0.1 // parts the members of a group

// Two workers search the coarsened problem in parallel, each with its own random numbers.
typedef struct {
  Start start;
  Random random;
  Annealer annealer;
  Fit fit;
  size_t searches;
  double least, *best;
} Worker;

static void search_coarse(void *workers, int index) {
  Worker *worker = (Worker *)workers + index;
  Fit *fit = &worker->fit;
  for (size_t search = 0; search < worker->searches; search++) {
    for (size_t k = 0; k < fit->size; k++) worker->annealer.x[k] = random_signed(&worker->random);
    annealer_run(&worker->annealer, ON_COARSE);
    for (fit_begin(fit, worker->annealer.x, false); fit->stop == STOP_RUNNING;) fit_advance(fit);
    if (fit->now.stress >= worker->least) continue;
    worker->least = fit->now.stress;
    copy_doubles(worker->best, fit->now.x, fit->size);
  }
}

// The searches together cost about as much as a few dozen passes over all pairs.
static bool arrange_groups(Start *start, const Annealer *fine) {
  size_t n = fine->nobj, groups = MIN(n, MIN(MOST_GROUPS, MAX(LEAST_GROUPS, n / 10)));
  size_t searches = MIN(MOST_SEARCHES, MAX(2, MAX(n * n / 200000, 5000 / (groups * groups))));
  CoarseProblem coarse;
  Worker *workers = NEW(start->scratch, Worker, WORKERS);
  if (!workers || !coarsen_problem(&coarse, start, (int)groups)) return false;
  for (Worker *worker = workers; worker < workers + WORKERS; worker++) {
    *worker = (Worker){.start = *start,
                       .searches = searches,
                       .least = INFINITY,
                       .best = NEW(start->scratch, double, groups *(size_t)start->ndim)};
    worker->random = random_stream(random_below(start->random, SIZE_MAX), 0);
    worker->start.random = &worker->random;
    if (!annealer_init(&worker->annealer, &worker->start, &coarse.problem) ||
        !fit_init(&worker->fit, start->scratch, worker->annealer.objective,
                  (StopCriteria){60, 1e-6, true}))
      return false;
  }
  parallel_if(chunk_count(start->problem->pairs.count) > 1, WORKERS, search_coarse, workers);
  const double *best = workers[workers[1].least < workers[0].least].best;
  for (size_t k = 0; k < fine->size; k++)
    fine->x[k] = best[k / n * groups + coarse.group[k % n]] +
                 JITTER * fine->spread * random_signed(start->random);
  return true;
}

static bool begin_at(const Annealer *annealer, StartMaker *make) {
  Start *start = annealer->start;
  const Pairs *pairs = &start->problem->pairs;
  start->rough = true;
  if (!start_filled(start, make, annealer->x)) return false;
  start->spanned = start->ndim; // the noise fills every dimension
  scale_by(annealer->x,
           best_scaling(pairs, pairs->delta, pairs->weight, annealer->x, start->ndim).stress_scale,
           annealer->size);
  return true;
}

enum {
  ARRANGING,
  EXPANDING,
  BEGINNING_SECOND,
  ADDING_NOISE,
  SQUEEZING,
  DAMPING,
  LAST_SQUEEZING,
  MOVING,
  STAGES
};

// `first` keeps the first candidate while the second is made.
static bool run_stage(const Annealer *annealer, double *first) {
  Start *start = annealer->start;
  switch (annealer->at->stage) {
  case ARRANGING: // coarsening needs most of the pairs
    return most_are_missing(start->nobj, start->problem->ndat) ? begin_at(annealer, start_pivot)
                                                               : arrange_groups(start, annealer);
  case EXPANDING:
    if (!annealer_run(annealer, EXPAND)) return false;
    annealer->at->kept_stress = annealer->at->stress;
    copy_doubles(first, annealer->x, annealer->size);
    return true;
  case BEGINNING_SECOND: return begin_at(annealer, start_torgerson);
  case ADDING_NOISE: return annealer_run(annealer, NOISY);
  case SQUEEZING: return annealer_run(annealer, HIGH);
  case DAMPING:
    if (!annealer_run(annealer, DAMPED)) return false;
    if (annealer->at->stress > annealer->at->kept_stress)
      copy_doubles(annealer->x, first, annealer->size);
    return true;
  case LAST_SQUEEZING: return annealer_run(annealer, LOW);
  default: return start->ndim > 1 || annealer_reorder(annealer);
  }
}

bool start_anneal(Start *start, double *x) {
  Annealer annealer;
  if (!annealer_init(&annealer, start, start->problem)) return false;
  while (annealer.at->stage < STAGES && run_stage(&annealer, x)) annealer.at->stage++;
  start->passes += annealer.objective->passes;
  if (annealer.at->stage < STAGES) return false;
  copy_doubles(x, annealer.x, annealer.size);
  return join_equal_objects(start, annealer.spread, x);
}
