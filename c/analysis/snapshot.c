#include "analysis/snapshot.h"

#include <math.h>
#include <string.h>

#include "core/linalg.h"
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
  Settings chosen = *analysis->settings;
  if (chosen.tie_tolerance == analysis->data->stored.tie_tolerance)
    chosen.tie_tolerance = NAN; // it follows from the data
  if (!settings_record(analysis->arena, &chosen, false, &settings)) return false;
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

// A state ends with these parts. Release 1.0 wrote only the first.
enum { CUTS, PHASE, NOTES, LOOSE_PARTS = NOTES + MAX_NOTES };

static void add_loose_parts(Snapshot *snapshot, const Lane *lane) {
  static const char *const NAMES[LOOSE_PARTS] = {"cuts",   "phase",  "notes1", "notes2",
                                                 "notes3", "notes4", "notes5", "notes6"};
  const Disparities *disparities = lane->fit.objective->disparities;
  Cuts cuts = disparities ? disparities->monotone.cuts : (Cuts){0};
  StatePart *parts = snapshot->state.parts + snapshot->state.count;
  snapshot->phase = lane->phase;
  parts[CUTS] = (StatePart){.values = cuts.at, .count = (size_t)cuts.count};
  parts[PHASE] = (StatePart){.values = &snapshot->phase, .count = 1};
  for (int k = 0; k < MAX_NOTES; k++)
    parts[NOTES + k] = (StatePart){.values = lane->notes.block[k],
                                   .count = k < lane->notes.count ? lane->notes.length[k] : 0};
  for (int k = 0; k < LOOSE_PARTS; k++) parts[k].name = NAMES[k], parts[k].any_length = true;
  snapshot->state.count += LOOSE_PARTS;
}

State *snapshot_take(Snapshot *snapshot) {
  Search *search = snapshot->search;
  Lane *lane = search->lanes;
  for (Lane *other = lane + 1; other < search->lanes + search->lane_count; other++)
    if (other->attempt.index >= 0 &&
        (lane->attempt.index < 0 || other->attempt.index < lane->attempt.index))
      lane = other;
  Fit *fit = &lane->fit;
  pack(snapshot->best, &search->best);
  pack(snapshot->running, &lane->attempt);
  snapshot->history[0] = fit->history.count, snapshot->history[1] = fit->history.newest;
  struct {
    const char *name;
    double *values;
    size_t count;
  } parts[] = {{"stresses", search->stresses, (size_t)search->problem->settings->starts},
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
               {"moves", fit->history.moves, fit->history.size * HISTORY_LENGTH * HISTORY_PARTS}};
  _Static_assert(COUNT_OF(parts) + LOOSE_PARTS <= MAX_STATE_PARTS, "a state holds them all");
  for (size_t k = 0; k < COUNT_OF(parts); k++)
    snapshot->state.parts[k] = (StatePart){parts[k].name, parts[k].values, parts[k].count, false};
  snapshot->state.count = COUNT_OF(parts);
  add_loose_parts(snapshot, lane);
  return &snapshot->state;
}

static void restore_cuts(const Fit *fit, StatePart saved) {
  Cuts cuts = fit->objective->disparities->monotone.cuts;
  if (saved.count == (size_t)cuts.count) copy_doubles(cuts.at, saved.values, saved.count);
}

// Release 1.0 had other ties and knots for some data. Its fit then goes on from the map alone.
static void refresh_older_fit(Fit *fit) {
  fit->objective->exact = true;
  double stress = objective_evaluate(fit->objective, fit->now.x, true, fit->next.pull);
  if (fabs(stress - fit->now.stress) > 1e-13) fit_move_to(fit, fit->now.x);
}

static bool restore_loose_parts(const State *state, Lane *lane) {
  const StatePart *parts = state->parts + state->count - LOOSE_PARTS;
  double phase = parts[PHASE].count ? *parts[PHASE].values : LANE_FITTING;
  if (!is_within(phase, LANE_FITTING, LANE_STARTED)) return false;
  lane->phase = (LanePhase)phase;
  for (const StatePart *part = parts + NOTES; part < parts + LOOSE_PARTS && part->count; part++) {
    double *block = KEEP(&lane->notes, double, part->count);
    if (block) copy_doubles(block, part->values, part->count);
  }
  if (!lane->fit.objective->disparities || lane->attempt.index < 0) return true;
  if (!parts[PHASE].count) refresh_older_fit(&lane->fit);
  restore_cuts(&lane->fit, parts[CUTS]);
  return true;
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
  return restore_loose_parts(&snapshot->state, lane) &&
         (search->best.index >= 0 || lane->attempt.index >= 0);
}
