#include "read/collect/feature_checks.h"

#include <math.h>
#include <string.h>

#include "read/collect/table.h"

// With fewer, chance could give the same pattern.
enum { LEAST_SUMS = 4, LEAST_COUNTED = 5, LEAST_RISING = 8 };

#define WARN(reader, ...) warnings_add((reader)->arena, &(reader)->data->warnings, __VA_ARGS__)

static bool says_total(const char *name) {
  const char *last_word = name + strlen(name);
  while (last_word > name && !strchr(" _.", last_word[-1])) last_word--;
  return is_among(name, "total totals sum sums all rowsum rowsums colsum colsums") ||
         (last_word > name && is_among(last_word, "total totals"));
}

typedef struct {
  const Features *features;
  bool of_rows; // a row is sought, and not a column
  int places;   // the rows, or the columns
  int lines;    // those of the other side
  const Strings *names;
} Side;

// A row or column of totals makes up half of every sum across it. Returns its index, or -1.
static int find_total(Arena *arena, Side side) {
  double *sums = NEW(arena, double, side.lines);
  int *exact = NEW(arena, int, side.places), *close = NEW(arena, int, side.places);
  int filled = 0, found = -1, candidates = 0;
  if (!close) return -1;
  for (int pass = 0; pass < 2; pass++)
    for (int i = 0; i < side.features->nobj; i++) {
      Profile profile = profile_of(side.features, i);
      for (int k = 0; k < profile.count; k++) {
        int place = side.of_rows ? i : column_at(profile, k);
        double *sum = &sums[side.of_rows ? column_at(profile, k) : i];
        double gap = fabs(2 * profile.value[k] - *sum);
        if (!pass) *sum += profile.value[k];
        else exact[place] += gap < 1e-9 * fabs(*sum), close[place] += gap < 0.01 * fabs(*sum);
      }
    }
  for (int k = 0; k < side.lines; k++) filled += sums[k] != 0;
  for (int k = 0; k < side.places && filled; k++) {
    if (close[k] < filled) continue;
    if (k < side.names->count && says_total(side.names->items[k])) return k;
    if (exact[k] == filled && filled >= LEAST_SUMS && side.places > LEAST_SUMS)
      found = k, candidates++;
  }
  return candidates == 1 ? found : -1;
}

bool warn_of_total_row(Reader *reader) {
  const Strings *labels = &reader->input->features.labels;
  const char *last = labels->count ? labels->items[labels->count - 1] : "";
  return !(says_total(last) || is_among(last, "mean average")) ||
         WARN(reader, "possible_total_row",
              "the last row, %s, is taken as data; remove it if it sums up the others",
              excerpt(last).text);
}

static bool warn_of_total_column(Reader *reader) {
  const Strings *names = &reader->input->features.names;
  for (int k = 0; k < names->count; k++)
    if (is_among(names->items[k], "total totals sum"))
      return WARN(reader, "possible_total_column",
                  "column %s is taken as data; if it is a total, name it in --skip-columns",
                  names->items[k]);
  return true;
}

bool warn_of_totals(Reader *reader) {
  return warn_of_total_row(reader) && warn_of_total_column(reader);
}

static bool drop_total(Reader *reader, bool of_rows) {
  Features *features = &reader->input->features;
  Side side = of_rows ? (Side){features, true, features->nobj, features->nfeat, &features->labels}
                      : (Side){features, false, features->nfeat, features->nobj, &features->names};
  int total = find_total(&reader->scratch, side);
  if (total < 0)
    return !failed(reader->error) && (of_rows ? warn_of_total_row : warn_of_total_column)(reader);
  bool *dropped = NEW(&reader->scratch, bool, side.places);
  if (!WARN(reader, "total_of_others", "%s %s is the total of the others, %s",
            of_rows ? "row" : "column",
            (of_rows ? object_label : feature_name)(features, total).text,
            side.names->count ? "and is left out"
            : of_rows         ? "and is taken as data; remove it if it is none"
                              : "and is taken as data; if it is none, name it in --skip-columns"))
    return false;
  dropped[total] = side.names->count;
  if (of_rows) features_drop_objects(features, dropped);
  return of_rows || features_drop_features(reader->arena, features, dropped);
}

bool drop_totals(Reader *reader) { return drop_total(reader, true) && drop_total(reader, false); }

static double cell_at(const Features *features, int object, int feature) {
  double value;
  features_unpack(features, object, feature, 1, &value, 1);
  return value;
}

static bool is_blank(const Features *features, int feature) {
  if (features->names.count && *features->names.items[feature]) return false;
  for (int i = 0; i < features->nobj; i++)
    if (!isnan(cell_at(features, i, feature))) return false;
  return true;
}

