#include "fast/pilot.h"

#include <math.h>

#include "parallel/sort.h"

enum { BLOCKS_AT_ONCE = 1024 };

typedef struct {
  Survey survey;
  int probes[PROBES];
  bool zeros_count;
} Surveying;

// A probe counts itself, so that it is noted as its duplicates are: unless a zero has no weight.
static void note_block(void *context, const Measured *block) {
  const Surveying *surveying = context;
  const Survey *survey = &surveying->survey;
  int objects[BLOCK_SIZE] = {0};
  for (int k = 0; k < block->count; k++) objects[k] = block->objects[k];
  float sum[BLOCK_SIZE] = {0}, count[BLOCK_SIZE] = {0}, least[BLOCK_SIZE];
  int nearest[BLOCK_SIZE] = {0};
  for (int k = 0; k < BLOCK_SIZE; k++) least[k] = INFINITY;
  for (int probe = 0; probe < PROBES; probe++)
    for (int k = 0, at = probe * BLOCK_SIZE; k < BLOCK_SIZE; k++, at++) {
      bool present = !block->weight || block->weight[at] > 0 ||
                     (surveying->zeros_count && objects[k] == surveying->probes[probe]),
           nearer = present & (block->delta[at] < least[k]);
      sum[k] += block->delta[at], count[k] += present;
      least[k] = nearer ? block->delta[at] : least[k], nearest[k] = nearer ? probe : nearest[k];
    }
  for (int k = 0; k < block->count; k++) {
    survey->reach[block->objects[k]] = sum[k] / MAX(1, count[k]);
    survey->nearest[block->objects[k]] = (uint8_t)nearest[k];
  }
}

bool survey_objects(const Quick *quick, Survey survey, Random random, int *done, Error *error) {
  Arena arena = {.error = error};
  Surveying surveying = {.survey = survey, .zeros_count = quick->power <= 0};
  int *probes = surveying.probes, blocks = (quick->nobj + BLOCK_SIZE - 1) / BLOCK_SIZE;
  for (int k = 0; k < PROBES; k++) probes[k] = (int)random_below(&random, (size_t)quick->nobj);
  Measuring measuring = {quick, probes, PROBES, .visit = note_block, .context = &surveying};
  Filled filled[] = {{survey.reach, sizeof *survey.reach},
                     {survey.nearest, sizeof *survey.nearest}};
  bool going = measuring_init(&measuring, &arena);
  while (going && *done < blocks) {
    int end = MIN(blocks, *done + BLOCKS_AT_ONCE * ranks_count(ranks_of(quick)));
    quick->observer->working("surveying the objects");
    if ((going = measure_shared_blocks(&measuring, *done, end, filled, COUNT_OF(filled), error)))
      *done = end;
  }
  arena_free(&arena);
  return going;
}

Chances chances_of(const float *reach, int nobj) {
  double total = 0;
  for (int i = 0; i < nobj; i++) total += reach[i];
  return total > 0 ? (Chances){reach, 0.5 / nobj, 0.5 / total} : (Chances){reach, 1.0 / nobj, 0};
}

// No object can be drawn more than once, so the others' chances grow until they sum to `count`.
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

// Systematically, along the objects in order of their nearest probe and then of their reach: so
// each region gets its share. Chance orders equal ones, lest a period in the file match the stride.
static bool draw_objects(Core *core, const Quick *quick, Survey survey, Random *random,
                         Arena *arena) {
  int nobj = quick->nobj, drawn = 0;
  Keyed order;
  if (!keyed_new(arena, (size_t)nobj, &order)) return false;
  for (int i = 0; i < nobj; i++) {
    order.key[i] = (uint64_t)survey.nearest[i] << 56 | key_of(survey.reach[i]) >> 32 << 24 |
                   random_below(random, 1 << 24);
    order.position[i] = (uint32_t)i;
  }
  if (!sort_keyed(arena->error, order, (size_t)nobj)) return false;
  Chances chances = chances_of(survey.reach, nobj);
  double factor = factor_for(chances, nobj, core->count), due = 0.5 + 0.499 * random_signed(random),
         total = 0;
  for (int k = 0; k < nobj && drawn < core->count; k++) {
    double chance = fmin(1, factor * chance_at(chances, (int)order.position[k]));
    if ((due -= chance) > 0) continue;
    due += 1;
    core->objects[drawn] = (int)order.position[k];
    total += core->mass[drawn++] = (float)(1 / chance);
  }
  for (int k = 0; k < drawn; k++) core->mass[k] *= (float)(drawn / total);
  keyed_release(arena, order);
  return true;
}

