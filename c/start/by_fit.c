// A fit that is part of a start. It restarts from its map every RESTART_EVERY iterations, so that a
// pause there need keep nothing else.
#include "start/by_fit.h"

#include "base/linalg.h"

enum { RESTART_EVERY = 40 }; // iterations

bool start_by_fit(Start *start, Objective *objective, StopCriteria criteria, double *x,
                  double *stress) {
  int outer_blocks = start->resume->asked, *niter = RESUMABLE(start->resume, int, 1);
  Arena arena = {.error = start->scratch->error};
  Fit fit;
  bool over = false, going = niter && fit_init(&fit, &arena, objective, criteria);
  objective->laplacian.observer = start->observer;
  while (going) {
    fit.criteria.itmax = MIN(RESTART_EVERY, criteria.itmax - *niter);
    going = fit_begin(&fit, x, objective->transformed);
    while (going && fit.stop == STOP_RUNNING)
      going = !should_abandon(start->observer) && fit_advance(&fit);
    if (!going) break;
    copy_doubles(x, fit.now.x, fit.size);
    *stress = fit.now.stress, *niter += fit.niter;
    over = fit.stop != STOP_ITMAX || *niter >= criteria.itmax;
    going = !over && !start_pauses(start, "fitting the start");
  }
  start->passes += objective->passes, objective->passes = 0;
  arena_free(&arena);
  if (over) resume_forget(start->resume, outer_blocks);
  return over;
}
