// Compressed files go through the system's own program, which is started without a shell.
#pragma once
#include <sys/types.h>

#include "base/error.h"

enum { UNPACK_SIGNATURE = 10, UNPACK_BUFFER = 1 << 16 }; // bytes

typedef struct {
  const char *program; // or NULL
  pid_t child, feeder;
} Unpacker;

// The program for a file that starts with these bytes, or NULL.
const char *unpacker_for(const char *bytes, size_t count);

// Returns a descriptor of the unpacked bytes, or -1. The first `count` bytes of `fd` have been read
// into `buffer`, which has room for UNPACK_BUFFER.
int unpack_begin(Unpacker *unpacker, int fd, bool seekable, char *buffer, size_t count,
                 Error *error);

// Ends the processes. After all output was read, fails unless the unpacker succeeded.
void unpack_end(Unpacker *unpacker, bool all_read, Error *error);
