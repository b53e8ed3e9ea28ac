// What each method of analysis offers to a job, and the state that it works on.
#pragma once
#include "analysis/search.h"
#include "schema/state.h"

typedef struct {
  size_t most_pairs; // per-pair columns are included when there are at most so many
  bool final;        // otherwise the result is called interrupted, and gets no certificate
} Detail;

typedef struct {
  bool finished;
  bool mapped; // there is a map to give
  int niter;   // of that map
  Passes passes;
} Standing;

typedef struct Analysis Analysis;

// How an analysis is carried out: by exact fits, or by the landmark method. `start` and
// `run` return when they are done or a pause is due; `start` is true if `run` may follow.
typedef struct {
  bool (*start)(Analysis *analysis);
  bool (*run)(Analysis *analysis);
  Standing (*standing)(const Analysis *analysis);
  // Points a state at the analysis's own arrays: to be written, or to be read into and restored.
  State *(*take)(Analysis *analysis);
  bool (*restore)(Analysis *analysis); // false when what was read cannot be this analysis's
  bool (*result)(Analysis *analysis, Detail detail, Result *result); // the best map so far
  void (*free)(Analysis *analysis);
} Method;

struct Analysis {
  const Plan *plan;
  const Method *method;
  Arena *arena;
  const Settings *settings;
  Data *data;
  State state; // with the fingerprints, if there is a checkpoint
  void *own;   // the method's
  Problem problem;
  ModelInstance instance;
  Search search;
};
