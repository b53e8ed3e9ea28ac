// The caller runs tasks too, and waits only for those that a worker has begun. So a worker that
// gets no CPU delays nothing, and jobs that compete for cores take no longer than in turn.
#include "parallel/thread_pool.h"

#include <sched.h>
#include <signal.h>
#include <time.h>

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
enum { STACK_BYTES = 2 << 20 }; // the sanitizer makes a kernel's stack frame far larger
#else
enum { STACK_BYTES = 256 << 10 };
#endif

// Waking a thread takes longer than most gaps between batches, so it spins for this long.
#define WAKEFUL_SECONDS 1e-3

static bool has_work(const Pool *pool) { return pool->untaken > 0 || pool->closing; }
static bool has_ended(const Pool *pool) { return pool->unfinished == 0; }

static double clock_seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

// Yields the CPU while it polls, and after WAKEFUL_SECONDS sleeps.
static void wait_until(Pool *pool, bool (*ready)(const Pool *), Waiting *waiting) {
  for (double bedtime = clock_seconds() + WAKEFUL_SECONDS; clock_seconds() < bedtime; sched_yield())
    if (ready(pool)) return;
  pthread_mutex_lock(&pool->sleep_lock);
  waiting->sleepers++;
  while (!ready(pool)) pthread_cond_wait(&waiting->bell, &pool->sleep_lock);
  waiting->sleepers--;
  pthread_mutex_unlock(&pool->sleep_lock);
}

static void wake(Pool *pool, Waiting *waiting, int most) {
  if (!waiting->sleepers) return;
  pthread_mutex_lock(&pool->sleep_lock); // once this is free, every counted sleeper is waiting
  int sleepers = waiting->sleepers;
  pthread_mutex_unlock(&pool->sleep_lock);
  if (most >= sleepers) pthread_cond_broadcast(&waiting->bell);
  else
    while (most-- > 0) pthread_cond_signal(&waiting->bell);
}

static void take_tasks(Pool *pool) {
  for (int untaken = pool->untaken; untaken > 0;) {
    if (!atomic_compare_exchange_weak(&pool->untaken, &untaken, untaken - 1)) continue;
    call_join(pool->call); // its kernel may have changed since the last batch
    pool->task(pool->context, pool->count - untaken);
    if (--pool->unfinished == 0) wake(pool, &pool->for_end, 1);
    untaken = pool->untaken;
  }
}

static void *work(void *context) {
  Pool *pool = context;
  while (!pool->closing) {
    wait_until(pool, has_work, &pool->for_work);
    take_tasks(pool);
  }
  return NULL;
}

// Workers take little address space, which ulimit -v counts, and leave signals to the caller.
static void start_workers(Pool *pool, int wanted) {
  pthread_attr_t attributes;
  if (pool->started >= wanted || pool->refused || pthread_attr_init(&attributes) != 0) return;
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  for (; pool->started < wanted && !pool->refused; pool->started += !pool->refused)
    pool->refused = pthread_create(&pool->workers[pool->started], &attributes, work, pool) != 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
}

void pool_open(Pool *pool, Call *call) {
  *pool = (Pool){.call = call,
                 .sleep_lock = PTHREAD_MUTEX_INITIALIZER,
                 .for_work.bell = PTHREAD_COND_INITIALIZER,
                 .for_end.bell = PTHREAD_COND_INITIALIZER};
}

void pool_run(Pool *pool, int threads, int count, Task *task, void *context) {
  start_workers(pool, threads - 1);
  pool->task = task;
  pool->context = context;
  pool->count = count;
  pool->unfinished = count;
  pool->untaken = count;
  wake(pool, &pool->for_work, threads - 1);
  take_tasks(pool);
  if (!has_ended(pool)) wait_until(pool, has_ended, &pool->for_end);
}

void pool_close(Pool *pool) {
  pool->closing = true;
  wake(pool, &pool->for_work, pool->started);
  for (int k = 0; k < pool->started; k++) pthread_join(pool->workers[k], NULL);
  pthread_cond_destroy(&pool->for_work.bell);
  pthread_cond_destroy(&pool->for_end.bell);
  pthread_mutex_destroy(&pool->sleep_lock);
}
