#include "read/checkpoint.h"

#include <string.h>

#include "base/linalg.h"
#include "read/formats/records.h"

static bool read_state(Source *source, State *state) {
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
  const int64_t *revision = record_named(&records, "revision")
                                ? record_values(&records, "revision", RECORD_LONGS, 1)
                                : &(const int64_t){0};
  if (!revision) return false;
  if (*revision > state->revision) return fail(error, "it is the checkpoint of a later release");
  state->outdated = *revision < state->revision;
  if (state->outdated) return true;
  for (StatePart *part = state->parts; part < state->parts + state->count; part++) {
    const Record *found = record_named(&records, part->name);
    if (part->any_length) part->count = found ? found->count : 0, part->values = NULL;
    if (part->any_length && !found) continue;
    double *values = record_values(&records, part->name, RECORD_REALS, part->count);
    if (!values) return false;
    if (part->any_length) part->values = values;
    else copy_doubles(part->values, values, part->count);
  }
  return true;
}

bool checkpoint_read(const char *path, State *state, Arena *arena) {
  Error cause = {0}, *error = arena->error;
  Source source;
  arena->error = &cause;
  if (source_open(&source, arena, NULL, path)) read_state(&source, state);
  source_close(&source);
  arena->error = error;
  return !failed(&cause) ||
         fail(error,
              "%s: %s. It is left as it is; remove it or name another --checkpoint to start afresh",
              path, cause.message);
}

bool checkpoint_has(const char *path, const char *name) {
  Arena arena = {.error = &(Error){0}};
  Source source;
  Records records;
  bool has = source_open(&source, &arena, NULL, path) &&
             source_starts_with(&source, RECORDS_MAGIC, sizeof RECORDS_MAGIC - 1) &&
             records_read(&source, &arena, &records) && record_named(&records, name);
  source_close(&source);
  arena_free(&arena);
  return has;
}
