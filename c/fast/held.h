// The landmark method under --fix. Landmarks are drawn from the held and the new objects alike, so
// that the pairs of two new objects count too. The held ones have the preconditioner 0, and stay.
#pragma once
#include "fast/map.h"
#include "fast/pilot.h"

// `given` is the map, [ndim][nobj], in the result's units.
HeldMap *held_map_new(Arena *arena, const FastProblem *fast, const bool *held, const double *given,
                      Curve curve);

// The disparity of a dissimilarity in picking.unit, in the units of the HeldMap's x.
double held_target(const FastProblem *fast, double delta);

// Per object: for a new one a held object that equals it, and otherwise -1. NULL when it fails.
int *find_equal_held(Arena *arena, const FastProblem *fast, Pilot pilot);

// Holds the held landmarks, and makes the map take its disparities from the curve.
bool hold_landmarks(Map *map, Landmarks *landmarks, Arena *arena, const FastProblem *fast,
                    Pilot pilot);

// Puts the held landmarks in their places, and each new one at its best place among some of them.
bool arrange_around_held(Map *map, const FastProblem *fast, const int *equal, Error *error);

// Sets each held object's misfit from its pairs with some new landmarks, on the scale of place.h.
bool score_held(const Map *map, const FastProblem *fast, float *misfit, Error *error);
