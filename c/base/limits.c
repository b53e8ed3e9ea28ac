#include "base/limits.h"

#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "base/cgroup.h"

enum { RETURNED_BYTES = 128 << 10 }; // a freed block of this size goes back to the system

static MemoryLimit memory = {INFINITY, ""};

static void lower_to(double bytes, const char *whose) {
  if (bytes > 0 && bytes < memory.bytes) memory = (MemoryLimit){bytes, whose};
}

static double machine_bytes(void) {
  return (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
}

static void find_memory(void) {
  struct rlimit set;
  lower_to(machine_bytes(), "this machine has");
  if (getrlimit(RLIMIT_AS, &set) == 0) lower_to((double)set.rlim_cur, "ulimit -v allows");
  if (getrlimit(RLIMIT_DATA, &set) == 0) lower_to((double)set.rlim_cur, "ulimit -d allows");
  lower_to(cgroup_bytes(), "its cgroup allows");
}

MemoryLimit allowed_memory(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, find_memory);
  return memory;
}

bool memory_allows(double bytes) {
  return bytes < UNCHECKED_BYTES || bytes <= allowed_memory().bytes;
}

bool memory_admit(double bytes, const char *hint, Error *error) {
  return memory_allows(bytes) ||
         fail(error, "the job needs about %.0f MB of memory, and %s %.0f MB; give it more, or %s",
              bytes / 1e6, memory.whose, memory.bytes / 1e6, hint);
}

void allow_memory(double bytes) {
  lower_to(bytes, "--memory allows");
#ifdef M_MMAP_THRESHOLD
  if (isfinite(bytes)) mallopt(M_MMAP_THRESHOLD, RETURNED_BYTES); // or glibc keeps what is freed
#endif
}

void divide_memory(int ranks) {
  allowed_memory();
  if (ranks == 1) return;
  lower_to(machine_bytes() / ranks, "each rank's part of this machine is");
  lower_to(cgroup_bytes() / ranks, "each rank's part of its cgroup is");
}

static long cpus_in_mask(void) {
#ifdef CPU_COUNT_S
  cpu_set_t mask[8]; // the kernel refuses a mask with fewer bits than it has CPUs
  if (sched_getaffinity(0, sizeof mask, mask) == 0) return CPU_COUNT_S(sizeof mask, mask);
#endif
  return sysconf(_SC_NPROCESSORS_ONLN);
}

int allowed_cpus(int ranks_on_cpus, int ranks_on_node) {
  return (int)fmax(
      1, fmin((double)cpus_in_mask() / ranks_on_cpus, ceil(cgroup_cpus() / ranks_on_node)));
}
