#include "read/text/source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/limits.h"

enum { READ_SIZE = UNPACK_BUFFER, LARGEST_READ = 1 << 30 };

static void unpack_if_packed(Source *source) {
  size_t count = source_peek(source, UNPACK_SIGNATURE);
  source->unpacker.program = unpacker_for(source->buffer, count);
  if (!source->unpacker.program) return;
  int packed = source->fd;
  source->fd = unpack_begin(&source->unpacker, packed, source->unread >= 0, source->buffer, count,
                            source->arena->error);
  close(packed);
  source->at = source->end = 0;
  source->ended = false;
  source->unread = -1;
}

bool source_open(Source *source, Arena *arena, const MemoryFiles *files, const char *path) {
  *source = (Source){arena, .fd = -1, .memory = memory_file_named(files, path), .unread = -1};
  if (source->memory) {
    source->unread = source->memory->size;
    return true;
  }
  source->fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
  struct stat status;
  if (source->fd < 0 || fstat(source->fd, &status) != 0)
    return fail(arena->error, "cannot open it: %s", strerror(errno));
  if (S_ISDIR(status.st_mode)) return fail(arena->error, "it is a folder; name a file");
  if (S_ISREG(status.st_mode) && status.st_size > 0)
    source->unread = status.st_size - lseek(source->fd, 0, SEEK_CUR);
  unpack_if_packed(source);
  return !failed(arena->error);
}

void source_close(Source *source) {
  if (source->fd >= 0) close(source->fd);
  source->fd = -1;
  unpack_end(&source->unpacker, false, source->arena->error);
}

static int64_t next_unread(const Source *source) {
  return source->memory ? source->memory->size - source->unread : lseek(source->fd, 0, SEEK_CUR);
}

static size_t read_some(Source *source, char *to, size_t most) {
  ssize_t count;
  do
    count = source->memory
                ? (ssize_t)memory_file_read(source->memory, next_unread(source), to, most)
                : read(source->fd, to, MIN(most, LARGEST_READ));
  while (count < 0 && errno == EINTR);
  if (count < 0) fail(source->arena->error, "cannot read it: %s", strerror(errno));
  source->ended = count <= 0;
  if (source->ended) {
    unpack_end(&source->unpacker, true, source->arena->error);
    return 0;
  }
  if (source->unread >= 0) source->unread -= count;
  return (size_t)count;
}

size_t source_peek(Source *source, size_t count) {
  if (source->end - source->at < count && !source->ended) {
    if (source->at) memmove(source->buffer, source->buffer + source->at, source->end - source->at);
    source->end -= source->at;
    source->at = 0;
    size_t room = count + READ_SIZE;
    if (!RESERVE(source->arena, source->buffer, room + 1)) source->ended = true;
    while (source->end < count && !source->ended)
      source->end += read_some(source, source->buffer + source->end, room - source->end);
    if (source->buffer) source->buffer[source->end] = 0;
  }
  return source->end - source->at;
}

bool source_starts_with(Source *source, const char *bytes, size_t count) {
  return source_peek(source, count) >= count &&
         memcmp(source->buffer + source->at, bytes, count) == 0;
}

static bool cut_short(Source *source, double lacking) {
  return fail(source->arena->error,
              "the file is cut short or damaged: it ends at least %.0f bytes "
              "too soon; copy or write it again",
              lacking);
}

bool source_read(Source *source, void *to, size_t count) {
  size_t done = MIN(count, source_peek(source, MIN(count, READ_SIZE)));
  if (done) memcpy(to, source->buffer + source->at, done);
  source->at += done;
  while (done < count && !source->ended) done += read_some(source, (char *)to + done, count - done);
  return done == count || cut_short(source, (double)(count - done));
}

bool source_expect(Source *source, uint64_t count, size_t size) {
  double left =
      source->unread < 0 ? 0x1p60 : (double)source->unread + (double)(source->end - source->at);
  double wanted = (double)count * (double)size;
  return wanted <= left || cut_short(source, wanted - left);
}

void *source_array(Source *source, Arena *arena, uint64_t count, size_t size) {
  if (!source_expect(source, count, size) ||
      !memory_admit((double)count * (double)size, "give fewer pairs", arena->error))
    return NULL;
  size_t bytes = count * size, done = 0;
  char *memory = NULL;
  do { // a pipe's length is unknown, so the memory grows with what has come
    size_t next = source->unread < 0 ? MIN(bytes, 2 * done + READ_SIZE) : bytes;
    memory = arena_resize(arena, memory, next + 8, 1);
    if (!memory || !source_read(source, memory + done, next - done)) return NULL;
    done = next;
  } while (done < bytes);
  memset(memory + bytes, 0, 8);
  return memory;
}

int64_t source_place(const Source *source) {
  return next_unread(source) - (int64_t)(source->end - source->at);
}

bool source_skip(Source *source, uint64_t count) {
  if (!source_expect(source, count, 1)) return false;
  size_t buffered = MIN(count, source->end - source->at);
  source->at += buffered;
  source->unread -= (int64_t)(count - buffered);
  return source->memory || lseek(source->fd, (off_t)(count - buffered), SEEK_CUR) >= 0 ||
         fail(source->arena->error, "cannot read it: %s", strerror(errno));
}

bool source_expect_end(Source *source) {
  if (source_peek(source, 1))
    fail(source->arena->error, "bytes follow the end of the data; give one data set to a file");
  return !failed(source->arena->error);
}
