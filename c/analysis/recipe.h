// Which fits a search makes: where each starts, and how it is iterated.
#pragma once
#include "fit/fit.h"

enum { SMALL_FOR_FAST = 400 }; // objects up to which --fast is a search by exact fits

typedef struct {
  Init init;
  bool fast; // the start is that of --fast, and `init` has no part
  Rules rules;
} Recipe;

int recipe_count(const Problem *problem);
Recipe recipe_for(const Problem *problem, int index);

// Whether --fast has a quick method for the model.
bool has_quick_method(const Settings *settings);
