// Classical scaling by landmarks (de Silva and Tenenbaum 2002), in linear time and memory. With the
// landmarks' masses m, and an eigenpair u, λ of their doubly centred -√m δ² √m / 2, an object is at
//
//   y = -Σ_j √m_j u_j δ_j² / (2 √λ),   less a constant:
//
// Gower's formula. It takes a few more axes than wanted, and the principal axes of all objects
// there.
#pragma once
#include "fast/fast.h"

enum { SPARE_AXES = 4, MOST_LANDMARK_AXES = 100 };

// As fast_map. It also estimates each object's mean δ² to all, in the square of picking.unit.
bool fast_classical(FastMap *map, Start *start, double *mean_squares);
