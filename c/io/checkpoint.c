#include "io/checkpoint.h"

#include <string.h>
#include <unistd.h>

#include "core/linalg.h"
#include "io/records.h"
#include "io/sink.h"

bool checkpoint_write(const char *path, const State *state, Error *error) {
  Sink sink;
  if (!sink_open(&sink, path, error)) return false;
  records_begin(sink.file, "checkpoint");
  record_write(sink.file, "fingerprints", RECORD_LONGS, (uint64_t[]){state->data, state->settings},
               2);
  for (const StatePart *part = state->parts; part < state->parts + state->count; part++)
    record_write(sink.file, part->name, RECORD_REALS, part->values, part->count);
  records_end(sink.file);
  if (fflush(sink.file) == 0) fsync(fileno(sink.file));
  return sink_close(&sink);
}

static bool read_state(Source *source, const State *state) {
  Error *error = source->arena->error;
  Records records;
  if (!source_starts_with(source, RECORDS_MAGIC, sizeof RECORDS_MAGIC - 1))
    return fail(error, "it is no checkpoint");
  if (!records_read(source, source->arena, &records)) return false;
  if (strcmp(records.kind, "checkpoint") != 0) return fail(error, "it is no checkpoint");
  const uint64_t *prints = record_values(&records, "fingerprints", RECORD_LONGS, 2);
  if (!prints) return false;
  if (prints[0] != state->data || prints[1] != state->settings)
    return fail(error, "it is the checkpoint of a run with other %s",
                prints[1] != state->settings ? "settings" : "data");
  for (const StatePart *part = state->parts; part < state->parts + state->count; part++) {
    const double *values = record_values(&records, part->name, RECORD_REALS, part->count);
    if (!values) return false;
    copy_doubles(part->values, values, part->count);
  }
  return true;
}

bool checkpoint_read(const char *path, const State *state, Error *error) {
  Error cause = {0};
  Arena arena = {.error = &cause};
  Source source;
  if (source_open(&source, &arena, path)) read_state(&source, state);
  source_close(&source);
  arena_free(&arena);
  return !failed(&cause) ||
         fail(error,
              "%s: %s. It is left as it is; remove it or name another --checkpoint to start afresh",
              path, cause.message);
}
