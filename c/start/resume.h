// The resume state: what a paused start keeps, to go on in this run or from a checkpoint.
//
// A start asks for its blocks in the same order each time that it is entered. It gets zeros the
// first time, and what it left in them after a pause.
#pragma once
#include "base/memory.h"

enum { MAX_RESUME_BLOCKS = 6 };

typedef struct {
  Arena arena;
  int count; // of the blocks that exist
  int asked; // of those that were asked for since the start was entered
  double *block[MAX_RESUME_BLOCKS];
  size_t length[MAX_RESUME_BLOCKS];
} ResumeState;

void *resume_block(ResumeState *resume, size_t count, size_t size);
#define RESUMABLE(resume, Type, count) ((Type *)resume_block(resume, count, sizeof(Type)))

// Frees all but the first `count` blocks.
void resume_forget(ResumeState *resume, int count);
