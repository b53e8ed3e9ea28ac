#include "read/collect/pair_file.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/limits.h"
#include "pairs/view.h"
#include "parallel/parallel.h"
#include "read/collect/square.h"

enum { PIECE = 2048 };           // values that are decoded at a time
enum { LINES = 64, LINE = 128 }; // of the cache through which pairs are picked
enum { STRIP = 2 * VIEW_ROWS };  // columns that are checked against their rows at a time

typedef struct {
  int fd;
  const char *path;
  struct stat opened;
  RealType type;
  int64_t delta_at, weights_at;
  const MemoryFile *memory; // or NULL; it is read in place of `fd`
  double missing;
  bool square;
  bool upper, lower; // the sides of a square that count
  bool mirrored;     // they are the same, so the lower need not be read
  bool any_sign;
} PairFile;

// In doubt the pairs stay in the file, since the plan can still store them. So the bound is above
// what any fit needs that could do without storing them.
bool should_stream(const Reader *reader, int nobj) {
  double bound = 48.0 * (double)triangle_size(nobj) + 1e3 * nobj * (1.0 + reader->settings->ndim);
  return reader->purpose == PURPOSE_DATA && reader->source.unread >= 0 &&
         (all_ranks().last || reader->settings->describe || !memory_allows(bound));
}

static bool read_bytes(const PairSource *pair_source, int64_t at, void *to, size_t count) {
  const PairFile *file = pair_source->origin;
  if (file->memory) return memory_file_read(file->memory, at, to, count) == count;
  for (size_t done = 0; done < count;) {
    ssize_t some = pread(file->fd, (char *)to + done, count - done, at + (int64_t)done);
    if (some > 0) done += (size_t)some;
    else if (some == 0 || errno != EINTR) {
      pair_source_fail(pair_source, file->path,
                       "it can no longer be read; it must stay as it is while the job runs");
      return false;
    }
  }
  return true;
}

static void check_unchanged(const PairSource *pair_source) {
  const PairFile *file = pair_source->origin;
  struct stat now;
  if (!file->memory && fstat(file->fd, &now) == 0 &&
      (now.st_size != file->opened.st_size || now.st_mtime != file->opened.st_mtime))
    pair_source_fail(pair_source, file->path,
                     "it was changed; it must stay as it is while the job runs");
}

// Values [first, first + count) of the array that begins at `array`.
static void read_reals(const PairSource *pair_source, int64_t array, size_t first, size_t count,
                       double *values) {
  const PairFile *file = pair_source->origin;
  unsigned char bytes[PIECE * LARGEST_REAL];
  bool plain = is_double(file->type);
  for (size_t done = 0, some; done < count; done += some) {
    some = plain ? count : MIN(PIECE, count - done);
    if (!read_bytes(pair_source, array + (int64_t)((first + done) * file->type.size),
                    plain ? (void *)values : bytes, some * file->type.size))
      zero_doubles(values + done, some);
    else if (!plain) decode_reals(file->type, bytes, some, values + done);
  }
  if (array == file->delta_at) mark_as_missing(file->missing, values, count);
}

static void read_cells(const PairSource *pair_source, int row, int column, int count,
                       double *values) {
  read_reals(pair_source, ((const PairFile *)pair_source->origin)->delta_at,
             (size_t)row * (size_t)pair_source->nobj + (size_t)column, (size_t)count, values);
}

static void read_square_rows(const PairSource *pair_source, int first, int end, double *delta) {
  const PairFile *file = pair_source->origin;
  int nobj = pair_source->nobj;
  size_t start = triangle_start(nobj, first);
  for (int j = first; j < end; j++) {
    double *row = delta + (triangle_start(nobj, j) - start);
    if (file->upper) read_cells(pair_source, j, j + 1, nobj - 1 - j, row);
    for (int k = 0; file->mirrored && k < nobj - 1 - j; k++) row[k] += 0.0; // as fold_sides does
    for (int k = 0; !file->lower && k < nobj - 1 - j; k++)
      row[k] = fold_sides(row[k], NAN, file->any_sign);
  }
  for (int i = first + 1; file->lower && !file->mirrored && i < nobj; i++) {
    double lower[VIEW_ROWS];
    read_cells(pair_source, i, first, MIN(end, i) - first, lower);
    for (int j = first; j < MIN(end, i); j++) {
      double *value = delta + (triangle_position(nobj, (Pair){i, j}) - start);
      *value = fold_sides(file->upper ? *value : NAN, lower[j - first], file->any_sign);
    }
  }
}

