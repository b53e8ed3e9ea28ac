// Unfolding: the rows and the columns of a table of preferences on one map. Its criterion does not
// depend on the map's scale.
#pragma once
#include "models/model.h"
#include "models/structure/cells.h"

bool unfolding_prune(Arena *arena, Data *data, const Settings *settings, Coordinates *start);

// A transformed iterate carries its disparities first, in the order of the cells. An ordinal one
// is anchored to the disparities that begin `instance->kept`, which `unfolding_prepare` finds.
Objective *unfolding_objective(const ModelInstance *instance, Arena *arena, Transform transform);

// Near an iterate, the criterion falls with the sum over the parts of stress + strength × penalty.
typedef struct {
  double *stress, *penalty; // per part
  double *target;           // per cell: its disparity, in the map's units
  double strength;
} PartTerms;

// Those of the iterate x, which was evaluated last. The cells must not be uniform.
void unfolding_terms(const Objective *objective, const double *x, PartTerms *terms);

size_t unfolding_kept_count(const ModelInstance *instance); // of an ordinal fit
bool unfolding_start(const ModelInstance *instance, Start *start, double *x);
bool unfolding_prepare(const ModelInstance *instance, Start *start, Objective *objective,
                       Maker maker, double *x);

// A ratio fit of uniform cells, which is far quicker than a pass over their list.
typedef struct TablePass TablePass;
TablePass *table_pass_new(const Cells *cells, Arena *arena, int ndim);

// Returns the sum of (delta - b d)², and sets neg_grad. `factor` gets each row's best b; without it
// b is 1.
double table_pass(TablePass *pass, const double *x, double *factor, double *neg_grad);
