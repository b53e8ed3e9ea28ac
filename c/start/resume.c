#include "start/resume.h"

void *notes_keep(Notes *notes, size_t count, size_t size) {
  size_t length = (count * size + sizeof(double) - 1) / sizeof(double);
  int at = notes->asked++;
  if (at == notes->count) {
    notes->block[at] = NEW(&notes->arena, double, length);
    notes->length[notes->count++] = length;
  }
  if (notes->length[at] != length)
    fail(notes->arena.error, "the checkpoint's start is damaged; remove it to start afresh");
  return failed(notes->arena.error) ? NULL : notes->block[at];
}

void notes_forget(Notes *notes, int count) {
  while (notes->count > count) arena_release(&notes->arena, notes->block[--notes->count]);
  notes->asked = count;
}
