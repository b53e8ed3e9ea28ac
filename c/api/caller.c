#include "api/caller.h"

#include <math.h>

#include "job/summary.h"
#include "parallel/parallel.h"

#define PROGRESS_EVERY 0.1 // seconds

typedef struct {
  Caller *caller;
  SmacofssEvent event;
} Delivery;

static void deliver(void *context, int unused) {
  (void)unused;
  Delivery *delivery = context;
  Caller *caller = delivery->caller;
  if (caller->stopped || !caller->callback(&delivery->event)) return;
  // Only a checkpoint is worth waiting for the end of a step.
  caller->abandon_at = fmin(caller->abandon_at, now() + (caller->settings->checkpoint ? GRACE : 0));
  caller->stopped = true;
}

static void send_event(Caller *caller, SmacofssEventKind kind, const char *text, const char *code) {
  if (caller->callback)
    parallel_exclusive(deliver, &(Delivery){caller, {kind, text, code, caller->context}}, 0);
}

static bool is_progress_due(Caller *caller) {
  if (!caller->callback) return false;
  double time = now(), due = caller->progress_due;
  return time >= due &&
         atomic_compare_exchange_strong(&caller->progress_due, &due, time + PROGRESS_EVERY);
}

static void note(void *caller, const char *line) { send_event(caller, SMACOFSS_NOTE, line, ""); }

static void warn(void *caller, const char *code, const char *text) {
  send_event(caller, SMACOFSS_WARNING, text, code);
}

static void working(void *caller, const char *what) {
  if (is_progress_due(caller)) send_event(caller, SMACOFSS_PROGRESS, what, "");
}

static void iteration(void *context, int start, int niter, double stress) {
  Caller *caller = context;
  bool verbose = caller->settings->verbose;
  if (verbose || is_progress_due(caller))
    send_event(caller, verbose ? SMACOFSS_NOTE : SMACOFSS_PROGRESS,
               iteration_text(caller->settings, start, niter, stress).text, "");
}

static bool is_past(double time) { return !isnan(time) && now() >= time; }

static bool overdue(void *context) {
  Caller *caller = context;
  working(caller, "");
  return is_past(caller->abandon_at);
}

static bool pause_due(void *context) {
  Caller *caller = context;
  return caller->stopped || clock_pause_due(&caller->clock);
}

static bool start_pause_due(void *context) {
  Caller *caller = context;
  return overdue(caller) || (pause_due(caller) && clock_start_may_pause(&caller->clock));
}

static void work_begins(void *caller) { ((Caller *)caller)->clock.work_began = now(); }

static const char *stop_reason(void *context) {
  Caller *caller = context;
  return caller->stopped ? "the caller" : is_past(caller->clock.deadline) ? "the time limit" : NULL;
}

static bool keep_result(void *context, const Result *result) {
  Caller *caller = context;
  return fields_of_result(caller->fields, result, caller->error);
}

static bool keep_data(void *context, const Data *data, const Strings *settings) {
  Caller *caller = context;
  return fields_of_data(caller->fields, data, settings, caller->error);
}

Host host_for(Caller *caller) {
  caller->clock = clock_start(caller->settings);
  caller->abandon_at = caller->clock.deadline + GRACE;
  caller->progress_due = now() + PROGRESS_EVERY;
  return (Host){{iteration, working, pause_due, start_pause_due, overdue, caller},
                .say = note,
                .warn = warn,
                .work_begins = work_begins,
                .stop_reason = stop_reason,
                .keep_result = keep_result,
                .keep_data = keep_data};
}
