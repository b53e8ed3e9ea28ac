#include "parallel/parallel.h"

#include <pthread.h>
#include <stdlib.h>

#include "base/limits.h"
#include "parallel/ranks.h"
#include "parallel/thread_pool.h"

static int thread_limit = 1; // 0 until the CPUs allowed have been counted
static bool in_batch;

#ifdef ONE_THREAD
bool parallel_available(void) { return false; }
#else
bool parallel_available(void) { return true; }
#endif

void parallel_set_threads(int threads) {
  const char *omp = getenv("OMP_NUM_THREADS"), *slurm = getenv("SLURM_CPUS_PER_TASK");
  long wanted = parallel_available() ? threads : 1;
  if (wanted < 1 && omp) wanted = strtol(omp, NULL, 10);
  if (wanted < 1 && slurm) wanted = strtol(slurm, NULL, 10);
  thread_limit = wanted < 1 ? 0 : (int)MIN(wanted, MOST_THREADS);
}

int parallel_threads(void) {
  if (!thread_limit) {
    Placement placement = ranks_placement();
    int cpus = allowed_cpus(placement.on_cpus, placement.on_node);
    thread_limit = MIN(cpus, MOST_THREADS);
  }
  return thread_limit;
}

int parallel_threads_used(void) { return 1 + workers_started(); }

void parallel_for(int count, Task *task, void *context) {
  if (count > 1 && !in_batch && parallel_threads() > 1) {
    in_batch = true;
    workers_run(MIN(count, thread_limit), count, task, context);
    in_batch = false;
  } else
    for (int index = 0; index < count; index++) task(context, index);
}

void parallel_if(bool large, int count, Task *task, void *context) {
  if (large) parallel_for(count, task, context);
  else
    for (int index = 0; index < count; index++) task(context, index);
}

void parallel_exclusive(Task *task, void *context, int index) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_lock(&lock);
  task(context, index);
  pthread_mutex_unlock(&lock);
}

int chunk_count(size_t work) {
  int chunks = 1;
  while (chunks < MOST_THREADS && work / (2 * (size_t)chunks) >= LEAST_CHUNK_WORK) chunks *= 2;
  return chunks;
}
