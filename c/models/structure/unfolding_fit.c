// The iteration of an unfolding. Its criterion is the mean over the parts of
//   ratio:     stress
//   interval:  stress, to the power λ and times the mean of 1 + ω m² / (1 - m²) (penalty.h)
//   ordinal:   stress + κ Σ w (disparity - anchor)²
// With a part's best factor b, its stress is the plain one with weights w b² and targets
// disparity / b.
#include <math.h>
#include <string.h>

#include "base/linalg.h"
#include "models/structure/penalty.h"
#include "models/structure/unfolding.h"
#include "monotone/pava.h"

// Arrays as long as a part: its regression, the masses and ends of the pools, and what is
// regressed.
enum { FIT, MASS, END, BLEND, REGRESSION_WORK };
#define CRITERION_NOISE 1e-15 // of stress, where the search compares disparities

// For a part that is more than one run.
typedef struct {
  Monotone monotone;
  size_t bounds; // where they are carried
} LongPart;

typedef struct {
  const Cells *cells;
  const Settings *settings;
  Transform transform;
  const double *anchor;               // per cell
  TablePass *table;                   // or NULL, for passes over the list
  int chunks;                         // of the parts
  size_t longest;                     // of them
  double *distance, *target, *weight; // per cell; the last two only by row
  double *factor, *penalty;           // per part
  double *rooms;                      // [chunks][REGRESSION_WORK][longest]
  LongPart **long_parts;              // per part, or NULL
  double gain;                        // the gradient over that of the pass
  // The arguments of the call in hand.
  Objective *objective;
  double *x;
  const double *before;
} Work;

// After the disparities of an interval fit comes the weight of the penalty beside stress.
static size_t exchange_at(const Objective *objective) {
  return map_size(objective) + ((const Work *)objective->own)->cells->list.count;
}

static void measure_chunk(void *context, int chunk) {
  const Work *work = context;
  size_t count = work->cells->list.count;
  int chunks = chunk_count(count);
  size_t first = chunk_start(count, chunks, chunk);
  kernel->distances(&work->objective->sweep.pass, first, chunk_start(count, chunks, chunk + 1),
                    work->distance + first);
}

static void regress(const Work *work, int index, const Penalised *part, double *room) {
  const uint8_t *tied = work->cells->tied + work->cells->parts[index].first;
  LongPart *long_part = work->long_parts[index];
  if (long_part) {
    monotone_load_bounds(&long_part->monotone, work->before + long_part->bounds);
    monotone_fit(&long_part->monotone);
    monotone_save_bounds(&long_part->monotone, work->x + long_part->bounds);
    return;
  }
  Run run = {part->count,
             room + BLEND * work->longest,
             part->weight,
             memchr(tied, 1, part->count) ? tied : NULL,
             work->settings->ties == TIES_PRIMARY,
             .mean = room,
             .mass = part->weight ? room + MASS * work->longest : NULL,
             .end = (uint16_t *)(room + END * work->longest)};
  run_pava(&run);
  run_fill(&run, -INFINITY, INFINITY);
}

// Stress is 1 - b × cross, which lies below its tangent in `cross`. So the criterion falls when the
// disparities are the regression of b × distance + κ × anchor, scaled to a mean square of 1.
// Returns their mean squared difference from the anchor.
static double anchor_part(const Work *work, int index, Penalised *part, double *room) {
  const CellPart *own = &work->cells->parts[index];
  const double *anchor = work->anchor + own->first, kappa = work->settings->penalty_kappa;
  double *blend = room + BLEND * work->longest, b = part->cross / part->mean_square;
  for (size_t k = 0; k < part->count; k++) blend[k] = b * part->distance[k] + kappa * anchor[k];
  regress(work, index, part, room);
  double factor = 1 / sqrt(mean_product(room, room, part->weight, part->count, own->mass));
  for (size_t k = 0; k < part->count; k++) part->dhat[k] = factor * room[k];
  for (size_t k = 0; k < part->count; k++) blend[k] = part->dhat[k] - anchor[k];
  part->cross = mean_product(part->dhat, part->distance, part->weight, part->count, own->mass);
  return mean_product(blend, blend, part->weight, part->count, own->mass);
}

