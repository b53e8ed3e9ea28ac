#include "fast/coarsen.h"

#include <math.h>

#include "parallel/parallel.h"

enum { OTHERS = 32, TALLIES = 4 };

// Outlying landmarks are likelier to lead a group, since misplacing one adds much stress.
static void weigh_as_leaders(const Landmarks *landmarks, double *chance) {
  double mean = 0;
  for (int i = 0; i < landmarks->count; i++) {
    for (int j = 0; j < MIN(OTHERS, landmarks->count); j++)
      chance[i] += i == j ? 0 : landmarks->delta[landmark_pair(i, j)];
    chance[i] *= chance[i];
    mean += landmarks->mass[i] * chance[i] / landmarks->count;
  }
  for (int i = 0; i < landmarks->count; i++)
    chance[i] = landmarks->mass[i] * (1 + (mean > 0 ? chance[i] / mean : 0));
}

static int draw_leader(const double *chance, int count, Random *random) {
  double total = 0;
  int leader = 0;
  for (int i = 0; i < count; i++) total += chance[i];
  total *= (1 + random_signed(random)) / 2;
  for (int i = 0; i < count; i++) {
    if (chance[i] > 0 && total >= 0) leader = i;
    total -= chance[i];
  }
  return leader;
}

static int farthest_from_leaders(const float *gap, int count) {
  int farthest = 0;
  for (int i = 0; i < count; i++)
    if (gap[i] > gap[farthest]) farthest = i;
  return farthest;
}

// Each object joins the nearest leader.
static void form_groups(const CoarseLandmarks *coarse, const Landmarks *landmarks, double *chance,
                        float *gap, bool covering, Random *random) {
  weigh_as_leaders(landmarks, chance);
  for (int i = 0; i < landmarks->count; i++) gap[i] = INFINITY;
  for (int group = 0; group < coarse->landmarks.count; group++) {
    int leader = covering && group % 2 ? farthest_from_leaders(gap, landmarks->count)
                                       : draw_leader(chance, landmarks->count, random);
    chance[leader] = 0, gap[leader] = -1, coarse->group[leader] = group;
    for (int i = 0; i < landmarks->count; i++) {
      size_t at = landmark_pair(i, leader);
      if (landmarks->delta[at] < gap[i] && (!landmarks->weight || landmarks->weight[at] > 0))
        gap[i] = landmarks->delta[at], coarse->group[i] = group;
    }
  }
}

typedef struct {
  const CoarseLandmarks *coarse;
  const Landmarks *landmarks;
  float *lanes; // [TALLIES][groups][2][BLOCK_SIZE]
  double *sums; // [TALLIES][groups][groups][2]: of w and of w delta
} Tally;

static void tally_block(const Tally *tally, int a, float *lanes, double *sums) {
  const Landmarks *landmarks = tally->landmarks;
  const int *group = tally->coarse->group;
  size_t groups = (size_t)tally->coarse->landmarks.count;
  for (int j = 0; j < MIN(landmarks->count, (a + 1) * BLOCK_SIZE); j++) {
    size_t at = landmark_tile(a, 0) + (size_t)j * BLOCK_SIZE;
    float *restrict to = lanes + (size_t)group[j] * 2 * BLOCK_SIZE,
                    mass = landmarks->mass[j] / (j / BLOCK_SIZE == a ? 2.0F : 1);
    for (size_t k = 0; k < BLOCK_SIZE; k++) {
      float w = landmarks->weight ? mass * landmarks->weight[at + k] : mass;
      to[k] += w, to[BLOCK_SIZE + k] += w * landmarks->delta[at + k];
    }
  }
  for (int i = a * BLOCK_SIZE; i < MIN(landmarks->count, (a + 1) * BLOCK_SIZE); i++)
    for (size_t k = 0; k < 2 * groups; k++) {
      float *from = &lanes[k * BLOCK_SIZE + (size_t)i % BLOCK_SIZE];
      sums[(size_t)group[i] * 2 * groups + k] += landmarks->mass[i] * *from;
      *from = 0;
    }
}

static void tally_blocks(void *context, int task) {
  const Tally *tally = context;
  size_t groups = (size_t)tally->coarse->landmarks.count;
  for (int a = task; a < tally->landmarks->blocks; a += TALLIES)
    tally_block(tally, a, tally->lanes + (size_t)task * groups * 2 * BLOCK_SIZE,
                tally->sums + (size_t)task * groups * groups * 2);
}

static void fill_pairs(CoarseLandmarks *coarse, const Tally *tally) {
  Landmarks *small = &coarse->landmarks;
  size_t groups = (size_t)small->count;
  double share = (double)small->count / tally->landmarks->count;
  for (int i = 0; i < tally->landmarks->count; i++)
    small->mass[coarse->group[i]] += (float)share * tally->landmarks->mass[i];
  for (size_t i = 0; i < groups; i++)
    for (size_t j = 0; j < MIN(groups, (i / BLOCK_SIZE + 1) * BLOCK_SIZE); j++) {
      double sums[2] = {0, 0};
      for (size_t k = 0; i != j && k < 2 * TALLIES; k++)
        sums[k % 2] += tally->sums[((k / 2 * groups + i) * groups + j) * 2 + k % 2] +
                       tally->sums[((k / 2 * groups + j) * groups + i) * 2 + k % 2];
      size_t at = landmark_tile((int)i / BLOCK_SIZE, 0) + j * BLOCK_SIZE + i % BLOCK_SIZE;
      small->delta[at] = sums[0] > 0 ? (float)(sums[1] / sums[0]) : 0;
      if (small->weight)
        small->weight[at] = (float)(sums[0] * share * share / small->mass[i] / small->mass[j]);
    }
}

bool coarsen_landmarks(CoarseLandmarks *coarse, Arena *arena, const Landmarks *landmarks,
                       int groups, bool covering, Random *random) {
  groups = MIN(groups, landmarks->count);
  Tally tally = {coarse, landmarks, NEW(arena, float, TALLIES * groups * 2 * BLOCK_SIZE),
                 NEW(arena, double, TALLIES * groups * groups * 2)};
  double *chance = NEW(arena, double, landmarks->count);
  float *gap = NEW(arena, float, landmarks->count);
  coarse->group = NEW(arena, int, landmarks->count);
  if (!landmarks_init(&coarse->landmarks, arena, groups, landmarks->weight)) return false;
  form_groups(coarse, landmarks, chance, gap, covering, random);
  parallel_for(TALLIES, tally_blocks, &tally);
  fill_pairs(coarse, &tally);
  arena_release(arena, tally.sums);
  return landmarks_finish(&coarse->landmarks, arena->error);
}
