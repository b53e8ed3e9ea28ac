// Who may use a file that replaces another.
#pragma once
#include <sys/stat.h>

// Gives the open file the owner, group, ACL and mode of the one at `path`, whose status is `old`,
// as far as this user may.
void copy_permissions(int fd, const char *path, const struct stat *old);
