// The exact dissimilarities between a few objects, one in each vector lane, and any others.
#pragma once
#include "data/metric.h"
#include "kernels/tile.h"

enum { PANEL_DEPTH = 320, MOST_OTHERS = 64 };

// The lanes' features are laid side by side, once if they all fit. The others' are read in place.
typedef struct {
  _Alignas(64) double strips[PANEL_DEPTH * BLOCK_SIZE];
  const Measure *measure;
  int objects[BLOCK_SIZE], count;
  int packed; // the first feature in the strips, or -1
} Panel;

void panel_init(Panel *panel, const Measure *measure, const int *objects, int count);

// Sets out[other][lane]. Spare places in it are overwritten too.
void panel_measure(Panel *panel, const int *others, int count, double out[MOST_OTHERS][BLOCK_SIZE]);
