// Makes the starts, iterates from each, and keeps the best. A search can pause between iterations.
#pragma once
#include "core/observer.h"
#include "fit/fit.h"

// Where a fit from one start stands.
typedef struct {
  int index; // of the start; -1 for none
  int niter;
  int spanned; // the dimensions that the start filled by itself
  Stop stop;
  double stress, sstress;
  double *init, *x; // [ndim][nobj]
} Attempt;

// Runs one fit after another. Small problems have a lane for each thread.
typedef struct {
  Error error;
  Attempt attempt;
  Fit fit;
  int64_t start_passes;
} Lane;

typedef struct {
  const Problem *problem;
  const Observer *observer;
  const double *given; // the first start, or the map that is held; or NULL
  Error *error;
  Attempt best;     // of the finished fits
  double *stresses; // [starts]: NaN until that fit is finished
  int next;         // no start before it is waiting
  Lane *lanes;
  int lane_count;
} Search;

bool search_init(Search *search, Arena *arena, const Problem *problem, const double *given,
                 const Observer *observer);

// Makes the first start, unless the search has been restored.
bool search_start(Search *search);

// Returns when all fits are finished, or when the observer asks for a pause.
bool search_run(Search *search);
bool search_is_finished(const Search *search);

// The lowest stress so far, finished or not.
const Attempt *search_leader(const Search *search);
int64_t search_passes(const Search *search);
