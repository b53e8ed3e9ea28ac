#include "fit/escape.h"

#include <math.h>

#include "base/linalg.h"
#include "base/random.h"
#include "fit/walk.h"
#include "parallel/sort.h"

// Lengths are in the problem's units, in which the largest dissimilarity is about 1.
#define COINCIDENT 1e-12
#define LEAST_APART 1e-6
#define NUDGE 1e-9
#define PERTURBATION 1e-3
#define SAME_RADIUS 1e-11
// A slow fit may stop so many eps above its minimum. Only a larger fall means another minimum.
#define SLOW_END 1e4
#define LEAST_FALL 1e-9
enum { ALWAYS_PERTURBED = 5000, TRIAL_STEPS = 150 }; // the first in pairs

// Objects that a symmetry exchanges, or that coincide, are equally far from the centre. Copies of
// one object, at a dissimilarity of 0, belong together and do not count.
static bool looks_symmetric(const Fit *fit, const double *x, Arena *arena) {
  const Pairs *pairs = &fit->objective->problem->pairs;
  size_t n = (size_t)pairs->nobj;
  double *centred = NEW(arena, double, fit->size);
  Keyed radii;
  if (!keyed_new(arena, n, &radii)) return false;
  copy_doubles(centred, x, fit->size);
  centre(centred, pairs->nobj, fit->objective->ndim);
  for (size_t i = 0; i < n; i++) {
    double square = 0;
    for (size_t k = i; k < fit->size; k += n) square += centred[k] * centred[k];
    radii.key[i] = key_of(sqrt(square)), radii.position[i] = (uint32_t)i;
  }
  if (!sort_keyed(arena->error, radii, n)) return false;
  double close = MIN(SAME_RADIUS, 1e-3 / (double)n / (double)n); // rare by chance
  for (size_t k = 1; k < n; k++) {
    if (value_of(radii.key[k]) - value_of(radii.key[k - 1]) > close) continue;
    size_t at = pair_position(pairs, pair_of((int)radii.position[k], (int)radii.position[k - 1]));
    if (at == pairs->count) return true;
    PairValue value = pair_value(pairs, at);
    if (value.delta > 0 || value.weight == 0) return true;
  }
  return false;
}

typedef struct {
  const PairValues *value;
  double scale;
} Targets;

static Sums count_coincident(void *context, const Batch *batch) {
  const Targets *targets = context;
  const double *value = view_array(&batch->view, targets->value);
  double count = 0;
  for (int k = 0; k < batch->count; k++)
    count +=
        batch->distance[k] < COINCIDENT && targets->scale * value[batch->first + k] > LEAST_APART;
  return (Sums){{count}};
}

static bool has_coincident_points(const Fit *fit) {
  const Pairs *pairs = &fit->objective->problem->pairs;
  Disparities *disparities = fit->objective->disparities;
  Targets targets = {pairs->delta, 1};
  if (disparities) {
    disparities_reset(disparities);
    disparities_fit(disparities, fit->now.x, fit->objective->ndim);
    pairs = disparities->sweep.pairs;
    targets = (Targets){as_values(disparities->fit), disparities->scale};
  }
  return walk_pairs(pairs, fit->now.x, fit->objective->ndim, count_coincident, &targets).of[0] > 0;
}

static void perturb(const Fit *fit, double size, double *x) {
  const Problem *problem = fit->objective->problem;
  Random random = random_stream((uint64_t)fit->niter, 4);
  for (size_t k = 0; k < fit->size; k++) {
    bool held = problem->held && problem->held[k % (size_t)problem->pairs.nobj];
    x[k] = fit->now.x[k] + (held ? 0 : size * random_signed(&random));
  }
  copy_doubles(x + fit->size, fit->now.x + fit->size, fit->length - fit->size);
  fit_project(fit, x);
}

// Refits a perturbed copy. The fit moves there only if that ends clearly lower.
static bool try_perturbed(Fit *fit, double *x, const Observer *observer, Arena *arena) {
  double goal = fit->now.stress - fmax(LEAST_FALL, SLOW_END * fit->criteria.eps);
  Fit trial;
  if (goal <= 0) return true;
  if (!fit_init(&trial, arena, fit->objective, (StopCriteria){TRIAL_STEPS, 1e-14, true}))
    return false;
  perturb(fit, PERTURBATION, x);
  if (!fit_move_to(&trial, x)) return false;
  while (trial.stop == STOP_RUNNING) {
    observe_work(observer, "testing the minimum");
    if (should_abandon(observer) || !fit_advance(&trial)) return false;
  }
  return !(trial.now.stress < goal) || fit_move_to(fit, trial.now.x);
}

static bool escape(Fit *fit, const double *start, const Observer *observer, Arena *arena) {
  bool free_points =
      fit->objective->operations == &PLAIN_OPERATIONS; // a constraint may make points coincide
  bool doubtful = fit->objective->problem->ndat <= ALWAYS_PERTURBED ||
                  (free_points &&
                   (looks_symmetric(fit, start, arena) || looks_symmetric(fit, fit->now.x, arena)));
  double *x = NEW(arena, double, fit->length);
  if (!x || !doubtful) return x != NULL;
  if (!free_points || !has_coincident_points(fit)) return try_perturbed(fit, x, observer, arena);
  perturb(fit, NUDGE, x);
  return fit_move_to(fit, x);
}

bool fit_escape(Fit *fit, const double *start, const Observer *observer, Error *error) {
  Arena arena = {.error = error};
  Objective *objective = fit->objective;
  int64_t passes = objective->passes;
  bool done = escape(fit, start, observer, &arena);
  objective->checks += objective->passes - passes;
  objective->passes = passes;
  arena_free(&arena);
  return done;
}
