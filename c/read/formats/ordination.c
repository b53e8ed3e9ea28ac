// An ordination as scikit-bio and QIIME 2 write it. The coordinates are its section "Site".
#include "read/collect/table.h"
#include "read/formats/format.h"
#include "read/text/words.h"

static bool next_row(Table *table) {
  Line line = lines_next(&table->reader->lines);
  return line.text && row_split(&table->reader->scratch, &table->row, line, '\t');
}

// Passes the sections before it by their sizes, since a species may be called Site.
static bool find_sites(Table *table, size_t *nobj, size_t *ndim) {
  const Row *row = &table->row;
  while (next_row(table)) {
    if (row->filled != 3 || !cell_count(cell_text(row, 1), MAX_OBJECTS, nobj) ||
        !cell_count(cell_text(row, 2), MAX_OBJECTS, ndim))
      continue;
    if (is_among(cell_text(row, 0), "Site")) return *nobj && *ndim;
    if (is_among(cell_text(row, 0), "Species"))
      for (size_t k = 0; k < *nobj && next_row(table); k++) continue;
  }
  return false;
}

static bool read_ordination(Reader *reader) {
  if (!wants_table(reader))
    return fail(reader->error, "it is an ordination, which holds coordinates; give it to --xinit "
                               "or --fix, or map its sites with --metric euclidean");
  Table table = {.reader = reader, .dialect = {.separator = '\t', .point = '.'}};
  size_t nobj, ndim;
  Features *sites = &reader->input->features;
  double *x = NULL;
  if (!find_sites(&table, &nobj, &ndim))
    return fail(reader->error, "this ordination has no Site section with coordinates; give a "
                               "table with a row for each object");
  sites->nfeat = (int)ndim;
  for (size_t k = 0; k < nobj; k++) {
    if (!next_row(&table) || (size_t)table.row.filled != ndim + 1)
      return fail(reader->error,
                  "line %ld should be site %zu of %zu, as a name and %zu coordinates; correct it, "
                  "or copy the file again",
                  reader->lines.number, k + 1, nobj, ndim);
    if (!RESERVE(&reader->scratch, x, ndim) ||
        !add_label(reader, &sites->labels, cell_text(&table.row, 0)) ||
        !table_values(&table, &table.row, 1, (int)ndim, x) ||
        !features_add(reader->arena, sites, x))
      return false;
  }
  if (next_row(&table) && !is_among(cell_text(&table.row, 0), "Biplot"))
    return fail(reader->error,
                "line %ld follows the %zu sites that are claimed; correct that number",
                table.row.line, nobj);
  describe_layout(reader, "sites of an ordination");
  return !failed(reader->error);
}

static bool claims(Reader *reader) {
  Lines *lines = &reader->lines;
  return line_starts(lines, 0, "Eigvals") && (line_starts(lines, 1, "Proportion explained") ||
                                              line_starts(lines, 2, "Proportion explained"));
}

const Format FORMAT_ORDINATION = {"ordination", .claims = claims, .read = read_ordination};
