#include "base/limits.h"

#include <math.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/cgroup.h"

static void lower(MemoryLimit *limit, double bytes, const char *whose) {
  if (bytes > 0 && bytes < limit->bytes) *limit = (MemoryLimit){bytes, whose};
}

static double machine_bytes(void) {
  return (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
}

static MemoryLimit system_limit(void) {
  MemoryLimit limit = NO_MEMORY_LIMIT;
  struct rlimit set;
  lower(&limit, machine_bytes(), "this machine has");
  if (getrlimit(RLIMIT_AS, &set) == 0) lower(&limit, (double)set.rlim_cur, "ulimit -v allows");
  if (getrlimit(RLIMIT_DATA, &set) == 0) lower(&limit, (double)set.rlim_cur, "ulimit -d allows");
  lower(&limit, cgroup_bytes(), "its cgroup allows");
  return limit;
}

MemoryLimit allowed_memory(void) {
  Call *call = this_call;
  if (!call) return system_limit();
  if (!call->has_found) {
    pthread_mutex_lock(&call->finding);
    if (!call->has_found) call->found = system_limit();
    call->has_found = true;
    pthread_mutex_unlock(&call->finding);
  }
  return call->found.bytes < call->given.bytes ? call->found : call->given;
}

bool memory_allows(double bytes) {
  return bytes < UNCHECKED_BYTES || bytes <= allowed_memory().bytes;
}

bool memory_admit(double bytes, const char *hint, Error *error) {
  return memory_allows(bytes) ||
         fail(error, "the job needs about %.0f MB of memory, and %s %.0f MB; give it more, or %s",
              bytes / 1e6, allowed_memory().whose, allowed_memory().bytes / 1e6, hint);
}

void allow_memory(double bytes) {
  this_call->given = NO_MEMORY_LIMIT;
  lower(&this_call->given, bytes, "--memory allows");
}

void divide_memory(int ranks) {
  allowed_memory();
  if (ranks == 1) return;
  lower(&this_call->found, machine_bytes() / ranks, "each rank's part of this machine is");
  lower(&this_call->found, cgroup_bytes() / ranks, "each rank's part of its cgroup is");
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
