#include "fast/pilot.h"

#include <math.h>

#include "parallel/sort.h"

enum { BLOCKS_AT_ONCE = 1024 };
#define LEAST_SHARE 0.2 // of the landmarks, for the held objects and for the new ones

typedef struct {
  Pilot pilot;
  int probes[PROBES];
  bool zeros_count;
} PilotPass;

// A probe's zero to itself counts, so that the probe gets the same key as its duplicates. With a
// positive weight power a zero has no weight, and counts for neither.
static void summarise_block(void *context, const Measured *block) {
  const PilotPass *pass = context;
  const Pilot *pilot = &pass->pilot;
  int objects[BLOCK_SIZE] = {0};
  for (int k = 0; k < block->count; k++) objects[k] = block->objects[k];
  float sum[BLOCK_SIZE] = {0}, count[BLOCK_SIZE] = {0}, least[BLOCK_SIZE];
  int nearest[BLOCK_SIZE] = {0};
  for (int k = 0; k < BLOCK_SIZE; k++) least[k] = INFINITY;
  for (int probe = 0; probe < PROBES; probe++)
    for (int k = 0, at = probe * BLOCK_SIZE; k < BLOCK_SIZE; k++, at++) {
      bool present = !block->weight || block->weight[at] > 0 ||
                     (pass->zeros_count && objects[k] == pass->probes[probe]),
           nearer = present & (block->delta[at] < least[k]);
      sum[k] += block->delta[at], count[k] += present;
      least[k] = nearer ? block->delta[at] : least[k], nearest[k] = nearer ? probe : nearest[k];
    }
  for (int k = 0; k < block->count; k++) {
    pilot->mean_delta[block->objects[k]] = sum[k] / MAX(1, count[k]);
    pilot->nearest[block->objects[k]] = (uint8_t)nearest[k];
  }
}

bool pilot_measure(const FastProblem *fast, Pilot pilot, Random random, int *done, Error *error) {
  Arena arena = {.error = error};
  PilotPass pass = {.pilot = pilot, .zeros_count = fast->power <= 0};
  int *probes = pass.probes, blocks = (fast->nobj + BLOCK_SIZE - 1) / BLOCK_SIZE;
  for (int k = 0; k < PROBES; k++) probes[k] = (int)random_below(&random, (size_t)fast->nobj);
  Measuring measuring = {fast, probes, PROBES, .visit = summarise_block, .context = &pass};
  Filled filled[] = {{pilot.mean_delta, sizeof *pilot.mean_delta},
                     {pilot.nearest, sizeof *pilot.nearest}};
  bool going = measuring_init(&measuring, &arena);
  while (going && *done < blocks) {
    int end = MIN(blocks, *done + BLOCKS_AT_ONCE * ranks_count(ranks_of(fast)));
    observe_work(fast->observer, "taking the pilot sample");
    if ((going = measure_shared_blocks(&measuring, *done, end, filled, COUNT_OF(filled), error)))
      *done = end;
  }
  arena_free(&arena);
  return going;
}

bool sort_by_pilot(Pilot pilot, int nobj, Keyed order, Error *error) {
  for (int i = 0; i < nobj; i++)
    order.key[i] = pilot_key(pilot, i), order.position[i] = (uint32_t)i;
  return sort_keyed(error, order, (size_t)nobj);
}

Chances chances_of(const FastProblem *fast, const float *mean_delta) {
  double total = 0;
  for (int i = 0; i < fast->nobj; i++) total += mean_delta[i];
  return (Chances){mean_delta,
                   (total > 0 ? 0.5 : 1) / fast->nobj,
                   total > 0 ? 0.5 / total : 0,
                   fast->held ? fast->held->held : NULL,
                   {1, 1}};
}

double new_share(Chances chances, int nobj) {
  double share = 0;
  for (int i = 0; i < nobj; i++) share += chances.held[i] ? 0 : chance_at(chances, i);
  return share;
}

static Chances landmark_chances(const FastProblem *fast, Pilot pilot) {
  Chances chances = chances_of(fast, pilot.mean_delta);
  if (!chances.held) return chances;
  double share = new_share(chances, fast->nobj),
         wanted = fmin(1 - LEAST_SHARE, fmax(LEAST_SHARE, share));
  chances.factor[0] = wanted / share, chances.factor[1] = (1 - wanted) / (1 - share);
  return chances;
}

// The factor c for which the min(1, c q_i) sum to `count`, since no object is drawn twice.
static double factor_for(Chances chances, int nobj, int count) {
  double factor = count;
  for (int sure = 0, before = -1; sure != before;) {
    double rest = 0;
    before = sure, sure = 0;
    for (int i = 0; i < nobj; i++) {
      bool is_sure = factor * chance_at(chances, i) >= 1;
      sure += is_sure, rest += is_sure ? 0 : chance_at(chances, i);
    }
    factor = fmax(factor, (count - sure) / rest);
  }
  return factor;
}

