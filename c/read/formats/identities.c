#include "read/formats/identities.h"

#include <math.h>
#include <string.h>

#include "read/layout/headings.h"

static bool is_sequence_file(const char *name) {
  static const char *const ENDINGS[] = {".fa", ".fna", ".fsa", ".ffn"};
  for (size_t k = 0; k < COUNT_OF(ENDINGS); k++)
    if (strstr(name, ENDINGS[k])) return true;
  return false;
}

bool check_identities(Reader *reader) {
  Data *data = reader->data;
  size_t zeros = 0, fractions = 0;
  for (size_t k = 0; k < data->pairs.count; k++) {
    double value = stored_delta(&data->pairs)[k];
    if (value == 0) zeros++;
    else if (value < LEAST_ANI || value > 100) return true;
    else fractions += value > floor(value);
  }
  if (!fractions || reader->purpose != PURPOSE_DATA) return true;
  if (!isnan(reader->settings->similarity))
    return !zeros || warnings_add(reader->arena, &data->warnings, "zero_identities",
                                  "%zu identities are 0, which skani writes for a pair too distant "
                                  "to measure; --missing 0 leaves them out",
                                  zeros);
  const char *advice = "the values look like percent identities, as FastANI and skani write them; "
                       "if so, give --similarity 100";
  return !reader->settings->input_format && data->labels.count &&
                 is_sequence_file(data->labels.items[0])
             ? fail(reader->error,
                    "%s. If they are distances, give its --input-format, such as phylip", advice)
             : warnings_add(reader->arena, &data->warnings, "possible_identities", "%s", advice);
}
