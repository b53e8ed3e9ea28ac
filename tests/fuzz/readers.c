// A libFuzzer target for the readers. Up to four last bytes choose the options.
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "kernels/kernels.h"
#include "pairs/source.h"
#include "parallel/parallel.h"
#include "read/read.h"
#include "write/write.h"

enum { MOST_CHOICES = 4 };

// The first byte of each kind of choice. Text ends in a byte below them all.
enum { OPTION = 128, SUBJECTS = 236, TABLE = 240, VARIABLES = 244, WEIGHTS = 248, START = 252 };

typedef struct {
  Purpose purpose;
  DataForm form;
} Use;

// An option and its value. Each name in a choice's list counts as a row of its own.
static const char *const OPTIONS[][2] = {{"input-format"},
                                         {"metric"},
                                         {"header"},
                                         {"row-labels"},
                                         {"decimal"},
                                         {"triangle"},
                                         {"negative"},
                                         {"objects"},
                                         {"symmetrize", "true"},
                                         {"missing", "0"},
                                         {"missing", "x"},
                                         {"similarity", "1"},
                                         {"similarity", "100"},
                                         {"value-column", "3"},
                                         {"value-column", "7"},
                                         {"value-column", "DST"},
                                         {"value-column", "ani"},
                                         {"skip-columns", "1"},
                                         {"skip-columns", "2,3"},
                                         {"skip-columns", "Total"},
                                         {"pseudocount", "0.5"},
                                         {"standardize", "sqrt,wisconsin"},
                                         {"standardize", "log1p,total"},
                                         {"standardize", "max"},
                                         {"standardize", "hellinger"},
                                         {"standardize", "presence"},
                                         {"standardize", "zscore"},
                                         {"standardize", "clr"},
                                         {"subject-column", "1"},
                                         {"subject-column", "judge"}};

static void set_option(Settings *settings, int choice) {
  for (size_t k = 0;; k = (k + 1) % COUNT_OF(OPTIONS)) {
    const Setting *setting = setting_named(OPTIONS[k][0]);
    int count = 1;
    for (const char *at = setting->argument; !OPTIONS[k][1] && *at; at++) count += *at == '|';
    if ((choice -= count) >= 0) continue;
    ChoiceName name = OPTIONS[k][1] ? (ChoiceName){0} : choice_name(setting->name, choice + count);
    if (!settings_set(settings, setting, OPTIONS[k][1] ? OPTIONS[k][1] : name.text, &(Error){0}))
      abort();
    return;
  }
}

// Takes the choices off the end of the input.
static Use choose(Settings *settings, const uint8_t *bytes, size_t *size) {
  Use use = {PURPOSE_DATA, FORM_SQUARE};
  for (int k = 0; k < MOST_CHOICES && *size && bytes[*size - 1] >= OPTION; k++) {
    int choice = bytes[--*size];
    if (choice < SUBJECTS) set_option(settings, choice - OPTION);
    else if (choice < VARIABLES) use.form = choice < TABLE ? FORM_SUBJECTS : FORM_TABLE;
    else if (choice < WEIGHTS) use.purpose = PURPOSE_VARIABLES;
    else use.purpose = choice < START ? PURPOSE_WEIGHTS : PURPOSE_COORDINATES;
  }
  if (use.purpose == PURPOSE_COORDINATES) use.form = FORM_SQUARE;
  return use;
}

static bool read_as_variables(Arena *arena, const char *path) {
  Data data = {.pairs.nobj = 4, .labelled = true};
  for (int k = 0; k < data.pairs.nobj; k++) strings_addf(arena, &data.labels, "%c", 'a' + k);
  Settings none = settings_default();
  return read_variables(arena, path, &none, &data);
}

static void use_data(Arena *arena, Data *data, DataForm form) {
  if (data->labels.count != data->pairs.nobj) abort();
  for (int k = 0; k < data->subject_names.count; k++)
    if (data->subjects[k].pairs.nobj != data->pairs.nobj) abort();
  if (form != FORM_SQUARE || (data->pairs.pair_source && !pairs_store(arena, &data->pairs))) return;
  data_check_connected(data, NULL, arena->error);
  write_data("/dev/null", OUTPUT_TEXT, data, &(Strings){0}, arena->error);
}

static bool read_and_use(Arena *arena, const char *path, Use use, const Settings *settings) {
  if (use.purpose == PURPOSE_VARIABLES) return read_as_variables(arena, path);
  Input input;
  if (!read_in_form(arena, path, use.purpose, use.form, settings, &input)) return false;
  if (input.is_result) write_result("/dev/null", OUTPUT_JSON, &input.result, arena->error);
  else if (use.purpose != PURPOSE_COORDINATES) use_data(arena, &input.data, use.form);
  return true;
}

typedef struct {
  const uint8_t *bytes;
  size_t size;
} Sample;

static void try_sample(void *context) {
  const uint8_t *bytes = ((const Sample *)context)->bytes;
  size_t size = ((const Sample *)context)->size;
  char path[32];
  Error error = {0};
  Arena arena = {.error = &error};
  Settings settings = settings_default();
  Use use = choose(&settings, bytes, &size);
  if (settings.input_format == INPUT_FILES) return; // it would open any path that is made up
  if (!settings_resolve(&settings, &error) || !settings_check_form(&settings, use.form, &error))
    return;
  if (!kernel_select("portable", (Ranks){0}, &error)) abort();
  int file = memfd_create("input", MFD_CLOEXEC);
  if (file < 0 || write(file, bytes, size) < 0) abort();
  snprintf(path, sizeof path, "/proc/self/fd/%d", file);
  if (!read_and_use(&arena, path, use, &settings) && !failed(&error)) abort(); // no message
  arena_free(&arena);
  close(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  call_run(try_sample, &(Sample){bytes, size}, &(Error){0});
  return 0;
}
