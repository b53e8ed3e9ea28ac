// The pilot sample: every object's dissimilarities to PROBES random objects, the probes. The
// landmarks are then drawn by systematic sampling, object i with a chance in proportion to
//
//   q_i = 1 / (2 n) + r_i / (2 Σ r),   where r_i is its mean dissimilarity to the probes.
#pragma once
#include "base/random.h"
#include "fast/fast_problem.h"
#include "fast/landmarks.h"
#include "parallel/sort.h"

// Up to MOST_LANDMARKS objects, all are landmarks. Of more, DRAWN_LANDMARKS are.
enum { PROBES = 128, MOST_LANDMARKS = 5120, DRAWN_LANDMARKS = 3072 };

typedef struct {
  float *mean_delta; // per object: its mean dissimilarity to the probes
  uint8_t *nearest;  // per object: the nearest of them
} Pilot;

// Sorts objects by their nearest probe, and then by their mean dissimilarity.
static inline uint64_t pilot_key(Pilot pilot, int object) {
  return (uint64_t)pilot.nearest[object] << 56 | key_of(pilot.mean_delta[object]) >> 8;
}

// Fills `order` with all objects, sorted so.
bool sort_by_pilot(Pilot pilot, int nobj, Keyed order, Error *error);

// Goes on from block `*done`. False when it fails or is abandoned.
bool pilot_measure(const FastProblem *fast, Pilot pilot, Random random, int *done, Error *error);

// The q above.
typedef struct {
  const float *mean_delta;
  double even, per_mean_delta;
  const bool *held; // or NULL. If set, q is multiplied by one of these:
  double factor[2]; // for a new object, and for a held one
} Chances;

Chances chances_of(const FastProblem *fast, const float *mean_delta);

// The sum of the new objects' chances.
double new_share(Chances chances, int nobj);

static inline double chance_at(Chances chances, int object) {
  return (chances.even + chances.per_mean_delta * chances.mean_delta[object]) *
         (chances.held ? chances.factor[chances.held[object]] : 1);
}

// Chooses the landmarks, and measures all their pairs. False when it fails or is abandoned.
bool draw_landmarks(Landmarks *landmarks, Arena *arena, const FastProblem *fast, Pilot pilot,
                    Random random);
