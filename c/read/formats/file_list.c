// A list of paths, with a file for each subject. Only the list is read here.
#include <string.h>
#include <unistd.h>

#include "read/collect/subjects.h"
#include "read/collect/table.h"
#include "read/formats/format.h"

static char *trimmed(char *text) {
  text += strspn(text, " \t");
  size_t length = strlen(text);
  while (length && strchr(" \t", text[length - 1])) length--;
  if (length > 1 && *text == '"' && text[length - 1] == '"') text++, length -= 2;
  text[length] = 0;
  return text;
}

// The path of the file that an entry names, or NULL if there is none.
static const char *locate(Reader *reader, char *entry) {
  const char *slash = strrchr(reader->path, '/');
  int folder = *entry == '/' || !slash ? 0 : (int)(slash + 1 - reader->path);
  Strings path = {0};
  if (!strings_addf(&reader->scratch, &path, "%.*s%s%s", folder, reader->path,
                    strcmp(entry, "-") ? "" : "./", entry))
    return NULL;
  if (*entry && (memory_file_named(reader->settings->memory_files, path.items[0]) ||
                 access(path.items[0], F_OK) == 0))
    return path.items[0];
  if (!strchr(entry, '\\')) return NULL;
  for (char *at = entry; (at = strchr(at, '\\'));) *at = '/'; // it was written on Windows
  return locate(reader, entry);
}

static void cut_extensions(char *path) {
  for (bool packed = true; packed;) {
    char *dot = strrchr(path, '.');
    if (!dot || dot == path || dot[-1] == '/' || strchr(dot, '/')) return;
    packed = is_among(dot + 1, "gz xz zst bz2");
    *dot = 0;
  }
}

static const char *without_folder(const char *path) {
  return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

// Where stems repeat, as in ann/dist.csv and bob/dist.csv, the folders are kept.
static bool name_subjects(Reader *reader, const Strings *entries) {
  Strings stems = {0};
  for (int k = 0; k < entries->count; k++)
    if (!strings_addf(&reader->scratch, &stems, "%s", without_folder(entries->items[k])))
      return false;
  StringIndex by_stem = {.strings = &stems}, by_entry = {.strings = entries};
  if (!index_update(&reader->scratch, &by_stem) || !index_update(&reader->scratch, &by_entry))
    return false;
  if (by_entry.repeated)
    return fail(reader->error, "two lines name the subject %s; remove one, or rename its file",
                excerpt(by_entry.repeated).text);
  for (int k = 0; k < entries->count; k++)
    if (!add_subject(reader, (by_stem.repeated ? entries : &stems)->items[k])) return false;
  return true;
}

static bool read_list(Reader *reader) {
  Strings entries = {0};
  for (Line line; (line = lines_next(&reader->lines)).text;) {
    char *entry = trimmed(line.text);
    const char *path = locate(reader, entry);
    if (!path && (!*entry || *entry == '#')) continue;
    if (!path)
      return fail(reader->error,
                  "line %ld: there is no file '%s'; give one path on each line, relative to the "
                  "folder of this list",
                  line.number, excerpt(entry).text);
    cut_extensions(entry);
    if (!strings_addf(reader->arena, &reader->input->listed, "%s", path) ||
        !strings_addf(&reader->scratch, &entries, "%s", entry))
      return false;
  }
  if (!entries.count) return fail(reader->error, "it lists no file; give one path on each line");
  describe_layout(reader, "list of files");
  return !failed(reader->error) && name_subjects(reader, &entries);
}

// The weights of listed files may be one matrix, or a list too.
static bool claims(Reader *reader) {
  if (reader->form != FORM_SUBJECTS || reader->settings->input_format != INPUT_FILES) return false;
  if (reader->purpose == PURPOSE_DATA) return true;
  Strings copies = {0};
  for (int k = 0; lines_peek(&reader->lines, k).text; k++) {
    if (!strings_addf(&reader->scratch, &copies, "%s", lines_peek(&reader->lines, k).text)) break;
    if (locate(reader, trimmed(copies.items[k]))) return true;
    if (*copies.items[k] != '#') break;
  }
  return false;
}

const Format FORMAT_FILE_LIST = {"list of files", .any_form = true, .claims = claims,
                                 .read = read_list};
