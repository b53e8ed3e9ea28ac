// The command line, --help and --version.
#pragma once
#include "job/options.h"

bool options_parse(Options *options, int count, char **arguments, Error *error);
void print_help(void);
void print_version(void);
