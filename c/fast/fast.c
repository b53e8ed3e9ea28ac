#include "fast/fast.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "fast/arrange.h"
#include "fast/place.h"
#include "fast/polish.h"
#include "fast/relocate.h"
#include "fast/sgd.h"

enum { ROUGH_SAMPLE = 1 << 14, FINE_SAMPLE = 1 << 18, BLOCKS_AT_ONCE = 512 };
enum { SQUEEZING_ROUNDS = 600, FIRST_DECAY = 400, SECOND_DECAY = 1000, LONGEST_DECAY = 8000 };
enum {
  FEW_LANDMARKS = 1024
}; // a thorough search costs little here, and little beside the rest on large data
enum { TRIAL_PASSES = 6, MOST_PASSES = 300 };
#define FIRST_PRESSURE 0.05
// The objects of a block share their noise, so larger steps melt the map for good, and a large core
// sooner. Far objects need the larger steps all the same.
#define HIGH_RATE 0.17
#define MEDIUM_RATE 0.11
enum { MEDIUM_RATE_FROM = 2560 }; // objects in the core
#define LOW_RATE 0.02
#define WORTH_DECAYING 1e-3 // share of stress that a cooling must gain for another to follow
#define CONVERGED 1e-5      // the same for a pass
#define UNCONVERGED 5e-3    // share of stress that a few exact passes must not gain
#define FAR_MEAN_DELTA 4    // times the mean

typedef enum { ARRANGING, SQUEEZING, DECAYING, DECAYING_AGAIN, POLISHING, PLACING, DONE } Stage;

typedef struct {
  int stage, steps;         // the stages that have been run
  int pilot_blocks, placed; // blocks
  int rounds, decay_rounds; // so far; and of the next cooling
  double stress;
} Progress;

typedef struct {
  const FastProblem *fast;
  Start *start;
  Progress *at;
  FastOutcome *outcome;
  float *kept; // the core's coordinates after the last stage
  Landmarks landmarks;
  Map map;
  Alike alike;
  PairSample rough, fine;
  int *place; // per object: in the core, or -1
  bool has_far_objects;
} Run;

// Each use has its own stream, so a resumed run need not repeat the draws before it.
static Random stream_for(const Run *run, int use) {
  return random_stream(run->start->random->state, (uint64_t)use);
}

static bool has_far_objects(const float *mean_delta, int nobj) {
  double total = 0, most = 0;
  for (int i = 0; i < nobj; i++) total += mean_delta[i], most = MAX(most, mean_delta[i]);
  return most * nobj > FAR_MEAN_DELTA * total;
}

// Outliers and heavy tails settle slowly: they are cooled again and again, for as long as it helps.
static bool decay_and_judge(Run *run) {
  Progress *at = run->at;
  const Observer *observer = run->fast->observer;
  int rounds = at->stage == DECAYING ? FIRST_DECAY : at->decay_rounds;
  Polished polished;
  if (!sgd_decay(&run->map, rounds, LOW_RATE, observer) ||
      !polish(&run->map, TRIAL_PASSES, 0, observer, run->start->scratch->error, &polished))
    return false;
  double stress = run->map.table ? disparity_table_refit(&run->map, true) : polished.after;
  bool again =
      at->stage == DECAYING
          ? polished.before - polished.after > UNCONVERGED * polished.after || run->has_far_objects
          : stress < (1 - WORTH_DECAYING) * at->stress && rounds < LONGEST_DECAY;
  // What is slow to settle here is the bending of the whole map, which polishing does sooner.
  again &= !is_capped(&run->rough);
  if (at->stage == DECAYING_AGAIN && stress > at->stress)
    memcpy(run->map.x, run->kept, run->map.size * sizeof(float));
  at->rounds += rounds, at->stress = stress;
  at->decay_rounds = at->stage == DECAYING ? SECOND_DECAY : 2 * rounds;
  at->stage = again ? DECAYING_AGAIN : POLISHING;
  return true;
}

// Where the core is only a sample, what a longer squeeze gains is lost in the sampling.
static bool is_brief(const Run *run) {
  return run->landmarks.count < run->fast->nobj && !run->has_far_objects;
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
    if (!arrange(map, map->table ? &run->rough : NULL,
                 run->fast->nobj <= FEW_LANDMARKS || run->fast->nobj > DRAWN_LANDMARKS, observer,
                 error))
      return false;
    break;
  case SQUEEZING:
    if (!squeeze(map, rounds, FIRST_PRESSURE, observer)) return false;
    run->at->rounds += rounds;
    break;
  case POLISHING:
    if (!relocate(map, observer, error)) return false;
    join_equals(&run->alike, map);
    if (!polish(map, MOST_PASSES, CONVERGED, observer, error, &polished)) return false;
    break;
  default: return decay_and_judge(run);
  }
  run->at->stage++;
  return true;
}

