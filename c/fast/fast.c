#include "fast/fast.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "fast/arrange.h"
#include "fast/held.h"
#include "fast/least.h"
#include "fast/place.h"
#include "fast/polish.h"
#include "fast/relocate.h"
#include "fast/sgd.h"

enum { SMALL_SAMPLE = 1 << 14, LARGE_SAMPLE = 1 << 18, BLOCKS_AT_ONCE = 512 };
enum { SQUEEZING_ROUNDS = 600, FIRST_DECAY = 400, SECOND_DECAY = 1000, LONGEST_DECAY = 8000 };
// The start is searched thoroughly where that is cheap: on so few objects, or beside placing many.
enum { FEW_LANDMARKS = 1024 };
enum { TRIAL_PASSES = 6, MOST_PASSES = 300 };
#define FIRST_PENALTY 0.05
// Learning rates. The landmarks of a block share their gradient noise, and too high a rate destroys
// the map's arrangement, sooner with many landmarks. Outliers need the high rate all the same.
#define HIGH_RATE 0.17
#define MEDIUM_RATE 0.11
enum { MEDIUM_RATE_FROM = 2560 }; // landmarks
#define LOW_RATE 0.02
#define WORTH_DECAYING 1e-3 // relative fall in stress for which a decay is repeated
#define CONVERGED 1e-5      // relative fall in an L-BFGS step that ends the polishing
#define UNCONVERGED 5e-3    // relative fall in TRIAL_PASSES that calls for a second decay
#define OUTLYING 4          // an outlier's mean dissimilarity, over that of all objects

typedef enum { ARRANGING, SQUEEZING, DECAYING, DECAYING_AGAIN, POLISHING, PLACING, DONE } Stage;

typedef struct {
  int stage, steps;         // the next stage; how many have been run
  int pilot_blocks, placed; // blocks
  int rounds, decay_rounds; // of SGD: so far, and in the next decay
  double stress;
} Progress;

typedef struct {
  const FastProblem *fast;
  Start *start;
  Progress *at;
  FastOutcome *outcome;
  float *kept; // the landmarks' coordinates after the last stage
  Landmarks landmarks;
  Map map;
  Alike alike;
  PairSample small, large;
  int *landmark; // per object: its index among the landmarks, or -1
  int *equal;    // as from find_equal_held, or NULL
  bool has_outliers;
} Run;

// Each use has its own stream, so a resumed run need not repeat the draws before it.
static Random stream_for(const Run *run, int use) {
  return random_stream(run->start->random->state, (uint64_t)use);
}

static bool has_outliers(const float *mean_delta, int nobj) {
  double total = 0, most = 0;
  for (int i = 0; i < nobj; i++) total += mean_delta[i], most = MAX(most, mean_delta[i]);
  return most * nobj > OUTLYING * total;
}

// Of the pairs. Those of two held objects add a constant to the landmarks' stress.
static double fitted_share(const FastProblem *fast) {
  double held = fast->held ? (double)fast->held->count / fast->nobj : 0;
  return 1 - held * held;
}

// Runs SGD with a decaying learning rate, and chooses the next stage. Outliers and heavy tails
// converge slowly, so the decay is repeated, twice as long each time, while stress falls.
static bool decay_stage(Run *run) {
  Progress *at = run->at;
  const Observer *observer = run->fast->observer;
  int rounds = at->stage == DECAYING ? FIRST_DECAY : at->decay_rounds;
  Polished polished;
  if (!sgd_decay(&run->map, rounds, LOW_RATE, observer) ||
      !polish(&run->map, TRIAL_PASSES, 0, observer, run->start->scratch->error, &polished))
    return false;
  double stress = run->map.table ? disparity_table_refit(&run->map, true) : polished.after;
  bool again = at->stage == DECAYING
                   ? polished.before - polished.after >
                             UNCONVERGED * fitted_share(run->fast) * polished.after ||
                         run->has_outliers
                   : stress < (1 - WORTH_DECAYING * fitted_share(run->fast)) * at->stress &&
                         rounds < LONGEST_DECAY;
  // With a large tie at the top, only the map's bending is slow, and L-BFGS does that sooner.
  again &= !is_capped(&run->small);
  if (at->stage == DECAYING_AGAIN && stress > at->stress)
    memcpy(run->map.x, run->kept, run->map.size * sizeof(float));
  at->rounds += rounds, at->stress = stress;
  at->decay_rounds = at->stage == DECAYING ? SECOND_DECAY : 2 * rounds;
  at->stage = again ? DECAYING_AGAIN : POLISHING;
  return true;
}

