// Compiled without vector flags, so that it runs on every CPU.
#include <stdio.h>
#include <string.h>

#include "kernels/kernels.h"

extern const Kernel kernel_portable, kernel_avx2, kernel_avx512, kernel_neon;

enum { MAX_KERNELS = 3 };

static int runnable(const Kernel *found[MAX_KERNELS]) {
  int count = 0;
#if defined(__x86_64__)
  bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (avx2 && __builtin_cpu_supports("avx512f")) found[count++] = &kernel_avx512;
  if (avx2) found[count++] = &kernel_avx2;
#elif defined(__aarch64__)
  found[count++] = &kernel_neon;
#endif
  found[count++] = &kernel_portable;
  return count;
}

KernelNames kernel_names(void) {
  KernelNames names;
  const Kernel *found[MAX_KERNELS];
  for (int k = 0, count = runnable(found), used = 0; k < count; k++)
    used += snprintf(names.text + used, sizeof names.text - (size_t)used, k ? " %s" : "%s",
                     found[k]->name);
  return names;
}

bool kernel_select(const char *name, Ranks ranks, Error *error) {
  const Kernel *found[MAX_KERNELS];
  int count = runnable(found);
  // A CPU that runs a kernel runs the slower ones too.
  int common = (int)ranks_combined(ranks, COMBINE_LEAST, (uint64_t)count);
  for (int k = 0; k < count; k++)
    if (strcmp(name, "auto") == 0 ? k == count - common : strcmp(name, found[k]->name) == 0) {
      kernel = this_call->kernel = found[k];
      return true;
    }
  return fail_usage(error, "--kernel %s: this CPU cannot run it; it runs: %s", name,
                    kernel_names().text);
}
