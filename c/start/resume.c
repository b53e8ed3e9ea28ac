#include "start/resume.h"

void *resume_block(ResumeState *resume, size_t count, size_t size) {
  size_t length = (count * size + sizeof(double) - 1) / sizeof(double);
  int at = resume->asked++;
  if (at == resume->count) {
    resume->block[at] = NEW(&resume->arena, double, length);
    resume->length[resume->count++] = length;
  }
  if (resume->length[at] != length)
    fail(resume->arena.error, "the checkpoint's start is damaged; remove it to start afresh");
  return failed(resume->arena.error) ? NULL : resume->block[at];
}

void resume_forget(ResumeState *resume, int count) {
  while (resume->count > count) arena_release(&resume->arena, resume->block[--resume->count]);
  resume->asked = count;
}
