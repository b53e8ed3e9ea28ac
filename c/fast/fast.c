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
enum { SQUEEZING_ROUNDS = 600, FIRST_COOLING = 400, SECOND_COOLING = 1000, LONGEST_COOLING = 8000 };
enum {
  CHEAP_CORE = 1024
}; // a thorough search costs little here, and little beside the rest on large data
enum { TRIAL_PASSES = 6, MOST_PASSES = 300 };
#define FIRST_PRESSURE 0.05
// The objects of a block share their noise, so larger steps melt the map for good, and a large core
// sooner. Far objects need the larger steps all the same.
#define WARM 0.17
#define MILD 0.11
enum { MILD_FROM = 2560 }; // objects in the core
#define COLD 0.02
#define WORTH_COOLING 1e-3 // share of stress that a cooling must gain for another to follow
#define SETTLED 1e-5       // the same for a pass
#define UNSETTLED 5e-3     // share of stress that a few exact passes must not gain
#define FAR_REACH 4        // times the mean

typedef enum { ARRANGING, SQUEEZING, COOLING, COOLING_AGAIN, POLISHING, PLACING, DONE } Stage;

typedef struct {
  int stage, steps;     // the stages that have been run
  int surveyed, placed; // blocks
  int rounds, cooling;  // so far; and of the next cooling
  double stress;
} Progress;

