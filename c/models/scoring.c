#include "models/scoring.h"

#include <math.h>

#include "base/linalg.h"
#include "kernels/kernels.h"
#include "parallel/sort.h"

void set_stress(Result *result, double stress) {
  result->stress = stress;
  result->stress1 = sqrt(stress);
}

double share_out_stress(Result *result) {
  double twice = kernel->total(result->spp, NULL, (size_t)result->nobj).sum;
  if (twice > 0) scale_by(result->spp, 100 / twice, (size_t)result->nobj);
  return twice / 2;
}

bool scoring_begin(Scoring *scoring, Arena *arena) {
  Result *result = scoring->result;
  result->spp = NEW(arena, double, result->nobj);
  if (!result->pairs_written) return result->spp;
  double **columns[] = {&result->delta, &result->dhat, &result->confdist, &result->weightmat};
  for (size_t k = 0; k < COUNT_OF(columns); k++) *columns[k] = NEW(arena, double, result->ndat);
  if (result->nsubjects) result->subject_index = NEW(arena, int32_t, result->ndat);
  result->iind = NEW(arena, int32_t, result->ndat);
  result->jind = NEW(arena, int32_t, result->ndat);
  return result->jind;
}

void scoring_add(Scoring *scoring, Scored pair, double loss) {
  Result *result = scoring->result;
  result->spp[pair.pair.i] += loss, result->spp[pair.pair.j] += loss;
  if (!result->pairs_written) return;
  size_t at = scoring->count++;
  result->iind[at] = pair.pair.i + 1, result->jind[at] = pair.pair.j + 1;
  result->delta[at] = pair.delta, result->dhat[at] = pair.dhat;
  result->confdist[at] = pair.distance, result->weightmat[at] = pair.weight;
  if (result->subject_index) result->subject_index[at] = pair.subject + 1;
}

static void sort_columns(Result *result, size_t count, Arena *scratch) {
  double *reals[] = {result->confdist, result->delta, result->dhat, result->weightmat};
  int32_t *indices[] = {result->iind, result->jind, result->subject_index};
  Keyed order;
  if (!keyed_new(scratch, count, &order)) return;
  for (size_t k = 0; k < count; k++) order.position[k] = (uint32_t)k;
  for (int by = 0; by < 2; by++) {
    for (size_t k = 0; k < count; k++) order.key[k] = key_of(reals[by][order.position[k]]);
    if (!sort_keyed(scratch->error, order, count)) return;
  }
  for (size_t column = 0; column < COUNT_OF(reals); column++) {
    for (size_t k = 0; k < count; k++) order.key[k] = key_of(reals[column][order.position[k]]);
    for (size_t k = 0; k < count; k++) reals[column][k] = value_of(order.key[k]);
  }
  for (size_t column = 0; column < COUNT_OF(indices) && indices[column]; column++) {
    for (size_t k = 0; k < count; k++) order.key[k] = (uint64_t)indices[column][order.position[k]];
    for (size_t k = 0; k < count; k++) indices[column][k] = (int32_t)order.key[k];
  }
}

bool scoring_finish(Scoring *scoring, Error *error) {
  Arena scratch = {.error = error};
  share_out_stress(scoring->result);
  if (scoring->count) sort_columns(scoring->result, scoring->count, &scratch);
  arena_free(&scratch);
  return !failed(error);
}
