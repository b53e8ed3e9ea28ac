#include "analysis/storage.h"

#include "data/feature_source.h"
#include "pairs/view.h"

JobSize job_size(const Data *data, size_t most_pairs) {
  return (JobSize){.nobj = data->pairs.nobj,
                   .count = data->pairs.count,
                   .other_ranks = data->pairs.ranks.last,
                   .listed = data->pairs.list,
                   .weighted = data->pairs.weight,
                   .incomplete = data->ndat < triangle_size(data->pairs.nobj),
                   .written = data->ndat <= most_pairs ? data->ndat : 0,
                   .origin_bytes = data->pairs.pair_source ? data->pairs.pair_source->bytes : 0};
}

bool choose_storage(Arena *arena, Pairs *pairs, const Settings *settings, JobSize size) {
  size.incomplete |= settings->fix != NULL;
  const char *hint = hint_for_storing(settings, size);
  // A sampled fit needs few of the pairs, and measures them in single precision.
  bool measured = size.sampled && measure_behind(pairs);
  // Its ranks pick pairs from everywhere, so a share would not help them.
  bool unstored = measured || (size.sampled && pairs->ranks.last);
  size.streamed =
      is_streamed(pairs) && !hint && (unstored || !budget_allows(job_bytes(settings, size)));
  if (hint && pairs->ranks.last && !size.written) hint = "use more nodes";
  if (!hint) hint = size.streamed ? "give fewer objects" : "give fewer pairs";
  if (!budget_admit(job_bytes(settings, size), hint, arena->error)) return false;
  return measured || (size.streamed ? views_prepare : pairs_store)(arena, pairs);
}
