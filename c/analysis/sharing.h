// Which jobs the ranks of smacofss-mpi can share.
#pragma once
#include "pairs/pairs.h"
#include "schema/settings.h"

typedef struct {
  char text[120];
} Reason;

// Why they cannot, or an empty text.
Reason reason_for_one_rank(const Settings *settings, const Pairs *pairs);

// Whether a rank will ask for pairs outside its share, which then must be at hand.
bool needs_all_pairs(const Settings *settings);
