// L-BFGS: the last few moves, and what they did to the pull, correct the plain step for curvature.
#pragma once
#include "base/memory.h"

enum { HISTORY_LENGTH = 10, HISTORY_PARTS = 3 };

typedef struct {
  size_t size; // of a configuration
  int count;   // of the moves remembered
  int newest;
  double *moves; // [HISTORY_LENGTH][3][size]: the change in x, and the falls in pull and plain step
  double curvature[HISTORY_LENGTH];
} History;

bool history_init(History *history, Arena *arena, size_t size);

typedef struct {
  double stress;
  double *x, *pull, *step; // [ndim][nobj]; the plain step is V⁺ pull
} Iterate;

void history_add(History *history, const Iterate *before, const Iterate *after);

// Where to try next. `work` has `size` doubles.
void history_propose(const History *history, const Iterate *now, double *x, double *work);
