#include "read/layout/recognise.h"

#include "read/layout/objections.h"

enum { MOST_TITLES = 30, MOST_LEAD = 3 };

typedef struct {
  Candidate candidate;
  uint32_t broken;          // a bit for each broken rule of the current priority
  const Rule *ruled_out_by; // or NULL
} Judged;

typedef struct {
  Judged *entries;
  int count;
} Readings;

InputFormat format_of_shape(Shape shape) {
  static const InputFormat FORMATS[] = {INPUT_SQUARE, INPUT_LOWER,          INPUT_LOWER_DIAGONAL,
                                        INPUT_LOWER,  INPUT_UPPER_DIAGONAL, INPUT_UPPER,
                                        INPUT_UPPER};
  return FORMATS[shape];
}

static void parse(Parsed *parsed, const Table *table, const Row *row) {
  *parsed = (Parsed){0};
  for (int k = 0; k < CELLS; k++) {
    CellKind kind = cell_value(cell_text(row, k), &table->dialect, &parsed->value[k]);
    parsed->is_text[k] = kind == CELL_TEXT;
    parsed->numbers += kind == CELL_NUMBER;
    parsed->texts += kind == CELL_TEXT;
  }
}

static bool agrees_with_options(const Table *table, const Layout *layout, InputFormat format) {
  // A triangle with blanks on its other side is a square too.
  bool padded = layout->shape == SHAPE_SQUARE &&
                (format == INPUT_LOWER_DIAGONAL || format == INPUT_UPPER_DIAGONAL);
  return (!format || format == format_of_shape(layout->shape) || padded) &&
         table->header != (layout->header ? CHOICE_NO : CHOICE_YES) &&
         table->row_labels != (has_row_labels(layout) ? CHOICE_NO : CHOICE_YES);
}

// Enters every layout whose values start where those of `start` do.
static bool enter_layouts(Readings *list, const Candidate *start, bool can_be_headed,
                          InputFormat format) {
  for (int closing = CLOSING_NONE; closing <= CLOSING_NOTES; closing++)
    for (int lead = 0; lead <= (closing ? 1 : MOST_LEAD); lead++)
      for (int shape = 0; shape < SHAPE_COUNT; shape++)
        for (int headed = 0; headed <= (can_be_headed && (!closing || shape == SHAPE_SQUARE));
             headed++) {
          Candidate candidate = *start;
          candidate.layout = (Layout){.shape = shape,
                                      .first = start->layout.first,
                                      .lead = lead,
                                      .closing = closing,
                                      .header = headed ? start->rows - 1 : NULL};
          if (!candidate_measure(&candidate) ||
              !agrees_with_options(start->table, &candidate.layout, format))
            continue;
          if (!RESERVE(&start->table->reader->scratch, list->entries, (size_t)list->count + 1))
            return false;
          list->entries[list->count++] = (Judged){.candidate = candidate};
        }
  return true;
}

static Readings list_readings(const Table *table, InputFormat format) {
  int base = 0; // long preambles are passed over
  while (base + 3 < table->count &&
         (table->head[base + 2].commented || !count_numbers(table, &table->head[base + 2])))
    base++;
  base = MAX(0, base - 1);
  int known = MIN(table->count - base, MOST_TITLES + SAMPLE + 1);
  Readings list = {0};
  Parsed *parsed = NEW(&table->reader->scratch, Parsed, known);
  if (!parsed) return list;
  for (int k = 0; k < known; k++) parse(&parsed[k], table, &table->head[base + k]);
  for (int first = 0; first < MIN(known, MOST_TITLES); first++) {
    Candidate start = {.table = table,
                       .parsed = parsed + first,
                       .rows = &table->head[base + first],
                       .count = MIN(SAMPLE, known - first),
                       .layout.first = base + first};
    if (first > 1 && !is_title(table, start.rows - 2)) break;
    if (!start.rows->commented && !enter_layouts(&list, &start, first > 0, format)) break;
  }
  return list;
}

