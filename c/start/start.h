// Initial configurations. Each fills x[ndim][nobj], at any scale.
#pragma once
#include "core/observer.h"
#include "core/random.h"
#include "fit/problem.h"

typedef struct {
  const Problem *problem;
  int nobj, ndim;
  Random random;
  const Observer *observer;
  Arena *scratch; // freed once the start is made
  int spanned;    // a start lowers this from ndim when it leaves later dimensions at zero
  int64_t passes;
  bool rough; // the start only feeds another, so a few digits will do
} Start;

bool start_torgerson(Start *start, double *x);
bool start_guttman(Start *start, double *x);
bool start_elegant(Start *start, double *x);
bool start_full(Start *start, double *x);
bool start_random(Start *start, double *x);
bool start_anneal(Start *start, double *x);
bool start_pivot(Start *start, double *x);

// Places the objects that are not held among those that are, whose coordinates x has.
bool start_among_held(Start *start, double *x);

// The start that `init` names, with no dimension left empty unless the data fit perfectly without.
bool start_make(Start *start, Init init, double *x);
