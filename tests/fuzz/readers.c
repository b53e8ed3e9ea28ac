// A libFuzzer target for the readers. Up to four last bytes choose the options.
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/supply.h"
#include "read/read.h"
#include "write/write.h"

enum { FIRST_CHOICE = 128, MOST_CHOICES = 4 }; // text ends in a byte below the first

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
                                         {"standardize", "clr"}};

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
static Purpose choose(Settings *settings, const uint8_t *bytes, size_t *size) {
  Purpose purpose = PURPOSE_DATA;
  for (int k = 0; k < MOST_CHOICES && *size && bytes[*size - 1] >= FIRST_CHOICE; k++) {
    int choice = bytes[--*size];
    if (choice < 248) set_option(settings, choice - FIRST_CHOICE);
    else purpose = choice < 252 ? PURPOSE_WEIGHTS : PURPOSE_COORDINATES;
  }
  return purpose;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  char path[32];
  Error error = {0};
  Arena arena = {.error = &error};
  Settings settings = settings_default();
  Purpose purpose = choose(&settings, bytes, &size);
  if (!settings_resolve(&settings, &error)) return 0;
  Input input;
  int file = memfd_create("input", MFD_CLOEXEC);
  if (file < 0 || write(file, bytes, size) < 0) abort();
  snprintf(path, sizeof path, "/proc/self/fd/%d", file);
  if (!read_input(&arena, path, purpose, &settings, &input)) {
    if (!failed(&error)) abort(); // every refusal has a message
  } else if (input.is_result) write_result("/dev/null", OUTPUT_JSON, &input.result, &error);
  else if (purpose != PURPOSE_COORDINATES) {
    if (input.data.labels.count != input.data.pairs.nobj) abort();
    if (!input.data.pairs.supply || pairs_store(&arena, &input.data.pairs)) {
      data_check_connected(&input.data, NULL, &error);
      write_data("/dev/null", OUTPUT_TEXT, &input.data, &(Strings){0}, &error);
    }
  }
  arena_free(&arena);
  close(file);
  return 0;
}
