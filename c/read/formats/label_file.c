// Labels from a file of their own: that of --labels, or the .id file beside a PLINK matrix.
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "read/formats/label_file.h"

static bool ends_with(const char *text, const char *end) {
  return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

static bool read_lines(Reader *reader, Lines *lines, bool plink, Strings *labels) {
  Row row = {0};
  bool one_line = !lines_peek(lines, 1).text && !plink;
  for (Line line; (line = lines_next(lines)).text;) {
    if (plink && (strncmp(line.text, "#FID", 4) == 0 || strncmp(line.text, "#IID", 4) == 0))
      continue;
    char separator = plink && !strchr(line.text, '\t') ? ' ' : '\t';
    if (one_line && !strchr(line.text, '\t')) separator = strchr(line.text, ',') ? ',' : ' ';
    if (!row_split(lines->source->arena, &row, line, separator)) return false;
    int first = plink && row.filled > 1; // the family comes before the individual
    for (int k = first; k < (one_line ? row.filled : first + 1); k++)
      if (!add_label(reader, labels, row.cells[k].text)) return false;
  }
  return !failed(reader->error);
}

static bool read_label_file(Reader *reader, const char *path, int nobj, Strings *labels) {
  Arena arena = {.error = reader->error};
  Source source;
  Lines lines;
  *labels = (Strings){0};
  if (source_open(&source, &arena, path)) {
    lines_init(&lines, &source);
    if (read_lines(reader, &lines, ends_with(path, ".id"), labels) && labels->count != nobj)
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
    return read_label_file(reader, reader->settings->labels, nobj, labels);
  char path[PATH_MAX];
  const char *extension = reader->source.unpacker.program ? strrchr(reader->path, '.') : NULL;
  snprintf(path, sizeof path, "%.*s.id",
           (int)(extension ? (size_t)(extension - reader->path) : strlen(reader->path)),
           reader->path);
  if (labels->count || access(path, F_OK) != 0) return true;
  describe_layout(reader, ", labels from the .id file");
  return read_label_file(reader, path, nobj, labels);
}
