#pragma once
#include "read/collect/matrix.h"

typedef struct {
  Layout layout, rival;
  bool sound;     // nothing but asymmetry speaks against the layout
  bool ambiguous; // the rival fits as well, and gives other data
} Reading;

Reading recognise_matrix(const Table *table, InputFormat format);
