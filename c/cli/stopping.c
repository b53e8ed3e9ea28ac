#include "cli/stopping.h"

#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "cli/report.h"

static atomic_int received, exit_at_once;
static double deadline, next_checkpoint, checkpoint_every; // NaN for never

static void leave(void) {
  static const char MESSAGE[] =
      "smacofss: stopped: a signal came before there was anything to save\n";
  ssize_t written = write(STDERR_FILENO, MESSAGE, sizeof MESSAGE - 1);
  (void)written;
  _exit(STATUS_STOPPED);
}

static void on_signal(int number) {
  received = number;
  if (exit_at_once) leave();
}

void stopping_init(const Settings *settings) {
  struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
  const int signals[] = {SIGTERM, SIGINT, SIGUSR1};
  for (size_t k = 0; k < COUNT_OF(signals); k++) sigaction(signals[k], &action, NULL);
  deadline = now() + settings->time_limit;
  checkpoint_every = settings->checkpoint ? settings->checkpoint_every : NAN;
  stopping_checkpoint_saved();
}

void stopping_at_once(bool at_once) {
  exit_at_once = at_once;
  if (at_once && received) leave();
}

bool stopping_signalled(void) { return received; }

bool stopping_pause_due(void) {
  double due = fmin(deadline, next_checkpoint);
  return received || (!isnan(due) && now() >= due);
}

void stopping_checkpoint_saved(void) { next_checkpoint = now() + checkpoint_every; }

const char *stopping_reason(void) {
  if (received) return received == SIGTERM ? "SIGTERM" : received == SIGINT ? "SIGINT" : "SIGUSR1";
  return now() >= deadline ? "the time limit" : NULL;
}
