#include "fast/landmarks.h"

#include <math.h>

#include "parallel/parallel.h"

#define HEAVIEST_TILE 8.0 // caps the step from a tile heavier than this times the mean

bool landmarks_init(Landmarks *landmarks, Arena *arena, int count, bool weighted) {
  int blocks = (count + BLOCK_SIZE - 1) / BLOCK_SIZE;
  *landmarks = (Landmarks){.count = count, .blocks = blocks, .objects = NEW(arena, int, count)};
  landmarks->mass = NEW(arena, float, blocks *BLOCK_SIZE);
  landmarks->preconditioner = NEW(arena, float, blocks *BLOCK_SIZE);
  landmarks->delta = (float *)arena_aligned(arena, landmark_tile(blocks, 0) / 2);
  if (weighted) landmarks->weight = (float *)arena_aligned(arena, landmark_tile(blocks, 0) / 2);
  return !failed(arena->error);
}

float preconditioner_for(double total, double most, int blocks) {
  return total > 0 ? (float)(1 / fmax(total / blocks, most / HEAVIEST_TILE)) : 0;
}

typedef struct {
  const Landmarks *landmarks;
  float *load; // [landmark][block]: the sum of w × mass over that block
  double (*sums)[2];
} Weighing;

static void weigh_tile(const Weighing *weighing, int a, int b) {
  const Landmarks *landmarks = weighing->landmarks;
  const float *delta = landmarks->delta + landmark_tile(a, b),
              *mass = landmarks->mass + a * BLOCK_SIZE;
  const float *weight = landmarks->weight ? landmarks->weight + landmark_tile(a, b) : NULL;
  float load[BLOCK_SIZE] = {0}, squares[BLOCK_SIZE] = {0};
  for (int row = 0; row < BLOCK_SIZE; row++, delta += BLOCK_SIZE) {
    float row_mass = landmarks->mass[b * BLOCK_SIZE + row], row_load = 0;
    for (int k = 0; k < BLOCK_SIZE; k++) {
      float w = weight ? weight[row * BLOCK_SIZE + k] * row_mass : row_mass;
      load[k] += w, squares[k] += w * delta[k] * delta[k];
    }
    for (int k = 0; weight && k < BLOCK_SIZE; k++)
      row_load += weight[row * BLOCK_SIZE + k] * mass[k];
    if (weight) weighing->load[(b * BLOCK_SIZE + row) * landmarks->blocks + a] = row_load;
  }
  for (int k = 0; k < BLOCK_SIZE; k++) {
    if (weight) weighing->load[(a * BLOCK_SIZE + k) * landmarks->blocks + b] = load[k];
    weighing->sums[a][0] += (a == b ? 0.5 : 1) * mass[k] * load[k];
    weighing->sums[a][1] += (a == b ? 0.5 : 1) * mass[k] * squares[k];
  }
}

static void weigh_block(void *context, int task) {
  const Weighing *weighing = context;
  int a = weighing->landmarks->blocks - 1 - task; // the longest first
  for (int b = 0; b <= a; b++) weigh_tile(weighing, a, b);
}

bool landmarks_finish(Landmarks *landmarks, Error *error) {
  Arena arena = {.error = error};
  Weighing weighing = {landmarks,
                       landmarks->weight
                           ? NEW(&arena, float, landmarks->blocks * landmarks->blocks * BLOCK_SIZE)
                           : NULL,
                       arena_new(&arena, (size_t)landmarks->blocks, sizeof *weighing.sums)};
  if (weighing.sums) {
    double weight = 0;
    parallel_if(landmarks->blocks > 8, landmarks->blocks, weigh_block, &weighing);
    for (int a = 0; a < landmarks->blocks; a++)
      weight += weighing.sums[a][0], landmarks->norm += weighing.sums[a][1];
    landmarks->spread = sqrt(landmarks->norm / weight);
    for (int i = 0; i < landmarks->count; i++) {
      double total = landmarks->weight ? 0 : landmarks->count, most = 0;
      for (int b = 0; landmarks->weight && b < landmarks->blocks; b++)
        total += weighing.load[i * landmarks->blocks + b],
            most = fmax(most, weighing.load[i * landmarks->blocks + b]);
      landmarks->preconditioner[i] = preconditioner_for(total, most, landmarks->blocks);
    }
  }
  arena_free(&arena);
  return !failed(error);
}
