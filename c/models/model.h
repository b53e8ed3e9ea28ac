// A model is one file here, and one row in the table of models.c. It replaces the parts of an
// analysis that it names; for those that it leaves NULL it gets the plain ones.
#pragma once
#include "fit/fit.h"
#include "models/scoring.h"
#include "start/start.h"

typedef struct Model Model;

// A model with its data. Only `kept` changes afterwards.
typedef struct {
  const Model *model;
  const Settings *settings;
  Problem *problem; // from which starts are made
  void *own;
  double *kept; // what the first start found out for all; a checkpoint holds it
  size_t kept_count;
  int revision; // of its criterion, as in schema/state.h
} ModelInstance;

typedef enum { MADE_BY_MODEL, MADE_BY_USER, MADE_AS_USUAL } Maker;

// The best fit, on its way into a result.
typedef struct {
  const ModelInstance *instance;
  Arena *arena;
  Objective *objective;
  const double *fitted; // the unknowns as the fit left them
  double *x;            // the map to be written, [ndim][nobj]; at first a copy of theirs
  double unit;          // turns x into the result's units
} Solution;

struct Model {
  const char *option;             // that chooses it, as a user writes it
  const char *const *own_options; // that mean nothing without it; NULL ends them
  bool (*is_chosen)(const Settings *settings);
  bool (*check)(const Settings *settings, Error *error); // refuses what it cannot honour
  DataForm form;
  bool holds_pairs; // it cannot recompute or reread them

  // Leaves objects out of the data, and out of the `start` that was given, which may be NULL.
  bool (*prune)(Arena *arena, Data *data, const Settings *settings, Coordinates *start);
  // Sets the problem. It takes over the arrays of `data`.
  bool (*set_up)(ModelInstance *instance, Arena *arena, Data *data);
  // One for each fit that runs at a time.
  Objective *(*objective)(const ModelInstance *instance, Arena *arena);

  // Its own way to make the start `init`. These two may pause, as in start/start.h.
  Init init;
  bool (*start)(const ModelInstance *instance, Start *start, double *x);
  // Turns a start at its best scale into the unknowns that a fit begins with.
  bool (*prepare)(const ModelInstance *instance, Start *start, Objective *objective, Maker maker,
                  double *x);

  // Picks one of the equally good maps, and sets the fields that move with it.
  bool (*identify)(Solution *solution, Result *result);
  // Sets stress, spp and any per-pair columns, where they are not those of the problem's pairs.
  bool (*score)(const Solution *solution, Result *result);
  // Adds its other fields and its warnings.
  bool (*annotate)(const Solution *solution, Result *result);
};

// The plain model has no `option`.
const Model *model_for(const Settings *settings);

// Refuses two models at once, and any option that the model would ignore.
bool model_check(const Settings *settings, Error *error);

// As much of that as is certain before INPUT, which may carry a model, has been read.
bool model_check_early(const Settings *settings, Error *error);

// For a `check`. With `refused`, it fails: `model` does not work with `what`, for this reason.
bool model_refuses(const Settings *settings, bool refused, const char *what, const char *reason,
                   Error *error);

// For a `set_up`: a copy of the settings, to change for a problem. NULL without memory.
Settings *settings_copy(Arena *arena, const Settings *settings);
bool model_has_all_pairs(const ModelInstance *instance, const Data *data,
                         Error *error); // or it fails

// For a `prepare`: the rules of a fit inside a start, which --itmax does not cut short.
StopCriteria inner_criteria(const ModelInstance *instance, double eps);
bool give_best_scale(const Start *start, double *x);

// The plain `identify`: centred, and on principal axes unless the user gave the start. `turn` is
// NULL, or gets the rotation: new axis a is the sum of turn[a][b] × old axis b.
bool orient(const Solution *solution, double *turn);
