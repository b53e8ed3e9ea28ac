#include "analysis/snapshot.h"

#include <math.h>
#include <string.h>

#include "analysis/hash.h"
#include "base/linalg.h"
#include "base/random.h"
#include "parallel/sort.h"

enum { INDEX, NITER, SPANNED, STOP, STRESS, SSTRESS, ATTEMPT_NUMBERS };

// What a state needs as doubles.
typedef struct {
  double best[ATTEMPT_NUMBERS], running[ATTEMPT_NUMBERS], history[2], phase, stage;
  size_t cut_count;
  double *cuts; // of all ranks
} Snapshot;

static Monotone *monotone_of(const Lane *lane) {
  Disparities *disparities = lane->fit.objective->disparities;
  return disparities && disparities->problem->settings->ordinal ? &disparities->monotone : NULL;
}

bool snapshot_init(Analysis *analysis) {
  const Problem *problem = &analysis->problem;
  const Monotone *monotone = monotone_of(analysis->search.lanes);
  Snapshot *snapshot = analysis->own = NEW(analysis->arena, Snapshot, 1);
  if (!snapshot) return false;
  snapshot->cut_count = monotone ? monotone_all_cuts(monotone) : 0;
  snapshot->cuts = NEW(analysis->arena, double, snapshot->cut_count);
  uint64_t print = absorb_strings(analysis->state.data, &analysis->data->labels);
  print = mix_bits(mix_bits(print + key_of(problem->unit)) + key_of(problem->weight_unit));
  print = absorb(absorb_pairs(print, &problem->pairs), problem->held, (size_t)problem->pairs.nobj);
  analysis->state.data = absorb(print, analysis->search.given,
                                map_size(analysis->search.lanes->fit.objective) * sizeof(double));
  return print_settings(analysis->arena, analysis->settings, analysis->data,
                        &analysis->state.settings);
}

static void pack(double *to, const Attempt *from) {
  double numbers[ATTEMPT_NUMBERS] = {from->index, from->niter,  from->spanned,
                                     from->stop,  from->stress, from->sstress};
  memcpy(to, numbers, sizeof numbers);
}

static bool is_within(double value, int least, int most) { return value >= least && value <= most; }

static bool unpack(Attempt *to, const double *from, const Search *search) {
  const Settings *settings = search->problem->settings;
  if (!is_within(from[INDEX], -1, search->count - 1) ||
      !is_within(from[NITER], 0, settings->itmax) || !is_within(from[SPANNED], 0, settings->ndim) ||
      !is_within(from[STOP], STOP_RUNNING, STOP_STALLED))
    return false;
  *to = (Attempt){(int)from[INDEX], (int)from[NITER], (int)from[SPANNED], (Stop)from[STOP],
                  from[STRESS],     from[SSTRESS],    to->init,           to->x};
  return true;
}

void state_add_notes(State *state, const Notes *notes) {
  static const char *const NAMES[MAX_NOTES] = {"notes1", "notes2", "notes3",
                                               "notes4", "notes5", "notes6"};
  for (int k = 0; k < MAX_NOTES; k++)
    state->parts[state->count++] =
        (StatePart){NAMES[k], notes->block[k], k < notes->count ? notes->length[k] : 0, true};
}

bool state_restore_notes(const State *state, Notes *notes) {
  for (int k = state->count - MAX_NOTES; k < state->count && state->parts[k].count; k++) {
    double *block = KEEP(notes, double, state->parts[k].count);
    if (!block) return false;
    copy_doubles(block, state->parts[k].values, state->parts[k].count);
  }
  return true;
}

// A state ends with these parts. Earlier releases lack some of them.
enum { STRESSES, STAGE, CUTS, PHASE, FIRST_NOTES, LOOSE_PARTS = FIRST_NOTES + MAX_NOTES };

static void add_loose_parts(State *state, Snapshot *snapshot, const Search *search,
                            const Lane *lane) {
  if (snapshot->cut_count) monotone_give_cuts(monotone_of(lane), snapshot->cuts);
  snapshot->phase = lane->phase, snapshot->stage = search->stage;
  state->parts[state->count++] =
      (StatePart){"stresses", search->stresses, (size_t)search->count, true};
  state->parts[state->count++] = (StatePart){"stage", &snapshot->stage, 1, true};
  state->parts[state->count++] = (StatePart){"cuts", snapshot->cuts, snapshot->cut_count, true};
  state->parts[state->count++] = (StatePart){"phase", &snapshot->phase, 1, true};
  state_add_notes(state, &lane->notes);
}

