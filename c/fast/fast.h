// --fast: fits a core of objects by random tiles, and places every other object against it.
#pragma once
#include "fast/pilot.h"
#include "start/start.h"

// What a run has learnt of the objects. It lives in the start's notes.
typedef struct {
  bool mapped; // x holds a map of all objects, if only a rough one
  int passes;  // about how often each pair of the core was visited
  Pilot pilot;
  float *misfit; // per object: its share of stress, at any scale
} FastOutcome;

// Fills x[ndim][nobj], in the units of the picking. It pauses and resumes as a start does. A
// `rough` map is left to be finished by exact passes.
bool fast_map(const FastProblem *fast, Start *start, double *x, FastOutcome *outcome);

// The same as the start of an exact fit.
bool start_fast(Start *start, double *x);
