// The starts that --init names.
#include "start/start.h"

bool start_make(Start *start, Init init, double *x) {
  static StartMaker *const MAKERS[] = {
      [INIT_TORGERSON] = start_torgerson, [INIT_GUTTMAN] = start_guttman,
      [INIT_ELEGANT] = start_elegant,     [INIT_FULL] = start_full,
      [INIT_RANDOM] = start_random,       [INIT_ANNEAL] = start_anneal,
      [INIT_PIVOT] = start_pivot,         [INIT_EXACT] = start_exact_line};
  return start_filled(start, MAKERS[init], x);
}
