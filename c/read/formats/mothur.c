// mothur's shared files, and its count tables in full or compressed.
#include <string.h>

#include "read/collect/feature_table.h"
#include "read/collect/table.h"
#include "read/formats/format.h"

enum { SHARED_LEAD = 3, COUNT_LEAD = 2 }; // the fields before the counts

typedef struct {
  Table table;
  Strings headings;
  int lead;
  const bool *skipped;
} Mothur;

static bool split_line(Reader *reader, Row *row, Line line, char *separator) {
  if (!line.text) return false;
  if (!*separator)
    *separator = (char)(strchr(line.text, '\t') ? '\t' : strchr(line.text, ',') ? ',' : ' ');
  return row_split(&reader->scratch, row, line, *separator);
}

static const Row *next_row(Mothur *mothur) {
  Table *table = &mothur->table;
  Line line = lines_next(&table->reader->lines);
  return split_line(table->reader, &table->row, line, &table->dialect.separator) ? &table->row
                                                                                 : NULL;
}

static bool read_headings(Reader *reader, Mothur *mothur, int lead) {
  *mothur = (Mothur){.table = {.reader = reader, .dialect.point = '.'}, .lead = lead};
  const Row *row = next_row(mothur);
  for (int k = 0; row && k < row->filled; k++) {
    add_label(reader, &mothur->headings, row->cells[k].text);
    if (k >= lead) add_label(reader, &reader->input->features.names, row->cells[k].text);
  }
  reader->input->features.nfeat = reader->input->features.names.count;
  mothur->skipped = skipped_columns(reader, &mothur->headings, mothur->headings.count);
  return !failed(reader->error);
}

static bool add_row(Mothur *mothur, const Row *row, int label, double *values) {
  Reader *reader = mothur->table.reader;
  Features *features = &reader->input->features;
  if (row->filled != mothur->lead + features->nfeat)
    return fail(reader->error, "line %ld has %d fields, and should have %d; copy the file again",
                row->line, row->filled, mothur->lead + features->nfeat);
  return table_values(&mothur->table, row, mothur->lead, features->nfeat, values) &&
         add_label(reader, &features->labels, row->cells[label].text) &&
         features_add(reader->arena, features, values);
}

static bool finish(const Mothur *mothur, Objects side, const char *rule) {
  Reader *reader = mothur->table.reader;
  return !failed(reader->error) &&
         features_drop_features(reader->arena, &reader->input->features,
                                mothur->skipped + mothur->lead) &&
         features_orient(reader, side, rule);
}

// Each label, such as 0.03, is a table of its own. The header may be that of a wider one.
static bool read_shared(Reader *reader) {
  Mothur mothur;
  Features *features = &reader->input->features;
  Strings labels = {0};
  if (!expect_table(reader, "a mothur shared file") || !read_headings(reader, &mothur, SHARED_LEAD))
    return false;
  double *values = NEW(&reader->scratch, double, features->nfeat);
  for (const Row *row; !failed(reader->error) && (row = next_row(&mothur));) {
    const char *label = cell_text(row, 0);
    size_t otus;
    if (!labels.count && cell_count(cell_text(row, 2), features->nfeat, &otus) &&
        (int)otus == row->filled - SHARED_LEAD)
      features->nfeat = features->names.count = (int)otus;
    if (!labels.count && !add_label(reader, &labels, label)) return false;
    if (strcmp(label, labels.items[0]) == 0) add_row(&mothur, row, 1, values);
    else if (labels.count == 1 && !is_among(label, "label") && add_label(reader, &labels, label))
      warnings_add(reader->arena, &reader->data->warnings, "other_labels_unread",
                   "only the rows of the first label, %s, are read; for another, such as %s, keep "
                   "its rows alone",
                   excerpt(labels.items[0]).text, excerpt(label).text);
  }
  describe_layout(reader, "mothur shared file");
  return finish(&mothur, OBJECTS_ROWS, "a shared file has a row for each sample");
}

// Cells such as 13,1 are the number of a sample and its count.
static bool add_compressed_row(Mothur *mothur, const Row *row, Entries *entries) {
  Reader *reader = mothur->table.reader;
  Features *features = &reader->input->features;
  size_t total, sum = 0, sample, count;
  for (int k = COUNT_LEAD; k < row->filled; k++, sum += count) {
    char *text = row->cells[k].text, *comma = strchr(text, ',');
    if (comma) *comma = 0;
    if (!comma || !cell_count(text, features->nfeat, &sample) || !sample ||
        !cell_count(comma + 1, 1e12, &count))
      return fail(reader->error,
                  "line %ld, field %d is not a sample from 1 to %d and its count; write the count "
                  "table again",
                  row->line, k + 1, features->nfeat);
    if (!entries_add(reader, entries, (Entry){features->nobj, (int32_t)sample - 1, (double)count}))
      return false;
  }
  features->nobj++;
  return cell_count(cell_text(row, 1), 1e15, &total) && total == sum
             ? add_label(reader, &features->labels, row->cells[0].text)
             : fail(reader->error,
                    "the counts on line %ld do not add up to its total; copy the count table again",
                    row->line);
}

static int count_comments(Lines *lines) {
  int count = 0;
  while (count < 2 && lines_peek(lines, count).text && *lines_peek(lines, count).text == '#')
    count++;
  return count;
}

static bool read_count_table(Reader *reader) {
  Mothur mothur;
  Entries entries = {0};
  lines_skip(&reader->lines, count_comments(&reader->lines));
  if (!expect_table(reader, "a mothur count table") || !read_headings(reader, &mothur, COUNT_LEAD))
    return false;
  if (mothur.headings.count == COUNT_LEAD)
    return fail(reader->error, "this count table has totals and no samples; make it with groups");
  double *values = NEW(&reader->scratch, double, mothur.headings.count);
  const Row *row = next_row(&mothur);
  bool compressed = row && (row->filled == COUNT_LEAD || strchr(cell_text(row, COUNT_LEAD), ','));
  for (; row && !failed(reader->error); row = next_row(&mothur))
    if (compressed) add_compressed_row(&mothur, row, &entries);
    else add_row(&mothur, row, 0, values);
  describe_layout(reader, "mothur count table");
  return (!compressed || features_from_entries(reader, &entries)) &&
         finish(&mothur, OBJECTS_COLUMNS, "a count table has a column for each sample");
}

static bool is_headed(Reader *reader, int offset, const char *const *words, int count) {
  Line line = lines_peek(&reader->lines, offset);
  Row row = {0};
  char separator = 0;
  if (!line.text || !strchr("lLR\"", *line.text) || !split_line(reader, &row, line, &separator))
    return false;
  for (int k = 0; k < count; k++)
    if (!is_among(cell_text(&row, k), words[k])) return false;
  return true;
}

static bool claims_shared(Reader *reader) {
  static const char *const WORDS[] = {"label", "group", "numOtus numASVs numPhylos numPhyloTypes"};
  return is_headed(reader, 0, WORDS, SHARED_LEAD);
}

static bool claims_count_table(Reader *reader) {
  static const char *const WORDS[] = {"Representative_Sequence", "total"};
  return is_headed(reader, count_comments(&reader->lines), WORDS, COUNT_LEAD);
}

const Format FORMAT_MOTHUR_SHARED = {"mothur shared", .claims = claims_shared, .read = read_shared};
const Format FORMAT_MOTHUR_COUNTS = {"mothur count table", .claims = claims_count_table,
                                     .read = read_count_table};
