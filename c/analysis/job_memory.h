// Predicts the peak memory of a job.
#pragma once
#include "models/model.h"

// All that the prediction needs besides the settings.
typedef struct {
  int nobj;
  int subjects;    // 1 for one matrix
  size_t count;    // the pairs held, of all subjects: whole triangles, or lists
  int other_ranks; // that share them
  bool is_list;
  bool weighted; // the data has weights
  bool incomplete;
  double source_bytes; // that their pair source holds

  bool landmarks; // the method
  bool streamed;  // the pairs are not stored
  int workers;    // fits that run at a time
  size_t listed;  // the pairs in the result, if it lists them all
} JobSize;

// The first group of fields.
JobSize job_size(const Data *data);

double job_bytes(const Settings *settings, JobSize size);

// The part of that which the pairs take, if they are stored.
double stored_bytes(const Settings *settings, JobSize size);
