// The caller runs tasks too, and waits only for those that a worker has begun. So a worker that
// gets no CPU delays nothing, and jobs that compete for cores take no longer than in turn.
#include "parallel/thread_pool.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#ifdef __SANITIZE_ADDRESS__
enum { STACK_BYTES = 2 << 20 }; // the sanitizer makes a kernel's stack frame far larger
#else
enum { STACK_BYTES = 256 << 10 };
#endif

// Waking a thread takes longer than most gaps between batches, so it spins for this long.
#define WAKEFUL_SECONDS 1e-3

typedef struct {
  pthread_cond_t bell;
  atomic_int sleepers;
} Waiting;

static pthread_mutex_t sleep_lock = PTHREAD_MUTEX_INITIALIZER;
static Waiting for_work = {.bell = PTHREAD_COND_INITIALIZER};
static Waiting for_end = {.bell = PTHREAD_COND_INITIALIZER};
static int started;

// A worker reads the plain fields only while it holds a task, when they cannot change.
static struct {
  Task *task;
  void *context;
  int count;
  atomic_int untaken, unfinished;
} batch;

static bool has_work(void) { return batch.untaken > 0; }
static bool has_ended(void) { return batch.unfinished == 0; }

static double clock_seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

// Yields the CPU while it polls, and after WAKEFUL_SECONDS sleeps.
static void wait_until(bool (*ready)(void), Waiting *waiting) {
  for (double bedtime = clock_seconds() + WAKEFUL_SECONDS; clock_seconds() < bedtime; sched_yield())
    if (ready()) return;
  pthread_mutex_lock(&sleep_lock);
  waiting->sleepers++;
  while (!ready()) pthread_cond_wait(&waiting->bell, &sleep_lock);
  waiting->sleepers--;
  pthread_mutex_unlock(&sleep_lock);
}

static void wake(Waiting *waiting, int most) {
  if (!waiting->sleepers) return;
  pthread_mutex_lock(&sleep_lock); // once this is free, every counted sleeper is waiting
  int sleepers = waiting->sleepers;
  pthread_mutex_unlock(&sleep_lock);
  if (most >= sleepers) pthread_cond_broadcast(&waiting->bell);
  else
    while (most-- > 0) pthread_cond_signal(&waiting->bell);
}

static void take_tasks(void) {
  for (int untaken = batch.untaken; untaken > 0;) {
    if (!atomic_compare_exchange_weak(&batch.untaken, &untaken, untaken - 1)) continue;
    batch.task(batch.context, batch.count - untaken);
    if (--batch.unfinished == 0) wake(&for_end, 1);
    untaken = batch.untaken;
  }
}

static void *work(void *unused) {
  for (;;) {
    wait_until(has_work, &for_work);
    take_tasks();
  }
  return unused;
}

// Workers take little address space, which ulimit -v counts, and leave signals to the caller.
static void start_workers(int wanted) {
  static bool refused;
  pthread_attr_t attributes;
  if (started >= wanted || refused || pthread_attr_init(&attributes) != 0) return;
#ifdef M_ARENA_MAX
  mallopt(M_ARENA_MAX, 1); // or glibc sets 64 MB aside for each thread
#endif
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  for (pthread_t thread; started < wanted && !refused; started += !refused)
    refused = pthread_create(&thread, &attributes, work, NULL) != 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
}

void workers_run(int threads, int count, Task *task, void *context) {
  start_workers(threads - 1);
  batch.task = task;
  batch.context = context;
  batch.count = count;
  batch.unfinished = count;
  batch.untaken = count;
  wake(&for_work, threads - 1);
  take_tasks();
  if (!has_ended()) wait_until(has_ended, &for_end);
}

int workers_started(void) { return started; }
