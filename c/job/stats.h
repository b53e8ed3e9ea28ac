// What varies from run to run, for --stats.
#pragma once
#include <stdint.h>

#include "parallel/ranks.h"

typedef enum { PHASE_READ, PHASE_START, PHASE_FIT, PHASE_WRITE, PHASE_COUNT } Phase;

typedef struct {
  double seconds[PHASE_COUNT], since;
  int64_t passes, checks;  // over the pairs: to start and fit, and to test a minimum
  Traffic before, fitting; // this rank's MPI traffic: until the last lap, and in PHASE_FIT
} Stats;

// Adds the time since the last call to `phase`.
void stats_lap(Stats *stats, Phase phase);

// Memory and traffic are the most of any of the ranks.
bool stats_write(const Stats *stats, Ranks ranks, const char *path, Error *error);
