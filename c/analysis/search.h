// Makes the start and iterates from it.
#pragma once
#include "core/observer.h"
#include "fit/fit.h"

// Where a fit from one start stands.
typedef struct {
  int niter;
  int spanned; // the dimensions that the start filled by itself
  Stop stop;
  double stress, sstress;
  double *init, *x; // [ndim][nobj]
} Attempt;

typedef struct {
  const Problem *problem;
  const Observer *observer;
  const double *given; // the start, or NULL
  Error *error;
  Attempt best;
  Fit fit;
} Search;

bool search_init(Search *search, Arena *arena, const Problem *problem, const double *given,
                 const Observer *observer);
bool search_start(Search *search);
bool search_run(Search *search);
int64_t search_passes(const Search *search);
