// Weighted monotone regression over ranked pairs, threaded, with three approaches to ties.
//
// The pairs are cut into segments once: each long tie block, and the runs between them. Segments
// are fitted alone and side by side (pool.h), then joined (cuts.h). A long tie block is never
// sorted: under the primary approach its fit is its own values, clipped.
#pragma once
#include "core/settings.h"
#include "fit/cuts.h"
#include "fit/pool.h"

typedef struct Piece Piece;

// Writes the values, and any weights that change, of the pairs [first, end).
typedef void Producer(void *context, size_t first, size_t end);

typedef struct {
  size_t count;
  const uint8_t *tied;
  Ties ties;
  const double *value, *weight; // [count]; weight may be NULL
  double *fit;                  // [count]
  Producer *produce;            // called by the thread that needs the values next
  void *context;

  Piece *pieces;
  int piece_count, task_count;
  int *task_start; // [task_count + 1]: the pieces of each task
  Total *totals;   // per segment, unless ties are broken
  Cuts cuts;
  uint16_t *pool_end;
  double *pool_mass;
} Monotone;

// Set the fields of the first group beforehand.
bool monotone_init(Monotone *monotone, Arena *arena);

// Returns the sum of weight × fit².
double monotone_fit(Monotone *monotone);
