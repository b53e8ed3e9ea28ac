// The landmark method of --fast. It minimises the sum of m_i m_j w (dhat - d)² over the pairs of
// some thousand landmarks, where m is a landmark's sampling weight, and then places every other
// object against them. Landmark MDS (de Silva and Tenenbaum 2002) does so for classical scaling.
#pragma once
#include "fast/pilot.h"
#include "start/start.h"

// The arrays are in the start's resume state.
typedef struct {
  bool mapped; // x holds a map of all objects, even if the run is unfinished
  int passes;  // about how often each pair of landmarks was visited
  Pilot pilot;
  float *misfit; // per object: its share of stress, at any scale
  double least;  // the least dissimilarity, in an interval or spline fit
} FastOutcome;

typedef struct {
  FastProblem fast;
  double *x; // [ndim][nobj]
  FastOutcome outcome;
} FastMap;

// Fills x[ndim][nobj], in picking.unit or as the HeldMap says. It pauses and resumes as a start
// does (start/start.h).
bool fast_map(const FastProblem *fast, Start *start, double *x, FastOutcome *outcome);

// The same method, as the start of an exact fit.
bool start_fast(Start *start, double *x);
