#include "parallel/transport.h"

const Transport *transport_start(Arena *arena, Placement *placement) {
  (void)arena;
  *placement = (Placement){0, 1, 1, 1};
  return NULL;
}

const char *transport_name(void) { return NULL; }
