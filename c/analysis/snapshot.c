#include "analysis/snapshot.h"

#include <math.h>
#include <string.h>

#include "core/random.h"
#include "core/sort.h"

static uint64_t absorb(uint64_t print, const void *bytes, size_t count) {
  for (size_t at = 0; bytes && at < count; at += 8) {
    uint64_t word = 0;
    if (count - at >= 8) memcpy(&word, (const char *)bytes + at, 8);
    else memcpy(&word, (const char *)bytes + at, count - at);
    print = print * 0x9e3779b97f4a7c15U + mix_bits(word + 1);
  }
  return mix_bits(print + count);
}

static uint64_t absorb_strings(uint64_t print, const Strings *strings) {
  for (int k = 0; k < strings->count; k++)
    print = absorb(print, strings->items[k], strlen(strings->items[k]));
  return print;
}

bool snapshot_init(Snapshot *snapshot, Analysis *analysis) {
  const Problem *problem = &analysis->problem;
  const Pairs *pairs = &problem->pairs;
  Strings settings = {0};
  *snapshot = (Snapshot){.search = &analysis->search};
  uint64_t print = absorb_strings(0, &analysis->data->labels);
  print = mix_bits(mix_bits(print + key_of(problem->unit)) + key_of(problem->weight_unit));
  print = absorb(print, pairs->delta, pairs->count * sizeof(double));
  print = absorb(print, pairs->weight, pairs->count * sizeof(double));
  print = absorb(print, pairs->list, pairs->count * sizeof(Pair));
  print = absorb(print, problem->held, (size_t)pairs->nobj);
  snapshot->state.data =
      absorb(print, analysis->search.given, analysis->search.lanes->fit.size * sizeof(double));
  if (!settings_record(analysis->arena, analysis->settings, false, &settings)) return false;
  snapshot->state.settings = absorb_strings(0, &settings);
  return true;
}

static void pack(double *to, const Attempt *from) {
  double numbers[ATTEMPT_NUMBERS] = {from->index, from->niter,  from->spanned,
                                     from->stop,  from->stress, from->sstress};
  memcpy(to, numbers, sizeof numbers);
}

static bool is_within(double value, int least, int most) { return value >= least && value <= most; }

static bool unpack(Attempt *to, const double *from, const Settings *settings) {
  if (!is_within(from[0], -1, settings->starts - 1) || !is_within(from[1], 0, settings->itmax) ||
      !is_within(from[2], 0, settings->ndim) || !is_within(from[3], STOP_RUNNING, STOP_STALLED))
    return false;
  *to = (Attempt){(int)from[0], (int)from[1], (int)from[2], (Stop)from[3],
                  from[4],      from[5],      to->init,     to->x};
  return true;
}

State *snapshot_take(Snapshot *snapshot) {
  Search *search = snapshot->search;
  Lane *lane = search->lanes;
  for (Lane *other = lane + 1; other < search->lanes + search->lane_count; other++)
    if (other->attempt.index >= 0 &&
        (lane->attempt.index < 0 || other->attempt.index < lane->attempt.index))
      lane = other;
  Fit *fit = &lane->fit;
  Cuts cuts = fit->objective->disparities ? fit->objective->disparities->monotone.cuts : (Cuts){0};
  pack(snapshot->best, &search->best);
  pack(snapshot->running, &lane->attempt);
  snapshot->history[0] = fit->history.count, snapshot->history[1] = fit->history.newest;
  StatePart parts[] = {
      {"stresses", search->stresses, (size_t)search->problem->settings->starts},
      {"best", snapshot->best, ATTEMPT_NUMBERS},
      {"best_init", search->best.init, fit->size},
      {"best_x", search->best.x, fit->size},
      {"running", snapshot->running, ATTEMPT_NUMBERS},
      {"init", lane->attempt.init, fit->size},
      {"x", fit->now.x, fit->size},
      {"pull", fit->now.pull, fit->size},
      {"step", fit->now.step, fit->size},
      {"history", snapshot->history, 2},
      {"curvature", fit->history.curvature, HISTORY_LENGTH},
      {"moves", fit->history.moves, fit->history.size * HISTORY_LENGTH * HISTORY_PARTS},
      {"cuts", cuts.at, (size_t)cuts.count}};
  _Static_assert(COUNT_OF(parts) <= MAX_STATE_PARTS, "a state holds them all");
  memcpy(snapshot->state.parts, parts, sizeof parts);
  snapshot->state.count = COUNT_OF(parts);
  return &snapshot->state;
}

bool snapshot_restore(Snapshot *snapshot) {
  Search *search = snapshot->search;
  const Settings *settings = search->problem->settings;
  Lane *lane = search->lanes;
  if (!unpack(&search->best, snapshot->best, settings) ||
      !unpack(&lane->attempt, snapshot->running, settings) ||
      !is_within(snapshot->history[0], 0, settings->accelerate ? HISTORY_LENGTH : 0) ||
      !is_within(snapshot->history[1], 0, HISTORY_LENGTH - 1))
    return false;
  lane->attempt.x = lane->fit.now.x;
  lane->fit.niter = lane->attempt.niter;
  lane->fit.stop = lane->attempt.stop;
  lane->fit.now.stress = lane->attempt.stress;
  lane->fit.history.count = (int)snapshot->history[0];
  lane->fit.history.newest = (int)snapshot->history[1];
  return search->best.index >= 0 || lane->attempt.index >= 0;
}
