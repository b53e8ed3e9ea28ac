#include "read/layout/dialect.h"

#include <string.h>

#include "base/number.h"

enum { LEAST_LINES = 40, MOST_LINES = 1000, MOST_BYTES = 1 << 18, CELLS_TRIED = 12 };

// Earlier ones are less likely to be part of a label or a number.
static const char SEPARATORS[] = "\t;,| ";
enum { SEPARATOR_COUNT = sizeof SEPARATORS - 1, TAB = 0, SPACE = SEPARATOR_COUNT - 1 };

int head_length(Lines *lines) {
  int count = 0;
  for (size_t bytes = 0; count < MOST_LINES && (count < LEAST_LINES || bytes < MOST_BYTES);
       count++) {
    const char *text = lines_peek(lines, count).text;
    if (!text) break;
    bytes += strlen(text);
  }
  return count;
}

typedef struct {
  int fitting; // lines that split into numbers
  int glued;   // lines with a cell that is several numbers
  int widest;
} Evidence;

static void weigh(Evidence *evidence, const Row *row) {
  static const Dialect POINT = {.point = '.'}, COMMA = {.point = ','};
  bool number = false, glued = false;
  for (int k = 0, tried = 0, gaps = 0; k < row->filled && tried < CELLS_TRIED; k++) {
    const char *text = row->cells[k].text;
    double value;
    if (!*text) continue;
    CellKind kind = cell_value(text, &POINT, &value);
    if (kind == CELL_TEXT) kind = cell_value(text, &COMMA, &value);
    tried++;
    gaps += kind == CELL_MISSING;
    number |= kind == CELL_NUMBER || gaps == CELLS_TRIED; // as in a triangle padded with NA
    glued |= kind == CELL_TEXT && !row->cells[k].quoted && strpbrk(text, SEPARATORS) &&
             !text[strspn(text, "0123456789.eE+-NA\t;,| ")];
  }
  evidence->glued += glued;
  evidence->widest = MAX(evidence->widest, row->count);
  evidence->fitting += number && !glued && row->count > 1;
}

bool find_separator(Reader *reader, Dialect *dialect) {
  Evidence evidence[SEPARATOR_COUNT] = {0};
  Row row = {0};
  int best = 0, count = head_length(&reader->lines);
  for (int tried = 0; tried < SEPARATOR_COUNT; tried++) {
    for (int k = 0; k < count; k++) {
      Line line = lines_peek(&reader->lines, k);
      if (!strchr(line.text, SEPARATORS[tried]) && !(tried == SPACE && strchr(line.text, '\t')))
        continue;
      if (!row_split(&reader->scratch, &row, line, SEPARATORS[tried])) return false;
      weigh(&evidence[tried], &row);
    }
    best = MAX(best, evidence[tried].fitting);
  }
  bool two_names_in_one = evidence[TAB].widest == 2 && evidence[SPACE].widest == 3 &&
                          evidence[TAB].fitting > 2 && !wants_table(reader);
  if (two_names_in_one || (evidence[TAB].glued > 1 && !evidence[SPACE].glued))
    evidence[TAB].fitting = 0; // both are used
  // Spaces in labels and titles make a few more lines fit, so the best need not win.
  int chosen = 0;
  while (chosen < SPACE && (!evidence[chosen].fitting || 2 * evidence[chosen].fitting < best))
    chosen++;
  dialect->separator = SEPARATORS[chosen];
  return !failed(reader->error);
}

typedef struct {
  int sure;     // numbers in which this mark can only be decimal
  int doubtful; // those like 1,234
  long line;    // of the first doubtful one
} Mark;

static void count_marks(Mark marks[2], bool *hundreds, const Row *row, int first, bool has_point) {
  for (int k = first; k < row->filled; k++) {
    const char *text = row->cells[k].text, *at = strpbrk(text, ".,");
    double value;
    if (!at && k && has_point) *hundreds |= number_parse(text, '.', &value) && value >= 100;
    if (!at) continue;
    Mark *mark = &marks[*at == ','], *other = &marks[*at != ','];
    if (!number_parse(text, *at, &value)) other->sure += thousands_marks(text, *at) > 0;
    else if (!thousands_marks(text, *at)) mark->sure++;
    else if (!mark->doubtful++) mark->line = row->line;
  }
}

static bool take_named_mark(Dialect *dialect, Decimal named) {
  dialect->point = named == DECIMAL_COMMA ? ',' : '.';
  return dialect->grouped = named != DECIMAL_AUTO;
}

// --decimal is about INPUT. In another file it only decides an ambiguous case.
bool find_decimal_mark(Reader *reader, Dialect *dialect, bool labels_stand_alone) {
  Decimal named = reader->settings->decimal;
  if (take_named_mark(dialect, reader->purpose == PURPOSE_DATA ? named : DECIMAL_AUTO)) return true;
  Mark marks[2] = {0}, *point = marks, *comma = marks + 1;
  Row row = {0};
  int comma_rows = 0; // with a decimal comma after their first cell
  bool mixed = false; // a row has points there too, or follows such rows with points alone
  bool hundreds = false, semicolons = dialect->separator == ';';
  for (int k = 0, count = head_length(&reader->lines); k < count; k++) {
    Line line = lines_peek(&reader->lines, k);
    if (!row_split(&reader->scratch, &row, line, dialect->separator)) return false;
    bool labelled = row.cells[0].quoted && (labels_stand_alone || row.filled > 1);
    if (*row.cells[0].text != '#' || strchr(line.text, ','))
      count_marks(marks, &hundreds, &row, labelled, strchr(line.text, '.'));
    Mark inner[2] = {0};
    if (comma->sure) count_marks(inner, &hundreds, &row, row.filled > 1, false);
    comma_rows += inner[1].sure > 0;
    mixed |= comma_rows && inner[0].sure + inner[0].doubtful;
  }
  bool points_are_names =
      comma_rows + semicolons > 1 && !mixed; // such as 1.2, in the header and the labels
  if (points_are_names || (comma->sure + comma->doubtful > point->sure + point->doubtful &&
                           (comma->sure || !point->sure)))
    dialect->point = ',';
  bool doubt = dialect->point == ',' ? !comma->sure && !semicolons
                                     : !point->sure && point->doubtful && semicolons && hundreds;
  return !doubt || take_named_mark(dialect, named) ||
         fail(reader->error,
              "numbers like 1%c234 (line %ld) may have a decimal mark or grouped "
              "thousands; name the "
              "decimal mark with --decimal point or --decimal comma",
              dialect->point, marks[dialect->point == ','].line);
}

void describe_dialect(Reader *reader, const Dialect *dialect) {
  static const char *const NAMES[SEPARATOR_COUNT] = {"tabs", "semicolons", "commas", "bars",
                                                     "spaces"};
  describe_layout(reader, ", split at %s%s",
                  NAMES[strchr(SEPARATORS, dialect->separator) - SEPARATORS],
                  dialect->point == ',' ? ", decimal commas" : "");
}
