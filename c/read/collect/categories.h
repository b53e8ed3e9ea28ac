// Codes for the words of a table's columns.
#pragma once
#include "read/collect/reader.h"

// Start with {.reader = reader}.
typedef struct {
  Reader *reader;
  Strings words, likenesses; // each prefixed by its column; `likenesses` are normalised
  StringIndex by_word, by_likeness;
  char *key;
  bool warned;
} Categories;

// Equal words of a column get the same code. Warns, once, of two that are nearly equal.
bool category_code(Categories *categories, int column, const char *word, double *code);
