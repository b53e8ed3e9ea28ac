// Initial configurations. Each fills x[ndim][nobj], at any scale.
//
// A start returns false when it fails or pauses. Entered again with the same x and resume state, it
// ends with the same bits as if it had not paused.
#pragma once
#include "base/observer.h"
#include "base/random.h"
#include "fit/problem.h"
#include "start/resume.h"

typedef struct {
  const Problem *problem;
  int nobj, ndim;
  int index;      // among the starts of a search
  Random *random; // kept in the resume state
  const Observer *observer;
  Arena *scratch; // freed whenever the start returns
  ResumeState *resume;
  int spanned; // a start lowers this from ndim when it leaves later dimensions at zero
  int64_t passes;
  bool from_random; // --fast wants it to stay apart from other starts, so no fit should precede it
  bool rough;       // the start only feeds another, so a few digits will do
} Start;

// Shows `what` as progress, and says whether to pause. The resume state must be up to date.
bool start_pauses(const Start *start, const char *what);

bool start_torgerson(Start *start, double *x);
bool start_guttman(Start *start, double *x);
bool start_elegant(Start *start, double *x);
bool start_full(Start *start, double *x);
bool start_random(Start *start, double *x);
bool start_anneal(Start *start, double *x);
bool start_pivot(Start *start, double *x);
bool start_exact_line(Start *start, double *x);

// Anneals a random map with the problem's own transformation: with an extra dimension, with noise
// alone, or with both and at four times the cost.
typedef enum { ANNEAL_SQUEEZED, ANNEAL_FLAT, ANNEAL_SLOW } Annealing;
bool start_independent(Start *start, Annealing annealing, double *x);

// Places new objects among those that --fix holds, whose coordinates are in `held`.
bool start_out_of_sample(Start *start, const double *held, double *x);

// These three put small values in any dimension left at zero, unless the fit is already perfect.
typedef bool StartMaker(Start *start, double *x);
bool start_filled(Start *start, StartMaker *make, double *x);
bool start_make(Start *start, Init init, double *x);
bool start_given(Start *start, const double *given, double *x);
