#include "cli/stopping.h"

#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "cli/report.h"
#include "write/sink.h"

// Seconds. Short work may finish, so that even a time limit of 0 makes progress.
#define START_GRACE 0.5
enum { GRACE = 2 };

static atomic_int received, overdue, ending_now = END_WHEN_SAVED;
static double deadline, checkpoint_every; // NaN for never
static double work_began;

static const char *cause(void) {
  if (!received) return "the time limit";
  return received == SIGTERM ? "SIGTERM" : received == SIGINT ? "SIGINT" : "SIGUSR1";
}

static void leave_if_due(void) {
  if (ending_now == END_WHEN_SAVED || !(overdue || (received && ending_now == END_AT_ONCE))) return;
  const char *parts[] = {"smacofss: stopped: by ", cause(),
                         ending_now == END_AT_ONCE ? ", before there was anything to save\n"
                                                   : ", before OUTPUT was written\n"};
  sink_abandon();
  for (size_t k = 0; k < COUNT_OF(parts); k++)
    if (write(STDERR_FILENO, parts[k], strlen(parts[k])) < 0) break;
  _exit(STATUS_STOPPED);
}

static void on_signal(int number) {
  if (number == SIGALRM) overdue = true;
  else if (!atomic_exchange(&received, number)) alarm(GRACE);
  leave_if_due();
}

void stopping_init(const Settings *settings) {
  struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
  const int signals[] = {SIGTERM, SIGINT, SIGUSR1, SIGALRM};
  sigset_t wanted;
  sigemptyset(&wanted);
  for (size_t k = 0; k < COUNT_OF(signals); k++) {
    sigaction(signals[k], &action, NULL);
    sigaddset(&wanted, signals[k]);
  }
  if (!isnan(settings->time_limit)) alarm((unsigned)ceil(settings->time_limit) + GRACE);
  sigprocmask(SIG_UNBLOCK, &wanted, NULL); // the parent's mask is inherited
  deadline = now() + settings->time_limit;
  checkpoint_every = settings->checkpoint ? settings->checkpoint_every : NAN;
}

void stopping_set(Ending ending) {
  ending_now = ending;
  leave_if_due();
}

void stopping_work_begins(void) { work_began = now(); }

bool stopping_pause_due(void) {
  double due = fmin(deadline, work_began + checkpoint_every);
  return received || overdue || (!isnan(due) && now() >= due);
}

bool stopping_start_pause_due(void) {
  return overdue || (stopping_pause_due() && now() >= work_began + START_GRACE);
}

bool stopping_overdue(void) { return overdue; }

const char *stopping_reason(void) {
  return received || overdue || now() >= deadline ? cause() : NULL;
}
