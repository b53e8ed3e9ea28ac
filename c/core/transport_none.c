#include "core/transport.h"

const Transport *transport_start(Placement *placement) {
  *placement = (Placement){0, 1, 1, 1};
  return NULL;
}

const char *transport_name(void) { return NULL; }