// If the landmarks are only a sample, a longer squeeze gains less than the sampling error.
static bool is_brief(const Run *run) {
  return run->landmarks.count < run->fast->nobj && !run->has_outliers;
}

static bool fit_stage(Run *run) {
  int rounds = is_brief(run) ? SQUEEZING_ROUNDS / 2 : SQUEEZING_ROUNDS;
  Map *map = &run->map;
  const Observer *observer = run->fast->observer;
  Error *error = run->start->scratch->error;
  Polished polished;
  map->random = stream_for(run, 10 + run->at->steps);
  switch (run->at->stage) {
  case ARRANGING:
    if (run->fast->held
            ? !arrange_around_held(map, run->fast, run->equal, error)
            : !arrange(map, map->table ? &run->small : NULL,
                       run->fast->nobj <= FEW_LANDMARKS || run->fast->nobj > DRAWN_LANDMARKS,
                       observer, error))
      return false;
    break;
  case SQUEEZING:
    if (!squeeze(map, rounds, FIRST_PENALTY, observer)) return false;
    run->at->rounds += rounds;
    break;
  case POLISHING:
    if (!relocate(map, observer, error)) return false;
    join_equals(&run->alike, map);
    if (!polish(map, MOST_PASSES, CONVERGED * fitted_share(run->fast), observer, error, &polished))
      return false;
    break;
  default: return decay_stage(run);
  }
  run->at->stage++;
  return true;
}

// The first rank alone fits the landmarks: they are too few to divide, and different CPUs would
// round their way to different maps.
static bool broadcast_stage(Run *run) {
  Ranks ranks = ranks_of(run->fast);
  if (ranks_any(ranks, !ranks.own && !fit_stage(run))) return false;
  ranks_broadcast(ranks, 0, run->at, sizeof *run->at);
  ranks_broadcast(ranks, 0, run->map.x, run->map.size * sizeof(float));
  return true;
}

// Gives each object that is not yet placed the coordinates of a landmark with its nearest probe.
static void fill_unplaced(const Run *run, double *x) {
  const Landmarks *landmarks = &run->landmarks;
  const uint8_t *nearest = run->outcome->pilot.nearest;
  size_t nobj = (size_t)run->fast->nobj;
  int landmark_near[PROBES] = {0};
  for (int k = 0; k < landmarks->count; k++) landmark_near[nearest[landmarks->objects[k]]] = k;
  for (size_t i = (size_t)run->at->placed * BLOCK_SIZE; i < nobj; i++)
    for (int dim = 0; dim < run->map.ndim; dim++)
      x[(size_t)dim * nobj + i] =
          *map_at(&run->map, run->kept,
                  run->landmark[i] >= 0 ? run->landmark[i] : landmark_near[nearest[i]], dim);
  for (size_t i = 0; i < nobj; i++)
    for (int dim = 0; is_held(run->fast, (int)i) && dim < run->map.ndim; dim++)
      x[(size_t)dim * nobj + i] = held_coordinate(run->fast, (int)i, dim);
}

static bool place_all(Run *run, double *x) {
  const FastProblem *fast = run->fast;
  Progress *at = run->at;
  int blocks = (fast->nobj + BLOCK_SIZE - 1) / BLOCK_SIZE;
  Placing placing = {&run->map, &run->alike, run->landmark, run->equal,
                     .misfit = run->outcome->misfit};
  placing.x = x;
  if (run->map.table) disparity_table_refit(&run->map, true);
  if (!placing_init(&placing, run->start->scratch, fast)) return false;
  // If every object is a landmark, the tiles already hold all dissimilarities.
  bool whole = run->landmarks.count == fast->nobj;
  placing.measuring.known = whole ? &run->landmarks : NULL;
  Filled *filled = NEW(run->start->scratch, Filled, fast->ndim + 1);
  Error *error = run->start->scratch->error;
  if (!filled) return false;
  filled[fast->ndim] = (Filled){placing.misfit, sizeof *placing.misfit};
  for (int dim = 0; dim < fast->ndim; dim++)
    filled[dim] = (Filled){x + (size_t)dim * (size_t)fast->nobj, sizeof *x};
  while (at->placed < blocks) {
    int end = MIN(blocks, at->placed + BLOCKS_AT_ONCE * ranks_count(ranks_of(fast)));
    if (whole ? !measure_blocks(&placing.measuring, run->landmarks.objects, fast->nobj, at->placed,
                                end, error)
              : !measure_shared_blocks(&placing.measuring, at->placed, end, filled, fast->ndim + 1,
                                       error))
      return false;
    at->placed = end;
    char line[64];
    snprintf(line, sizeof line, "placing the objects: %d%%", (int)(100.0 * end / blocks));
    if (end < blocks && start_pauses(run->start, line)) return false;
  }
  return !fast->held || score_held(&run->map, fast, placing.misfit, error);
}

