// The start of an unfolding: the singular vectors of the doubly centred -delta² / 2. They leave the
// size of the rows' cloud open, so ratio fits try a few.
#include <math.h>

#include "base/linalg.h"
#include "models/structure/unfolding.h"
#include "start/by_fit.h"
#include "start/eigen.h"

#define START_EPS 1e-6
#define FILLER 1e-2 // the size of a dimension that the table does not span
#define SPANNED 1e-14

static const double ROW_SIZES[] = {1, 0.5, 2};

typedef struct {
  size_t nrow, ncol;
  double *value; // [nrow][ncol]
} Products;

static void fill_products(const Cells *cells, Products table, double *column_mean) {
  const Pairs *list = &cells->list;
  for (const CellPart *part = cells->parts; part < cells->parts + cells->part_count; part++) {
    Total total = kernel->total(stored_delta(list) + part->first,
                                list->weight ? stored_weight(list) + part->first : NULL,
                                part->end - part->first);
    size_t row = (size_t)(part - cells->parts), end = cells->by_row ? row + 1 : table.nrow;
    for (size_t k = row * table.ncol; k < end * table.ncol; k++)
      table.value[k] = total.sum / total.weight;
  }
  for (size_t k = 0; k < list->count; k++)
    table.value[(size_t)list->list[k].j * table.ncol + (size_t)list->list[k].i - table.nrow] =
        stored_delta(list)[k];
  for (size_t k = 0; k < table.nrow * table.ncol; k++) table.value[k] *= -table.value[k] / 2;
  centre(table.value, (int)table.ncol, (int)table.nrow);
  for (size_t row = 0; row < table.nrow; row++)
    add_scaled(column_mean, 1 / (double)table.nrow, table.value + row * table.ncol, table.ncol);
  for (size_t row = 0; row < table.nrow; row++)
    add_scaled(table.value + row * table.ncol, -1, column_mean, table.ncol);
}

// out = A'A x
static void multiply(void *context, const double *x, int count, double *out) {
  const Products *table = context;
  size_t ncol = table->ncol, length = (size_t)count * ncol;
  zero_doubles(out, length);
  for (const double *row = table->value; row < table->value + table->nrow * ncol; row += ncol)
    for (size_t at = 0; at < length; at += ncol)
      kernel->add_scaled(out + at, kernel->total(row, x + at, ncol).sum, row, ncol);
}

static bool decompose(const Cells *cells, Start *start, double *x) {
  size_t nrow = (size_t)cells->nrow, ncol = (size_t)cells->ncol, n = nrow + ncol;
  Products table = {nrow, ncol, NEW(start->scratch, double, nrow *ncol)};
  double *column_mean = NEW(start->scratch, double, ncol),
         balance = sqrt(sqrt((double)nrow / (double)ncol));
  Start of_columns = *start;
  of_columns.nobj = cells->ncol, of_columns.ndim = MIN(start->ndim, cells->ncol - 1);
  Eigen eigen;
  if (!column_mean || !eigen_init(&eigen, &of_columns)) return false;
  fill_products(cells, table, column_mean);
  if (!eigen_solve(&eigen, multiply, &table)) return false;
  for (size_t dim = 0; dim < (size_t)start->ndim; dim++, x += n) {
    if (dim >= (size_t)eigen.wanted || !(eigen.values[dim] > SPANNED * (1 + eigen.values[0]))) {
      for (size_t i = 0; i < n; i++) x[i] = FILLER * random_signed(start->random);
      continue;
    }
    const double *vector = eigen.vectors + dim * ncol, root = sqrt(sqrt(eigen.values[dim]));
    for (size_t i = 0; i < nrow; i++)
      x[i] = balance / root * dot(table.value + i * ncol, vector, ncol);
    for (size_t j = 0; j < ncol; j++) x[nrow + j] = root / balance * vector[j];
  }
  return true;
}

