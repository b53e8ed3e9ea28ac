// Callers of the library do not affect each other, and their process does not affect them.
// `callers` fits on several threads at once; `callers LOCALE` in one with a decimal comma.
#include <fenv.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "api/smacofss.h"

#define CHECK(claim) check(claim, #claim, __LINE__)
enum { N = 700, FEATURES = 4, CALLERS = 5 }; // enough pairs to share among threads

static double table[N][FEATURES];

typedef struct {
  const char *options[12]; // names and values in turn
  int status;
  double conf[2 * N];
  char text[4096]; // the recorded settings, or the error
} Caller;

static void check(int holds, const char *claim, int line) {
  if (holds) return;
  printf("line %d: %s\n", line, claim);
  exit(1);
}

static void *fit(void *context) {
  Caller *caller = context;
  SmacofssJob *job = smacofss_new();
  smacofss_give_array(job, "table", table[0], 2, (size_t[]){N, FEATURES});
  smacofss_option(job, "metric", "cityblock");
  smacofss_option(job, "pairs", "no");
  for (const char **at = caller->options; *at; at += 2) smacofss_option(job, at[0], at[1]);
  caller->status = smacofss_run(job, "table", NULL, NULL);
  const SmacofssField *conf = smacofss_field(job, "conf"),
                      *settings = smacofss_field(job, "settings");
  if (conf) memcpy(caller->conf, conf->values, sizeof caller->conf);
  if (settings && settings->count < sizeof caller->text)
    memcpy(caller->text, settings->values, settings->count);
  else snprintf(caller->text, sizeof caller->text, "%s", smacofss_message(job));
  smacofss_free(job);
  return NULL;
}

static int same_map(const Caller *a, const Caller *b) {
  for (int k = 0; k < 2 * N; k++)
    if (a->conf[k] != b->conf[k]) return 0;
  return 1;
}

static int same(const Caller *a, const Caller *b) {
  return a->status == b->status && same_map(a, b) && memcmp(a->text, b->text, sizeof a->text) == 0;
}

// The first is refused, and must not leave its limit to the others.
static const Caller JOBS[CALLERS] = {
    {.options = {"ordinal", "true", "weight-power", "1", "memory", "17M"}},
    {.options = {"itmax", "6", "kernel", "portable", "threads", "3", "memory", "40M"}},
    {.options = {"itmax", "6", "threads", "2"}},
    {.options = {"itmax", "3", "ordinal", "true", "threads", "3", "memory", "1G"}},
    {.options = {"itmax", "3", "starts", "3", "threads", "2"}}};

static void fits_after_fork(const Caller *alone) {
  int status;
  Caller again = JOBS[1];
  pid_t child = fork();
  if (!child) fit(&again), _exit(!same(&again, alone));
  CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void fit_at_once(void) {
  static Caller alone[CALLERS], together[CALLERS];
  pthread_t threads[CALLERS];
  for (int k = 0; k < CALLERS; k++) {
    alone[k] = together[k] = JOBS[k];
    fit(&alone[k]);
    CHECK(k ? alone[k].status == SMACOFSS_OK : strstr(alone[k].text, "--memory allows") != NULL);
  }
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2"))
    CHECK(!same_map(&alone[1], &alone[2])); // so a wrong kernel shows
#endif
  for (int k = 0; k < CALLERS; k++)
    CHECK(pthread_create(&threads[k], NULL, fit, &together[k]) == 0);
  for (int k = 0; k < CALLERS; k++)
    CHECK(pthread_join(threads[k], NULL) == 0 && same(&together[k], &alone[k]));
  fits_after_fork(&alone[1]);
}

static void fit_in_locale(const char *name) {
  static Caller jobs[2][2] = {
      {{.options = {"itmax", "3", "weight-power", "0.50000000000000000000001", "eps", "1.5e-30",
                    "threads", "2"}},
       {.options = {"eps", "-1.5e-30"}}}};
  memcpy(jobs[1], jobs[0], sizeof jobs[0]);
  for (int k = 0; k < 2; k++) fit(&jobs[0][k]);
  CHECK(jobs[0][0].status == SMACOFSS_OK && jobs[0][1].status == SMACOFSS_BAD_USAGE);
  CHECK(setlocale(LC_ALL, name) && *localeconv()->decimal_point == ',');
  CHECK(fesetround(FE_UPWARD) == 0);
  for (int k = 0; k < 2; k++) fit(&jobs[1][k]), CHECK(same(&jobs[1][k], &jobs[0][k]));
  CHECK(*localeconv()->decimal_point == ',' && fegetround() == FE_UPWARD);
}

int main(int count, char **arguments) {
  for (int i = 0; i < N; i++)
    for (int k = 0; k < FEATURES; k++) table[i][k] = sin(0.37 * i * i + 1.3 * i * k) * (k + 1);
  if (count > 1) fit_in_locale(arguments[1]);
  else fit_at_once();
  return 0;
}
