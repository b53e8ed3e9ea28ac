// Predicts the memory of a job, and refuses one that cannot fit before it starts.
#pragma once
#include "core/pairs.h"
#include "core/settings.h"

typedef struct {
  int nobj;
  size_t count; // the pairs held: all of a triangle, or those of a list
  bool listed;
  bool weighted; // the data has weights
  bool incomplete;
  size_t written; // the pairs that the result lists
} JobSize;

// About the job's peak, in bytes.
double job_bytes(const Settings *settings, JobSize size);

// Fails, giving both figures, when `bytes` exceed the machine's, the cgroup's or the rlimit's.
bool budget_admit(double bytes, Error *error);
