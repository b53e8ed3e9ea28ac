// Text in no tool's own format: a matrix or a list of pairs.
#include "read/formats/plain.h"

#include "read/collect/subjects.h"
#include "read/formats/format.h"
#include "read/formats/pair_table.h"
#include "read/layout/aligned.h"
#include "read/layout/dialect.h"
#include "read/layout/pair_fields.h"
#include "read/layout/subject_field.h"

static bool has_numbers(const Table *table) {
  return table->count && count_numbers(table, &table->head[table->count - 1]);
}

// One column of numbers, perhaps under a name; or one row.
static bool is_condensed(const Table *table) {
  int rows = 0, wide = 0;
  for (int k = 0; k < table->count; k++) {
    if (table->head[k].commented || cell_kind(table, &table->head[k], 0) == CELL_TEXT) {
      if (rows || count_numbers(table, &table->head[k]) > 1) return false;
      continue;
    }
    rows++;
    wide += table->head[k].filled > 1;
  }
  return table->count == 1 ? rows : rows && !wide && has_numbers(table);
}

static bool read_condensed(Table *table) {
  Reader *reader = table->reader;
  Pairs *pairs = &reader->data->pairs;
  for (Row *row; (row = table_next(table));) {
    if (!pairs->count && cell_kind(table, row, 0) == CELL_TEXT) continue;
    if (!reserve_values(reader->arena, &pairs->delta, pairs->count + (size_t)row->filled) ||
        !table_values(table, row, 0, row->filled, stored_delta(pairs) + pairs->count))
      return false;
    pairs->count += (size_t)row->filled;
  }
  describe_layout(reader, "condensed matrix");
  if (!reader->settings->input_format &&
      !plan_option(reader, "input-format", "condensed",
                   "one column or one row of numbers is a condensed matrix"))
    return false;
  return take_condensed(reader, pairs->count);
}

// The end of a faulty list of pairs can pass for a small matrix, under titles that are its pairs.
static bool skips_pairs(const Table *table, const Reading *reading) {
  return reading->layout.first > 2 &&
         find_pair_fields(table, NULL).first + 2 < reading->layout.first;
}

static bool read_subjects(Table *table) {
  return set_subjects_aside(table) && read_pair_table(table, NULL);
}

static bool read_rows(Table *table, InputFormat format) {
  const char *subject =
      table->reader->form == FORM_SUBJECTS ? table->reader->settings->subject_column : NULL;
  if (subject && (needs_subjects(table->reader) || has_subject_heading(table)))
    return read_subjects(table);
  if (format == INPUT_PAIRS || asks_for_column(table->reader)) return read_pair_table(table, NULL);
  if (format == INPUT_CONDENSED || (!format && is_condensed(table))) return read_condensed(table);
  if (table->dialect.separator == ' ') {
    table->numbered = labels_are_numbered(table);
    if (is_in_column_blocks(table) && !(hold_rows(table, MAX_OBJECTS) && join_column_blocks(table)))
      return false;
    if (!join_header_words(table) || !restore_diagonal(table)) return false;
  }
  Reading reading = recognise_matrix(table, format);
  if (subject && is_integer(subject) && (!reading.sound || skips_pairs(table, &reading)) &&
      table->head[table->count / 2].count == 4)
    return read_subjects(table); // weights that are listed as the data is
  if (!format && (!reading.sound || skips_pairs(table, &reading)) && is_pair_table(table))
    return plan_option(table->reader, "input-format", "pairs",
                       "its rows make no sound matrix, and each names two objects") &&
           read_pair_table(table, NULL);
  return read_matrix(table, &reading);
}

static bool read_table(Reader *reader) {
  // What the user says about INPUT's layout does not hold for other files.
  const Settings *said = reader->purpose == PURPOSE_DATA ? reader->settings : &(Settings){0};
  Table table = {.reader = reader,
                 .header = said->header,
                 .row_labels = said->row_labels,
                 .dialect.missing = said->missing};
  if (needs_subjects(reader) && !said->subject_column)
    return fail(reader->error, "this model needs several subjects; give " SUBJECT_FORMS);
  if (!find_separator(reader, &table.dialect) || !find_decimal_mark(reader, &table.dialect, false))
    return false;
  if (said->input_format ? said->input_format == INPUT_PHYLIP
                         : !needs_subjects(reader) && is_phylip(&table))
    return read_phylip(&table);
  if (!hold_rows(&table, head_length(&reader->lines))) return false;
  drop_inner_comments(&table);
  bool numbers = false;
  for (int k = 0; k < table.count && !numbers; k++) numbers = count_numbers(&table, &table.head[k]);
  if (!numbers)
    return fail(
        reader->error,
        "no numbers are found in it; give a matrix or a list of pairs, as CSV for instance");
  if (!read_rows(&table, said->input_format)) return false;
  describe_dialect(reader, &table.dialect);
  return !failed(reader->error);
}

const Format FORMAT_PLAIN = {"table", .any_form = true, .read = read_table};
