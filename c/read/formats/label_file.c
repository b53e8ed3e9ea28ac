// Labels from a file of their own: that of --labels, or the .id file beside a PLINK matrix.
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "read/collect/sample_ids.h"
#include "read/collect/table.h"
#include "read/formats/label_file.h"

static bool ends_with(const char *text, const char *end) {
  return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

static bool read_names(Reader *reader, Lines *lines, Strings *labels) {
  Row row = {0};
  bool one_line = !lines_peek(lines, 1).text;
  for (Line line; (line = lines_next(lines)).text;) {
    char separator = '\t';
    if (one_line && !strchr(line.text, '\t')) separator = strchr(line.text, ',') ? ',' : ' ';
    if (!row_split(lines->source->arena, &row, line, separator)) return false;
    for (int k = 0; k < (one_line ? row.filled : 1); k++)
      if (!add_label(reader, labels, row.cells[k].text)) return false;
  }
  return !failed(reader->error);
}

// PLINK's fields are FID, IID and SID. A header says which are there; one field alone is the IID.
static bool read_sample_ids(Reader *reader, Lines *lines, Strings *labels) {
  Arena *arena = lines->source->arena;
  Row row = {0};
  char *key = NULL;
  bool no_family = false;
  for (Line line; (line = lines_next(lines)).text;) {
    if (!row_split(arena, &row, line, strchr(line.text, '\t') ? '\t' : ' ')) return false;
    if (is_among(cell_text(&row, 0), "#FID #IID")) {
      no_family = is_among(cell_text(&row, 0), "#IID");
      continue;
    }
    int individual = !no_family && row.filled > 1;
    if (!sample_key(arena, &key, individual ? cell_text(&row, 0) : "", cell_text(&row, individual),
                    cell_text(&row, individual + 1)) ||
        !add_label(reader, labels, key))
      return false;
  }
  return !failed(reader->error) && label_samples(reader, labels);
}

static bool read_label_file(Reader *reader, const char *path, int nobj, Strings *labels) {
  Arena arena = {.error = reader->error};
  Source source;
  Lines lines;
  *labels = (Strings){0};
  if (source_open(&source, &arena, reader->settings->memory_files, path)) {
    lines_init(&lines, &source);
    if ((ends_with(path, ".id") ? read_sample_ids : read_names)(reader, &lines, labels) &&
        labels->count != nobj)
      fail(reader->error, "it has %d labels for %d objects; give one on each line, with no header",
           labels->count, nobj);
  }
  source_close(&source);
  arena_free(&arena);
  return !failed(reader->error) || fail_at(reader->error, "%s", path);
}

bool find_labels(Reader *reader, int nobj) {
  Strings *labels = &reader->data->labels;
  if (reader->purpose == PURPOSE_DATA && reader->settings->labels)
    return (data_check_order(reader->data, reader->error) || fail_at(reader->error, "--labels")) &&
           read_label_file(reader, reader->settings->labels, nobj, labels);
  char path[PATH_MAX];
  const char *extension = reader->source.unpacker.program ? strrchr(reader->path, '.') : NULL;
  snprintf(path, sizeof path, "%.*s.id",
           (int)(extension ? (size_t)(extension - reader->path) : strlen(reader->path)),
           reader->path);
  if (labels->count || reader->source.memory || access(path, F_OK) != 0) return true;
  describe_layout(reader, ", labels from the .id file");
  return read_label_file(reader, path, nobj, labels);
}
