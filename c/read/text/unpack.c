#include "read/text/unpack.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ; // NOLINT(readability-redundant-declaration): not every libc declares it

enum { STATUS_UNKNOWN = 1 << 8 }; // as after exit(1)

static bool starts_with(const char *bytes, size_t count, const char *mark, size_t length) {
  return count >= length && memcmp(bytes, mark, length) == 0;
}

const char *unpacker_for(const char *bytes, size_t count) {
  if (starts_with(bytes, count, "\x1f\x8b", 2)) return "gzip";
  if (starts_with(bytes, count, "\3757zXZ", 6)) return "xz";
  if (starts_with(bytes, count, "\x28\xb5\x2f\xfd", 4) ||
      starts_with(bytes, count, "\x50\x2a\x4d\x18", 4))
    return "zstd";
  bool bzip2 = starts_with(bytes, count, "BZh", 3) && count >= UNPACK_SIGNATURE &&
               memcmp(bytes + 4, "1AY&SY", 6) == 0;
  return bzip2 ? "bzip2" : NULL;
}

static bool open_pipe(int ends[2]) {
  return pipe(ends) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
         fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
}

// A pipe cannot be wound back, so a process passes on the bytes already read, and then the rest.
static int start_feeder(Unpacker *unpacker, int fd, char *buffer, ssize_t count) {
  int ends[2];
  if (!open_pipe(ends)) return -1;
  unpacker->feeder = fork();
  if (unpacker->feeder == 0) {
    close(ends[0]);
    while (count > 0 && write(ends[1], buffer, (size_t)count) == count)
      count = read(fd, buffer, UNPACK_BUFFER);
    _exit(count < 0);
  }
  close(ends[1]);
  if (unpacker->feeder < 0) close(ends[0]);
  return unpacker->feeder < 0 ? -1 : ends[0];
}

// Returns an error number.
static int spawn(Unpacker *unpacker, int input, int output) {
  // What zstd has packed with --long, it unpacks only when told so again.
  char *view = strcmp(unpacker->program, "zstd") == 0 ? "--long=31" : NULL;
  char *arguments[] = {(char *)unpacker->program, "-dc", view, NULL};
  posix_spawn_file_actions_t actions;
  int status = posix_spawn_file_actions_init(&actions);
  if (status) return status;
  status = posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  if (!status) status = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  if (!status)
    status = posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  if (!status)
    status = posix_spawnp(&unpacker->child, unpacker->program, &actions, NULL, arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  return status;
}

int unpack_begin(Unpacker *unpacker, int fd, bool seekable, char *buffer, size_t count,
                 Error *error) {
  bool wound_back = seekable && lseek(fd, -(off_t)count, SEEK_CUR) >= 0;
  int ends[2] = {-1, -1},
      input = wound_back ? fd : start_feeder(unpacker, fd, buffer, (ssize_t)count);
  int status = input >= 0 && open_pipe(ends) ? spawn(unpacker, input, ends[1]) : errno;
  if (input >= 0 && !wound_back) close(input);
  if (ends[1] >= 0) close(ends[1]);
  if (!status) return ends[0];
  if (ends[0] >= 0) close(ends[0]);
  unpacker->child = 0;
  fail(error,
       "it is compressed, and %s cannot be run: %s; install it, or unpack the file elsewhere",
       unpacker->program, strerror(status));
  return -1;
}

// The process's wait status. One that cannot be had counts as failure.
static int reap(pid_t *process, bool wait_for_it) {
  int status = STATUS_UNKNOWN;
  if (*process <= 0) return 0;
  if (!wait_for_it) kill(*process, SIGKILL);
  while (waitpid(*process, &status, 0) < 0 && errno == EINTR) continue;
  *process = 0;
  return status;
}

void unpack_end(Unpacker *unpacker, bool all_read, Error *error) {
  int unpacked = reap(&unpacker->child, all_read), fed = reap(&unpacker->feeder, false);
  if (!all_read) return;
  if (WIFEXITED(fed) && WEXITSTATUS(fed)) fail(error, "cannot read it to its end; try again");
  else if (WIFSIGNALED(unpacked))
    fail(error, "%s was ended by signal %d while unpacking it; try again, or unpack it first",
         unpacker->program, WTERMSIG(unpacked));
  else if (unpacked)
    fail(error,
         "%s could not unpack it; if '%s -t' finds it cut short or damaged, copy it again, and "
         "else unpack it first",
         unpacker->program, unpacker->program);
}
