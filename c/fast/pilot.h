// A first look at every object, against a few probes, and the core that is drawn from it.
#pragma once
#include "base/random.h"
#include "fast/fast_problem.h"
#include "fast/landmarks.h"
#include "parallel/sort.h"

enum {
  PROBES = 128,
  WHOLE_CORE = 5120,
  DRAWN_CORE = 3072
}; // the core is all objects up to the first

typedef struct {
  float *reach;     // per object: its mean dissimilarity to the probes
  uint8_t *nearest; // per object: the nearest of them
} Survey;

// Sorts objects by their nearest probe, and then by their reach.
static inline uint64_t survey_key(Survey survey, int object) {
  return (uint64_t)survey.nearest[object] << 56 | key_of(survey.reach[object]) >> 8;
}

// Goes on from block `*done`. False when it fails or is abandoned.
bool survey_objects(const Quick *quick, Survey survey, Random random, int *done, Error *error);

// An object's chance of being drawn: half of it is even, and half goes by its reach.
typedef struct {
  const float *reach;
  double even, per_reach;
} Chances;

Chances chances_of(const float *reach, int nobj);

static inline double chance_at(Chances chances, int object) {
  return chances.even + chances.per_reach * chances.reach[object];
}

// Chooses the objects, and measures all their pairs. False when it fails or is abandoned.
bool draw_core(Core *core, Arena *arena, const Quick *quick, Survey survey, Random random);
