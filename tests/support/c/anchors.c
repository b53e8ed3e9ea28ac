// Stands in for main: `KERNEL METRIC NFEAT` reads a table of doubles, and writes its square of
// dissimilarities in each way that the program has of measuring them.
#include <stdio.h>
#include <stdlib.h>

#include "data/feature_anchors.h"
#include "kernels/kernels.h"
#include "parallel/parallel.h"

static void put(double value) { fwrite(&value, sizeof value, 1, stdout); }

static bool put_exact(Arena *arena, const Measure *measure) {
  int nobj = measure->features->nobj;
  double *square = NEW(arena, double, (size_t)nobj *(size_t)nobj);
  if (!square) return false;
  measure_tile(measure, (Range){0, 5}, (Range){0, nobj}, square, (size_t)nobj);
  measure_tile(measure, (Range){5, nobj - 5}, (Range){0, nobj}, square + 5 * nobj, (size_t)nobj);
  for (int at = 0; at < nobj * nobj; at++) put(square[at]);
  for (int at = 0; at < nobj * nobj; at++) put(measure_pair(measure, (Pair){at / nobj, at % nobj}));
  return true;
}

// All objects are anchors, and are measured against them `step` at a time.
static bool put_anchored(Arena *arena, const Measure *measure, bool exact, int step, bool weights) {
  int nobj = measure->features->nobj, *objects = NEW(arena, int, nobj);
  if (!objects) return false;
  for (int k = 0; k < nobj; k++) objects[k] = k;
  double unit = 4 * measure->unit;
  FeatureAnchors *anchors = feature_anchors_new(arena, measure, unit, exact, objects, nobj);
  if (!anchors) return false;
  float *delta = NEW(arena, float, (size_t)nobj *BLOCK_SIZE);
  float *weight = weights ? NEW(arena, float, (size_t)nobj *BLOCK_SIZE) : NULL;
  double *work = NEW(arena, double, feature_anchors_work(anchors));
  for (int first = 0; work && first < nobj; first += step) {
    int count = MIN(step, nobj - first);
    feature_anchors_measure(anchors, objects + first, count, nobj, delta, weight, work);
    for (int lane = 0; lane < BLOCK_SIZE; lane++)
      for (int at = lane; at < nobj * BLOCK_SIZE; at += BLOCK_SIZE)
        if (lane < count) put(weight ? weight[at] : unit * delta[at]);
        else if (delta[at] != 0 || (weight && weight[at] != 0)) return false;
  }
  return work != NULL;
}

static Error error;

static void run(void *context) {
  char **arguments = context;
  Arena arena = {.error = &error};
  Settings settings = settings_default();
  Features features = {.nfeat = (int)strtol(arguments[3], NULL, 10)};
  size_t nfeat = (size_t)features.nfeat;
  double *row = NEW(&arena, double, nfeat);
  while (row && fread(row, sizeof *row, nfeat, stdin) == nfeat)
    features_add(&arena, &features, row);
  Measure measure;
  bool done = kernel_select(arguments[1], (Ranks){0}, &error) &&
              settings_set(&settings, setting_named("metric"), arguments[2], &error) &&
              features_compact(&arena, &features) &&
              measure_prepare(&arena, &features, &settings, &measure) &&
              put_exact(&arena, &measure) &&
              put_anchored(&arena, &measure, true, BLOCK_SIZE, false) &&
              put_anchored(&arena, &measure, false, BLOCK_SIZE, false) &&
              put_anchored(&arena, &measure, false, 7, false) &&
              put_anchored(&arena, &measure, false, BLOCK_SIZE, true);
  if (!done) fail(&error, "the padding is not zero");
  arena_free(&arena);
}

// NOLINTNEXTLINE(bugprone-reserved-identifier)
int __wrap_main(int count, char **arguments) {
  bool done = count == 4 && call_run(run, (void *)arguments, &error);
  fputs(error.message, stderr);
  return !done;
}