static bool prepare_table(Run *run) {
  const FastProblem *fast = run->fast;
  Arena *arena = run->start->scratch;
  size_t large = MIN(LARGE_SAMPLE, triangle_size(run->landmarks.count));
  if ((fast->spline &&
       !find_least(fast, run->outcome->pilot, &run->outcome->least, arena->error)) ||
      !pair_sample_init(&run->small, arena, &run->landmarks, SMALL_SAMPLE, fast->primary,
                        stream_for(run, 2)) ||
      !pair_sample_init(&run->large, arena, &run->landmarks, large, fast->primary,
                        stream_for(run, 3)))
    return false;
  run->small.spline = run->large.spline = fast->spline;
  run->small.least = run->large.least = run->outcome->least;
  return disparity_table_init(&run->map, arena, &run->small, &run->large);
}

static bool prepare(Run *run) {
  const FastProblem *fast = run->fast;
  ResumeState *resume = run->start->resume;
  Arena *arena = run->start->scratch;
  Pilot *pilot = &run->outcome->pilot;
  run->at = RESUMABLE(resume, Progress, 1);
  pilot->mean_delta = RESUMABLE(resume, float, 2 * (size_t)fast->nobj);
  pilot->nearest = RESUMABLE(resume, uint8_t, fast->nobj);
  run->kept =
      RESUMABLE(resume, float,
                (size_t)(MIN(fast->nobj, MOST_LANDMARKS) + BLOCK_SIZE) * (size_t)(fast->ndim + 1));
  run->landmark = NEW(arena, int, fast->nobj);
  if (!run->landmark) return false;
  run->outcome->misfit = pilot->mean_delta + fast->nobj;
  run->outcome->mapped = run->at->stage > ARRANGING;
  if (!pilot_measure(fast, *pilot, stream_for(run, 0), &run->at->pilot_blocks, arena->error) ||
      !draw_landmarks(&run->landmarks, arena, fast, *pilot, stream_for(run, 1)) ||
      !alike_init(&run->alike, arena, &run->landmarks, *pilot) ||
      !map_init(&run->map, arena, &run->landmarks, fast->ndim))
    return false;
  for (int i = 0; i < fast->nobj; i++) run->landmark[i] = -1;
  for (int k = 0; k < run->landmarks.count; k++) run->landmark[run->landmarks.objects[k]] = k;
  run->has_outliers = has_outliers(pilot->mean_delta, fast->nobj);
  run->map.learning_rate =
      run->landmarks.count >= MEDIUM_RATE_FROM && !run->has_outliers ? MEDIUM_RATE : HIGH_RATE;
  memcpy(run->map.x, run->kept, run->map.size * sizeof(float));
  if (fast->held)
    return (run->equal = find_equal_held(arena, fast, *pilot)) &&
           hold_landmarks(&run->map, &run->landmarks, arena, fast, *pilot);
  return !fast->transformed || prepare_table(run);
}

bool fast_map(const FastProblem *fast, Start *start, double *x, FastOutcome *outcome) {
  Run run = {.fast = fast, .start = start, .outcome = outcome};
  if (!prepare(&run)) return false;
  bool going = true;
  while (going && run.at->stage < PLACING && (going = broadcast_stage(&run))) {
    memcpy(run.kept, run.map.x, run.map.size * sizeof(float));
    run.at->steps++;
    going = !start_pauses(start, "fitting the landmarks");
  }
  // If every object is a landmark, placing only finds the misfits, which a start does not need.
  going = going && ((start->rough && run.landmarks.count == fast->nobj) || place_all(&run, x));
  outcome->mapped = run.at->stage > ARRANGING;
  outcome->passes = 1 + run.at->rounds / run.landmarks.blocks;
  fill_unplaced(&run, x);
  return going;
}

bool start_fast(Start *start, double *x) {
  const Problem *problem = start->problem;
  FastProblem fast = {.picking = {&problem->pairs, 1, problem->pairs.weight ? 1 : 0, true},
                      .labels = problem->labels,
                      .nobj = start->nobj,
                      .ndim = start->ndim,
                      .weighted = problem->pairs.weight,
                      .transformed = problem->transformed,
                      .primary = problem->settings->ties == TIES_PRIMARY,
                      .observer = start->observer};
  FastOutcome outcome = {0};
  start->rough = true;
  bool done = fast_map(&fast, start, x, &outcome);
  start->passes += done ? outcome.passes : 0;
  return done;
}