// An ordinal fit takes its anchor from these fits, and --accelerate must not change its criterion.
static StopCriteria start_criteria(const ModelInstance *instance) {
  StopCriteria criteria = inner_criteria(instance, START_EPS);
  criteria.accelerate |= instance->settings->ordinal;
  return criteria;
}

typedef struct {
  bool decomposed, trying;
  size_t tried;
  double least; // of their stresses
} Progress;

bool unfolding_start(const ModelInstance *instance, Start *start, double *x) {
  const Cells *cells = instance->own[STRUCTURE];
  size_t n = (size_t)start->nobj, size = n * (size_t)start->ndim;
  Progress *at = RESUMABLE(start->resume, Progress, 1);
  double *first = RESUMABLE(start->resume, double, 2 * size);
  int outer_blocks = start->resume->asked;
  if (!first || (!at->decomposed && !decompose(cells, start, first))) return false;
  if (!at->decomposed) resume_forget(start->resume, outer_blocks);
  at->decomposed = true;
  Objective *ratio = unfolding_objective(instance, start->scratch, TRANSFORM_RATIO);
  for (double *trial = first + size, stress; ratio && at->tried < COUNT_OF(ROW_SIZES);
       at->tried++) {
    for (size_t k = 0; !at->trying && k < size; k++)
      trial[k] = first[k] * (k % n < (size_t)cells->nrow ? ROW_SIZES[at->tried] : 1);
    at->trying = true;
    if (!start_by_fit(start, ratio, start_criteria(instance), trial, &stress)) return false;
    at->trying = false;
    if (at->tried && stress >= at->least) continue;
    at->least = stress;
    copy_doubles(x, trial, size);
  }
  return ratio;
}

// `instance->kept` holds the anchor, the map of the interval fit that finds it, and one of these.
enum { UNSTARTED, STARTED, FOUND };

size_t unfolding_kept_count(const ModelInstance *instance) {
  const Pairs *list = &((const Cells *)instance->own[STRUCTURE])->list;
  return list->count + (size_t)list->nobj * (size_t)instance->settings->ndim + 1;
}

// The anchor is the disparities of an interval fit of the scores. That fit begins at the model's
// own start, whatever x is, so that fits from all starts share one criterion.
static bool find_anchor(const ModelInstance *instance, Start *start, Maker maker, double *x) {
  size_t count = ((const Cells *)instance->own[STRUCTURE])->list.count,
         size = instance->kept_count - count - 1;
  double *map = instance->kept + count, *stage = map + size;
  int outer_blocks = start->resume->asked;
  if (*stage == FOUND) return true;
  if (*stage == UNSTARTED) {
    if (maker == MADE_BY_MODEL) copy_doubles(map, x, size);
    else if (!unfolding_start(instance, start, map)) return false;
    resume_forget(start->resume, outer_blocks);
    *stage = STARTED;
  }
  Objective *interval = unfolding_objective(instance, start->scratch, TRANSFORM_INTERVAL);
  Fit last;
  if (!interval || !start_by_fit(start, interval, start_criteria(instance), map, &(double){0}) ||
      !fit_init(&last, start->scratch, interval, (StopCriteria){.eps = START_EPS}) ||
      !fit_begin(&last, map, true))
    return false;
  copy_doubles(instance->kept, last.now.x + size, count);
  if (maker == MADE_BY_MODEL) copy_doubles(x, map, size);
  *stage = FOUND;
  return true;
}

bool unfolding_prepare(const ModelInstance *instance, Start *start, Objective *objective,
                       Maker maker, double *x) {
  if (instance->settings->ordinal && !find_anchor(instance, start, maker, x)) return false;
  if (maker != MADE_AS_USUAL) return true;
  Objective *ratio = objective->transformed
                         ? unfolding_objective(instance, start->scratch, TRANSFORM_RATIO)
                         : objective;
  return ratio && start_by_fit(start, ratio, start_criteria(instance), x, &(double){0});
}
