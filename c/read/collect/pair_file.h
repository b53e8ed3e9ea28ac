// A binary matrix that stays in its file, and is reread as a pair source (pairs/source.h).
#pragma once
#include "read/collect/reader.h"
#include "read/collect/reals.h"

// Whether to leave the pairs in the file: it can be reread, and the job may be short of memory,
// runs on several MPI ranks, or is only described.
bool should_stream(const Reader *reader, int nobj);

// Values in dist order from these places in the file. `weights_at` is 0 without weights.
bool stream_condensed(Reader *reader, int nobj, RealType type, int64_t delta_at,
                      int64_t weights_at);

// A square matrix that comes next in the file. It gets the checks of one that is loaded.
bool stream_square(Reader *reader, int nobj, RealType type, bool transposed);

// Whether the pairs are in a file that other ranks can open for themselves; and that opening.
bool can_reopen(const Pairs *pairs);
bool reopen_on_ranks(Ranks ranks, Arena *arena, Pairs *pairs);
