// Recognises a matrix by trying every layout on its first rows, and adding up what speaks against
// each. The right layout wins even in a faulty file, so that the fault is then named where it is.
#include "read/layout/recognise.h"

#include "read/layout/trial.h"

enum { MOST_TITLES = 30 };

static void parse(Parsed *parsed, const Table *table, const Row *row) {
  *parsed = (Parsed){0};
  for (int k = 0; k < CELLS; k++) {
    CellKind kind = cell_value(cell_text(row, k), &table->dialect, &parsed->value[k]);
    parsed->is_text[k] = kind == CELL_TEXT;
    parsed->numbers += kind == CELL_NUMBER;
    parsed->texts += kind == CELL_TEXT;
  }
}

static bool is_allowed(const Table *table, const Layout *layout, InputFormat format) {
  static const InputFormat FORMAT_OF[] = {INPUT_SQUARE, INPUT_LOWER,          INPUT_LOWER_DIAGONAL,
                                          INPUT_LOWER,  INPUT_UPPER_DIAGONAL, INPUT_UPPER,
                                          INPUT_UPPER};
  // A triangle with blanks on its other side is a square too.
  bool padded = layout->shape == SHAPE_SQUARE &&
                (format == INPUT_LOWER_DIAGONAL || format == INPUT_UPPER_DIAGONAL);
  return (!format || format == FORMAT_OF[layout->shape] || padded) &&
         table->header != (layout->header ? CHOICE_NO : CHOICE_YES) &&
         table->row_labels != (layout->lead ? CHOICE_NO : CHOICE_YES) &&
         (layout->shape != SHAPE_LOWER || layout->lead);
}

static int cost_of_skipping(const Row *row, const Parsed *parsed) {
  if (row->commented) return SLIGHT;
  bool sizes = parsed->numbers <= 3; // such as "9 9"
  for (int k = 0; k < row->filled && sizes; k++) sizes = is_integer(row->cells[k].text);
  if (sizes) return ODD;
  if (parsed->numbers > parsed->texts) return IMPOSSIBLE;
  return parsed->numbers ? 3 * SLIGHT : 2 * SLIGHT;
}

typedef struct {
  Reading reading;
  int cost, titles; // of the best so far, and how much of it is for skipped rows
} Contest;

static void enter(Contest *contest, const Layout *layout, int cost, int titles) {
  const Layout *best = &contest->reading.layout;
  if (cost < contest->cost) *contest = (Contest){{.layout = *layout}, cost, titles};
  else if (cost == contest->cost && cost - titles < FAULT &&
           (best->first != layout->first || best->lead != layout->lead ||
            is_shifted(best->shape) != is_shifted(layout->shape)))
    contest->reading.rival = *layout, contest->reading.ambiguous = true;
}

Reading recognise_matrix(const Table *table, InputFormat format) {
  Parsed parsed[MOST_TITLES + SAMPLE + 1] = {0};
  int base = 0; // long preambles are passed over
  while (base + 3 < table->count &&
         (table->head[base + 2].commented || !count_numbers(table, &table->head[base + 2])))
    base++;
  base = MAX(0, base - 1);
  int known = MIN(table->count - base, (int)COUNT_OF(parsed));
  for (int k = 0; k < known; k++) parse(&parsed[k], table, &table->head[base + k]);
  Contest contest = {.cost = IMPOSSIBLE, .reading.layout.first = -1};
  for (int first = 0, skipped = 0, before = 0;
       first < MIN(known, MOST_TITLES) && before < MIN(IMPOSSIBLE, contest.cost + 1); first++) {
    const Row *rows = &table->head[base + first];
    for (int option = 0; option < 2 * (MOST_LEAD + 1) * SHAPE_COUNT && !rows->commented; option++) {
      bool headed = option % 2;
      Trial trial = {.table = table,
                     .parsed = parsed + first,
                     .rows = rows,
                     .count = MIN(SAMPLE, known - first),
                     .layout = {.shape = option / 2 % SHAPE_COUNT,
                                .first = base + first,
                                .lead = option / 2 / SHAPE_COUNT,
                                .header = headed && first ? rows - 1 : NULL}};
      int titles = headed ? before : skipped;
      if ((first || !headed) && titles + MAX(0, trial.layout.lead - 1) <= contest.cost &&
          is_allowed(table, &trial.layout, format))
        enter(&contest, &trial.layout, titles + trial_cost(&trial), titles);
    }
    before = skipped;
    skipped += cost_of_skipping(rows, &parsed[first]);
  }
  const Layout *best = &contest.reading.layout;
  bool like_pairs = best->lead > 1 && best->width <= 2 && table->count - best->first <= 3;
  contest.reading.sound = contest.cost - contest.titles < ODD + ASYMMETRY && !like_pairs;
  return contest
      .reading; // NOLINT(clang-analyzer-core.StackAddressEscape): it points into the table
}