// Sets a part's disparities from the `last` ones, and returns its penalty.
static double transform_part(const Work *work, int index, Penalised *part, const double *last,
                             double *room) {
  if (work->transform == TRANSFORM_ORDINAL) {
    if (work->before) return anchor_part(work, index, part, room);
    copy_doubles(part->dhat, last, part->count);
    return 0;
  }
  part->mean = kernel->total(last, part->weight, part->count).sum / part->mass;
  if (work->before)
    part->strength = work->before[exchange_at(work->objective)] * work->settings->penalty_omega;
  if (!work->before ||
      !penalised_interval(part, stored_delta(&work->cells->list) + work->cells->parts[index].first))
    copy_doubles(part->dhat, last, part->count);
  return spread_penalty(part->mean);
}

// Sets a part's disparities, its factor and its penalty.
static void fit_part(const Work *work, int index, double *room) {
  const Cells *cells = work->cells;
  const CellPart *own = &cells->parts[index];
  const Objective *objective = work->objective;
  size_t size = map_size(objective), first = own->first;
  const double *dhat =
      work->transform == TRANSFORM_ORDINAL ? work->anchor : stored_delta(&cells->list);
  if (objective->transformed && work->before) dhat = work->before + size;
  Penalised part = {own->end - first,
                    work->distance + first,
                    cells->list.weight ? stored_weight(&cells->list) + first : NULL,
                    own->mass,
                    part_mean(cells, own, work->distance, work->distance),
                    .cross = part_mean(cells, own, dhat, work->distance)};
  if (objective->transformed) {
    part.dhat = work->x + size + first;
    work->penalty[index] = transform_part(work, index, &part, dhat + first, room);
    dhat = work->x + size;
  }
  double b = work->factor[index] = part.cross / part.mean_square, per_b = 1 / b,
         rho = b * b / own->mass;
  if (!cells->by_row) return;
  for (size_t k = first; k < own->end; k++) work->target[k] = dhat[k] * per_b;
  const double *weight = stored_weight(&cells->list);
  for (size_t k = first; k < own->end; k++) work->weight[k] = rho * weight_at(weight, k);
}

static size_t first_part(const Work *work, int chunk) {
  return chunk_start((size_t)work->cells->part_count, work->chunks, chunk);
}

static double *room_of(const Work *work, int chunk) {
  return work->rooms ? work->rooms + (size_t)chunk * REGRESSION_WORK * work->longest : NULL;
}

static void fit_parts(void *context, int chunk) {
  const Work *work = context;
  for (size_t k = first_part(work, chunk); k < first_part(work, chunk + 1); k++)
    fit_part(work, (int)k, room_of(work, chunk));
}

static double pass_list(Work *work, double *neg_grad) {
  const Cells *cells = work->cells;
  Objective *objective = work->objective;
  sweep_load(&objective->sweep, work->x, objective->ndim);
  parallel_for(chunk_count(cells->list.count), measure_chunk, work);
  parallel_for(work->chunks, fit_parts, work);
  Pass pass = {PASS_STRESS, .distance = work->distance, .scale = 1};
  const PairValues *value = as_values(work->target), *weight = as_values(work->weight);
  work->gain = 1.0 / cells->part_count;
  if (!cells->by_row) {
    value = objective->transformed ? as_values(work->x + map_size(objective)) : cells->list.delta;
    weight = cells->list.weight, pass.scale = 1 / *work->factor;
    work->gain = *work->factor * *work->factor / cells->parts->mass;
  }
  return work->gain * sweep_run(&objective->sweep, pass, value, weight, neg_grad);
}

// The step from a map does not depend on its scale, so a whole table can do without its factor.
static double pass_table(Work *work, double *neg_grad) {
  const Cells *cells = work->cells;
  double stress = table_pass(work->table, work->x, cells->by_row ? work->factor : NULL, neg_grad);
  work->gain = 1 / (double)cells->list.count;
  stress *= work->gain;
  if (cells->by_row) return stress;
  double slack = work->gain * kernel->total(work->x, neg_grad, map_size(work->objective)).sum;
  // Far from its best scale, as after a wild L-BFGS step, this would be all rounding.
  double squares = 1 - stress - 2 * slack;
  return squares > 1e-4 && squares < 1e4 ? fmax(0, stress - slack * slack / squares) : stress;
}

