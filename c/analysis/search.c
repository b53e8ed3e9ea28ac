#include "analysis/search.h"

#include "core/linalg.h"
#include "fit/walk.h"
#include "start/start.h"

bool search_init(Search *search, Arena *arena, const Problem *problem, const double *given,
                 const Observer *observer) {
  const Settings *settings = problem->settings;
  *search =
      (Search){.problem = problem, .observer = observer, .given = given, .error = arena->error};
  Objective *objective = objective_new(arena, problem, settings->ndim, true);
  if (!objective ||
      !fit_init(&search->fit, arena, objective, (Rules){settings->itmax, settings->eps}))
    return false;
  search->best.init = NEW(arena, double, search->fit.size);
  return search->best.init != NULL;
}

bool search_start(Search *search) {
  const Problem *problem = search->problem;
  const Settings *settings = problem->settings;
  Attempt *attempt = &search->best;
  Arena scratch = {.error = search->error};
  Start start = {.problem = problem,
                 .nobj = problem->pairs.nobj,
                 .ndim = settings->ndim,
                 .spanned = settings->ndim,
                 .random = random_stream((uint64_t)settings->seed, 0),
                 .observer = search->observer,
                 .scratch = &scratch};
  if (search->given) copy_doubles(attempt->init, search->given, search->fit.size);
  else start_make(&start, settings->init, attempt->init);
  arena_free(&scratch);
  if (failed(search->error)) return false;
  centre(attempt->init, start.nobj, start.ndim);
  Scaling scaling = best_scaling(&problem->pairs, problem->pairs.delta, problem->pairs.weight,
                                 attempt->init, start.ndim);
  if (!(scaling.stress_scale > 0))
    return fail(
        search->error,
        "the start puts every pair with a positive dissimilarity at one point; give another");
  scale_by(attempt->init, scaling.stress_scale, search->fit.size);
  attempt->spanned = start.spanned;
  attempt->sstress = scaling.sstress;
  return true;
}

bool search_run(Search *search) {
  Fit *fit = &search->fit;
  fit_begin(fit, search->best.init);
  while (fit->stop == STOP_RUNNING) {
    fit_advance(fit);
    search->observer->iteration(0, fit->niter, fit->now.stress);
  }
  search->best.niter = fit->niter;
  search->best.stop = fit->stop;
  search->best.stress = fit->now.stress;
  search->best.x = fit->now.x;
  return true;
}

int64_t search_passes(const Search *search) { return search->fit.objective->passes; }
