#include "base/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOUNTS "/sys/fs/cgroup"

// The limit that one group's folder sets.
typedef double LimitIn(const char *folder);

static FILE *open_in(const char *folder, const char *name) {
  char path[PATH_MAX];
  return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "r") : NULL;
}

// A number of the file's first line, counted from 0. No file, "max" and -1 all give INFINITY.
static double number_in(const char *folder, const char *name, int position) {
  char text[64], *at = text;
  double value = 0;
  FILE *file = open_in(folder, name);
  if (!file) return INFINITY;
  if (fgets(text, sizeof text, file))
    for (int k = 0; k <= position; k++) value = strtod(at, &at);
  fclose(file);
  return value > 0 ? value : INFINITY;
}

static double cpus_of(double quota, double period) {
  return isfinite(period) ? quota / period : INFINITY;
}

static double bytes_v1(const char *folder) { return number_in(folder, "memory.limit_in_bytes", 0); }
static double bytes_v2(const char *folder) { return number_in(folder, "memory.max", 0); }

static double cpus_v1(const char *folder) {
  return cpus_of(number_in(folder, "cpu.cfs_quota_us", 0),
                 number_in(folder, "cpu.cfs_period_us", 0));
}

static double cpus_v2(const char *folder) {
  return cpus_of(number_in(folder, "cpu.max", 0), number_in(folder, "cpu.max", 1));
}

// A container may have its own group mounted as the root. The leading names of the group's path
// then do not exist.
static const char *part_under(const char *mount, const char *group) {
  for (size_t length; *group; group += length + 1) {
    char name[NAME_MAX + 1];
    length = strcspn(group + 1, "/");
    snprintf(name, sizeof name, "%.*s", (int)length, group + 1);
    FILE *folder = length ? open_in(mount, name) : NULL;
    if (!folder) continue;
    fclose(folder);
    break;
  }
  return group;
}

// A limit on any group above this one holds too.
static double lowest_above(const char *mount, const char *group, LimitIn *limit_in) {
  char folder[PATH_MAX];
  double lowest = INFINITY;
  snprintf(folder, sizeof folder, "%s%s", mount, part_under(mount, group));
  for (char *end = folder + strlen(folder); end; end = strrchr(folder + strlen(mount), '/')) {
    *end = 0;
    lowest = fmin(lowest, limit_in(folder));
  }
  return lowest;
}

static bool is_listed(const char *name, const char *list) {
  for (size_t length; *list; list += length + (list[length] == ',')) {
    length = strcspn(list, ",");
    if (length == strlen(name) && strncmp(list, name, length) == 0) return true;
  }
  return false;
}

// Version 1 mounts joint controllers under the list of their names, or under each name, or both.
static double lowest_v1(const char *names, const char *group, LimitIn *limit_in) {
  char mount[sizeof MOUNTS + NAME_MAX + 1];
  snprintf(mount, sizeof mount, MOUNTS "/%s", names);
  return lowest_above(mount, group, limit_in);
}

// A line is "number:controllers:group". Version 2 lists no controllers.
static double lowest_limit(const char *controller, LimitIn *v1, LimitIn *v2) {
  double lowest = INFINITY;
  FILE *file = fopen("/proc/self/cgroup", "r");
  if (!file) return lowest;
  for (char line[PATH_MAX]; fgets(line, sizeof line, file);) {
    line[strcspn(line, "\n")] = 0;
    char *names = strchr(line, ':'), *group = names ? strchr(++names, ':') : NULL;
    if (!group) continue;
    *group++ = 0;
    if (!*names) lowest = fmin(lowest, lowest_above(MOUNTS, group, v2));
    if (!is_listed(controller, names)) continue;
    lowest = fmin(lowest, lowest_v1(controller, group, v1));
    if (strchr(names, ',')) lowest = fmin(lowest, lowest_v1(names, group, v1));
  }
  fclose(file);
  return lowest;
}

double cgroup_bytes(void) { return lowest_limit("memory", bytes_v1, bytes_v2); }
double cgroup_cpus(void) { return lowest_limit("cpu", cpus_v1, cpus_v2); }
