#include "core/budget.h"

#include <math.h>

#include "core/allowance.h"

static double start_bytes(const Settings *settings, JobSize size, bool weighted) {
  double pairs = (double)size.count, nobj = size.nobj;
  bool copied = size.incomplete || settings->init == INIT_ELEGANT ||
                (settings->init == INIT_GUTTMAN && weighted) || settings->certify;
  return pairs * (size.listed ? 24 : 8 * copied) + nobj * (400 + 128 * MIN(settings->ndim, nobj));
}

double job_bytes(const Settings *settings, JobSize size) {
  double pairs = (double)size.count, nobj = size.nobj;
  bool weighted =
      (size.weighted && settings->weighted) || settings->weights || !isnan(settings->weight_power);
  bool has_weights = weighted || settings->loss || (size.incomplete && !size.listed);
  double held = PROGRAM_BYTES + 100 * nobj + pairs * (8 + 8 * size.listed + 8 * has_weights);
  if (settings->convert) return held;
  held += (settings->accelerate ? 44 : 14) * 8 * nobj * MIN(settings->ndim, nobj);
  if (has_weights && size.nobj <= LARGEST_FACTORED && !size.listed) held += 8 * pairs;
  if (settings->ordinal) held += pairs * (24 + 16 * weighted + (settings->loss ? 16 : 0));
  else if (settings->transform != TRANSFORM_RATIO) held += pairs * (30 + 8 * weighted);
  return held + MAX(start_bytes(settings, size, has_weights), 68 * (double)size.written);
}

bool budget_admit(double bytes, Error *error) {
  if (bytes < UNCHECKED_BYTES) return true;
  MemoryLimit limit = allowed_memory();
  return bytes <= limit.bytes ||
         fail(error,
              "the job needs about %.0f MB of memory, and %s %.0f MB; give it more, or give "
              "fewer pairs or --pairs no",
              bytes / 1e6, limit.whose, limit.bytes / 1e6);
}
