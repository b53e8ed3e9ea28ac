// Isotonic (monotone) regression: minimises Σ w_k (value_k - fit_k)² with fit non-decreasing over
// the pairs sorted by dissimilarity (Kruskal 1964). Tied pairs may be put in any order (the primary
// approach), must have one fit (secondary), or are ordered by their mean only (tertiary).
//
// For threads and ranks, each chunk of pairs has up to three parts: the end of a tie block that
// began earlier, a middle, and the start of a tie block that goes on. A middle consists of
// segments: long tie blocks, and the runs between them. Segments are fitted alone (pieces.h) and
// then merged (merge.h), first within a part and then across parts, where ranks exchange a few
// sums.
#pragma once
#include "monotone/merge.h"
#include "monotone/pieces.h"
#include "pairs/partition.h"

// Writes the values, and any weights that change, of the pairs [first, end).
typedef void Producer(void *context, size_t first, size_t end);

enum { PARTS_PER_CHUNK = 3 };

// The sums of a part that are sent to all ranks.
typedef struct {
  int section; // a middle, or a tie block that spans chunks; -1 for a part without pairs
  Total total;
  double slope[2], curvature[2]; // of the loss, in the section's lower and upper bound
  double squares;
} Border;

typedef struct {
  int first_piece, end_piece;
  MergeBounds bounds; // between its segments, ignoring the other parts
  double limit[2];    // the bounds of its section, to which those are clipped
} Part;

typedef struct {
  size_t count;
  const Pairs *pairs; // whose chunks and ranks are used; NULL for one chunk on this rank
  const uint8_t *tied;
  Ties ties;
  const double *value, *weight; // weight may be NULL
  double *fit;
  Producer *produce; // called by the thread that needs the values next
  // Stands in for `produce` where `value` is NULL: gives the values whenever they are needed.
  void (*compute)(void *context, size_t first, size_t end, double *value);
  void *context;

  Ranks ranks;
  Piece *pieces;
  int piece_count, task_count;
  int *task_start; // [task_count + 1]: the pieces of each task
  int border_count, part_count;
  Border *borders, *own_borders; // of all parts, and of this rank's
  Part *parts;
  MergeBounds bounds;   // those within this rank's parts, and then `sections`
  MergeBounds sections; // between the sections of all ranks
  uint16_t *pool_end;
  double *pool_mass;
} Monotone;

// Set the fields of the first group beforehand.
bool monotone_init(Monotone *monotone, Arena *arena);

// Returns the sum of weight × fit².
double monotone_fit(Monotone *monotone);

// The same, but in place of writing each piece's fit it calls `finish`, which must set its
// `squares`.
typedef void Finisher(void *context, Piece *piece, const double bounds[2]);
double monotone_solve(Monotone *monotone, Finisher *finish, void *context);

// The lower and upper bound to which a piece is clipped.
void monotone_bounds(const Monotone *monotone, const Piece *piece, double bounds[2]);

// A fit is warm-started from the bounds of the last, so a checkpoint holds them. These copy the
// bounds of all ranks to one array, and back.
size_t monotone_bound_count(const Monotone *monotone);
void monotone_save_bounds(const Monotone *monotone, double *all);
void monotone_load_bounds(Monotone *monotone, const double *all);
