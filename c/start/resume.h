// What a start that is paused keeps, so that it can go on later, in this run or from a checkpoint.
//
// A start asks for its blocks in the same order each time that it is entered. It gets zeros the
// first time, and what it left in them after a pause.
#pragma once
#include "base/memory.h"

enum { MAX_NOTES = 6 };

typedef struct {
  Arena arena;
  int count; // of the blocks that exist
  int asked; // of those that were asked for since the start was entered
  double *block[MAX_NOTES];
  size_t length[MAX_NOTES];
} Notes;

void *notes_keep(Notes *notes, size_t count, size_t size);
#define KEEP(notes, Type, count) ((Type *)notes_keep(notes, count, sizeof(Type)))

// Frees all but the first `count` blocks.
void notes_forget(Notes *notes, int count);
