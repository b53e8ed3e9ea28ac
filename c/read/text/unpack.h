// Compressed files go through the system's own program, which is started without a shell.
#pragma once
#include "read/text/source.h"

// Turns a compressed source into the unpacker's output. Refuses archives and workbooks.
bool unpack_begin(Source *source);

// Ends the processes. After all output was read, fails unless the unpacker succeeded.
void unpack_end(Source *source, bool all_read);
