#include "cli/stats.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "cli/report.h"
#include "core/parallel.h"
#include "kernels/kernels.h"
#include "write/sink.h"

void stats_lap(Stats *stats, Phase phase) {
  double time = now();
  stats->seconds[phase] += time - stats->since;
  stats->since = time;
}

// On Linux getrusage would count the memory of the process that started this one.
static long long peak_bytes(void) {
  char line[256];
  long long peak = 0;
  FILE *status = fopen("/proc/self/status", "r");
  if (status) {
    while (fgets(line, sizeof line, status))
      if (strncmp(line, "VmHWM:", 6) == 0) peak = 1024 * strtoll(line + 6, NULL, 10);
    fclose(status);
    return peak;
  }
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return usage.ru_maxrss;
#else
  return 1024LL * usage.ru_maxrss;
#endif
}

bool stats_write(const Stats *stats, const char *path, Error *error) {
  Sink sink;
  if (!sink_open(&sink, path, error)) return false;
  const double *seconds = stats->seconds;
  fprintf(sink.file,
          "{\n  \"seconds\": {\"read\": %.7f, \"start\": %.7f, \"fit\": %.7f, \"write\": %.7f},\n"
          "  \"passes\": %lld,\n  \"checking_passes\": %lld,\n"
          "  \"peak_bytes\": %lld,\n  \"kernel\": \"%s\",\n  \"threads\": %d\n}\n",
          seconds[PHASE_READ], seconds[PHASE_START], seconds[PHASE_FIT], seconds[PHASE_WRITE],
          (long long)stats->passes, (long long)stats->checks, peak_bytes(), kernel->name,
          parallel_threads_used());
  return sink_close(&sink);
}
