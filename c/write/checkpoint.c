#include "write/checkpoint.h"

#include "write/records.h"
#include "write/sink.h"

bool checkpoint_write(const char *path, const State *state, Error *error) {
  Sink sink;
  if (!sink_open(&sink, path, error)) return false;
  records_begin(sink.file, "checkpoint");
  record_write(sink.file, "fingerprints", RECORD_LONGS, (uint64_t[]){state->data, state->settings},
               2);
  if (state->revision) record_write(sink.file, "revision", RECORD_LONGS, &state->revision, 1);
  for (const StatePart *part = state->parts; part < state->parts + state->count; part++)
    if (part->count || !part->any_length)
      record_write(sink.file, part->name, RECORD_REALS, part->values, part->count);
  records_end(sink.file);
  return sink_close(&sink);
}
