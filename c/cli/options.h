// The command line, --help and --version.
#pragma once
#include "schema/settings.h"

typedef struct {
  Settings settings;
  const char *input, *output;
} Options;

bool options_parse(Options *options, int count, char **arguments, Error *error);
void print_help(void);
void print_version(void);
