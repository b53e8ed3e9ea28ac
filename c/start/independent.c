// An independent start: a random map, annealed on a random schedule (annealer.h).
//
// One fixed schedule would lead most starts to the same minimum, which need not be the lowest. A
// high extra dimension finds most minima soonest, and strong noise finds those that it misses. The
// figures were chosen by trial on some forty community tables of the R packages vegan and ade4.
#include "base/linalg.h"
#include "start/annealer.h"
#include "start/moves.h"

typedef struct {
  int steps, refit_every;
  double momentum, overrelaxation, height[2], noise[2]; // the last two are ranges
} Family;

// Slow annealing refits at each step, since disparities soon go out of date where most pairs are in
// one primary tie. Without a transformation it takes more steps instead.
static const Family FAMILIES[] = {[ANNEAL_SQUEEZED] = {160, 8, 0.95, 1.5, {0.3, 1}, {0, 0.3}},
                                  [ANNEAL_FLAT] = {120, 4, 0.93, 1.5, {0, 0}, {0.1, 0.35}},
                                  [ANNEAL_SLOW] = {200, 1, 0.95, 2, {0.1, 0.5}, {0.08, 0.2}}};
static const Family SLOW_NUMERICAL = {640, 1, 0.95, 1.5, {0.1, 0.9}, {0.05, 0.2}};

static double draw(Random *random, const double range[2]) {
  return range[0] + (range[1] - range[0]) * (1 + random_signed(random)) / 2;
}

static void begin(const Annealer *annealer, const Family *family, AnnealSchedule *schedule) {
  Random *random = annealer->start->random;
  *schedule = (AnnealSchedule){family->steps, .momentum = family->momentum,
                               .overrelaxation = family->overrelaxation,
                               .refit_every = family->refit_every};
  schedule->height = draw(random, family->height);
  schedule->first_noise = draw(random, family->noise);
  for (size_t k = 0; k < annealer->size; k++)
    annealer->x[k] = annealer->spread * random_signed(random);
}

bool start_independent(Start *start, Annealing annealing, double *x) {
  enum { BEGINNING, ANNEALING, REORDERING };
  bool transformed = start->problem->transformed;
  AnnealSchedule *schedule = RESUMABLE(start->resume, AnnealSchedule, 1);
  Annealer annealer;
  if (!schedule || !annealer_init(&annealer, start, start->problem) ||
      (transformed && !annealer_add_disparities(&annealer)))
    return false;
  int *stage = &annealer.at->stage;
  if (*stage == BEGINNING) {
    bool longer = annealing == ANNEAL_SLOW && !transformed;
    begin(&annealer, longer ? &SLOW_NUMERICAL : &FAMILIES[annealing], schedule);
    *stage = ANNEALING;
  }
  if (*stage == ANNEALING && annealer_run(&annealer, *schedule)) *stage = REORDERING;
  bool done =
      *stage == REORDERING && (start->ndim > 1 || transformed || annealer_reorder(&annealer));
  start->passes += annealer.objective->passes;
  if (done) copy_doubles(x, annealer.x, annealer.size);
  return done && join_equal_objects(start, annealer.spread, x);
}
