// Which fits a search makes: how many, where each starts, and how it is iterated.
#pragma once
#include "models/model.h"

// A search makes `least` fits. Until `enough` agree on the best it adds rounds of them, up to
// `most`.
typedef struct {
  int least, most, round, enough;
  bool rough; // the fits stop early, and only the best goes on to the end
  StopCriteria criteria;

  const Settings *settings;
  Model model;
  int nobj;
  size_t ndat;      // the pairs present; of several subjects, the most that one has
  bool fast;        // it is the search of --fast
  bool free_points; // of one matrix, so that a start can be annealed apart from the model
  int size;         // the objects of a whole triangle with as many pairs
} StartSchedule;

// The start that `init` names; the map of fast/; start_independent; or `init` and then
// anneal_in_model.
typedef enum { FROM_INIT, FROM_LANDMARKS, FROM_INDEPENDENT, FROM_KICKS } Origin;

typedef struct {
  Origin origin;
  Init init;
  Annealing annealing;
  bool related; // such starts tend to one minimum by construction, so together they count as one
} ScheduledStart;

StartSchedule start_schedule(const Settings *settings, const Data *data);
ScheduledStart scheduled_start(const StartSchedule *schedule, int index);

// Whether --fast can map the data by landmarks, if only as a start.
bool has_landmark_method(const Settings *settings);

// An interval transformation is a spline of degree 1.
static inline bool has_spline(const Settings *settings) {
  return settings->transform != TRANSFORM_RATIO && !settings->ordinal;
}
