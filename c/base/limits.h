// How much of the machine this process may use.
#pragma once

typedef struct {
  double bytes;
  const char *whose; // such as "ulimit -v allows"
} MemoryLimit;

#define PROGRAM_BYTES 4e6 // its code, stacks and libraries

// Limits are taken to be above this: a smaller job is done sooner than they are read.
#define UNCHECKED_BYTES 16e6

// The lowest of the machine's memory, the cgroup's limit, ulimit's and that of --memory.
MemoryLimit allowed_memory(void);

// Lowers it to what --memory gives. Call it before there are threads.
void allow_memory(double bytes);

// From now on so many ranks share the limits of the machine and the cgroup.
void divide_memory(int ranks);

// The CPUs of the affinity mask, but no more than the cgroup's quota, rounded up.
// Ranks on the same CPUs, or in the same cgroup, take equal parts.
int allowed_cpus(int ranks_on_cpus, int ranks_on_node);
