// Finds the landmarks that equal an object, or nearly. Such landmarks have its nearest probe and
// about its mean dissimilarity, so they are its neighbours when sorted by pilot_key.
#pragma once
#include "fast/map.h"
#include "fast/pilot.h"
#include "parallel/sort.h"

typedef struct {
  Pilot pilot;
  const Landmarks *landmarks;
  Keyed order; // of the landmarks, by pilot_key
} Alike;

enum { COMPARED_LANDMARKS = 16 }; // two objects are compared by their delta to these

bool alike_init(Alike *alike, Arena *arena, const Landmarks *landmarks, Pilot pilot);

typedef struct {
  int landmark; // or -1
  bool equal;
} Closest;

// `delta` and `weight` are the object's, to each landmark, BLOCK_SIZE apart. `weight` may be NULL.
Closest find_closest(const Alike *alike, int object, const float *delta, const float *weight);

// Whether an object, given likewise, is near the landmark and has about the same delta to others.
bool is_duplicate(const Landmarks *landmarks, int landmark, const float *delta,
                  const float *weight);

// Puts equal landmarks on one point.
void join_equals(const Alike *alike, Map *map);
