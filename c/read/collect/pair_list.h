// Fills the data from pairs that come one at a time, in any order.
#pragma once
#include "read/collect/square.h"

typedef struct {
  Reader *reader;
  bool strict; // the paper's rules: no pair twice, and no object with itself
  bool weighted;
  bool hits;              // the lines are a search's hits: a pair's first in each direction counts
  bool may_have_subjects; // a field is spare, and could say why pairs repeat
  size_t worse_hits;
  const char *unit; // what a place is: "line" or "pair"
  double *place;    // per pair
  Diagonal diagonal;
} PairList;

// Objects count from 0.
bool list_add(PairList *list, int a, int b, double delta, double weight, long place);

// Checks objects that a file numbers from 1, and adds the pair.
bool list_add_numbered(PairList *list, double a, double b, double delta, double weight, long place);

// Merges the two directions of each pair.
bool list_finish(PairList *list);
