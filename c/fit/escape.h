// A fixed point of the iteration need not be a minimum. Points that coincide do not push each other
// apart, and a symmetric map stays symmetric, even on a saddle. A small random perturbation tells.
#pragma once
#include "base/observer.h"
#include "fit/fit.h"

// Sets a converged fit running again if it is at such a place. `start` is where it began. Returns
// false when it fails or is abandoned; the fit is then as it was.
bool fit_escape(Fit *fit, const double *start, const Observer *observer, Error *error);