static double mean_penalty(const Work *work) {
  size_t parts = (size_t)work->cells->part_count;
  return kernel->total(work->penalty, NULL, parts).sum / (double)parts;
}

// The logarithm of stress^λ × penalty lies below its tangent, so it falls when stress + exchange ×
// penalty does.
static double penalise(Work *work, double stress) {
  const Settings *settings = work->settings;
  double penalty = 1 + settings->penalty_omega * mean_penalty(work);
  double criterion = pow(stress, settings->penalty_lambda) * penalty;
  double slope = settings->penalty_lambda * criterion / fmax(stress, 1e-30);
  work->x[exchange_at(work->objective)] = stress / (settings->penalty_lambda * penalty);
  work->gain *= slope > 0 ? slope : 1;
  work->objective->noise = slope * CRITERION_NOISE;
  return criterion;
}

static double evaluate(Objective *objective, double *x, const double *before, double *neg_grad) {
  Work *work = objective->own;
  work->x = x, work->before = before;
  if (!before) zero_doubles(x + map_size(objective), objective->carried);
  objective->passes++;
  double criterion = work->table ? pass_table(work, neg_grad) : pass_list(work, neg_grad);
  if (work->transform == TRANSFORM_INTERVAL) criterion = penalise(work, criterion);
  if (work->transform == TRANSFORM_ORDINAL)
    criterion += work->settings->penalty_kappa * mean_penalty(work);
  scale_by(neg_grad, work->gain, map_size(objective));
  return criterion;
}

void unfolding_terms(const Objective *objective, const double *x, PartTerms *terms) {
  const Work *work = objective->own;
  const Cells *cells = work->cells;
  const double *dhat =
      objective->transformed ? x + map_size(objective) : stored_delta(&cells->list);
  for (int index = 0; index < cells->part_count; index++) {
    const CellPart *part = &cells->parts[index];
    double b = work->factor[index];
    terms->stress[index] = 1 - b * part_mean(cells, part, dhat, work->distance);
    terms->penalty[index] = work->penalty ? work->penalty[index] : 0;
    for (size_t k = part->first; k < part->end; k++) terms->target[k] = dhat[k] / b;
  }
  terms->strength = work->transform == TRANSFORM_INTERVAL
                        ? x[exchange_at(objective)] * work->settings->penalty_omega
                        : work->settings->penalty_kappa;
}

// With the same weight on all cells of a row, V has a plain inverse.
static void step_uniform(const Work *work, const double *neg_grad, double *step) {
  const Cells *cells = work->cells;
  size_t nrow = (size_t)cells->nrow, ncol = (size_t)cells->ncol;
  double unit = cells->by_row && !work->table ? work->gain / (double)ncol : work->gain;
  double per_row = 1 / (unit * (double)ncol),
         mean = kernel->total(neg_grad, NULL, nrow).sum / (double)ncol;
  double squares =
      cells->by_row ? kernel->total(work->factor, work->factor, nrow).sum : (double)nrow;
  const double *b = work->factor;
  if (cells->by_row)
    for (size_t i = 0; i < nrow; i++) step[i] = neg_grad[i] * per_row / (b[i] * b[i]);
  else
    for (size_t i = 0; i < nrow; i++) step[i] = neg_grad[i] * per_row;
  for (size_t j = nrow; j < nrow + ncol; j++) step[j] = (neg_grad[j] + mean) / (unit * squares);
}

static bool step(Objective *objective, Iterate *iterate, double tolerance) {
  const Work *work = objective->own;
  size_t size = map_size(objective);
  if (work->cells->uniform) {
    for (size_t at = 0; at < size; at += (size_t)work->cells->list.nobj)
      step_uniform(work, iterate->neg_grad + at, iterate->step + at);
    return true;
  }
  if (!PLAIN_OPERATIONS.step(objective, iterate, MAX(tolerance, CHANGING_TOLERANCE))) return false;
  scale_by(iterate->step, 1 / work->gain, size);
  return true;
}

