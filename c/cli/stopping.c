#include "cli/stopping.h"

#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "job/clock.h"
#include "write/sink.h"

static atomic_int received, overdue, ending_now = END_WHEN_SAVED;
static Clock timing = {.deadline = NAN, .checkpoint_every = NAN};
static Ranks sharing;

// The stop flags. The value of STOP is the signal's number, or else TIME_IS_UP.
enum { PAUSE, PAUSE_START, ABANDON, STOP };
enum { TIME_IS_UP = 1 };
#define NOTHING_SAVED ", before there was anything to save"

static const char *cause(uint64_t signal) {
  return signal == SIGTERM   ? "SIGTERM"
         : signal == SIGINT  ? "SIGINT"
         : signal == SIGUSR1 ? "SIGUSR1"
                             : "the time limit";
}

// MPI ranks exit together at their next sync, if that comes within GRACE. Otherwise the first rank
// exits here, and the launcher ends the others.
static void leave_if_due(void) {
  bool at_once = received && ending_now == END_AT_ONCE && !all_ranks().last;
  if (ending_now == END_WHEN_SAVED || !(overdue || at_once) || all_ranks().own) return;
  const char *parts[] = {"smacofss: stopped: by ", cause((uint64_t)received),
                         ending_now == END_AT_ONCE ? NOTHING_SAVED : ", before OUTPUT was written",
                         "\n"};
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
  timing = clock_start(settings);
}

void stopping_set(Ending ending) {
  ending_now = ending;
  leave_if_due();
}

void stopping_set_ranks(Ranks ranks) { sharing = ranks; }

void stopping_work_begins(void *unused) {
  (void)unused;
  timing.work_began = now();
  ranks_sync(sharing);
}

static bool is_pause_due(void) { return received || overdue || clock_pause_due(&timing); }

static uint64_t own_stop_flag(int which) {
  switch (which) {
  case PAUSE: return is_pause_due();
  case PAUSE_START: return overdue || (is_pause_due() && clock_start_may_pause(&timing));
  case ABANDON: return overdue;
  default:
    return received ? (uint64_t)received : overdue || now() >= timing.deadline ? TIME_IS_UP : 0;
  }
}

void stopping_flags(uint64_t stop_flags[STOP_FLAGS], Error *error) {
  for (int which = 0; which < STOP_FLAGS; which++) stop_flags[which] = own_stop_flag(which);
  if (ending_now != END_AT_ONCE || !(received || overdue) || failed(error)) return;
  fail(error, "by %s" NOTHING_SAVED, cause((uint64_t)received));
  error->status = STATUS_STOPPED;
}

static uint64_t stop_flag(int which) {
  return sharing.last ? ranks_stop_flag(which) : own_stop_flag(which);
}

bool stopping_pause_due(void *unused) { return (void)unused, stop_flag(PAUSE); }
bool stopping_start_pause_due(void *unused) { return (void)unused, stop_flag(PAUSE_START); }
bool stopping_overdue(void *unused) { return (void)unused, stop_flag(ABANDON); }

const char *stopping_reason(void *unused) {
  (void)unused;
  ranks_sync(sharing);
  return stop_flag(STOP) ? cause(stop_flag(STOP)) : NULL;
}
