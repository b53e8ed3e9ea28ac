// Finds the objects of the core that are equal to a given one, or nearly. They have the same
// nearest probe and nearly the same reach, so they are next to it when sorted by those.
#pragma once
#include "fast/map.h"
#include "fast/pilot.h"
#include "parallel/sort.h"

typedef struct {
  Pilot pilot;
  const Landmarks *landmarks;
  Keyed order; // of the places in the core
} Alike;

enum { WITNESSES = 16 }; // the first of the core, against which two objects are compared

bool alike_init(Alike *alike, Arena *arena, const Landmarks *landmarks, Pilot pilot);

typedef struct {
  int place; // in the core, or -1
  bool equal;
} Likest;

// `delta` and `weight` are the object's lane of a measured block. `weight` may be NULL.
Likest find_likest(const Alike *alike, int object, const float *delta, const float *weight);

// Whether that object is nearly equal to one of the core, also in its dissimilarities to others.
bool is_duplicate(const Landmarks *landmarks, int place, const float *delta, const float *weight);

// Puts equal objects of the core on one point.
void join_equals(const Alike *alike, Map *map);
