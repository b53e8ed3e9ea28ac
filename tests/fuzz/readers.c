// A libFuzzer target for the readers. The last byte chooses the options.
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "read/read.h"
#include "write/write.h"

static Purpose choose(Settings *settings, int choice) {
  if (choice < 128) return PURPOSE_DATA; // text ends in such a byte
  settings->symmetrize = choice % 2;
  if (choice < 160) settings->input_format = choice % (INPUT_CONDENSED + 1);
  else if (choice < 192) settings->metric = choice % (METRIC_JACCARD + 1);
  else if (choice < 224) settings->header = choice % 3, settings->row_labels = choice / 3 % 3;
  else if (choice < 240)
    settings->missing = "0", settings->similarity = 9, settings->decimal = choice % 3;
  return choice < 240 ? PURPOSE_DATA : choice < 244 ? PURPOSE_WEIGHTS : PURPOSE_COORDINATES;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  if (!size) return 0;
  char path[32];
  Error error = {0};
  Arena arena = {.error = &error};
  Settings settings = settings_default();
  Purpose purpose = choose(&settings, bytes[size - 1]);
  Input input;
  int file = memfd_create("input", MFD_CLOEXEC);
  if (file < 0 || write(file, bytes, size - (bytes[size - 1] >= 128)) < 0) abort();
  snprintf(path, sizeof path, "/proc/self/fd/%d", file);
  if (!read_input(&arena, path, purpose, &settings, &input)) {
    if (!failed(&error)) abort(); // every refusal has a message
  } else if (input.is_result) write_result("/dev/null", OUTPUT_JSON, &input.result, &error);
  else if (purpose != PURPOSE_COORDINATES) {
    if (input.data.labels.count != input.data.pairs.nobj) abort();
    data_check_connected(&input.data, NULL, &error);
    write_data("/dev/null", OUTPUT_TEXT, &input.data, &(Strings){0}, &error);
  }
  arena_free(&arena);
  close(file);
  return 0;
}
