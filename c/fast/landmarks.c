#include "fast/landmarks.h"

#include <math.h>

#include "parallel/parallel.h"

#define HEAVIEST_TILE 8.0 // times the mean; a heavier one would throw its objects about

bool core_init(Core *core, Arena *arena, int count, bool weighted) {
  int blocks = (count + BLOCK_SIZE - 1) / BLOCK_SIZE;
  *core = (Core){.count = count, .blocks = blocks, .objects = NEW(arena, int, count)};
  core->mass = NEW(arena, float, blocks *BLOCK_SIZE);
  core->gain = NEW(arena, float, blocks *BLOCK_SIZE);
  core->delta = (float *)arena_aligned(arena, core_tile(blocks, 0) / 2);
  if (weighted) core->weight = (float *)arena_aligned(arena, core_tile(blocks, 0) / 2);
  return !failed(arena->error);
}

float gain_for(double total, double most, int blocks) {
  return total > 0 ? (float)(1 / fmax(total / blocks, most / HEAVIEST_TILE)) : 0;
}

typedef struct {
  const Core *core;
  float *load; // [object][block]: the weight of its pairs with that block, with their masses
  double (*sums)[2];
} Weighing;

static void weigh_tile(const Weighing *weighing, int a, int b) {
  const Core *core = weighing->core;
  const float *delta = core->delta + core_tile(a, b), *mass = core->mass + a * BLOCK_SIZE;
  const float *weight = core->weight ? core->weight + core_tile(a, b) : NULL;
  float load[BLOCK_SIZE] = {0}, squares[BLOCK_SIZE] = {0};
  for (int row = 0; row < BLOCK_SIZE; row++, delta += BLOCK_SIZE) {
    float row_mass = core->mass[b * BLOCK_SIZE + row], row_load = 0;
    for (int k = 0; k < BLOCK_SIZE; k++) {
      float w = weight ? weight[row * BLOCK_SIZE + k] * row_mass : row_mass;
      load[k] += w, squares[k] += w * delta[k] * delta[k];
    }
    for (int k = 0; weight && k < BLOCK_SIZE; k++)
      row_load += weight[row * BLOCK_SIZE + k] * mass[k];
    if (weight) weighing->load[(b * BLOCK_SIZE + row) * core->blocks + a] = row_load;
  }
  for (int k = 0; k < BLOCK_SIZE; k++) {
    if (weight) weighing->load[(a * BLOCK_SIZE + k) * core->blocks + b] = load[k];
    weighing->sums[a][0] += (a == b ? 0.5 : 1) * mass[k] * load[k];
    weighing->sums[a][1] += (a == b ? 0.5 : 1) * mass[k] * squares[k];
  }
}

static void weigh_block(void *context, int task) {
  const Weighing *weighing = context;
  int a = weighing->core->blocks - 1 - task; // the longest first
  for (int b = 0; b <= a; b++) weigh_tile(weighing, a, b);
}

bool core_settle(Core *core, Error *error) {
  Arena arena = {.error = error};
  Weighing weighing = {
      core, core->weight ? NEW(&arena, float, core->blocks * core->blocks * BLOCK_SIZE) : NULL,
      arena_new(&arena, (size_t)core->blocks, sizeof *weighing.sums)};
  if (weighing.sums) {
    double weight = 0;
    parallel_if(core->blocks > 8, core->blocks, weigh_block, &weighing);
    for (int a = 0; a < core->blocks; a++)
      weight += weighing.sums[a][0], core->norm += weighing.sums[a][1];
    core->spread = sqrt(core->norm / weight);
    for (int i = 0; i < core->count; i++) {
      double total = core->weight ? 0 : core->count, most = 0;
      for (int b = 0; core->weight && b < core->blocks; b++)
        total += weighing.load[i * core->blocks + b],
            most = fmax(most, weighing.load[i * core->blocks + b]);
      core->gain[i] = gain_for(total, most, core->blocks);
    }
  }
  arena_free(&arena);
  return !failed(error);
}
