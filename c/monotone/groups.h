// The fit of an isotonic regression as a small table, so that a pass can take the pairs in the
// triangle's order and not in sorted order.
//
// A group is a fixed range of sorted pairs: a piece of a long tie block, or a short stretch of a
// run. Each pair of the triangle is labelled with its group. In most groups the fit is the value
// clipped to one interval, which is a point if the group lies in one pool. The others are `mixed`,
// and their pairs are listed.
#pragma once
#include "monotone/monotone.h"

enum { LONGEST_GROUP = 4096 + LONG_TIE };

typedef struct {
  Monotone *monotone;
  uint16_t *label; // of this rank's pairs of the triangle; 0 at a missing pair
  Interval *table; // by label; empty for 0 and for a mixed group
  size_t count;    // of the table's rows, among all ranks
  size_t *start;   // by label: where this rank's groups begin among the sorted pairs
  size_t *first;   // [piece_count + 1]: the label of each piece's first group
} PairGroups;

// For the primary and secondary approaches. Leaves `label` NULL if there are too many groups.
bool pair_groups_init(PairGroups *groups, Arena *arena, Monotone *monotone, const Pairs *triangle);

// Solves the regression and sets the table. Returns the sum of weight × fit².
double pair_groups_fit(PairGroups *groups);

// Visits each mixed group of a chunk of the sorted pairs. The arrays are indexed by position.
typedef void GroupVisitor(void *context, Span group, const double *value, const double *fit);
void pair_groups_visit_mixed(const PairGroups *groups, int chunk, GroupVisitor *visit,
                             void *context);
