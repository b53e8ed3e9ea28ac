// A step between two groups whose mean dissimilarity is the share s of the largest has the length
// s / (1 - s⁴). It grows without bound as the groups cease to have anything in common, so a few
// stray species make no short cut. A pair whose shortest path is the share p of the longest gets
// the dissimilarity p and the weight 1 / (p + 0.1)², since long paths bend.
#include "fast/paths.h"

#include <math.h>

enum { MOST_GROUPS = 256, LEAST_GROUPS = 128, OBJECTS_PER_GROUP = 3 };
#define TIED 0.9999F // of the largest dissimilarity; the means are rounded
#define SHORT_PATH 0.1F

static void measure_steps(const Landmarks *small, float top, float *length) {
  for (int i = 0; i < small->count; i++)
    for (int j = 0; j < small->count; j++) {
      size_t at = landmark_pair(i, j);
      float share = small->delta[at] / top, square = share * share;
      bool linked = share < TIED && (!small->weight || small->weight[at] > 0);
      *length++ = i == j ? 0 : linked ? share / (1 - square * square) : INFINITY;
    }
}

// By the method of Floyd and Warshall.
static void shorten(float *length, size_t count) {
  for (size_t via = 0; via < count; via++)
    for (size_t i = 0; i < count; i++) {
      if (i == via) continue;
      float *restrict row = length + i * count, first = row[via];
      const float *restrict onward = length + via * count;
      for (size_t j = 0; j < count; j++) row[j] = MIN(row[j], first + onward[j]);
    }
}

// Groups that no path joins are as far apart as the farthest that one does. Masses are left out, or
// the thinly sampled parts would be folded to suit the rest.
static void fill_pairs(Landmarks *small, const float *length) {
  int count = small->count;
  float longest = 0;
  for (int k = 0; k < count * count; k++)
    if (length[k] < INFINITY) longest = MAX(longest, length[k]);
  for (int i = 0; i < count; i++) {
    small->mass[i] = 1;
    for (int j = 0; j < MIN(count, (i / BLOCK_SIZE + 1) * BLOCK_SIZE); j++) {
      size_t at = landmark_tile(i / BLOCK_SIZE, 0) + (size_t)(j * BLOCK_SIZE + i % BLOCK_SIZE);
      float path = length[i * count + j], share = path > longest ? 1
                                                  : path > 0     ? path / longest
                                                                 : 0;
      small->delta[at] = share;
      small->weight[at] = i == j ? 0 : 1 / ((share + SHORT_PATH) * (share + SHORT_PATH));
    }
  }
}

bool paths_init(CoarseLandmarks *paths, Arena *arena, const Landmarks *landmarks, float top,
                Random *random) {
  int groups = MIN(MOST_GROUPS, MAX(LEAST_GROUPS, landmarks->count / OBJECTS_PER_GROUP));
  float *length = NEW(arena, float, groups *groups);
  if (!coarsen_landmarks(paths, arena, landmarks, groups, true, random)) return false;
  Landmarks *small = &paths->landmarks;
  measure_steps(small, top, length);
  shorten(length, (size_t)small->count);
  if (!landmarks_init(small, arena, small->count, true)) return false;
  fill_pairs(small, length);
  return landmarks_finish(small, arena->error);
}
