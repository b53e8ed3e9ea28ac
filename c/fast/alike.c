#include "fast/alike.h"

#include <math.h>

enum { LOOKED_AROUND = 8 }; // objects, on each side
#define ROUNDED_ZERO 1e-6   // of a typical dissimilarity
#define DUPLICATES 0.005    // likewise

bool alike_init(Alike *alike, Arena *arena, const Landmarks *landmarks, Pilot pilot) {
  *alike = (Alike){pilot, .landmarks = landmarks};
  if (!keyed_new(arena, (size_t)landmarks->count, &alike->order)) return false;
  for (int k = 0; k < landmarks->count; k++)
    alike->order.key[k] = pilot_key(pilot, landmarks->objects[k]),
    alike->order.position[k] = (uint32_t)k;
  return sort_keyed(arena->error, alike->order, (size_t)landmarks->count);
}

static int first_not_below(const Alike *alike, uint64_t key) {
  int first = 0;
  for (int end = alike->landmarks->count; first < end;) {
    int middle = (first + end) / 2;
    if (alike->order.key[middle] < key) first = middle + 1;
    else end = middle;
  }
  return first;
}

// Two objects at dissimilarity 0 are equal only if they also agree in their other dissimilarities.
Closest find_closest(const Alike *alike, int object, const float *delta, const float *weight) {
  const Landmarks *landmarks = alike->landmarks;
  uint64_t key = pilot_key(alike->pilot, object);
  int first = first_not_below(alike, key);
  for (int k = first; k < landmarks->count && alike->order.key[k] == key; k++) {
    int landmark = (int)alike->order.position[k];
    if (delta[landmark * BLOCK_SIZE] <= ROUNDED_ZERO * landmarks->spread)
      return (Closest){landmark, true};
  }
  Closest closest = {-1, false};
  float least = INFINITY;
  for (int k = MAX(0, first - LOOKED_AROUND); k < MIN(landmarks->count, first + LOOKED_AROUND);
       k++) {
    int landmark = (int)alike->order.position[k], at = landmark * BLOCK_SIZE;
    if (delta[at] < least && (!weight || weight[at] > 0))
      least = delta[at], closest.landmark = landmark;
  }
  return closest;
}

bool is_duplicate(const Landmarks *landmarks, int landmark, const float *delta,
                  const float *weight) {
  double most = DUPLICATES * landmarks->spread;
  if (delta[landmark * BLOCK_SIZE] > most || (weight && weight[landmark * BLOCK_SIZE] == 0))
    return false;
  for (int other = 0; other < MIN(COMPARED_LANDMARKS, landmarks->count); other++) {
    size_t pair = landmark_pair(landmark, other);
    bool present = !weight || (weight[other * BLOCK_SIZE] > 0 && landmarks->weight[pair] > 0);
    if (present && fabsf(delta[other * BLOCK_SIZE] - landmarks->delta[pair]) > most) return false;
  }
  return true;
}

void join_equals(const Alike *alike, Map *map) {
  const Landmarks *landmarks = alike->landmarks;
  for (int k = 0, first = 0; k < landmarks->count; k++) {
    if (alike->order.key[k] != alike->order.key[first]) first = k;
    int landmark = (int)alike->order.position[k];
    for (int before = first; before < k && can_move(landmarks, landmark); before++) {
      int other = (int)alike->order.position[before];
      if (landmarks->delta[landmark_pair(landmark, other)] > ROUNDED_ZERO * landmarks->spread)
        continue;
      for (int dim = 0; dim < map->ndim; dim++)
        *map_at(map, map->x, landmark, dim) = *map_at(map, map->x, other, dim);
      break;
    }
  }
}
