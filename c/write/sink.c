#include "write/sink.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "write/permissions.h"

enum { MAX_LINKS = 40, MAX_NAMES_TRIED = 1000 };

static _Thread_local bool durable;

void sink_set_durable(bool wanted) { durable = wanted; }

static _Thread_local const char *_Atomic unfinished; // the temporary file that is being written

bool is_file_path(const char *path) {
  struct stat status;
  if (strcmp(path, "-") == 0 || strncmp(path, "/dev/fd/", 8) == 0 ||
      strncmp(path, "/dev/std", 8) == 0 || strncmp(path, "/proc/", 6) == 0)
    return false;
  return stat(path, &status) != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode);
}

static int folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (int)(slash + 1 - path) : 0;
}

// A link stays a link: what it points to is replaced.
static bool follow_links(const char *path, char target[PATH_MAX]) {
  char link[PATH_MAX];
  bool fits = snprintf(target, PATH_MAX, "%s", path) < PATH_MAX;
  for (int depth = 0; fits && depth < MAX_LINKS; depth++) {
    ssize_t length = readlink(target, link, sizeof link - 1);
    if (length <= 0) return true;
    link[length] = 0;
    int kept = link[0] == '/' ? 0 : folder_length(target);
    fits = snprintf(target + kept, (size_t)(PATH_MAX - kept), "%s", link) < PATH_MAX - kept;
  }
  errno = fits ? ELOOP : ENAMETOOLONG;
  return false;
}

static bool same_inode(const char *a, const char *b) {
  struct stat first, second;
  return (strcmp(a, "-") ? stat(a, &first) : fstat(STDIN_FILENO, &first)) == 0 &&
         stat(b, &second) == 0 && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool is_same_file(const char *a, const char *b) {
  char first[PATH_MAX], second[PATH_MAX];
  if (!is_file_path(b)) return false;
  if (same_inode(a, b)) return true;
  if (!follow_links(a, first) || !follow_links(b, second)) return false;
  int at_first = folder_length(first), at_second = folder_length(second);
  if (!first[at_first] || strcmp(first + at_first, second + at_second) != 0) return false;
  memcpy(first + at_first, ".", 2);
  memcpy(second + at_second, ".", 2);
  return same_inode(first, second);
}

static bool cannot_write(Sink *sink) {
  return fail(sink->error, "cannot write %s: %s",
              strcmp(sink->name, "-") ? sink->name : "standard output", strerror(errno));
}

// Not mkstemp: the umask, or the folder's default ACL, must act on the mode given here.
static int create_beside_target(Sink *sink, mode_t mode) {
  for (int tried = 0; tried < MAX_NAMES_TRIED; tried++) {
    snprintf(sink->temporary, sizeof sink->temporary, "%.*s.smacofss-%d-%d",
             folder_length(sink->target), sink->target, (int)getpid(), tried);
    int fd = open(sink->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (fd >= 0 || errno != EEXIST) return fd;
  }
  return -1;
}

static int open_temporary(Sink *sink) {
  struct stat old;
  if (!follow_links(sink->name, sink->target)) return -1;
  bool exists = stat(sink->target, &old) == 0;
  if (exists && S_ISDIR(old.st_mode)) errno = EISDIR;
  if (exists ? S_ISDIR(old.st_mode) || access(sink->target, W_OK) != 0
             : errno != ENOENT || !*sink->target)
    return -1;
  int fd = create_beside_target(sink, exists ? 0600 : 0666);
  if (fd >= 0 && exists) copy_permissions(fd, sink->target, &old);
  return fd;
}

bool sink_open(Sink *sink, const char *path, Error *error) {
  sink->error = error;
  sink->name = path;
  sink->temporary[0] = 0;
  int fd = is_file_path(path)  ? open_temporary(sink)
           : strcmp(path, "-") ? open(path, O_WRONLY | O_APPEND)
                               : dup(STDOUT_FILENO);
  sink->file = fd < 0 ? NULL : fdopen(fd, "w");
  unfinished = sink->file && sink->temporary[0] ? sink->temporary : NULL;
  if (sink->file) return true;
  cannot_write(sink);
  if (fd >= 0) close(fd), unlink(sink->temporary);
  return false;
}

// Some file systems cannot sync, which is no failure.
static void sync_to_disk(Sink *sink, int fd) {
  if (fsync(fd) != 0 && errno != EINVAL && errno != ENOTSUP && errno != ENOSYS) cannot_write(sink);
}

// A rename is on the disk only once the folder is synced.
static void sync_folder(Sink *sink) {
  char folder[PATH_MAX + 1];
  snprintf(folder, sizeof folder, "%.*s.", folder_length(sink->target), sink->target);
  int fd = open(folder, O_RDONLY | O_CLOEXEC);
  if (fd < 0) return; // one may be allowed to write in it and not to read it
  sync_to_disk(sink, fd);
  close(fd);
}

bool sink_close(Sink *sink) {
  if (fflush(sink->file) != 0 || ferror(sink->file)) cannot_write(sink);
  if (durable && !failed(sink->error)) sync_to_disk(sink, fileno(sink->file));
  if (fclose(sink->file) != 0) cannot_write(sink);
  if (!sink->temporary[0]) return !failed(sink->error);
  if (!failed(sink->error) && rename(sink->temporary, sink->target) != 0) cannot_write(sink);
  if (failed(sink->error)) unlink(sink->temporary);
  unfinished = NULL;
  if (durable && !failed(sink->error)) sync_folder(sink);
  return !failed(sink->error);
}

void sink_abandon(void) {
  const char *path = unfinished;
  if (path) unlink(path);
}

bool sink_probe(const char *path, Error *error) {
  Sink sink = {.error = error, .name = path};
  // Opening and closing a pipe would end its reader.
  if (!is_file_path(path))
    return strcmp(path, "-") == 0 || access(path, W_OK) == 0 || cannot_write(&sink);
  int fd = open_temporary(&sink);
  if (fd < 0) return cannot_write(&sink);
  close(fd);
  unlink(sink.temporary);
  return true;
}
