// All use of threads goes through these functions. Tasks depend on the problem alone and their
// results are combined in task order, so every result has the same bits on any number of threads.
#pragma once
#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "parallel/task.h"

// The fewest pairs that are worth the time it takes to wake a thread.
enum { LEAST_CHUNK_WORK = 1 << 15 };

// Runs body(context) as one call (base/call.h), in the "C" locale and with default arithmetic. All
// use of the engine is within one, except that arenas may be freed later. It begins with one
// thread, no kernel and no --memory. Calls may run at once, and nest. False if `error` is then set.
bool call_run(void (*body)(void *context), void *context, Error *error);

// Runs task(context, 0 .. count - 1). One task, or a call from inside a task, starts no thread.
// Tasks may run one after the other, so none may wait for another.
void parallel_for(int count, Task *task, void *context);

// The same, but on this thread alone unless the work is `large` enough to wake others for.
void parallel_if(bool large, int count, Task *task, void *context);

// Runs task(context, index) while no other thread of this call is in here.
void parallel_exclusive(Task *task, void *context, int index);

// 0 asks for OMP_NUM_THREADS, else SLURM_CPUS_PER_TASK, else the CPUs allowed.
void parallel_set_threads(int threads);
int parallel_threads(void);
int parallel_threads_used(void);
bool parallel_available(void);

// How many tasks `work` (about one unit a pair) is worth: a power of two up to MOST_THREADS.
int chunk_count(size_t work);
