// All use of threads goes through these functions. Tasks depend on the problem alone and their
// results are combined in task order, so every result has the same bits on any number of threads.
#pragma once
#include <stdbool.h>
#include <stddef.h>

#include "parallel/task.h"

// The fewest pairs that are worth the time it takes to wake a thread.
enum { LEAST_CHUNK_WORK = 1 << 15 };

// Runs task(context, 0 .. count - 1). One task, or a call from inside a task, starts no thread.
// Tasks may run one after the other, so none may wait for another.
void parallel_for(int count, Task *task, void *context);

// The same, but on this thread alone unless the work is `large` enough to wake others for.
void parallel_if(bool large, int count, Task *task, void *context);

// Runs task(context, index) while no other thread is in such a call.
void parallel_exclusive(Task *task, void *context, int index);

// 0 asks for OMP_NUM_THREADS, else SLURM_CPUS_PER_TASK, else the CPUs allowed.
void parallel_set_threads(int threads);
int parallel_threads(void);
int parallel_threads_used(void);
bool parallel_available(void);

// How many tasks `work` (about one unit a pair) is worth: a power of two up to MOST_THREADS.
int chunk_count(size_t work);
