// Every decision about a job, made once from the settings and the size of the data. The map follows
// from `model`, `method` and `starts`, and those never depend on the memory, the threads, the ranks
// or what is written.
#pragma once
#include "analysis/job_memory.h"
#include "analysis/schedule.h"
#include "analysis/sharing.h"
#include "data/anchors.h"

typedef enum { METHOD_EXACT, METHOD_LANDMARKS, METHOD_CLOSED_FORM } MethodName;

typedef struct {
  Model model;
  MethodName method;
  Picking picking;           // how the landmark method takes pairs
  const char *why_all_pairs; // why --fast does not take that method for data this large, or NULL
  StartSchedule starts;
  size_t most_listed; // the result lists all pairs if there are at most so many
  Reason one_rank;
  bool holds_pairs; // the fit itself needs them stored
  JobSize size;     // with the storage and the workers
  double bytes;     // at the peak, on this rank
  JobSize wanted;   // as it would be with memory to spare
  const char *hint; // how to need less
} Plan;

// Whether --fix adds objects to one matrix, by least squares.
static inline bool adds_plainly(const Settings *settings) {
  return settings->fix && settings->model == MODEL_PLAIN && !loss_is_robust(settings);
}

// An exact fit needs `data` pruned. `given` is the map of --xinit or --fix, or NULL. It stores no
// pairs, and leaves it to plan_admit to refuse a job.
bool plan_make(Plan *plan, const Settings *settings, const Data *data, const Coordinates *given,
               size_t most_listed, Error *error);

// Fails if the job needs more memory than is allowed.
bool plan_admit(const Plan *plan, Error *error);

// Admits the job, and gives the pairs their storage.
bool plan_store(const Plan *plan, Arena *arena, Pairs *pairs);
