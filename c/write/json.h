// The parts of a JSON object. The texts must be UTF-8.
#pragma once
#include <stdio.h>

#include "base/strings.h"

void write_json_string(FILE *file, const char *text, size_t length);

// A list of the lines, or if they are `named`, as "name value", an object.
void write_json_lines(FILE *file, const Strings *lines, bool named);
