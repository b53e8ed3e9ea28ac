#include "core/budget.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define PROGRAM_BYTES 4e6
#define UNCHECKED_BYTES 16e6 // a job this small is done sooner than its limits are read

typedef struct {
  double bytes;
  const char *whose;
} Limit;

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

static void lower_to(Limit *limit, double bytes, const char *whose) {
  if (bytes > 0 && bytes < limit->bytes) *limit = (Limit){bytes, whose};
}

// A limit on any group above this one holds too. "max" reads as 0, which is no limit.
static void read_cgroup(Limit *limit, const char *root, char *group, const char *name) {
  for (char *slash = group + strlen(group); slash; slash = strrchr(group, '/')) {
    char path[1200], text[32];
    *slash = 0;
    snprintf(path, sizeof path, "%s%s/%s", root, group, name);
    FILE *file = fopen(path, "r");
    if (!file) continue;
    if (fgets(text, sizeof text, file)) lower_to(limit, strtod(text, NULL), "its cgroup allows");
    fclose(file);
  }
}

static void read_cgroups(Limit *limit) {
  FILE *file = fopen("/proc/self/cgroup", "r");
  if (!file) return;
  for (char line[1024], *first_version; fgets(line, sizeof line, file);) {
    line[strcspn(line, "\n")] = 0;
    if (strncmp(line, "0::", 3) == 0) read_cgroup(limit, "/sys/fs/cgroup", line + 3, "memory.max");
    else if ((first_version = strstr(line, ":memory:")))
      read_cgroup(limit, "/sys/fs/cgroup/memory", first_version + 8, "memory.limit_in_bytes");
  }
  fclose(file);
}

bool budget_admit(double bytes, Error *error) {
  if (bytes < UNCHECKED_BYTES) return true;
  Limit limit = {INFINITY, ""};
  struct rlimit set;
  lower_to(&limit, (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
           "this machine has");
  if (getrlimit(RLIMIT_AS, &set) == 0) lower_to(&limit, (double)set.rlim_cur, "ulimit -v allows");
  if (getrlimit(RLIMIT_DATA, &set) == 0) lower_to(&limit, (double)set.rlim_cur, "ulimit -d allows");
  read_cgroups(&limit);
  return bytes <= limit.bytes ||
         fail(error,
              "the job needs about %.0f MB of memory, and %s %.0f MB; give it more, or give "
              "fewer pairs or --pairs no",
              bytes / 1e6, limit.whose, limit.bytes / 1e6);
}
