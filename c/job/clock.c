#include "job/clock.h"

#include <math.h>
#include <time.h>

#define START_GRACE 0.5 // seconds

double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

Clock clock_start(const Settings *settings) {
  return (Clock){.deadline = now() + settings->time_limit,
                 .checkpoint_every = settings->checkpoint ? settings->checkpoint_every : NAN};
}

bool clock_pause_due(const Clock *clock) {
  double due = fmin(clock->deadline, clock->work_began + clock->checkpoint_every);
  return !isnan(due) && now() >= due;
}

bool clock_start_may_pause(const Clock *clock) { return now() >= clock->work_began + START_GRACE; }
