#include "read/collect/numbering.h"

#include <math.h>

enum { LEAST_COUNTED = 4, LEAST_RISING = 7 }; // with fewer rows, chance could give the pattern

typedef struct {
  int present, rises;
  bool fractions;
  double least, most, last, sum;
} Column;

static void summarise_columns(const Features *table, Column *columns) {
  const double *value = table->value;
  for (int i = 0; i < table->nobj; i++)
    for (Column *column = columns; column < columns + table->nfeat; column++, value++) {
      if (!isfinite(*value)) continue;
      if (!column->present++) column->least = column->most = column->last = *value;
      column->rises += *value > column->last;
      column->fractions |= *value != floor(*value);
      column->least = MIN(column->least, *value), column->most = MAX(column->most, *value);
      column->last = *value, column->sum += *value;
    }
}

// Whole numbers that rise, or that could be consecutive ones in any order.
static bool counts_rows(const Column *column, int nrow) {
  return nrow >= LEAST_COUNTED && column->present == nrow && !column->fractions &&
         ((nrow >= LEAST_RISING && column->rises == nrow - 1) ||
          (column->most - column->least == nrow - 1 &&
           2 * column->sum == nrow * (column->least + column->most)));
}

// The column that is more like the rows' numbers than like the other columns, or -1.
static int find_numbering(const Features *table, const Column *columns) {
  int top = 0, counting = 0, first = -1, nrow = table->nobj;
  double others = 0;
  for (int k = table->nfeat - 1; k >= 0; k--) {
    if (columns[k].most >= columns[top].most) top = k;
    if (counts_rows(&columns[k], nrow)) counting++, first = k;
  }
  for (int k = 0; k < table->nfeat; k++)
    if (k != top) others = fmax(others, fmax(columns[k].most, -columns[k].least));
  if (table->nfeat > 2 && !columns[top].fractions && columns[top].present == nrow &&
      columns[top].most > 1.5 * others && columns[top].sum > 0.75 * others * nrow)
    return top;
  return counting == 1 && (!first || nrow >= LEAST_RISING) ? first : -1;
}

bool check_numbering(Reader *reader) {
  Features *table = &reader->input->features;
  if (reader->form != FORM_TABLE || reader->purpose != PURPOSE_DATA || !table->nfeat) return true;
  Column *columns = NEW(&reader->scratch, Column, table->nfeat);
  if (!columns || !features_make_dense(reader->arena, table)) return false;
  summarise_columns(table, columns);
  int odd = find_numbering(table, columns);
  bool may_be_labels = !odd && reader->input->may_start_with_labels;
  if (odd < 0 || (may_be_labels && reader->settings->row_labels)) return true;
  if (may_be_labels)
    return fail(reader->error, "the numbers in the first column may be labels or values; say "
                               "which with --row-labels yes or no");
  return (table->labels.count && columns[odd].most <= LEAST_RISING) ||
         warnings_add(reader->arena, &reader->data->warnings, "unlike_column",
                      "column %s is mapped, but its numbers are unlike the others; if it holds no "
                      "preferences, name it in --skip-columns",
                      feature_name(table, odd).text);
}
