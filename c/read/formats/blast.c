// BLAST's commented table (-outfmt 7): a list of hits, whose headings are in a comment.
#include <string.h>
#include <strings.h>

#include "read/formats/format.h"
#include "read/formats/pair_table.h"
#include "read/layout/dialect.h"
#include "read/text/words.h"

#define FIELDS "# Fields:"

// The objects are the first fields that identify a query and a subject.
static bool name_object(Row *header, const char *role, char *heading) {
  static const char *const KINDS[] = {" acc", " id", " gi"};
  size_t length = strlen(role);
  for (int k = 0; k < header->count; k++)
    for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++) {
      const char *text = header->cells[k].text;
      if (strncasecmp(text, role, length) != 0 || strncmp(text + length, KINDS[kind], 3) != 0)
        continue;
      header->cells[k].text = heading;
      return true;
    }
  return false;
}

static bool read_blast(Reader *reader) {
  Table table = {.reader = reader, .dialect = {.separator = '\t', .point = '.'}, .begun = true};
  Row header = {0};
  Line line;
  while ((line = lines_next(&reader->lines)).text && *line.text == '#')
    if (strncmp(line.text, FIELDS, strlen(FIELDS)) == 0) break;
  if (!line.text || *line.text != '#')
    return fail(reader->error, "this BLAST table has no line '" FIELDS "' with hits below it; "
                               "write it with -outfmt 6 or 7");
  line.text += strlen(FIELDS);
  if (!row_split(&reader->scratch, &header, line, ',')) return false;
  if (!name_object(&header, "query", "qseqid") || !name_object(&header, "subject", "sseqid"))
    return fail(reader->error,
                "line %ld names no query and subject; run BLAST with -outfmt "
                "'7 qseqid sseqid pident'",
                header.line);
  while (table.count < 2 && !table.whole)
    if (!hold_rows(&table, head_length(&reader->lines))) return false;
  return read_pair_table(&table, &header);
}

static bool claims(Reader *reader) {
  static const char *const PROGRAMS[] = {"# BLASTN",  "# BLASTP",   "# BLASTX",   "# TBLASTN",
                                         "# TBLASTX", "# PSIBLAST", "# RPSBLAST", "# DELTABLAST"};
  for (size_t k = 0; k < COUNT_OF(PROGRAMS); k++)
    if (line_starts(&reader->lines, 0, PROGRAMS[k]) && line_starts(&reader->lines, 1, "# Query"))
      return true;
  return false;
}

const Format FORMAT_BLAST = {"BLAST", .claims = claims, .read = read_blast};
