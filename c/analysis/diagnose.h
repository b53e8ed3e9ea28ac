// The checks behind a result's warnings.
#pragma once
#include "analysis/outcome.h"

// The first few of some objects, for a message.
typedef struct {
  int count;
  char text[1100];
} Names;

void names_add(Names *names, const char *label);

void check_collapse(const Outcome *outcome, Result *result);
void check_determined(const Outcome *outcome, Result *result);
