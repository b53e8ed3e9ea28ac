#include "models/refusals.h"

#include <math.h>
#include <stdio.h>

#include "fit/loss.h"

// What a user can choose. Each is a bit, so that a row of the table can name several.
enum {
  THREE_WAY = 1 << 0,
  UNFOLDING = 1 << 1,
  SPHERE = 1 << 2,
  CLASSICAL = 1 << 3,
  LINEAR = 1 << 4,
  FIX = 1 << 5,
  DIVIDING = 1 << 6,
  ROBUST = 1 << 7,
  INTERVAL = 1 << 8,
  SPLINE = 1 << 9,
  ORDINAL = 1 << 10,
  TERTIARY = 1 << 11,
  WEIGHTS = 1 << 12,
  CERTIFY = 1 << 13,
  FAST = 1 << 14,
  XINIT = 1 << 15,
  INIT = 1 << 16,
  EXACT_LINE = 1 << 17,
  SQUARE_INIT = 1 << 18,
  ITERATION = 1 << 19,
  PLAIN_STEPS = 1 << 20,
  UNIT_SCALE = 1 << 21,
  ONE_DIMENSION = 1 << 22,
  MORE_DIMENSIONS = 1 << 23,
  CONVERT = 1 << 24,
  CHOICES_END = 1 << 25,
  TRANSFORMED = INTERVAL | SPLINE | ORDINAL
};

// clang-format off
static const char *const NAMES[] = {
  "a three-way model", "`--model unfolding`", "`--model sphere`", "`--model classical`",
  "`--constraints`", "`--fix`", "Sammon's or the elastic loss", "a robust loss",
  "`--transform interval`", "`--transform spline`", "`--ordinal`", "tertiary ties", "weights",
  "`--certify`", "`--fast`", "`--xinit`", "`--init`", "`--init exact`",
  "an `--init` other than torgerson or random", "`--starts`, `--accelerate`, `--itmax`, `--eps`",
  "`--no-accelerate`", "`--scale unit`", "`--ndim 1`", "more than one dimension", "`--convert`"};
// clang-format on
_Static_assert(1 << COUNT_OF(NAMES) == CHOICES_END, "each choice has a name, in the same order");

typedef struct {
  unsigned one, other;
  const char *reason;
} Refusal;

static const Refusal REFUSALS[] = {
    {DIVIDING, INTERVAL | SPLINE | TERTIARY,
     "the loss divides by disparities, which could then be zero; fit numerically, or ordinally "
     "with primary or secondary ties"},
    {ROBUST, TRANSFORMED,
     "the loss has a scale in the input's units, which a transformation does not keep; fit "
     "numerically"},
    {UNFOLDING, DIVIDING | ROBUST,
     "its criterion must not depend on the size of the map, and that loss does; give weights "
     "instead"},
    {UNFOLDING, SPLINE | TERTIARY,
     "that freedom would escape the penalty against a collapse; choose ratio, interval, or ordinal "
     "with primary or secondary ties"},
    {UNFOLDING, SQUARE_INIT,
     "that start needs the pairs within the rows and within the columns; choose torgerson or "
     "random"},
    {LINEAR, THREE_WAY | UNFOLDING,
     "the map is projected in the metric of one set of weights, and each subject or row has its "
     "own; keep one"},
    {LINEAR, SPHERE, "a linear function of the variables seldom lies on a sphere; keep one"},
    {SPHERE, ONE_DIMENSION, "a circle needs two dimensions; give --ndim 2 or more"},
    {FIX, LINEAR | SPHERE, "the held points need not meet that constraint; leave it out"},
    {FIX, THREE_WAY,
     "a new object's place depends on the subjects' weights, which coordinates do not fix; fit all "
     "objects together"},
    {FIX, XINIT | INIT, "the new objects start from the map; leave out --init and --xinit"},
    {FIX, UNIT_SCALE, "that would move the map that is held; keep one"},
    {CLASSICAL, WEIGHTS | DIVIDING | ROBUST,
     "its eigenvectors count all pairs alike; leave that out, or fit the plain model"},
    {CLASSICAL, TRANSFORMED, "it takes the dissimilarities as they are; fit numerically"},
    {CLASSICAL, XINIT | INIT | ITERATION, "it has no start and no iterations; leave that out"},
    {CLASSICAL, UNIT_SCALE | LINEAR,
     "its eigenvectors and eigenvalues fix the map; leave that out"},
    {EXACT_LINE, MORE_DIMENSIONS, "it finds the best line; give --ndim 1, or --init anneal"},
    {EXACT_LINE, WEIGHTS,
     "its search over orders counts all pairs alike; give --no-weighted, or --init anneal"},
    {CERTIFY, TRANSFORMED | ROBUST | THREE_WAY | UNFOLDING | SPHERE | LINEAR | FIX | CLASSICAL,
     "its bound holds only for the numerical stress of one matrix with all points free; keep one"},
    {FAST, XINIT | INIT | PLAIN_STEPS, "it chooses its own starts and steps; keep one"},
    {CONVERT, THREE_WAY | UNFOLDING, "a native file holds one square matrix; fit INPUT as it is"},
};

// Options that mean nothing without one choice, and perhaps one of some others.
typedef struct {
  const char *option;
  unsigned needs, and_needs;
  const char *what;
} Need;

static const Need NEEDS[] = {
    {"conditionality", UNFOLDING, UNFOLDING, "--model unfolding"},
    {"penalty-lambda", UNFOLDING, TRANSFORMED,
     "--model unfolding with a transformation other than ratio"},
    {"penalty-omega", UNFOLDING, TRANSFORMED,
     "--model unfolding with a transformation other than ratio"},
    {"penalty-kappa", UNFOLDING, ORDINAL, "--model unfolding with --ordinal"},
    {"loss-scale", ROBUST, ROBUST, "a robust loss such as --loss huber"},
};