State *snapshot_take(Analysis *analysis) {
  Snapshot *snapshot = analysis->own;
  Search *search = &analysis->search;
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
  } parts[] = {{"best", snapshot->best, ATTEMPT_NUMBERS},
               {"best_init", search->best.init, fit->size},
               {"best_x", search->best.x, fit->length},
               {"running", snapshot->running, ATTEMPT_NUMBERS},
               {"init", lane->attempt.init, fit->size},
               {"x", fit->now.x, fit->length},
               {"pull", fit->now.pull, fit->size},
               {"step", fit->now.step, fit->size},
               {"history", snapshot->history, 2},
               {"curvature", fit->history.curvature, HISTORY_LENGTH},
               {"moves", fit->history.moves, fit->history.size * HISTORY_LENGTH * HISTORY_PARTS}};
  _Static_assert(COUNT_OF(parts) + 1 + LOOSE_PARTS <= MAX_STATE_PARTS, "a state holds them all");
  for (size_t k = 0; k < COUNT_OF(parts); k++)
    analysis->state.parts[k] = (StatePart){parts[k].name, parts[k].values, parts[k].count, false};
  analysis->state.count = COUNT_OF(parts);
  const Posed *posed = search->posed;
  if (posed->kept_count)
    analysis->state.parts[analysis->state.count++] =
        (StatePart){"model", posed->kept, posed->kept_count, false};
  add_loose_parts(&analysis->state, snapshot, search, lane);
  return &analysis->state;
}

// Release 1.0 had other ties and knots for some data. Its fit then goes on from the map alone.
static void refresh_older_fit(Fit *fit) {
  fit->objective->exact = true;
  double stress = objective_evaluate(fit->objective, fit->now.x, true, fit->next.pull);
  if (fabs(stress - fit->now.stress) > 1e-13) fit_move_to(fit, fit->now.x);
}

static bool restore_loose_parts(const State *state, const Snapshot *snapshot, Lane *lane) {
  const StatePart *parts = state->parts + state->count - LOOSE_PARTS;
  double phase = parts[PHASE].count ? *parts[PHASE].values : LANE_FITTING;
  if (!is_within(phase, LANE_FITTING, LANE_STARTED)) return false;
  lane->phase = (LanePhase)phase;
  if (!state_restore_notes(state, &lane->notes)) return false;
  if (!lane->fit.objective->disparities || lane->attempt.index < 0) return true;
  if (!parts[PHASE].count) refresh_older_fit(&lane->fit);
  // Earlier releases had other cuts. They only set where a regression starts.
  if (snapshot->cut_count && parts[CUTS].count == snapshot->cut_count)
    monotone_take_cuts(monotone_of(lane), parts[CUTS].values);
  return true;
}

// Before checkpoints had a stage, --fast made other starts. The best of its fits so far, or else
// the one in hand, becomes the first start of today's search.
static void adopt_older_search(Snapshot *snapshot, Search *search) {
  bool has_best = snapshot->best[INDEX] >= 0;
  if (has_best) search->stresses[0] = snapshot->best[STRESS], snapshot->best[INDEX] = 0;
  snapshot->running[INDEX] = has_best ? -1 : 0;
}

static bool restore_starts(State *state, Snapshot *snapshot, Search *search) {
  StatePart *parts = state->parts + state->count - LOOSE_PARTS;
  bool older = !parts[STAGE].count;
  // A start that was under way then may be of another kind today, so it is made afresh.
  if (older && search->count > 1) parts[FIRST_NOTES].count = 0;
  if (older && search->effort.rough) {
    adopt_older_search(snapshot, search);
    return true;
  }
  double stage = older ? SEARCH_COMPARING : *parts[STAGE].values;
  if (parts[STRESSES].count != (size_t)search->count ||
      !is_within(stage, SEARCH_COMPARING, SEARCH_FINISHED))
    return false;
  copy_doubles(search->stresses, parts[STRESSES].values, (size_t)search->count);
  search->stage = (SearchStage)stage;
  return true;
}

bool snapshot_restore(Analysis *analysis) {
  Snapshot *snapshot = analysis->own;
  Search *search = &analysis->search;
  const Settings *settings = search->problem->settings;
  Lane *lane = search->lanes;
  if (!restore_starts(&analysis->state, snapshot, search) ||
      !unpack(&search->best, snapshot->best, search) ||
      !unpack(&lane->attempt, snapshot->running, search) ||
      !is_within(snapshot->history[0], 0, settings->accelerate ? HISTORY_LENGTH : 0) ||
      !is_within(snapshot->history[1], 0, HISTORY_LENGTH - 1))
    return false;
  lane->attempt.x = lane->fit.now.x;
  lane->fit.niter = lane->attempt.niter;
  lane->fit.stop = lane->attempt.stop;
  lane->fit.now.stress = lane->attempt.stress;
  lane->fit.history.count = (int)snapshot->history[0];
  lane->fit.history.newest = (int)snapshot->history[1];
  return restore_loose_parts(&analysis->state, snapshot, lane) &&
         (search->best.index >= 0 || lane->attempt.index >= 0);
}
