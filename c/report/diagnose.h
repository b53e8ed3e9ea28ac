// The checks behind a result's warnings.
#pragma once
#include "analysis/outcome.h"

// The first few of some objects, for a message.
typedef struct {
  int count;
  char text[1100];
} Names;

void names_add(Names *names, const char *label);

#define UNSEEN_SHARE 1e-7 // of the mean w delta²

// Of a pair that hides most others from stress, or else is too heavy for coordinates to hold.
void warn_of_imbalance(Arena *arena, Result *result, Pair pair, double delta, bool blind);
void warn_of_isolated(Arena *arena, Result *result, const Names *apart, bool all_tied);

void check_collapse(const Outcome *outcome, Result *result);
void check_determined(const Outcome *outcome, Result *result);
