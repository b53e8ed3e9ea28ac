// A start that shares nothing with any other: a random map, annealed on a random schedule.
//
// One fixed schedule would lead most starts to the same minimum, which need not be the lowest. A
// high extra dimension finds most maps soonest, while strong kicks reach those that it passes by.
// The figures were chosen by trial on some forty community tables of the R packages vegan and ade4.
#include "base/linalg.h"
#include "start/annealer.h"
#include "start/moves.h"

typedef struct {
  int steps, refit_every;
  double momentum, overshoot, height[2], kick[2]; // the last two are ranges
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

static void begin(const Motion *motion, const Family *family, AnnealSchedule *schedule) {
  Random *random = motion->start->random;
  *schedule = (AnnealSchedule){family->steps, .momentum = family->momentum,
                               .overshoot = family->overshoot, .refit_every = family->refit_every};
  schedule->height = draw(random, family->height);
  schedule->first_kick = draw(random, family->kick);
  for (size_t k = 0; k < motion->size; k++) motion->x[k] = motion->spread * random_signed(random);
}

bool start_independent(Start *start, Annealing annealing, double *x) {
  enum { BEGINNING, ANNEALING, REORDERING };
  bool transformed = start->problem->transformed;
  AnnealSchedule *schedule = RESUMABLE(start->resume, AnnealSchedule, 1);
  Motion motion;
  if (!schedule || !motion_init(&motion, start, start->problem) ||
      (transformed && !motion_add_disparities(&motion)))
    return false;
  int *stage = &motion.at->stage;
  if (*stage == BEGINNING) {
    bool longer = annealing == ANNEAL_SLOW && !transformed;
    begin(&motion, longer ? &SLOW_NUMERICAL : &FAMILIES[annealing], schedule);
    *stage = ANNEALING;
  }
  if (*stage == ANNEALING && motion_run(&motion, *schedule)) *stage = REORDERING;
  bool done = *stage == REORDERING && (start->ndim > 1 || transformed || motion_reorder(&motion));
  start->passes += motion.objective->passes;
  if (done) copy_doubles(x, motion.x, motion.size);
  return done && join_equal_objects(start, motion.spread, x);
}
