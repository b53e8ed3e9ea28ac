#include "analysis/recipe.h"

#include <math.h>

// The paper's own fit comes first, so that --fast is never above it.
enum { PAPERS_FIT, ACCELERATED_FIT, SMALL_FITS = 6 };
#define FINISHING_EPS 1e-6
#define LARGEST_POWER 4 // of the weights, for single precision

bool has_quick_method(const Settings *settings) {
  bool ordinal = settings->ordinal && settings->ties != TIES_TERTIARY && !settings->loss;
  return (ordinal || settings->transform == TRANSFORM_RATIO) && !settings->fix &&
         !(fabs(settings->weight_power) > LARGEST_POWER);
}

static bool is_small_and_fast(const Problem *problem) {
  return problem->settings->fast && !problem->held && problem->pairs.nobj <= SMALL_FOR_FAST;
}

int recipe_count(const Problem *problem) {
  return is_small_and_fast(problem) ? SMALL_FITS : problem->settings->starts;
}

Recipe recipe_for(const Problem *problem, int index) {
  const Settings *settings = problem->settings;
  bool seeded = settings->init == INIT_ANNEAL || settings->init == INIT_PIVOT;
  Recipe recipe = {!index || seeded ? settings->init : INIT_RANDOM,
                   .rules = {settings->itmax, settings->eps, settings->accelerate}};
  if (is_small_and_fast(problem)) {
    recipe.init = index <= ACCELERATED_FIT ? INIT_TORGERSON : INIT_ANNEAL;
    recipe.rules.accelerate = index != PAPERS_FIT;
  } else if (settings->fast) {
    recipe.fast = has_quick_method(settings) && is_triangle(&problem->pairs);
    if (most_are_missing(problem->pairs.nobj, problem->ndat)) recipe.init = INIT_PIVOT;
    if (recipe.fast && !settings_given(settings, "eps") && !settings->certify)
      recipe.rules.eps = FINISHING_EPS;
  }
  return recipe;
}