typedef struct {
  const Quick *quick;
  Start *start;
  Progress *at;
  FastOutcome *outcome;
  float *kept; // the core's coordinates after the last stage
  Core core;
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

static bool has_far_objects(const float *reach, int nobj) {
  double total = 0, most = 0;
  for (int i = 0; i < nobj; i++) total += reach[i], most = MAX(most, reach[i]);
  return most * nobj > FAR_REACH * total;
}

// Outliers and heavy tails settle slowly: they are cooled again and again, for as long as it helps.
static bool cool_and_judge(Run *run) {
  Progress *at = run->at;
  const Observer *observer = run->quick->observer;
  int rounds = at->stage == COOLING ? FIRST_COOLING : at->cooling;
  Polished polished;
  if (!cool(&run->map, rounds, COLD, observer) ||
      !polish(&run->map, TRIAL_PASSES, 0, observer, run->start->scratch->error, &polished))
    return false;
  double stress = run->map.order ? order_refit(&run->map, true) : polished.after;
  bool again =
      at->stage == COOLING
          ? polished.before - polished.after > UNSETTLED * polished.after || run->has_far_objects
          : stress < (1 - WORTH_COOLING) * at->stress && rounds < LONGEST_COOLING;
  // What is slow to settle here is the bending of the whole map, which polishing does sooner.
  again &= !is_capped(&run->rough);
  if (at->stage == COOLING_AGAIN && stress > at->stress)
    memcpy(run->map.x, run->kept, run->map.size * sizeof(float));
  at->rounds += rounds, at->stress = stress;
  at->cooling = at->stage == COOLING ? SECOND_COOLING : 2 * rounds;
  at->stage = again ? COOLING_AGAIN : POLISHING;
  return true;
}

// Where the core is only a sample, what a longer squeeze gains is lost in the sampling.
static bool is_brief(const Run *run) {
  return run->core.count < run->quick->nobj && !run->has_far_objects;
}

static bool fit_stage(Run *run) {
  int rounds = is_brief(run) ? SQUEEZING_ROUNDS / 2 : SQUEEZING_ROUNDS;
  Map *map = &run->map;
  const Observer *observer = run->quick->observer;
  Error *error = run->start->scratch->error;
  Polished polished;
  map->random = stream_for(run, 10 + run->at->steps);
  switch (run->at->stage) {
  case ARRANGING:
    if (!arrange(map, map->order ? &run->rough : NULL,
                 run->quick->nobj <= CHEAP_CORE || run->quick->nobj > DRAWN_CORE, observer, error))
      return false;
    break;
  case SQUEEZING:
    if (!squeeze(map, rounds, FIRST_PRESSURE, observer)) return false;
    run->at->rounds += rounds;
    break;
  case POLISHING:
    if (!relocate(map, observer, error)) return false;
    join_equals(&run->alike, map);
    if (!polish(map, MOST_PASSES, SETTLED, observer, error, &polished)) return false;
    break;
  default: return cool_and_judge(run);
  }
  run->at->stage++;
  return true;
}

// The core is too small to share, and unlike nodes would round it to different maps. So the first
// rank fits it.
static bool share_stage(Run *run) {
  Ranks ranks = ranks_of(run->quick);
  if (ranks_any(ranks, !ranks.own && !fit_stage(run))) return false;
  ranks_broadcast(ranks, 0, run->at, sizeof *run->at);
  ranks_broadcast(ranks, 0, run->map.x, run->map.size * sizeof(float));
  return true;
}

// Until it is placed, an object stands with one of the core that has the same nearest probe.
static void sketch(const Run *run, double *x) {
  const Core *core = &run->core;
  const uint8_t *nearest = run->outcome->survey.nearest;
  size_t nobj = (size_t)run->quick->nobj;
  int deputy[PROBES] = {0};
  for (int k = 0; k < core->count; k++) deputy[nearest[core->objects[k]]] = k;
  for (size_t i = (size_t)run->at->placed * BLOCK_SIZE; i < nobj; i++)
    for (int dim = 0; dim < run->map.ndim; dim++)
      x[(size_t)dim * nobj + i] = *map_at(
          &run->map, run->kept, run->place[i] >= 0 ? run->place[i] : deputy[nearest[i]], dim);
}

static bool place_all(Run *run, double *x) {
  const Quick *quick = run->quick;
  Progress *at = run->at;
  int blocks = (quick->nobj + BLOCK_SIZE - 1) / BLOCK_SIZE;
  Placing placing = {&run->map, &run->alike, run->place, .misfit = run->outcome->misfit};
  placing.x = x;
  if (run->map.order) order_refit(&run->map, true);
  if (!placing_init(&placing, run->start->scratch, quick)) return false;
  // A core that is all objects has their dissimilarities already, and is done in one go.
  bool whole = run->core.count == quick->nobj;
  placing.measuring.known = whole ? &run->core : NULL;
  Filled *filled = NEW(run->start->scratch, Filled, quick->ndim + 1);
  Error *error = run->start->scratch->error;
  if (!filled) return false;
  filled[quick->ndim] = (Filled){placing.misfit, sizeof *placing.misfit};
  for (int dim = 0; dim < quick->ndim; dim++)
    filled[dim] = (Filled){x + (size_t)dim * (size_t)quick->nobj, sizeof *x};
  while (at->placed < blocks) {
    int end = MIN(blocks, at->placed + BLOCKS_AT_ONCE * ranks_count(ranks_of(quick)));
    if (whole ? !measure_blocks(&placing.measuring, run->core.objects, quick->nobj, at->placed, end,
                                error)
              : !measure_shared_blocks(&placing.measuring, at->placed, end, filled, quick->ndim + 1,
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
  const Quick *quick = run->quick;
  Notes *notes = run->start->notes;
  Arena *arena = run->start->scratch;
  Survey *survey = &run->outcome->survey;
  run->at = KEEP(notes, Progress, 1);
  survey->reach = KEEP(notes, float, 2 * (size_t)quick->nobj);
  survey->nearest = KEEP(notes, uint8_t, quick->nobj);
  run->kept = KEEP(notes, float,
                   (size_t)(MIN(quick->nobj, WHOLE_CORE) + BLOCK_SIZE) * (size_t)(quick->ndim + 1));
  run->place = NEW(arena, int, quick->nobj);
  if (!run->place) return false;
  run->outcome->misfit = survey->reach + quick->nobj;
  run->outcome->mapped = run->at->stage > ARRANGING;
  if (!survey_objects(quick, *survey, stream_for(run, 0), &run->at->surveyed, arena->error) ||
      !draw_core(&run->core, arena, quick, *survey, stream_for(run, 1)) ||
      !alike_init(&run->alike, arena, &run->core, *survey) ||
      !map_init(&run->map, arena, &run->core, quick->ndim))
    return false;
  for (int i = 0; i < quick->nobj; i++) run->place[i] = -1;
  for (int k = 0; k < run->core.count; k++) run->place[run->core.objects[k]] = k;
  run->has_far_objects = has_far_objects(survey->reach, quick->nobj);
  run->map.warmth = run->core.count >= MILD_FROM && !run->has_far_objects ? MILD : WARM;
  memcpy(run->map.x, run->kept, run->map.size * sizeof(float));
  size_t fine = MIN(FINE_SAMPLE, triangle_size(run->core.count));
  return !quick->ordinal || (pair_sample_init(&run->rough, arena, &run->core, ROUGH_SAMPLE,
                                              quick->primary, stream_for(run, 2)) &&
                             pair_sample_init(&run->fine, arena, &run->core, fine, quick->primary,
                                              stream_for(run, 3)) &&
                             order_init(&run->map, arena, &run->rough, &run->fine));
}

bool fast_map(const Quick *quick, Start *start, double *x, FastOutcome *outcome) {
  Run run = {.quick = quick, .start = start, .outcome = outcome};
  if (!prepare(&run)) return false;
  bool going = true;
  while (going && run.at->stage < PLACING && (going = share_stage(&run))) {
    memcpy(run.kept, run.map.x, run.map.size * sizeof(float));
    run.at->steps++;
    going = !start_pauses(start, "fitting the core");
  }
  // A start needs no shares of stress, so a core that is all objects has nothing left to do.
  going = going && ((start->rough && run.core.count == quick->nobj) || place_all(&run, x));
  outcome->mapped = run.at->stage > ARRANGING;
  outcome->passes = 1 + run.at->rounds / run.core.blocks;
  sketch(&run, x);
  return going;
}

bool start_fast(Start *start, double *x) {
  const Problem *problem = start->problem;
  Quick quick = {.picking = {&problem->pairs, 1, problem->pairs.weight ? 1 : 0, true},
                 .labels = problem->labels,
                 .nobj = start->nobj,
                 .ndim = start->ndim,
                 .weighted = problem->pairs.weight,
                 .ordinal = problem->transformed,
                 .primary = problem->settings->ties == TIES_PRIMARY,
                 .observer = start->observer};
  FastOutcome outcome = {0};
  start->rough = true;
  bool done = fast_map(&quick, start, x, &outcome);
  start->passes += done ? outcome.passes : 0;
  return done;
}