static void shuffle(Core *core, Random *random) {
  for (int k = 0; k < core->count; k++) {
    int other = (int)random_below(random, (size_t)k + 1), object = core->objects[k];
    float mass = core->mass[k];
    core->objects[k] = core->objects[other], core->mass[k] = core->mass[other];
    core->objects[other] = object, core->mass[other] = mass;
  }
}

typedef struct {
  const Core *core;
  const uint32_t *place; // in the core, of its objects in rising order
} Dealing;

static void deal_block(void *context, const Measured *block) {
  const Core *core = ((Dealing *)context)->core;
  for (int k = 0; k < block->count; k++) {
    int i = (int)((Dealing *)context)->place[block->index * BLOCK_SIZE + k];
    size_t to = core_tile(i / BLOCK_SIZE, 0) + (size_t)i % BLOCK_SIZE;
    for (size_t j = 0; j < (size_t)MIN(core->count, (i / BLOCK_SIZE + 1) * BLOCK_SIZE); j++) {
      core->delta[to + j * BLOCK_SIZE] = block->delta[j * BLOCK_SIZE + (size_t)k];
      if (core->weight)
        core->weight[to + j * BLOCK_SIZE] = block->weight[j * BLOCK_SIZE + (size_t)k];
    }
  }
}

// A file is read in its own order, and its values are dealt out to the tiles.
static bool measure_in_order(const Core *core, const Quick *quick, Arena *arena) {
  Keyed order;
  int *rising = NEW(arena, int, core->count);
  if (!keyed_new(arena, (size_t)core->count, &order)) return false;
  for (int k = 0; k < core->count; k++)
    order.key[k] = (uint64_t)core->objects[k], order.position[k] = (uint32_t)k;
  if (!sort_keyed(arena->error, order, (size_t)core->count)) return false;
  for (int k = 0; k < core->count; k++) rising[k] = (int)order.key[k];
  Dealing dealing = {core, order.position};
  Measuring measuring = {quick, core->objects, core->count, .visit = deal_block,
                         .context = &dealing};
  return measuring_init(&measuring, arena) &&
         measure_blocks(&measuring, rising, core->count, 0, core->blocks, arena->error);
}

static bool measure_core(const Core *core, const Quick *quick, Arena *arena) {
  if (prefers_order(quick->picking.pairs)) return measure_in_order(core, quick, arena);
  Measuring measuring = {quick,
                         core->objects,
                         core->count,
                         .lower_only = true,
                         .delta = core->delta,
                         .weight = core->weight};
  return measuring_init(&measuring, arena) &&
         measure_blocks(&measuring, core->objects, core->count, 0, core->blocks, arena->error);
}

bool draw_core(Core *core, Arena *arena, const Quick *quick, Survey survey, Random random) {
  Arena scratch = {.error = arena->error};
  bool whole = quick->nobj <= WHOLE_CORE;
  if (!core_init(core, arena, whole ? quick->nobj : DRAWN_CORE, quick->weighted)) return false;
  for (int k = 0; whole && k < core->count; k++) core->objects[k] = k, core->mass[k] = 1;
  bool done = whole || draw_objects(core, quick, survey, &random, &scratch);
  shuffle(core, &random);
  quick->observer->working("measuring the core");
  done = done && measure_core(core, quick, &scratch) && core_settle(core, arena->error);
  arena_free(&scratch);
  return done &&
         (core->norm > 0 ||
          fail(arena->error, "nearly every dissimilarity is zero, so --fast has nothing to map"));
}
