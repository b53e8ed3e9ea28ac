// Makes the starts, iterates from each, and keeps the best. A search can pause between iterations,
// and between the steps of a start.
#pragma once
#include "analysis/plan.h"
#include "base/observer.h"
#include "fit/fit.h"
#include "models/model.h"

// Where a fit from one start stands.
typedef struct {
  int index; // of the start; -1 for none
  int niter;
  int spanned; // the dimensions that the start filled by itself
  Stop stop;
  double stress, sstress;
  double *init, *x; // [ndim][nobj], and what else the fit has for them
} Attempt;

// The values are those in checkpoints.
typedef enum { WORKER_FITTING, WORKER_STARTING, WORKER_STARTED } WorkerPhase;

// Likewise. Polishing takes the best of the rough fits to its end.
typedef enum { SEARCH_COMPARING, SEARCH_POLISHING, SEARCH_FINISHED } SearchStage;

// Runs one fit after another. Small problems have a worker for each thread.
typedef struct {
  Error error;
  Attempt attempt;
  WorkerPhase phase;
  ResumeState resume; // of the start
  Fit fit;
  int64_t start_passes;
} Worker;

typedef struct {
  const ModelInstance *instance;
  const Problem *problem;
  const Observer *observer;
  const double *given; // the first start, or NULL
  bool continues;      // that start is a transformed fit, and keeps its own disparities
  Error *error;
  Attempt best; // of the finished fits
  StartSchedule schedule;
  SearchStage stage;
  int count;        // of the fits, at most
  int wanted;       // of them, up to the end of this round
  double *stresses; // [count]: NaN until that fit is finished
  int next;         // no start before it is waiting
  Worker *workers;
  int worker_count;
} Search;

bool search_init(Search *search, Arena *arena, const ModelInstance *instance, const Plan *plan,
                 const double *given, bool continues, const Observer *observer);
void search_free(Search *search);

// Works on the first start, unless the search has been restored beyond it. False when it
// fails or pauses.
bool search_start(Search *search);

// Returns when all fits are finished, or when the observer asks for a pause.
bool search_run(Search *search);
bool search_is_finished(const Search *search);

// How many of the first `count` starts reached the lowest stress among them. Related ones count
// once.
int search_agreement(const Search *search, int count);

// The lowest stress so far, finished or not; NULL before any fit has begun.
const Attempt *search_leader(const Search *search);

typedef struct {
  int64_t fitting, checking;
} Passes;

Passes search_passes(const Search *search);