bool drop_blank_columns(Reader *reader) {
  Features *features = &reader->input->features;
  bool *blank = NEW(&reader->scratch, bool, features->nfeat), any = false;
  if (!blank) return false;
  int first = features->nfeat, last = -1; // without names, the inner columns are known by place
  for (int k = 0; k < features->nfeat; k++)
    if (!(blank[k] = is_blank(features, k))) first = MIN(first, k), last = k;
  for (int k = 0; k < features->nfeat; k++)
    any |= blank[k] &= features->names.count || k < first || k > last;
  return !any || features_drop_features(reader->arena, features, blank);
}

// Whole numbers that rise down the column, by at most `most` at a time.
static bool rises(const Features *features, int feature, double most) {
  for (int i = 1; i < features->nobj; i++) {
    double value = cell_at(features, i, feature), step = value - cell_at(features, i - 1, feature);
    if (!(step >= 1 && step <= most) || value != floor(value)) return false;
  }
  return true;
}

// Whole numbers of about one size, which dwarf all else in the table.
static bool first_is_like_codes(const Features *features) {
  double least = INFINITY, most = 0, others = 0;
  for (int i = 0; i < features->nobj; i++) {
    Profile profile = profile_of(features, i);
    double value = cell_at(features, i, 0);
    if (value != floor(value) || value < 100) return false;
    least = fmin(least, value), most = fmax(most, value);
    for (int k = 0; k < profile.count; k++)
      if (column_at(profile, k)) others = fmax(others, fabs(profile.value[k]));
  }
  return least < most && most < 10 * least && least > 3 * others;
}

bool warn_of_serial_numbers(Reader *reader) {
  const Features *features = &reader->input->features;
  if (features->nobj < LEAST_COUNTED || features->nfeat < 2) return true;
  bool may_be_labels = !features->labels.count && !reader->settings->row_labels;
  if (may_be_labels && (rises(features, 0, features->nobj < LEAST_RISING ? 1 : INFINITY) ||
                        first_is_like_codes(features)))
    return WARN(reader, "possible_label_column",
                "the first column is taken as a feature, but its numbers look like labels; "
                "say which with --row-labels yes or no");
  for (int k = !features->labels.count; k < features->nfeat; k++)
    if (rises(features, k, 1))
      return WARN(reader, "serial_column",
                  "column %s counts the rows, and is taken as data; if it is none, name it in "
                  "--skip-columns",
                  feature_name(features, k).text);
  return true;
}

static bool is_like_distances(const Features *features) {
  if (features->nobj != features->nfeat || features->nobj < 3) return false;
  double noise = 0;
  for (size_t k = 0; k < features_stored(features); k++)
    noise = fmax(noise, ROUNDING * features->value[k]);
  bool same_names = features->labels.count && features->names.count;
  for (int i = 0; i < features->nobj && same_names; i++)
    same_names = strcmp(features->labels.items[i], features->names.items[i]) == 0;
  for (int i = 0; i < features->nobj; i++) {
    Profile profile = profile_of(features, i);
    for (int k = 0; k < profile.count; k++) {
      int j = column_at(profile, k);
      double mirror = i == j ? 0 : cell_at(features, j, i);
      bool may_differ = same_names && (i == j ? true : mirror == 0 || profile.value[k] == 0);
      if (fabs(profile.value[k] - mirror) > noise && !may_differ) return false;
    }
  }
  return noise > 0 && (!same_names || has_own_labels(&features->labels));
}

// A lineage such as k__Bacteria|p__Firmicutes, when the table also has k__Bacteria.
static bool warn_of_nested_taxa(Reader *reader, const Strings *names) {
  StringIndex index = {.strings = names};
  for (int k = 0; k < names->count; k++) {
    char *bar = strrchr(names->items[k], '|');
    if (!bar || !index_update(&reader->scratch, &index)) continue;
    Strings parent = {0};
    if (!strings_add(&reader->scratch, &parent, names->items[k], (size_t)(bar - names->items[k])))
      return false;
    if (index_find(&index, parent.items[0]) >= 0)
      return WARN(reader, "overlapping_taxa",
                  "the ranks overlap: %s and the clades within it are all features, so each "
                  "organism counts once for each rank; keep the rows of one rank, such as species",
                  excerpt(parent.items[0]).text);
  }
  return !failed(reader->error);
}

bool warn_of_odd_features(Reader *reader) {
  const Features *features = &reader->input->features;
  return warn_of_nested_taxa(reader, &features->names) &&
         (!is_like_distances(features) ||
          WARN(reader, "features_like_distances",
               "the features look like a square matrix of distances; if they are, name no "
               "--metric"));
}
