#include "core/parallel.h"

#include <stdlib.h>
#ifdef _OPENMP
#include <omp.h>
#endif

#include "core/memory.h"

// Below this a chunk is done sooner than a thread is woken.
enum { LEAST_CHUNK_WORK = 1 << 15 };

static int thread_limit = 1, threads_used = 1;

#ifdef _OPENMP
bool parallel_available(void) { return true; }

void parallel_set_threads(int threads) {
  const char *omp = getenv("OMP_NUM_THREADS"), *slurm = getenv("SLURM_CPUS_PER_TASK");
  long wanted = threads;
  if (wanted < 1 && omp) wanted = strtol(omp, NULL, 10);
  if (wanted < 1 && slurm) wanted = strtol(slurm, NULL, 10);
  if (wanted < 1) wanted = omp_get_num_procs();
  thread_limit = (int)MIN(wanted, MAX_CHUNKS);
}
#else
bool parallel_available(void) { return false; }
void parallel_set_threads(int threads) { (void)threads; }
#endif

void parallel_for(int count, Task *task, void *context) {
#ifdef _OPENMP
  if (count > 1 && thread_limit > 1 && !omp_in_parallel()) {
    threads_used = MAX(threads_used, MIN(count, thread_limit));
    // The team keeps one size: OpenMP ends and restarts threads when it changes.
#pragma omp parallel for schedule(dynamic) num_threads(thread_limit)
    for (int index = 0; index < count; index++) task(context, index);
    return;
  }
#endif
  for (int index = 0; index < count; index++) task(context, index);
}

void parallel_if(bool large, int count, Task *task, void *context) {
  if (large) parallel_for(count, task, context);
  else
    for (int index = 0; index < count; index++) task(context, index);
}

void parallel_exclusive(Task *task, void *context, int index) {
#ifdef _OPENMP
#pragma omp critical
#endif
  task(context, index);
}

int parallel_threads(void) { return thread_limit; }
int parallel_threads_used(void) { return threads_used; }

int chunk_count(size_t work) {
  int chunks = 1;
  while (chunks < MAX_CHUNKS && work / (2 * (size_t)chunks) >= LEAST_CHUNK_WORK) chunks *= 2;
  return chunks;
}
