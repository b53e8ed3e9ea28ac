// Reading a file of any format, which is recognised by its content.
#pragma once
#include "core/data.h"
#include "core/result.h"

typedef enum { PURPOSE_DATA, PURPOSE_WEIGHTS, PURPOSE_COORDINATES } Purpose;

typedef struct {
  bool is_result; // then `result` is set, and `coordinates` are its conf
  Result result;
  Data data;
  Coordinates coordinates;
} Input;

// What it reads lives in `arena`. Messages begin with the path.
bool read_input(Arena *arena, const char *path, Purpose purpose, const Settings *settings,
                Input *input);
