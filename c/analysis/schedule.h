// Which fits a search makes: how many, where each starts, and how it is iterated.
#pragma once
#include "fit/fit.h"
#include "start/start.h"

// The start that `init` names, the map of fast/, or start_independent.
typedef enum { FROM_INIT, FROM_LANDMARKS, FROM_INDEPENDENT } Origin;

typedef struct {
  Origin origin;
  Init init;
  Annealing annealing;
  bool related; // such starts tend to one minimum by construction, so together they count as one
} ScheduledStart;

// A search makes `least` fits. Until `enough` agree on the best it adds rounds of them, up to
// `most`.
typedef struct {
  int least, most, round, enough;
  bool rough; // the fits stop early, and only the best goes on to the end
  StopCriteria criteria;
} StartSchedule;

StartSchedule start_schedule(const Problem *problem);
ScheduledStart scheduled_start(const Problem *problem, int index);

// Whether --fast has a quick method for the model.
bool has_landmark_method(const Settings *settings);