static void read_rows(const PairSource *pair_source, int first, int end, double *delta,
                      double *weight) {
  const PairFile *file = pair_source->origin;
  size_t start = triangle_start(pair_source->nobj, first),
         count = triangle_start(pair_source->nobj, end) - start;
  if (file->square) read_square_rows(pair_source, first, end, delta);
  else read_reals(pair_source, file->delta_at, start, count, delta);
  if (file->weights_at) read_reals(pair_source, file->weights_at, start, count, weight);
  check_unchanged(pair_source);
}

// Picks tend to run along a few rows at once, so each row has a line of the cache.
typedef struct {
  int64_t array;
  size_t length, ahead; // of the array, and of a line
  size_t first[LINES], end[LINES];
  double values[LINES][LINE];
} Cache;

static void cache_clear(Cache *cache, int64_t array, size_t length, size_t picks) {
  cache->array = array, cache->length = length, cache->ahead = MIN(picks, LINE);
  for (int line = 0; line < LINES; line++) cache->first[line] = cache->end[line] = 0;
}

static double cached(const PairSource *pair_source, Cache *cache, int row, size_t at) {
  int line = row % LINES;
  if (at < cache->first[line] || at >= cache->end[line]) {
    cache->first[line] = at, cache->end[line] = MIN(at + cache->ahead, cache->length);
    read_reals(pair_source, cache->array, at, cache->end[line] - at, cache->values[line]);
  }
  return cache->values[line][at - cache->first[line]];
}

static void pick_condensed(const PairSource *pair_source, int64_t array, const Pair *list,
                           size_t count, double *values) {
  Cache cache;
  cache_clear(&cache, array, triangle_size(pair_source->nobj), count);
  for (size_t k = 0; k < count; k++)
    values[k] =
        cached(pair_source, &cache, list[k].j, triangle_position(pair_source->nobj, list[k]));
}

static void pick_square(const PairSource *pair_source, const Pair *list, size_t count,
                        double *delta) {
  const PairFile *file = pair_source->origin;
  size_t nobj = (size_t)pair_source->nobj;
  Cache cache;
  cache_clear(&cache, file->delta_at, nobj * nobj, count);
  for (size_t k = 0; k < count; k++) {
    int i = list[k].i, j = list[k].j;
    delta[k] = file->upper ? cached(pair_source, &cache, j, (size_t)j * nobj + (size_t)i) : NAN;
  }
  for (size_t k = 0; k < count; k++) {
    int i = list[k].i, j = list[k].j;
    double lower = file->lower && !file->mirrored
                       ? cached(pair_source, &cache, i, (size_t)i * nobj + (size_t)j)
                       : NAN;
    delta[k] = file->mirrored ? delta[k] + 0.0 : fold_sides(delta[k], lower, file->any_sign);
  }
}

static void pick(const PairSource *pair_source, const Pair *list, size_t count, double *delta,
                 double *weight) {
  const PairFile *file = pair_source->origin;
  if (file->square) pick_square(pair_source, list, count, delta);
  else pick_condensed(pair_source, file->delta_at, list, count, delta);
  if (file->weights_at) pick_condensed(pair_source, file->weights_at, list, count, weight);
  if (count > 1) check_unchanged(pair_source);
}

static void close_file(const PairSource *pair_source, Arena *arena) {
  (void)arena;
  const PairFile *file = pair_source->origin;
  if (!file->memory) close(file->fd);
}

static const PairSourceKind REREAD = {read_rows, pick, close_file};

bool can_reopen(const Pairs *pairs) {
  const PairSource *pair_source = pairs->pair_source;
  if (!pair_source || pair_source->kind != &REREAD) return false;
  const char *path = ((const PairFile *)pair_source->origin)->path;
  bool own_descriptor = strncmp(path, "/dev/fd/", 8) == 0 || strncmp(path, "/proc/", 6) == 0 ||
                        strcmp(path, "/dev/stdin") == 0 || strcmp(path, "standard input") == 0;
  return !own_descriptor && (!pair_source->change_count || is_only_halving_undone(pair_source));
}

