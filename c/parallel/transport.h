// What carries bytes between the ranks of a job: MPI in smacofss-mpi, and nothing in smacofss. Only
// parallel/ranks.c calls it, from the main thread, and with the same calls on every rank.
#pragma once
#include <stdint.h>

#include "base/memory.h"

typedef struct {
  size_t first, end;
} Span;

// The least and the most are those of words below 2^63.
typedef enum { COMBINE_LEAST, COMBINE_MOST, COMBINE_SUM, COMBINE_BITS } Combining;

typedef struct {
  int own, count;
  int on_node, on_cpus; // the ranks that share this one's node, and its CPUs; itself included
} Placement;

typedef struct {
  void (*finish)(void);
  // An all-reduce by maximum, which does not spin if the wait is long.
  void (*synchronise)(uint64_t *values, int count);
  void (*combine)(uint64_t *values, size_t count, Combining how);
  // Replaces each value with its sum over the earlier ranks.
  void (*sum_before)(uint64_t *values, size_t count);
  void (*broadcast)(void *bytes, size_t count, int from);
  // Spans are in bytes, one for each rank. Here each rank has filled its own, and gets the others.
  void (*allgather)(void *array, const Span *parts);
  void (*exchange)(const void *out, const Span *sent, void *in, const Span *received);
} Transport;

// NULL where there is only one rank, and nothing to finish.
const Transport *transport_start(Arena *arena, Placement *placement);

// The library's name and version, or NULL.
const char *transport_name(void);
