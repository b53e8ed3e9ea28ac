// The one file that mpicc compiles. MPI's own handler ends the whole job if a call fails.
#include "parallel/transport.h"

#include <limits.h>
#include <mpi.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"

// MPI counts in ints, so longer arrays travel in parts.
#ifndef MOST_SENT
#define MOST_SENT (1 << 30)
#endif
#define MOST_WORDS MIN(MOST_SENT / sizeof(uint64_t), (size_t)1 << 20) // MPI allocates a copy

#define WAKEFUL_SECONDS 0.02
#define LONGEST_NAP 0.01

static int own, count;
static int *lengths, *offsets; // [count]
static MPI_Request *requests;  // [2 * count]

static void finish(void) { MPI_Finalize(); }

// MPI would spin, and take the CPU from a rank that reads, writes or works alone.
static void synchronise(uint64_t *values, int length) {
  MPI_Request request;
  MPI_Iallreduce(MPI_IN_PLACE, values, length, MPI_INT64_T, MPI_MAX, MPI_COMM_WORLD, &request);
  double began = MPI_Wtime();
  for (int done; MPI_Test(&request, &done, MPI_STATUS_IGNORE), !done;) {
    double waited = MPI_Wtime() - began;
    if (waited < WAKEFUL_SECONDS) sched_yield();
    else nanosleep(&(struct timespec){0, (long)(1e9 * MIN(waited / 100, LONGEST_NAP))}, NULL);
  }
}

static void combine(uint64_t *values, size_t length, Combining how) {
  MPI_Op operations[] = {[COMBINE_LEAST] = MPI_MIN,
                         [COMBINE_MOST] = MPI_MAX,
                         [COMBINE_SUM] = MPI_SUM,
                         [COMBINE_BITS] = MPI_BOR};
  for (size_t at = 0; at < length; at += MOST_WORDS)
    MPI_Allreduce(MPI_IN_PLACE, values + at, (int)MIN(MOST_WORDS, length - at),
                  how <= COMBINE_MOST ? MPI_INT64_T : MPI_UINT64_T, operations[how],
                  MPI_COMM_WORLD);
}

static void sum_before(uint64_t *values, size_t length) {
  for (size_t at = 0; at < length; at += MOST_WORDS)
    MPI_Exscan(MPI_IN_PLACE, values + at, (int)MIN(MOST_WORDS, length - at), MPI_UINT64_T, MPI_SUM,
               MPI_COMM_WORLD);
  if (!own) memset(values, 0, length * sizeof *values);
}

static void broadcast(void *bytes, size_t length, int from) {
  for (size_t at = 0; at < length; at += MOST_SENT)
    MPI_Bcast((char *)bytes + at, (int)MIN(MOST_SENT, length - at), MPI_BYTE, from, MPI_COMM_WORLD);
}

static void allgather(void *array, const Span *parts) {
  for (size_t at = 0; at < parts[count - 1].end; at += MOST_SENT) {
    for (int rank = 0; rank < count; rank++) {
      size_t first = MIN(MAX(parts[rank].first, at), at + MOST_SENT);
      offsets[rank] = (int)(first - at);
      lengths[rank] = (int)(MIN(MAX(parts[rank].end, at), at + MOST_SENT) - first);
    }
    MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_BYTE, (char *)array + at, lengths, offsets, MPI_BYTE,
                   MPI_COMM_WORLD);
  }
}

static int part_at(Span span, size_t done) {
  return span.first + done < span.end ? (int)MIN(MOST_SENT, span.end - span.first - done) : 0;
}

static void exchange(const void *out, const Span *sent, void *in, const Span *received) {
  if (sent[own].end > sent[own].first)
    memcpy((char *)in + received[own].first, (const char *)out + sent[own].first,
           sent[own].end - sent[own].first);
  for (size_t done = 0;; done += MOST_SENT) {
    int posted = 0;
    for (int step = 1; step < count; step++) { // each rank begins at another, to spread the load
      int from = (own + count - step) % count, to = (own + step) % count;
      if (part_at(received[from], done))
        MPI_Irecv((char *)in + received[from].first + done, part_at(received[from], done), MPI_BYTE,
                  from, 0, MPI_COMM_WORLD, &requests[posted++]);
      if (part_at(sent[to], done))
        MPI_Isend((const char *)out + sent[to].first + done, part_at(sent[to], done), MPI_BYTE, to,
                  0, MPI_COMM_WORLD, &requests[posted++]);
    }
    if (!posted) return;
    MPI_Waitall(posted, requests, MPI_STATUSES_IGNORE);
  }
}

static int first_cpu(void) {
#ifdef CPU_ISSET_S
  cpu_set_t mask[8];
  if (sched_getaffinity(0, sizeof mask, mask) == 0)
    for (int cpu = 0; cpu < (int)(CHAR_BIT * sizeof mask); cpu++)
      if (CPU_ISSET_S(cpu, sizeof mask, mask)) return cpu;
#endif
  return 0;
}

static void find_neighbours(Placement *placement) {
  MPI_Comm node, cpus;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, own, MPI_INFO_NULL, &node);
  MPI_Comm_split(node, first_cpu(), own, &cpus);
  MPI_Comm_size(node, &placement->on_node);
  MPI_Comm_size(cpus, &placement->on_cpus);
  MPI_Comm_free(&cpus);
  MPI_Comm_free(&node);
}

const Transport *transport_start(Arena *arena, Placement *placement) {
  static const Transport MPI = {finish,    synchronise, combine, sum_before,
                                broadcast, allgather,   exchange};
  // MPI's threads inherit the signal mask. A stop signal stays pending until the job can handle it.
  const int stops[] = {SIGTERM, SIGINT, SIGUSR1, SIGALRM};
  sigset_t blocked;
  sigemptyset(&blocked);
  for (size_t k = 0; k < COUNT_OF(stops); k++) sigaddset(&blocked, stops[k]);
  sigprocmask(SIG_BLOCK, &blocked, NULL);
  int threading;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm_rank(MPI_COMM_WORLD, &own);
  MPI_Comm_size(MPI_COMM_WORLD, &count);
  // If these fail, the rank still reaches the first sync, which reports the error.
  lengths = NEW(arena, int, count), offsets = NEW(arena, int, count);
  requests = NEW(arena, MPI_Request, 2 * (size_t)count);
  *placement = (Placement){.own = own, .count = count};
  find_neighbours(placement);
  return &MPI;
}

const char *transport_name(void) {
  static char name[MPI_MAX_LIBRARY_VERSION_STRING];
  int length;
  MPI_Get_library_version(name, &length);
  name[strcspn(name, ",\n")] = 0;
  return name;
}
