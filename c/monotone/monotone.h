// Weighted monotone regression over ranked pairs, on threads and ranks, with three approaches to
// ties.
//
// Each chunk of the pairs has up to three parts: the end of a tie block that began before it, its
// own middle, and the start of a tie block that goes on. A middle is cut into segments: each long
// tie block, and the runs between them. Segments are fitted alone (pieces.h), and joined (merge.h)
// within their part. The parts are then joined in the same way, for which ranks exchange only a few
// sums at the borders.
#pragma once
#include "monotone/merge.h"
#include "monotone/pieces.h"
#include "pairs/partition.h"

// Writes the values, and any weights that change, of the pairs [first, end).
typedef void Producer(void *context, size_t first, size_t end);

enum { PARTS_PER_CHUNK = 3 };

// What all ranks know of a part.
typedef struct {
  int section; // a middle, or a tie block that several chunks share; -1 for a part without pairs
  Total total;
  double slope[2], curvature[2]; // in the cuts beside the section
  double squares;
} Border;

typedef struct {
  int first_piece, end_piece;
  MergeBounds bounds; // between its segments, as if it stood alone
  double limit[2];    // to which those are clipped
} Part;

typedef struct {
  size_t count;
  const Pairs *pairs; // that give the chunks and ranks; or NULL, for one chunk on this rank
  const uint8_t *tied;
  Ties ties;
  const double *value, *weight; // weight may be NULL
  double *fit;
  Producer *produce; // called by the thread that needs the values next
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

// A fit starts from the cuts of the last. These give those of all ranks as one array, and take them
// back.
size_t monotone_bound_count(const Monotone *monotone);
void monotone_save_bounds(const Monotone *monotone, double *all);
void monotone_load_bounds(Monotone *monotone, const double *all);