// The core is too small to share, and unlike nodes would round it to different maps. So the first
// rank fits it.
static bool broadcast_stage(Run *run) {
  Ranks ranks = ranks_of(run->fast);
  if (ranks_any(ranks, !ranks.own && !fit_stage(run))) return false;
  ranks_broadcast(ranks, 0, run->at, sizeof *run->at);
  ranks_broadcast(ranks, 0, run->map.x, run->map.size * sizeof(float));
  return true;
}

// Until it is placed, an object stands with one of the core that has the same nearest probe.
static void sketch(const Run *run, double *x) {
  const Landmarks *landmarks = &run->landmarks;
  const uint8_t *nearest = run->outcome->pilot.nearest;
  size_t nobj = (size_t)run->fast->nobj;
  int deputy[PROBES] = {0};
  for (int k = 0; k < landmarks->count; k++) deputy[nearest[landmarks->objects[k]]] = k;
  for (size_t i = (size_t)run->at->placed * BLOCK_SIZE; i < nobj; i++)
    for (int dim = 0; dim < run->map.ndim; dim++)
      x[(size_t)dim * nobj + i] = *map_at(
          &run->map, run->kept, run->place[i] >= 0 ? run->place[i] : deputy[nearest[i]], dim);
}

static bool place_all(Run *run, double *x) {
  const FastProblem *fast = run->fast;
  Progress *at = run->at;
  int blocks = (fast->nobj + BLOCK_SIZE - 1) / BLOCK_SIZE;
  Placing placing = {&run->map, &run->alike, run->place, .misfit = run->outcome->misfit};
  placing.x = x;
  if (run->map.table) disparity_table_refit(&run->map, true);
  if (!placing_init(&placing, run->start->scratch, fast)) return false;
  // A core that is all objects has their dissimilarities already, and is done in one go.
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
  return true;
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
  run->place = NEW(arena, int, fast->nobj);
  if (!run->place) return false;
  run->outcome->misfit = pilot->mean_delta + fast->nobj;
  run->outcome->mapped = run->at->stage > ARRANGING;
  if (!pilot_measure(fast, *pilot, stream_for(run, 0), &run->at->pilot_blocks, arena->error) ||
      !draw_landmarks(&run->landmarks, arena, fast, *pilot, stream_for(run, 1)) ||
      !alike_init(&run->alike, arena, &run->landmarks, *pilot) ||
      !map_init(&run->map, arena, &run->landmarks, fast->ndim))
    return false;
  for (int i = 0; i < fast->nobj; i++) run->place[i] = -1;
  for (int k = 0; k < run->landmarks.count; k++) run->place[run->landmarks.objects[k]] = k;
  run->has_far_objects = has_far_objects(pilot->mean_delta, fast->nobj);
  run->map.learning_rate =
      run->landmarks.count >= MEDIUM_RATE_FROM && !run->has_far_objects ? MEDIUM_RATE : HIGH_RATE;
  memcpy(run->map.x, run->kept, run->map.size * sizeof(float));
  size_t fine = MIN(FINE_SAMPLE, triangle_size(run->landmarks.count));
  return !fast->ordinal || (pair_sample_init(&run->rough, arena, &run->landmarks, ROUGH_SAMPLE,
                                             fast->primary, stream_for(run, 2)) &&
                            pair_sample_init(&run->fine, arena, &run->landmarks, fine,
                                             fast->primary, stream_for(run, 3)) &&
                            disparity_table_init(&run->map, arena, &run->rough, &run->fine));
}

bool fast_map(const FastProblem *fast, Start *start, double *x, FastOutcome *outcome) {
  Run run = {.fast = fast, .start = start, .outcome = outcome};
  if (!prepare(&run)) return false;
  bool going = true;
  while (going && run.at->stage < PLACING && (going = broadcast_stage(&run))) {
    memcpy(run.kept, run.map.x, run.map.size * sizeof(float));
    run.at->steps++;
    going = !start_pauses(start, "fitting the core");
  }
  // A start needs no shares of stress, so a core that is all objects has nothing left to do.
  going = going && ((start->rough && run.landmarks.count == fast->nobj) || place_all(&run, x));
  outcome->mapped = run.at->stage > ARRANGING;
  outcome->passes = 1 + run.at->rounds / run.landmarks.blocks;
  sketch(&run, x);
  return going;
}

bool start_fast(Start *start, double *x) {
  const Problem *problem = start->problem;
  FastProblem fast = {.picking = {&problem->pairs, 1, problem->pairs.weight ? 1 : 0, true},
                      .labels = problem->labels,
                      .nobj = start->nobj,
                      .ndim = start->ndim,
                      .weighted = problem->pairs.weight,
                      .ordinal = problem->transformed,
                      .primary = problem->settings->ties == TIES_PRIMARY,
                      .observer = start->observer};
  FastOutcome outcome = {0};
  start->rough = true;
  bool done = fast_map(&fast, start, x, &outcome);
  start->passes += done ? outcome.passes : 0;
  return done;
}
