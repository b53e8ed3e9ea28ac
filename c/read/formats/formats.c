#include "read/formats/formats.h"

#include "read/collect/subjects.h"
#include "read/formats/format.h"
#include "read/formats/raw_floats.h"

// In the order in which they are asked.
#define EACH_FORMAT(ROW)                                                                           \
  ROW(FOREIGN)                                                                                     \
  ROW(NATIVE_BINARY)                                                                               \
  ROW(NPY)                                                                                         \
  ROW(FILE_LIST)                                                                                   \
  ROW(BIOM)                                                                                        \
  ROW(JSON_RESULT)                                                                                 \
  ROW(MATRIX_MARKET)                                                                               \
  ROW(BLAST)                                                                                       \
  ROW(MEGA)                                                                                        \
  ROW(NEXUS)                                                                                       \
  ROW(TSPLIB)                                                                                      \
  ROW(EMBOSS)                                                                                      \
  ROW(CLUSTAL)                                                                                     \
  ROW(ORDINATION)                                                                                  \
  ROW(NATIVE_TEXT)                                                                                 \
  ROW(MOTHUR_SHARED)                                                                               \
  ROW(MOTHUR_COUNTS)                                                                               \
  ROW(FEATURES)                                                                                    \
  ROW(PLAIN)

#define DECLARE(name) extern const Format FORMAT_##name;
#define LIST(name) &FORMAT_##name,
EACH_FORMAT(DECLARE)
static const Format *const FORMATS[] = {EACH_FORMAT(LIST)};

static const Format *find_format(Reader *reader, bool binary) {
  for (size_t k = 0; k < COUNT_OF(FORMATS); k++)
    if (FORMATS[k]->binary == binary && (!FORMATS[k]->claims || FORMATS[k]->claims(reader)))
      return FORMATS[k];
  return NULL;
}

static bool read_as(Reader *reader, const Format *format) {
  if (!format->any_form && needs_subjects(reader))
    return fail(reader->error, "its format, %s, holds no subjects; give " SUBJECT_FORMS,
                format->name);
  if (!format->any_form && wants_values(reader))
    return fail(reader->error, "its format, %s, is no plain table; give CSV, TSV or .npy",
                format->name);
  return format->read(reader);
}

static bool read_text(Reader *reader) {
  lines_init(&reader->lines, &reader->source);
  if (!lines_peek(&reader->lines, 0).text) return fail(reader->error, "the file is empty");
  return read_as(reader, find_format(reader, false));
}

bool read_by_content(Reader *reader) {
  const Format *format = find_format(reader, true);
  if (format) return read_as(reader, format);
  int bits = raw_float_bits(&reader->source);
  if (failed(reader->error)) return false;
  if (read_text(reader) || !bits) return !failed(reader->error);
  *reader->error = (Error){0}; // its faults as text are beside the point
  return fail(reader->error,
              "it seems to hold raw %d-bit numbers, as PLINK writes with '%s'; write it as text "
              "(in PLINK, leave that word out) or as .npy",
              bits, bits == 64 ? "bin" : "bin4");
}
