#include "write/permissions.h"

#include <errno.h>
#include <stdbool.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/xattr.h>

// If the old file has no ACL, the one that the new file inherited from its folder is removed.
static void copy_acl(int fd, const char *path) {
  static const char NAME[] = "system.posix_acl_access";
  char acl[1 << 16];
  ssize_t size = getxattr(path, NAME, acl, sizeof acl);
  if (size > 0) fsetxattr(fd, NAME, acl, (size_t)size, 0);
  else if (errno == ENODATA) fremovexattr(fd, NAME);
}
#else
static void copy_acl(int fd, const char *path) { (void)fd, (void)path; }
#endif

void copy_permissions(int fd, const char *path, const struct stat *old) {
  struct stat now;
  bool same_group = fchown(fd, old->st_uid, old->st_gid) == 0 ||
                    fchown(fd, (uid_t)-1, old->st_gid) == 0 ||
                    (fstat(fd, &now) == 0 && now.st_gid == old->st_gid);
  copy_acl(fd, path);
  mode_t mode = old->st_mode & 0777;
  // If the group could not be kept, the new one gets no more rights than others had.
  fchmod(fd, same_group ? mode : mode & (0707 | (mode & 07) << 3));
}
