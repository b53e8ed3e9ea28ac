#include "read/scatter.h"

#include "data/feature_source.h"
#include "pairs/partition.h"
#include "read/collect/pair_file.h"

bool ranks_can_fetch(const Pairs *pairs) { return measure_behind(pairs) || can_reopen(pairs); }

static bool scatter_features(Ranks ranks, Arena *arena, Input *input) {
  Features *features = &input->features;
  Pairs *pairs = &input->data.pairs;
  Measure measure = ranks.own ? (Measure){0} : *measure_behind(pairs);
  size_t cells = ranks.own ? 0 : features_stored(features);
  ranks_broadcast(ranks, 0, &measure, sizeof measure);
  ranks_broadcast(ranks, 0, features, sizeof *features);
  size_t nobj = (size_t)features->nobj;
  if (!RANKS_COPY(ranks, arena, features->value, cells) ||
      !RANKS_COPY(ranks, arena, features->start, nobj + 1) ||
      !RANKS_COPY(ranks, arena, features->column, features->start ? cells : 0) ||
      !RANKS_COPY(ranks, arena, features->rest, nobj) ||
      !RANKS_COPY(ranks, arena, features->kind, (size_t)features->nfeat))
    return false;
  if (!ranks.own) return true;
  features->held = NULL, features->labels = input->data.labels, features->names = (Strings){0};
  measure.features = features, measure.tie_tolerance = NULL;
  return feature_source(arena, &measure, pairs);
}

bool scatter_input(Ranks ranks, Arena *arena, Input *input, bool whole) {
  Data *data = &input->data;
  enum { STORED, MEASURED, IN_FILE } source = STORED;
  if (!ranks.own && data->pairs.pair_source)
    source = measure_behind(&data->pairs) ? MEASURED : IN_FILE;
  ranks_broadcast(ranks, 0, &source, sizeof source);
  ranks_broadcast(ranks, 0, data, sizeof *data); // its pointers are replaced next
  bool scattered = ranks_copy_strings(ranks, arena, &data->labels) &&
                   ranks_copy_strings(ranks, arena, &data->origin) &&
                   ranks_copy_strings(ranks, arena, &data->warnings.texts) &&
                   ranks_copy_strings(ranks, arena, &data->warnings.codes) &&
                   (source == STORED     ? pairs_scatter(ranks, arena, &data->pairs, whole)
                    : source == MEASURED ? scatter_features(ranks, arena, input)
                                         : reopen_on_ranks(ranks, arena, &data->pairs));
  data->pairs.ranks = ranks;
  return scattered;
}

bool scatter_coordinates(Ranks ranks, Arena *arena, Coordinates *coordinates) {
  ranks_broadcast(ranks, 0, coordinates, sizeof *coordinates);
  Curve *curve = &coordinates->curve;
  return RANKS_COPY(ranks, arena, coordinates->x,
                    (size_t)coordinates->nobj * (size_t)coordinates->ndim) &&
         RANKS_COPY(ranks, arena, curve->delta, curve->count) &&
         RANKS_COPY(ranks, arena, curve->dhat, curve->count) &&
         ranks_copy_strings(ranks, arena, &coordinates->labels);
}

bool scatter_state(Ranks ranks, Arena *arena, State *state) {
  ranks_broadcast(ranks, 0, &state->outdated, sizeof state->outdated);
  for (StatePart *part = state->parts; part < state->parts + state->count; part++) {
    ranks_broadcast(ranks, 0, &part->count, sizeof part->count);
    if (!part->any_length) ranks_broadcast(ranks, 0, part->values, part->count * sizeof(double));
    else if (!RANKS_COPY(ranks, arena, part->values, part->count)) return false;
  }
  return true;
}
