// The limits that Linux's control groups, of either version, put on this process. Each is INFINITY
// where there is none.
#pragma once

double cgroup_bytes(void);

// The quota of CPU time, in CPUs. It need not be whole.
double cgroup_cpus(void);
