// A model is one part of each of four kinds: the structure of the data, a constraint on the map, a
// loss, and a method. Each part adds its own steps to an analysis, through those of its hooks that
// are not NULL. models/refusals.c says which parts cannot go together.
#pragma once
#include "fit/fit.h"
#include "models/block.h"
#include "schema/result.h"
#include "start/start.h"

typedef struct ModelPart ModelPart;

// Hooks of the same name run in this order.
enum { STRUCTURE, CONSTRAINT, LOSS, METHOD, PARTS };

typedef struct {
  const ModelPart *parts[PARTS];
} Model;

// A model with its data. Only `kept` changes afterwards.
typedef struct {
  Model model;
  const Settings *settings;
  Problem *problem; // from which starts are made
  Fixed fixed;      // what --fix adds to the data
  double unit;      // the data's units in one of the map's
  Problem **blocks; // those that the loss fits: the problem itself, or one for each subject
  int block_count;
  double eps_factor; // by which --eps is tightened; 1 unless a few values are most of the norm
  void *own[PARTS];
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
  Block *blocks;        // once x is identified
  int block_count;
} Solution;

struct ModelPart {
  DataForm form;    // of a structure: what INPUT is
  bool closed_form; // of a method: its start is its answer
  bool holds_pairs; // it cannot recompute or reread them

  // The memory that it adds to each fit of so many objects and pairs.
  double (*bytes)(const Settings *settings, int nobj, double pairs);

  // Leaves objects or pairs out of the data, and out of the map that was `given`, which may be
  // NULL.
  bool (*prune)(Arena *arena, Data *data, const Settings *settings, Coordinates *given);
  // Of a constraint that keeps the given map, which is then no start. Sets `fixed`, once the pairs
  // have their storage and before any `set_up`. The model's `start` then makes every start.
  bool (*hold)(ModelInstance *instance, Arena *arena, Data *data, const Coordinates *given);
  // The structure's sets the problem, and takes over the arrays of `data`.
  bool (*set_up)(ModelInstance *instance, Arena *arena, Data *data);
  // One for each fit that runs at a time, from the last part that has this hook. Unless `as_asked`
  // it is that of numerical least squares.
  Objective *(*objective)(const ModelInstance *instance, Arena *arena, bool as_asked);

  // Takes the place of Torgerson's start. These two may pause, as in start/start.h.
  bool (*start)(const ModelInstance *instance, Start *start, double *x);
  // Turns a start at its best scale into the unknowns that a fit begins with.
  bool (*prepare)(const ModelInstance *instance, Start *start, Objective *objective, Maker maker,
                  double *x);

  // Picks one of the equally good maps, and sets the fields that move with it.
  bool (*identify)(Solution *solution, Result *result);
  // Of a structure: sets the solution's blocks, where they are not those of its objective.
  bool (*make_blocks)(Solution *solution);
  // Adds its other fields, and the warnings that the blocks cannot show.
  bool (*annotate)(const Solution *solution, Result *result);
};

// Where only one part can act, the last with that hook does. NULL if none has it.
#define LAST_HOOK(model, hook)                                                                     \
  ((model).parts[METHOD]->hook       ? (model).parts[METHOD]->hook                                 \
   : (model).parts[LOSS]->hook       ? (model).parts[LOSS]->hook                                   \
   : (model).parts[CONSTRAINT]->hook ? (model).parts[CONSTRAINT]->hook                             \
                                     : (model).parts[STRUCTURE]->hook)

Model model_for(const Settings *settings);

static inline DataForm form_for(const Settings *settings) {
  return model_for(settings).parts[STRUCTURE]->form;
}

// One matrix, fitted freely by least squares.
bool model_is_plain(Model model);
bool model_holds_pairs(Model model);

// What follows is for the parts themselves.

// For a structure's `set_up`: problem_init, or problem_init_part, with what the loss needs.
bool problem_for_loss(ModelInstance *instance, Problem *problem, Arena *arena, Data *data,
                      bool connected);

// For a `set_up`: a copy of the settings, to change for a problem. NULL without memory.
Settings *settings_copy(Arena *arena, const Settings *settings);

// For a `prepare`: when a fit inside a start stops. --itmax does not cut it short.
StopCriteria inner_criteria(const ModelInstance *instance, double eps);
bool give_best_scale(const Start *start, double *x);

// The plain `identify`: centred, and on principal axes unless the user gave the start. `turn` is
// NULL, or gets the rotation: new axis a is the sum of turn[a][b] × old axis b.
bool orient(const Solution *solution, double *turn);
