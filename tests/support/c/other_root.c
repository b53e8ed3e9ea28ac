// Linked into the program with --wrap: the files about cgroups are looked for under OTHER_ROOT.
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// NOLINTBEGIN(bugprone-reserved-identifier): the linker sets these names
FILE *__real_fopen(const char *path, const char *mode);

FILE *__wrap_fopen(const char *path, const char *mode) {
  char moved[PATH_MAX];
  const char *root = getenv("OTHER_ROOT");
  snprintf(moved, sizeof moved, "%s%s", root && strstr(path, "/cgroup") ? root : "", path);
  return __real_fopen(moved, mode);
}
// NOLINTEND(bugprone-reserved-identifier)
