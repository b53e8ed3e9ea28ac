#include "job/stats.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "job/clock.h"
#include "kernels/kernels.h"
#include "parallel/parallel.h"
#include "write/sink.h"

void stats_lap(Stats *stats, Phase phase) {
  double time = now();
  stats->seconds[phase] += time - stats->since;
  stats->since = time;
  Traffic traffic = ranks_traffic();
  if (phase == PHASE_FIT) {
    stats->fitting.messages += traffic.messages - stats->before.messages;
    stats->fitting.bytes += traffic.bytes - stats->before.bytes;
  }
  stats->before = traffic;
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

bool stats_write(const Stats *stats, Ranks ranks, const char *path, Error *error) {
  enum { PEAK, BYTES, MESSAGES };
  unsigned long long passes = (unsigned long long)MAX(1, stats->passes + stats->checks);
  unsigned long long most[] = {(unsigned long long)peak_bytes(), stats->fitting.bytes / passes,
                               stats->fitting.messages / passes};
  ranks_combine(ranks, COMBINE_MOST, most, COUNT_OF(most));
  Sink sink;
  if (ranks.own) return true;
  if (!sink_open(&sink, path, error)) return false;
  const double *seconds = stats->seconds;
  fprintf(sink.file,
          "{\n  \"seconds\": {\"read\": %.7f, \"start\": %.7f, \"fit\": %.7f, \"write\": %.7f},\n"
          "  \"passes\": %lld,\n  \"checking_passes\": %lld,\n"
          "  \"peak_bytes\": %llu,\n  \"kernel\": \"%s\",\n  \"threads\": %d",
          seconds[PHASE_READ], seconds[PHASE_START], seconds[PHASE_FIT], seconds[PHASE_WRITE],
          (long long)stats->passes, (long long)stats->checks, most[PEAK], kernel->name,
          parallel_threads_used());
  if (transport_name())
    fprintf(sink.file,
            ",\n  \"ranks\": %d,\n  \"iteration_bytes\": %llu,\n  \"iteration_messages\": %llu",
            ranks_count(ranks), most[BYTES], most[MESSAGES]);
  fputs("\n}\n", sink.file);
  return sink_close(&sink);
}
