// The fitted transformation of a result, applied to new dissimilarities.
#pragma once
#include "data/data.h"

// Straight lines between the points; beyond them, in proportion.
double on_curve(Curve curve, double delta);

// With primary ties, the largest dissimilarity of a long gradient stands for every distance from
// some length on. The mean disparity of that tie would draw a new object far from its place.
bool has_open_tie(Curve curve);
bool is_in_last_tie(Curve curve, double delta);

enum { UNTIED_PER_DIMENSION = 4 }; // with so many pairs outside that tie, an object has its place
