#include "parallel/parallel.h"

#include <fenv.h>
#include <stdlib.h>

#include "base/limits.h"
#include "parallel/ranks.h"
#include "parallel/thread_pool.h"

bool call_run(void (*body)(void *context), void *context, Error *error) {
  Pool pool;
  Call call = {.locale = newlocale(LC_ALL_MASK, "C", (locale_t)0),
               .given = NO_MEMORY_LIMIT,
               .found = NO_MEMORY_LIMIT,
               .finding = PTHREAD_MUTEX_INITIALIZER,
               .threads = 1,
               .pool = &pool,
               .exclusive = PTHREAD_MUTEX_INITIALIZER};
  if (!call.locale) return fail(error, "out of memory before the job began; give it more memory");
  Call *outer = this_call;
  locale_t hosts_locale = call_join(&call);
  fenv_t hosts_arithmetic; // it may round otherwise, trap, or take tiny numbers for zero
  fegetenv(&hosts_arithmetic);
  fesetenv(FE_DFL_ENV);
  pool_open(&pool, &call);
  body(context);
  pool_close(&pool);
  fesetenv(&hosts_arithmetic);
  call_join(outer);
  uselocale(hosts_locale);
  freelocale(call.locale);
  pthread_mutex_destroy(&call.finding);
  pthread_mutex_destroy(&call.exclusive);
  return !failed(error);
}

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
  this_call->threads = wanted < 1 ? 0 : (int)MIN(wanted, MOST_THREADS);
}

int parallel_threads(void) {
  if (!this_call->threads) {
    Placement placement = ranks_placement();
    int cpus = allowed_cpus(placement.on_cpus, placement.on_node);
    this_call->threads = MIN(cpus, MOST_THREADS);
  }
  return this_call->threads;
}

int parallel_threads_used(void) { return 1 + this_call->pool->started; }

void parallel_for(int count, Task *task, void *context) {
  if (count > 1 && !this_call->in_batch && parallel_threads() > 1) {
    this_call->in_batch = true;
    pool_run(this_call->pool, MIN(count, this_call->threads), count, task, context);
    this_call->in_batch = false;
  } else
    for (int index = 0; index < count; index++) task(context, index);
}

void parallel_if(bool large, int count, Task *task, void *context) {
  if (large) parallel_for(count, task, context);
  else
    for (int index = 0; index < count; index++) task(context, index);
}

void parallel_exclusive(Task *task, void *context, int index) {
  pthread_mutex_lock(&this_call->exclusive);
  task(context, index);
  pthread_mutex_unlock(&this_call->exclusive);
}

int chunk_count(size_t work) {
  int chunks = 1;
  while (chunks < MOST_THREADS && work / (2 * (size_t)chunks) >= LEAST_CHUNK_WORK) chunks *= 2;
  return chunks;
}
