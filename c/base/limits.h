// How much of the machine this call may use.
#pragma once
#include "base/call.h"
#include "base/error.h"

#define PROGRAM_BYTES 4e6 // its code, stacks and libraries

// A job smaller than this skips reading the limits, which would take longer than the job.
#define UNCHECKED_BYTES 16e6

// The lowest of the machine's memory, the cgroup's limit, ulimit's and that of --memory.
MemoryLimit allowed_memory(void);

bool memory_allows(double bytes);

// Fails, giving both figures, when `bytes` exceed it. `hint` is a cure other than more memory.
bool memory_admit(double bytes, const char *hint, Error *error);

// Sets what --memory gives, while no task runs.
void allow_memory(double bytes);

// Divides the machine's and the cgroup's limits among so many ranks.
void divide_memory(int ranks);

// The CPUs of the affinity mask, but no more than the cgroup's quota, rounded up.
// Ranks on the same CPUs, or in the same cgroup, take equal parts.
int allowed_cpus(int ranks_on_cpus, int ranks_on_node);
