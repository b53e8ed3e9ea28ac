// Formats that hold the map alone.
#include <string.h>

#include "base/number.h"
#include "write/cells.h"
#include "write/writer.h"

void write_coordinates(FILE *file, const Result *result, const char *separator) {
  write_plain(file, "label");
  for (int dim = 1; dim <= result->ndim; dim++) fprintf(file, "%sdim%d", separator, dim);
  for (int64_t i = 0; i < result->nobj; i++) {
    putc_unlocked('\n', file);
    write_cell(file, is_formula(result->labels.items[i]) ? "'" : "", result->labels.items[i]);
    write_plain(file, separator);
    write_numbers(file, result->conf + i * result->ndim, (size_t)result->ndim, separator);
  }
  putc_unlocked('\n', file);
}

// scikit-bio's format. An axis's "eigenvalue" is its sum of squares. Proportions explained are
// given for classical scaling alone: viewers would present another map's as shares of the data.
void write_ordination(FILE *file, const Result *result) {
  int64_t nobj = result->nobj, ndim = result->ndim;
  fprintf(file, "Eigvals\t%d", (int)ndim);
  for (int64_t dim = 0; dim < ndim; dim++) {
    double squares = 0;
    for (int64_t k = dim; k < nobj * ndim; k += ndim) squares += result->conf[k] * result->conf[k];
    fprintf(file, "%c%s", dim ? '\t' : '\n', number_text(squares).text);
  }
  fprintf(file, "\n\nProportion explained\t%d\n", result->explained ? (int)ndim : 0);
  if (result->explained) write_numbers(file, result->explained, (size_t)ndim, "\t");
  write_plain(file, result->explained ? "\n\n" : "\n");
  fprintf(file, "Species\t0\t0\n\nSite\t%d\t%d\n", (int)nobj, (int)ndim);
  for (int64_t i = 0; i < nobj; i++) {
    for (const char *at = result->labels.items[i]; *at; at++)
      putc_unlocked(strchr("\t\r\n", *at) ? ' ' : *at, file); // the format has no quoting
    putc_unlocked('\t', file);
    write_numbers(file, result->conf + i * ndim, (size_t)ndim, "\t");
    putc_unlocked('\n', file);
  }
  write_plain(file, "\nBiplot\t0\t0\n\nSite constraints\t0\t0\n");
}