typedef struct {
  char text[64];
} Typed;

static Typed typed_if(bool chosen, const char *option, const char *value) {
  Typed typed = {""};
  if (chosen) snprintf(typed.text, sizeof typed.text, "%s%s%s", option, *value ? " " : "", value);
  return typed;
}

static const char *iteration_option(const Settings *s) {
  const Settings usual = settings_default();
  if (s->starts != usual.starts) return "--starts";
  if (s->accelerate && !s->fast) return "--accelerate";
  if (s->itmax && s->itmax != usual.itmax) return "--itmax";
  return s->eps != usual.eps ? "--eps" : "";
}

// A choice as the user typed it, or empty if it was not made.
static Typed typed(const Settings *s, unsigned choice) {
  ChoiceName model = choice_name("model", s->model), loss = choice_name("loss", s->loss),
             init = choice_name("init", s->init);
  bool by_subject = s->model >= MODEL_IDENTITY && s->model <= MODEL_IDIOSCAL;
  switch (choice) {
  case THREE_WAY: return typed_if(by_subject, "--model", model.text);
  case UNFOLDING: return typed_if(s->model == MODEL_UNFOLDING, "--model", model.text);
  case SPHERE: return typed_if(s->model == MODEL_SPHERE, "--model", model.text);
  case CLASSICAL: return typed_if(s->model == MODEL_CLASSICAL, "--model", model.text);
  case LINEAR: return typed_if(s->constraints, "--constraints", "");
  case FIX: return typed_if(s->fix, "--fix", "");
  case DIVIDING: return typed_if(loss_divides(s), "--loss", loss.text);
  case ROBUST: return typed_if(loss_is_robust(s), "--loss", loss.text);
  case INTERVAL: return typed_if(s->transform == TRANSFORM_INTERVAL, "--transform interval", "");
  case SPLINE: return typed_if(s->transform == TRANSFORM_SPLINE, "--transform spline", "");
  case ORDINAL: return typed_if(s->ordinal, "--ordinal", "");
  case TERTIARY: return typed_if(s->ordinal && s->ties == TIES_TERTIARY, "tertiary ties", "");
  case WEIGHTS: return typed_if(s->weighted, "weights", "");
  case CERTIFY: return typed_if(s->certify, "--certify", "");
  case FAST: return typed_if(s->fast, "--fast", "");
  case XINIT: return typed_if(s->xinit, "--xinit", "");
  case INIT:
    return typed_if(s->init || (settings_given(s, "init") && s->model != MODEL_CLASSICAL), "--init",
                    init.text);
  case EXACT_LINE: return typed_if(s->init == INIT_EXACT, "--init", init.text);
  case SQUARE_INIT: return typed_if(s->init && s->init != INIT_RANDOM, "--init", init.text);
  case ITERATION: return typed_if(true, iteration_option(s), "");
  case PLAIN_STEPS: return typed_if(!s->accelerate, "--no-accelerate", "");
  case UNIT_SCALE: return typed_if(s->scale == SCALE_UNIT, "--scale unit", "");
  case ONE_DIMENSION: return typed_if(s->ndim == 1, "--ndim 1", "");
  case MORE_DIMENSIONS: return typed_if(s->ndim > 1, "more than one dimension", "");
  default: return typed_if(s->convert, "--convert", "");
  }
}

static unsigned choices_made(const Settings *settings) {
  unsigned made = 0;
  for (unsigned choice = 1; choice < CHOICES_END; choice *= 2)
    made |= typed(settings, choice).text[0] ? choice : 0;
  return made;
}

// `open` are the choices that INPUT may still make or unmake.
static bool check(const Settings *settings, unsigned open, Error *error) {
  unsigned made = choices_made(settings) & ~open, possible = made | open;
  for (const Refusal *row = REFUSALS; row < REFUSALS + COUNT_OF(REFUSALS); row++) {
    unsigned one = row->one & made, other = row->other & made;
    if (one && other)
      return fail_usage(error, "%s does not work with %s: %s", typed(settings, one & -one).text,
                        typed(settings, other & -other).text, row->reason);
  }
  for (const Need *row = NEEDS; row < NEEDS + COUNT_OF(NEEDS); row++)
    if (settings_given(settings, row->option) &&
        !(row->needs & possible && row->and_needs & possible))
      return fail_usage(error, "--%s is for %s; add that, or leave it out", row->option, row->what);
  return true;
}

bool check_combination(const Settings *settings, Error *error) { return check(settings, 0, error); }

// A native file holds one square matrix, and may carry a loss, a transformation and ndim.
bool check_combination_early(const Settings *settings, Error *error) {
  unsigned open = settings_given(settings, "ndim") ? 0 : ONE_DIMENSION | MORE_DIMENSIONS;
  return check(settings, open | (settings_given(settings, "loss") ? 0 : ROBUST), error);
}

static void print_choices(unsigned choices) {
  for (size_t k = 0; k < COUNT_OF(NAMES); k++)
    if (choices >> k & 1) printf("%s%s", NAMES[k], choices >> k > 1 ? ", " : " | ");
}

void print_refusals(void) {
  puts("| This | Does not work with | Why, and what to do |\n|---|---|---|");
  for (const Refusal *row = REFUSALS; row < REFUSALS + COUNT_OF(REFUSALS); row++) {
    fputs("| ", stdout);
    print_choices(row->one), print_choices(row->other);
    printf("%s |\n", row->reason);
  }
  puts("\n| This | Is only for |\n|---|---|");
  for (const Need *row = NEEDS; row < NEEDS + COUNT_OF(NEEDS); row++)
    printf("| `--%s` | %s |\n", row->option, row->what);
}
