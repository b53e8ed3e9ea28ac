// With primary ties, the largest dissimilarity of a long gradient stands for every distance from
// some length on. The mean disparity of that tie would draw a new object far from its place.
#pragma once
#include "data/data.h"

// If the held map's transformation ends in such a tie, marks its pairs as missing, for each new
// object that has enough others. False when it fails.
bool drop_open_tie(Arena *arena, Pairs *pairs, const bool *held, const Coordinates *map);