bool reopen_on_ranks(Ranks ranks, Arena *arena, Pairs *pairs) {
  PairFile *file = ranks.own ? NULL : pairs->pair_source->origin;
  size_t length = file ? strlen(file->path) + 1 : 0;
  bool halved = ranks_any(ranks, file && pairs->pair_source->change_count);
  if (!RANKS_COPY(ranks, arena, file, 1) || !RANKS_COPY(ranks, arena, file->path, length) ||
      !ranks.own)
    return !failed(arena->error);
  struct stat first = file->opened;
  file->fd = open(file->path, O_RDONLY | O_CLOEXEC);
  if (file->fd < 0 || fstat(file->fd, &file->opened) != 0)
    return fail(arena->error, "%s: cannot open it: %s; put it where every node can read it",
                file->path, strerror(errno));
  if (file->opened.st_size != first.st_size || file->opened.st_mtime != first.st_mtime)
    return fail(arena->error,
                "%s has another size or time here than on the first rank; put it where every node "
                "can read it, or copy it with its time, as cp -p does",
                file->path);
  if (!pairs_from_source(
          arena, (PairSource){&REREAD, file, pairs->nobj, .weighted = file->weights_at}, pairs))
    return false;
  if (halved) square_undo_halving(pairs);
  return true;
}

static PairFile *pair_source_from(Reader *reader, int nobj, PairFile about) {
  PairFile *file = NEW(reader->arena, PairFile, 1);
  if (!file) return NULL;
  *file = about;
  file->path = strcmp(reader->path, "-") ? reader->path : "standard input";
  file->missing = reader->missing;
  file->memory = reader->source.memory;
  file->fd = file->memory ? -1 : fcntl(reader->source.fd, F_DUPFD_CLOEXEC, 0);
  if (!file->memory && (file->fd < 0 || fstat(file->fd, &file->opened) != 0))
    fail(reader->error, "cannot keep it open: %s", strerror(errno));
  PairSource pair_source = {&REREAD, file, nobj, .weighted = file->weights_at};
  return pairs_from_source(reader->arena, pair_source, &reader->data->pairs) ? file : NULL;
}

bool stream_condensed(Reader *reader, int nobj, RealType type, int64_t delta_at,
                      int64_t weights_at) {
  return pair_source_from(reader, nobj,
                          (PairFile){.type = type, .delta_at = delta_at, .weights_at = weights_at});
}

// The part of some columns that is above the diagonal.
typedef struct {
  const PairSource *pair_source;
  int first, end;
  double *above; // [STRIP][nobj]
} Strip;

static void read_strip_part(void *context, int part) {
  const Strip *strip = context;
  double cells[STRIP];
  for (int row = part * STRIP; row < MIN((part + 1) * STRIP, strip->end); row++) {
    read_cells(strip->pair_source, row, strip->first, strip->end - strip->first, cells);
    for (int k = 0; k < strip->end - strip->first; k++)
      strip->above[(size_t)k * (size_t)strip->pair_source->nobj + (size_t)row] = cells[k];
  }
}

bool stream_square(Reader *reader, int nobj, RealType type, bool transposed) {
  Square square = {.reader = reader, .nobj = nobj, .transposed = transposed};
  PairFile *file = pair_source_from(reader, nobj,
                                    (PairFile){.type = type,
                                               .delta_at = source_place(&reader->source),
                                               .square = true,
                                               .upper = square_reads(&square, TRIANGLE_UPPER),
                                               .lower = square_reads(&square, TRIANGLE_LOWER),
                                               .any_sign = isinf(least_value(reader, 0))});
  size_t n = (size_t)nobj;
  double *row = NEW(&reader->scratch, double, (1 + STRIP) * n);
  if (!file || !row) return false;
  Strip strip = {reader->data->pairs.pair_source, .above = row + n};
  bool mirrored = file->upper && file->lower;
  for (int object = 0; object < nobj; object++) {
    if (object == strip.end) {
      strip.first = object, strip.end = MIN(object + STRIP, nobj);
      if (file->upper) parallel_for(object / STRIP + 1, read_strip_part, &strip);
    }
    double *above = strip.above + (size_t)(object - strip.first) * n;
    for (int j = 0; !file->upper && j < object; j++) above[j] = NAN;
    read_cells(strip.pair_source, object, 0, nobj, row);
    mirrored = mirrored && memcmp((void *)above, (void *)row, (size_t)object * sizeof *row) == 0;
    if (!square_check_row(&square, row, above)) return false;
  }
  file->mirrored = mirrored;
  arena_release(&reader->scratch, row);
  return source_skip(&reader->source, n * n * type.size) &&
         views_prepare(reader->arena, &reader->data->pairs) && square_finish(&square);
}
