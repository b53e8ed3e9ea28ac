#include "delta/anchors.h"

#include <math.h>

struct Anchors {
  Picking picking;
  const int *objects;
};

Anchors *anchors_new(Arena *arena, Picking picking, const int *objects, int count) {
  Anchors *anchors = NEW(arena, Anchors, 1);
  (void)count;
  if (anchors) *anchors = (Anchors){picking, objects};
  return anchors;
}

size_t anchors_work(const Anchors *anchors) { return !anchors; }
bool prefers_order(const Pairs *pairs) { return !pairs; }

bool anchors_measure(const Anchors *anchors, const int *objects, int count, int end, float *delta,
                     float *weight, double *work, Error *error) {
  Picking picking = anchors->picking;
  const Pairs pairs = *picking.pairs;
  double factor = 1 / picking.unit;
  (void)work, (void)error;
  for (size_t at = 0; at < (size_t)end * BLOCK_SIZE; at++) {
    int lane = at % BLOCK_SIZE, anchor = anchors->objects[at / BLOCK_SIZE];
    bool present = lane < count && objects[lane] != anchor;
    size_t position = present ? triangle_position(pairs.nobj, pair_of(objects[lane], anchor)) : 0;
    present = present && !isnan(pairs.delta[position]) && weight_at(pairs.weight, position) > 0;
    delta[at] = present ? (float)(pairs.delta[position] * factor) : 0;
    if (weight)
      weight[at] = !present              ? 0
                   : picking.weight_unit ? (float)(pairs.weight[position] / picking.weight_unit)
                                         : 1;
  }
  return true;
}

bool pick_pairs(const Pairs *pairs, const Pair *list, size_t count, double *delta, double *weight,
                Error *error) {
  (void)error;
  for (size_t k = 0; k < count; k++) {
    size_t position = triangle_position(pairs->nobj, list[k]);
    delta[k] = weight_at(pairs->weight, position) > 0 ? pairs->delta[position] : NAN;
    if (pairs->weight) weight[k] = pairs->weight[position];
  }
  return true;
}
