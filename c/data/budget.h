// Predicts the memory of a job, and refuses one that cannot fit before it starts.
#pragma once
#include "pairs/pairs.h"
#include "schema/settings.h"

// An exact ordinal stress needs all pairs sorted, which above so many objects takes longer than the
// whole of --fast. No smaller job is sampled.
enum { EXACT_ORDINAL = 2048 };

typedef struct {
  int nobj;
  size_t count;    // the pairs held: all of a triangle, or those of a list
  int other_ranks; // that share them
  bool listed;
  bool weighted; // the data has weights
  bool incomplete;
  size_t written;     // the pairs that the result lists
  bool sampled;       // it is --fast on a core, with a sampled stress
  bool follows_curve; // the map that --fix holds has a transformation
  bool model_holds_pairs;
  bool streamed;       // the pairs are not stored
  double origin_bytes; // that their supply holds
} JobSize;

// About the job's peak, in bytes.
double job_bytes(const Settings *settings, JobSize size);

bool budget_allows(double bytes);

// What to change so that a job need not store its pairs, or NULL if it need not as it is.
const char *hint_for_storing(const Settings *settings, JobSize size);

// Fails, giving both figures, when `bytes` exceed the memory allowed. `hint` is another besides
// more memory.
bool budget_admit(double bytes, const char *hint, Error *error);