// Systematic sampling in the order of pilot_key, so that each region gets its share. Equal keys are
// ordered at random, or a period in the file might match the sampling interval.
static bool draw_objects(Landmarks *landmarks, const FastProblem *fast, Pilot pilot, Random *random,
                         Arena *arena) {
  int nobj = fast->nobj, drawn = 0;
  Keyed order;
  if (!keyed_new(arena, (size_t)nobj, &order)) return false;
  for (int i = 0; i < nobj; i++) {
    order.key[i] = (uint64_t)pilot.nearest[i] << 56 | key_of(pilot.mean_delta[i]) >> 32 << 24 |
                   random_below(random, 1 << 24);
    order.position[i] = (uint32_t)i;
  }
  if (!sort_keyed(arena->error, order, (size_t)nobj)) return false;
  Chances chances = landmark_chances(fast, pilot);
  double factor = factor_for(chances, nobj, landmarks->count),
         due = 0.5 + 0.499 * random_signed(random), total = 0;
  for (int k = 0; k < nobj && drawn < landmarks->count; k++) {
    double chance = fmin(1, factor * chance_at(chances, (int)order.position[k]));
    if ((due -= chance) > 0) continue;
    due += 1;
    landmarks->objects[drawn] = (int)order.position[k];
    total += landmarks->mass[drawn++] = (float)(1 / chance);
  }
  for (int k = 0; k < drawn; k++) landmarks->mass[k] *= (float)(drawn / total);
  keyed_release(arena, order);
  return true;
}

static void shuffle(Landmarks *landmarks, Random *random) {
  for (int k = 0; k < landmarks->count; k++) {
    int other = (int)random_below(random, (size_t)k + 1), object = landmarks->objects[k];
    float mass = landmarks->mass[k];
    landmarks->objects[k] = landmarks->objects[other], landmarks->mass[k] = landmarks->mass[other];
    landmarks->objects[other] = object, landmarks->mass[other] = mass;
  }
}

typedef struct {
  const Landmarks *landmarks;
  const uint32_t *landmark; // the landmarks' indices, by rising object number
} Filling;

static void fill_block(void *context, const Measured *block) {
  const Landmarks *landmarks = ((Filling *)context)->landmarks;
  for (int k = 0; k < block->count; k++) {
    int i = (int)((Filling *)context)->landmark[block->index * BLOCK_SIZE + k];
    size_t to = landmark_tile(i / BLOCK_SIZE, 0) + (size_t)i % BLOCK_SIZE;
    for (size_t j = 0; j < (size_t)MIN(landmarks->count, (i / BLOCK_SIZE + 1) * BLOCK_SIZE); j++) {
      landmarks->delta[to + j * BLOCK_SIZE] = block->delta[j * BLOCK_SIZE + (size_t)k];
      if (landmarks->weight)
        landmarks->weight[to + j * BLOCK_SIZE] = block->weight[j * BLOCK_SIZE + (size_t)k];
    }
  }
}

// Reads a file's rows in their own order, and copies the values to their tiles.
static bool measure_in_order(const Landmarks *landmarks, const FastProblem *fast, Arena *arena) {
  Keyed order;
  int *rising = NEW(arena, int, landmarks->count);
  if (!keyed_new(arena, (size_t)landmarks->count, &order)) return false;
  for (int k = 0; k < landmarks->count; k++)
    order.key[k] = (uint64_t)landmarks->objects[k], order.position[k] = (uint32_t)k;
  if (!sort_keyed(arena->error, order, (size_t)landmarks->count)) return false;
  for (int k = 0; k < landmarks->count; k++) rising[k] = (int)order.key[k];
  Filling filling = {landmarks, order.position};
  Measuring measuring = {fast, landmarks->objects, landmarks->count, .visit = fill_block,
                         .context = &filling};
  return measuring_init(&measuring, arena) &&
         measure_blocks(&measuring, rising, landmarks->count, 0, landmarks->blocks, arena->error);
}

static bool measure_landmarks(const Landmarks *landmarks, const FastProblem *fast, Arena *arena) {
  if (prefers_order(fast->picking.pairs)) return measure_in_order(landmarks, fast, arena);
  Measuring measuring = {fast,
                         landmarks->objects,
                         landmarks->count,
                         .lower_only = true,
                         .delta = landmarks->delta,
                         .weight = landmarks->weight};
  return measuring_init(&measuring, arena) &&
         measure_blocks(&measuring, landmarks->objects, landmarks->count, 0, landmarks->blocks,
                        arena->error);
}

bool draw_landmarks(Landmarks *landmarks, Arena *arena, const FastProblem *fast, Pilot pilot,
                    Random random) {
  Arena scratch = {.error = arena->error};
  bool whole = fast->nobj <= MOST_LANDMARKS;
  if (!landmarks_init(landmarks, arena, whole ? fast->nobj : DRAWN_LANDMARKS, fast->weighted))
    return false;
  for (int k = 0; whole && k < landmarks->count; k++)
    landmarks->objects[k] = k, landmarks->mass[k] = 1;
  bool done = whole || draw_objects(landmarks, fast, pilot, &random, &scratch);
  shuffle(landmarks, &random);
  observe_work(fast->observer, "measuring the landmarks");
  done = done && measure_landmarks(landmarks, fast, &scratch) &&
         landmarks_finish(landmarks, arena->error);
  arena_free(&scratch);
  return done &&
         (landmarks->norm > 0 ||
          fail(arena->error, "nearly every dissimilarity is zero, so --fast has nothing to map"));
}