static bool is_one_run(const Cells *cells, const CellPart *part) {
  size_t block = 0, longest = 0;
  for (size_t k = part->first; k < part->end; k++) {
    block = cells->tied[k] ? block + 1 : 1;
    longest = MAX(longest, block);
  }
  return longest < LONG_TIE && part->end - part->first <= MAX_RUN;
}

static void are_measured(void *context, size_t first, size_t end) {
  (void)context, (void)first, (void)end;
}

static bool add_long_part(Work *work, Arena *arena, size_t index, double *room) {
  const Cells *cells = work->cells;
  size_t first = cells->parts[index].first;
  LongPart *part = work->long_parts[index] = NEW(arena, LongPart, 1);
  if (!part) return false;
  part->monotone = (Monotone){cells->parts[index].end - first,
                              cells->by_row ? NULL : &cells->list,
                              cells->tied + first,
                              work->settings->ties,
                              room + BLEND * work->longest,
                              cells->list.weight ? stored_weight(&cells->list) + first : NULL,
                              room,
                              .produce = are_measured};
  if (!monotone_init(&part->monotone, arena)) return false;
  part->bounds = map_size(work->objective) + work->objective->carried;
  work->objective->carried += monotone_bound_count(&part->monotone);
  return true;
}

static bool prepare_regressions(Work *work, Arena *arena) {
  const Cells *cells = work->cells;
  for (int k = 0; k < cells->part_count; k++)
    work->longest = MAX(work->longest, cells->parts[k].end - cells->parts[k].first);
  work->rooms = NEW(arena, double, (size_t)work->chunks * REGRESSION_WORK * work->longest);
  work->long_parts = NEW(arena, LongPart *, cells->part_count);
  for (int chunk = 0; work->long_parts && chunk < work->chunks; chunk++)
    for (size_t k = first_part(work, chunk); k < first_part(work, chunk + 1); k++)
      if (!is_one_run(cells, &cells->parts[k]) &&
          !add_long_part(work, arena, k, room_of(work, chunk)))
        return false;
  return work->long_parts;
}

static bool prepare_list(Work *work, Arena *arena) {
  const Cells *cells = work->cells;
  Objective *objective = work->objective;
  size_t count = cells->list.count;
  work->distance = NEW(arena, double, count);
  if (cells->by_row)
    work->target = NEW(arena, double, count), work->weight = NEW(arena, double, count);
  if (objective->transformed)
    work->penalty = NEW(arena, double, cells->part_count),
    objective->carried = count + (work->transform == TRANSFORM_INTERVAL);
  objective->laplacian = (Laplacian){&objective->sweep,
                                     cells->by_row ? as_values(work->weight) : cells->list.weight,
                                     .held = objective->problem->held,
                                     .changing = cells->by_row,
                                     .well_knit = true,
                                     .ndim = objective->ndim};
  return sweep_init(&objective->sweep, arena, &cells->list, objective->ndim) &&
         (cells->uniform || laplacian_init(&objective->laplacian, arena)) &&
         (work->transform != TRANSFORM_ORDINAL || prepare_regressions(work, arena));
}

Objective *unfolding_objective(const ModelInstance *instance, Arena *arena, Transform transform) {
  static const Operations OPERATIONS = {.evaluate = evaluate, .step = step};
  const Cells *cells = instance->own[STRUCTURE];
  bool transformed = transform != TRANSFORM_RATIO;
  Objective *objective = NEW(arena, Objective, 1);
  Work *work = NEW(arena, Work, 1);
  double *factor = NEW(arena, double, cells->part_count);
  if (!factor) return NULL;
  *objective =
      (Objective){instance->problem, instance->settings->ndim,  &OPERATIONS, work, .blocks = 1,
                  .norm = 1,         .transformed = transformed};
  *work = (Work){cells,
                 instance->settings,
                 transform,
                 instance->kept,
                 .chunks = MIN(chunk_count(cells->list.count), cells->part_count),
                 .factor = factor,
                 .objective = objective};
  if (cells->uniform && !transformed) work->table = table_pass_new(cells, arena, objective->ndim);
  else prepare_list(work, arena);
  return failed(arena->error) ? NULL : objective;
}
