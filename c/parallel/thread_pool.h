// The thread pool behind parallel.h. Each call has its own, whose threads end with the call. So
// callers never wait for each other, and a fork between calls leaves no thread behind.
#pragma once
#include <pthread.h>
#include <stdatomic.h>

#include "base/call.h"
#include "parallel/task.h"

typedef struct {
  pthread_cond_t bell;
  atomic_int sleepers;
} Waiting;

typedef struct Pool {
  Call *call;
  pthread_mutex_t sleep_lock;
  Waiting for_work, for_end;
  pthread_t workers[MOST_THREADS];
  int started;
  bool refused; // the system would start no more
  atomic_bool closing;
  // The batch. A worker reads the plain fields only while it holds a task, when they cannot change.
  Task *task;
  void *context;
  int count;
  atomic_int untaken, unfinished;
} Pool;

// Starts no thread yet.
void pool_open(Pool *pool, Call *call);

// Runs task(context, 0 .. count - 1) here and on workers, of which it starts threads - 1 if it can.
void pool_run(Pool *pool, int threads, int count, Task *task, void *context);

void pool_close(Pool *pool);
