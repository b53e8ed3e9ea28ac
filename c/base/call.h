// What belongs to one call of the engine. Every thread that works for the call sees the same, so
// calls in one process do not affect each other. call_run (parallel/parallel.h) makes one.
#pragma once
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

typedef struct {
  double bytes;
  const char *whose; // such as "ulimit -v allows"
} MemoryLimit;

#define NO_MEMORY_LIMIT ((MemoryLimit){INFINITY, ""})

typedef struct {
  locale_t locale; // "C", whatever the host has set
  const struct Kernel *kernel;

  MemoryLimit given, found; // by --memory, and by the system
  atomic_bool has_found;
  pthread_mutex_t finding;
  atomic_ptrdiff_t held; // the bytes of its arenas

  int threads; // 0 until the CPUs allowed have been counted
  bool in_batch;
  struct Pool *pool;
  pthread_mutex_t exclusive;
} Call;

// The call that this thread works for, or NULL.
extern _Thread_local Call *this_call;

// Its kernel (kernels/kernels.h), once kernel_select has chosen one.
extern _Thread_local const struct Kernel *kernel;

// From now on this thread works for `call`. Returns the locale that the thread had.
locale_t call_join(Call *call);
