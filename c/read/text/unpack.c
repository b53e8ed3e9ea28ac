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

static const char *unpacker_for(Source *source) {
  if (source_starts_with(source, "\x1f\x8b", 2)) return "gzip";
  if (source_starts_with(source, "\3757zXZ", 6)) return "xz";
  if (source_starts_with(source, "\x28\xb5\x2f\xfd", 4) ||
      source_starts_with(source, "\x50\x2a\x4d\x18", 4))
    return "zstd";
  bool bzip2 = source_starts_with(source, "BZh", 3) && source_peek(source, 10) >= 10 &&
               memcmp(source->buffer + source->at + 4, "1AY&SY", 6) == 0;
  return bzip2 ? "bzip2" : NULL;
}

static bool refuse_containers(Source *source) {
  Error *error = source->arena->error;
  if (source_starts_with(source, "PK\3\4", 4) || source_starts_with(source, "\xd0\xcf\x11\xe0", 4))
    return fail(
        error,
        "it is a workbook or an archive. From .xlsx, .xls or .ods, save the sheet as CSV; from a "
        ".qza, run 'qiime tools export' and give distance-matrix.tsv; from .zip or .npz, extract "
        "the file");
  if (source_starts_with(source, "\x89HDF", 4))
    return fail(error,
                "it is an HDF5 or BIOM file; export the table as TSV, or the matrix as .npy");
  return true;
}

static bool open_pipe(int ends[2]) {
  return pipe(ends) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
         fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
}

// A pipe cannot be wound back, so a process passes on the bytes already read, and then the rest.
static int start_feeder(Source *source) {
  int ends[2];
  if (!open_pipe(ends)) return -1;
  source->feeder = fork();
  if (source->feeder == 0) {
    close(ends[0]);
    ssize_t count = (ssize_t)source->end;
    while (count > 0 && write(ends[1], source->buffer, (size_t)count) == count)
      count = read(source->fd, source->buffer, 1 << 16);
    _exit(count < 0);
  }
  close(ends[1]);
  if (source->feeder < 0) close(ends[0]);
  return source->feeder < 0 ? -1 : ends[0];
}

// Returns an error number.
static int spawn(Source *source, int input, int output) {
  // What zstd has packed with --long, it unpacks only when told so again.
  char *window = strcmp(source->unpacker, "zstd") == 0 ? "--long=31" : NULL;
  char *arguments[] = {(char *)source->unpacker, "-dc", window, NULL};
  posix_spawn_file_actions_t actions;
  int status = posix_spawn_file_actions_init(&actions);
  if (status) return status;
  status = posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  if (!status) status = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  if (!status)
    status = posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  if (!status)
    status = posix_spawnp(&source->child, source->unpacker, &actions, NULL, arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  return status;
}

bool unpack_begin(Source *source) {
  source->unpacker = unpacker_for(source);
  if (!source->unpacker) return refuse_containers(source);
  signal(SIGCHLD, SIG_DFL); // a parent may leave it ignored, and then exit statuses are lost
  bool wound_back = source->unread >= 0 && lseek(source->fd, -(off_t)source->end, SEEK_CUR) >= 0;
  int ends[2] = {-1, -1}, input = wound_back ? source->fd : start_feeder(source);
  int status = input >= 0 && open_pipe(ends) ? spawn(source, input, ends[1]) : errno;
  if (input >= 0 && !wound_back) close(input);
  if (ends[1] >= 0) close(ends[1]);
  close(source->fd);
  source->fd = ends[0];
  source->at = source->end = 0;
  source->ended = false;
  source->unread = -1;
  if (!status) return refuse_containers(source);
  source->child = 0;
  return fail(
      source->arena->error,
      "it is compressed, and %s cannot be run: %s; install it, or unpack the file elsewhere",
      source->unpacker, strerror(status));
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

void unpack_end(Source *source, bool all_read) {
  Error *error = source->arena->error;
  int unpacked = reap(&source->child, all_read), fed = reap(&source->feeder, false);
  if (!all_read) return;
  if (WIFEXITED(fed) && WEXITSTATUS(fed)) fail(error, "cannot read it to its end; try again");
  else if (WIFSIGNALED(unpacked))
    fail(error, "%s was ended by signal %d while unpacking it; try again, or unpack it first",
         source->unpacker, WTERMSIG(unpacked));
  else if (unpacked)
    fail(error,
         "%s could not unpack it; if '%s -t' finds it cut short or damaged, copy it again, and "
         "else unpack it first",
         source->unpacker, source->unpacker);
}
