// What a job is asked to do.
#pragma once
#include "job/host.h"
#include "schema/settings.h"

enum { LONGEST_NAME = 40 }; // of an option

typedef struct {
  Settings settings;
  const char *input, *output; // without an output the host keeps what was made
  const Host *host;
} Options;

// Fails for an unknown `name`, given as `argument`, and offers the nearest one.
bool refuse_unknown(const char *argument, const char *name, Error *error);

// As --name=value. The value must outlive the settings.
bool option_set(Settings *settings, const char *name, const char *value, Error *error);
