// Linked into the program with --wrap: prints what is synced, renamed and removed. With FAIL_SYNC
// set, syncs fail.
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

// NOLINTBEGIN(bugprone-reserved-identifier): the linker sets these names
int __real_fsync(int fd);
int __real_rename(const char *from, const char *to);
int __real_unlink(const char *path);

int __wrap_fsync(int fd) {
  struct stat status;
  puts(fstat(fd, &status) == 0 && S_ISDIR(status.st_mode) ? "sync folder" : "sync file");
  errno = EIO;
  return getenv("FAIL_SYNC") ? -1 : __real_fsync(fd);
}

int __wrap_rename(const char *from, const char *to) {
  printf("name %s\n", to);
  return __real_rename(from, to);
}

int __wrap_unlink(const char *path) {
  if (*path != '.') printf("remove %s\n", path);
  return __real_unlink(path);
}
// NOLINTEND(bugprone-reserved-identifier)