static uint32_t broken_rules(const Candidate *candidate, Priority priority) {
  uint32_t broken = 0;
  for (int k = 0; k < RULE_COUNT && !(broken && priority == PRIORITY_ALWAYS); k++)
    if (RULES[k].priority == priority && RULES[k].is_broken(candidate)) broken |= 1U << k;
  return broken;
}

static const Rule *first_rule(uint32_t rules) {
  for (int k = 0; k < RULE_COUNT; k++)
    if (rules >> k & 1) return &RULES[k];
  return NULL;
}

static void apply_priority(Readings *list, Priority priority) {
  int earliest = MAX_OBJECTS;
  for (Judged *entry = list->entries; entry < list->entries + list->count; entry++)
    if (!entry->ruled_out_by) earliest = MIN(earliest, top_row(&entry->candidate.layout));
  for (Judged *entry = list->entries; entry < list->entries + list->count; entry++) {
    if (entry->ruled_out_by) continue;
    entry->candidate.starts_late = top_row(&entry->candidate.layout) > earliest;
    entry->broken = broken_rules(&entry->candidate, priority);
    if (priority == PRIORITY_ALWAYS) entry->ruled_out_by = first_rule(entry->broken);
  }
  for (Judged *entry = list->entries; entry < list->entries + list->count; entry++)
    for (Judged *alternative = list->entries; alternative < list->entries + list->count;
         alternative++) {
      if (entry->ruled_out_by || !entry->broken) break;
      if (!alternative->ruled_out_by && !(alternative->broken & ~entry->broken))
        entry->ruled_out_by = first_rule(entry->broken & ~alternative->broken);
    }
}

// A triangle with blanks on its other side gives the same data as a square.
static bool give_other_data(const Layout *a, const Layout *b) {
  return a->first != b->first || a->lead != b->lead || is_shifted(a->shape) != is_shifted(b->shape);
}

// Two objects and a value make a row like that of a small matrix, so faults there prove little.
static bool is_sound(const Candidate *candidate) {
  const Layout *layout = &candidate->layout;
  if (layout->lead > 1 && layout->width <= 2 && candidate->table->count - layout->first <= 3)
    return false;
  if (broken_rules(candidate, PRIORITY_NAMES) || most_rows_misfit(candidate)) return false;
  uint32_t odd = broken_rules(candidate, PRIORITY_SENSE);
  if (!has_a_fault(candidate) && !layout->closing)
    return !is_asymmetric(candidate) || !(odd & (odd - 1));
  if (layout->width > 3 &&
      (candidate->matched ? value_at(candidate, 0, 0) == 0
                          : !has_several_faults(candidate) && !has_wrong_row_count(candidate)))
    return true;
  return !odd && candidate->count > 2 && (candidate->matched || !has_wrong_row_count(candidate));
}

static void keep_latest(const Rule **kept, const Rule *rule) {
  if (rule && (!*kept || rule > *kept)) *kept = rule;
}

Reading recognise_matrix(const Table *table, InputFormat format) {
  Readings list = list_readings(table, format);
  Reading reading = {.layout.first = -1};
  if (!list.count) return reading;
  for (Priority priority = 0; priority < PRIORITY_COUNT; priority++)
    apply_priority(&list, priority);
  const Candidate *chosen = NULL;
  for (const Judged *entry = list.entries; entry < list.entries + list.count; entry++)
    if (!chosen && !entry->ruled_out_by) chosen = &entry->candidate;
  if (!chosen) return reading;
  const Layout *layout = &chosen->layout;
  reading = (Reading){.layout = *layout, .sound = is_sound(chosen)};
  for (const Judged *entry = list.entries; entry < list.entries + list.count; entry++) {
    const Layout *other = &entry->candidate.layout;
    const Rule *rule = entry->ruled_out_by;
    if (!rule && give_other_data(layout, other))
      reading.alternative = *other, reading.ambiguous = true;
    if (other->shape != layout->shape) keep_latest(&reading.shape_rule, rule);
    if (!other->header != !layout->header) keep_latest(&reading.header_rule, rule);
    if (has_row_labels(other) != has_row_labels(layout)) keep_latest(&reading.labels_rule, rule);
  }
  // A fault is named rather than asked about.
  reading.ambiguous &= !has_a_fault(chosen);
  return reading;
}
