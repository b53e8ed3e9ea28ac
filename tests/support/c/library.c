// Uses the library through its public header alone. `library PATH` needs the Ekman data.
#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "api/smacofss.h"

#define CHECK(claim) check(claim, #claim, __LINE__)
enum { N = 40, PAIRS = N * (N - 1) / 2, CALLERS = 4 };

static double points[N][2], delta[PAIRS], twice[2][N][N], table[N - 8][8];
static int32_t iind[PAIRS], jind[PAIRS];

static void check(int holds, const char *claim, int line) {
  if (holds) return;
  printf("line %d: %s\n", line, claim);
  exit(1);
}

static double distance(const double *a, const double *b) { return hypot(a[0] - b[0], a[1] - b[1]); }

static void plant(void) {
  for (int k = 0; k < N; k++) points[k][0] = 3 * sin(1.7 * k), points[k][1] = 2 * cos(0.37 * k * k);
  for (int j = 0, k = 0; j < N; j++)
    for (int i = j + 1; i < N; i++, k++) {
      delta[k] = distance(points[i], points[j]);
      twice[0][i][j] = twice[0][j][i] = twice[1][i][j] = twice[1][j][i] = delta[k];
      iind[k] = i + 1, jind[k] = j + 1;
      if (j < 8 && i >= 8) table[i - 8][j] = delta[k];
    }
}

// `options` are names and values in turn, ended by NULL.
static SmacofssJob *job_with(const char *const *options) {
  SmacofssJob *job = smacofss_new();
  if (!job) return NULL;
  smacofss_give_array(job, "delta", delta, 1, (size_t[]){PAIRS});
  for (; *options; options += 2) smacofss_option(job, options[0], options[1]);
  return job;
}
#define JOB(...) job_with((const char *[]){__VA_ARGS__, NULL})

static const void *values(const SmacofssJob *job, const char *name, SmacofssType type,
                          size_t count) {
  const SmacofssField *field = smacofss_field(job, name);
  CHECK(field && field->type == type && field->count == count);
  return field->values;
}

static double real(const SmacofssJob *job, const char *name) {
  return *(const double *)values(job, name, SMACOFSS_REALS, 1);
}

static int64_t integer(const SmacofssJob *job, const char *name) {
  return *(const int64_t *)values(job, name, SMACOFSS_INTEGERS, 1);
}

static void finds_the_planted_map(SmacofssJob *job, const char *input) {
  CHECK(smacofss_run(job, input, NULL, NULL) == SMACOFSS_OK && !*smacofss_message(job));
  const double *conf = values(job, "conf", SMACOFSS_REALS, (size_t)2 * N);
  for (size_t k = 0; k < PAIRS; k++)
    CHECK(fabs(distance(conf + 2 * (size_t)(iind[k] - 1), conf + 2 * (size_t)(jind[k] - 1)) -
               delta[k]) < 1e-6);
  smacofss_free(job);
}

static void takes_each_input(const char *path) {
  finds_the_planted_map(JOB("threads", "1"), "delta");
  SmacofssJob *job = JOB("metric", "euclidean");
  smacofss_give_array(job, "features", points[0], 2, (size_t[]){N, 2});
  finds_the_planted_map(job, "features");

  job = JOB("xinit", "start", "weights", "delta", "itmax", "0");
  smacofss_give_array(job, "start", points[0], 2, (size_t[]){N, 2});
  finds_the_planted_map(job, "delta");

  job = JOB("ndim", "2");
  int64_t nobj = N;
  smacofss_give_field(job, "list", "nobj", SMACOFSS_INTEGERS, &nobj, 1);
  smacofss_give_field(job, "list", "iind", SMACOFSS_INDICES, iind, PAIRS);
  smacofss_give_field(job, "list", "jind", SMACOFSS_INDICES, jind, PAIRS);
  smacofss_give_field(job, "list", "delta", SMACOFSS_REALS, delta, PAIRS);
  finds_the_planted_map(job, "list");

  job = JOB("model", "indscal");
  smacofss_give_array(job, "subjects", twice[0][0], 3, (size_t[]){2, N, N});
  CHECK(smacofss_run(job, "subjects", NULL, NULL) == SMACOFSS_OK);
  CHECK(integer(job, "nsubjects") == 2 && real(job, "stress") < 1e-8);
  smacofss_free(job);

  job = JOB("model", "unfolding");
  smacofss_give_array(job, "table", table[0], 2, (size_t[]){N - 8, 8});
  CHECK(smacofss_run(job, "table", NULL, NULL) == SMACOFSS_OK);
  CHECK(integer(job, "nrow") == N - 8 && real(job, "stress") < 1e-6);
  smacofss_free(job);

  job = JOB("labels", "names", "convert", "true");
  smacofss_give_array(job, "three", delta, 1, (size_t[]){3});
  smacofss_give_bytes(job, "names", "a\nb\nc\nunread", 6);
  CHECK(smacofss_run(job, "three", NULL, NULL) == SMACOFSS_OK);
  CHECK(memcmp(values(job, "labels", SMACOFSS_TEXT, 6), "a\0b\0c", 6) == 0);
  smacofss_free(job);

  job = JOB("ndim", "2");
  CHECK(smacofss_run(job, path, NULL, NULL) == SMACOFSS_OK && integer(job, "niter") == 25);
  CHECK(smacofss_field_at(job, 0) == smacofss_field(job, "nobj") && !smacofss_field_at(job, 999));
  CHECK(smacofss_run(job, path, NULL, NULL) == SMACOFSS_BAD_USAGE);
  smacofss_free(job);
}

static void refuses(SmacofssJob *job, const char *input, int status, const char *words) {
  CHECK(smacofss_run(job, input, NULL, NULL) == status && strstr(smacofss_message(job), words));
  CHECK(!smacofss_field(job, "conf"));
  smacofss_free(job);
}

static void names_its_errors(void) {
  refuses(JOB("ndin", "2"), "delta", SMACOFSS_BAD_USAGE, "did you mean --ndim");
  refuses(JOB("describe", "true"), "delta", SMACOFSS_BAD_USAGE, "only print");
  refuses(JOB("ndim", "2"), NULL, SMACOFSS_BAD_USAGE, "NULL");
  refuses(JOB("ndim", "2"), "no such file", SMACOFSS_BAD_DATA, "cannot open");
  SmacofssJob *job = JOB("ndim", "1");
  smacofss_give_array(job, "bad", (double[]){1, -1, 1}, 1, (size_t[]){3});
  refuses(job, "bad", SMACOFSS_BAD_DATA, "bad: ");
  job = JOB("ndim", "1");
  smacofss_give_field(job, "delta", "delta", SMACOFSS_REALS, delta, 3);
  refuses(job, "delta", SMACOFSS_BAD_USAGE, "twice");
}

static int stop_at_the_fifth(const SmacofssEvent *event) {
  int *iterations = event->context;
  CHECK(*iterations < 5);
  *iterations += event->kind == SMACOFSS_NOTE && strstr(event->text, "iteration");
  return *iterations == 5;
}

static void stops_when_asked(void) {
  int iterations = 0;
  SmacofssJob *job = JOB("init", "random", "verbose", "true");
  CHECK(smacofss_run(job, "delta", stop_at_the_fifth, &iterations) == SMACOFSS_STOPPED);
  CHECK(integer(job, "niter") == 5 && real(job, "stress") > 1e-6);
  smacofss_free(job);
}

static void *search(void *stress) {
  SmacofssJob *job = JOB("ndim", "1", "ordinal", "true", "starts", "3", "threads", "2");
  CHECK(smacofss_run(job, "delta", NULL, NULL) == SMACOFSS_OK);
  *(double *)stress = real(job, "stress");
  smacofss_free(job);
  return NULL;
}

static void runs_at_once_and_after_fork(void) {
  double alone, each[CALLERS];
  pthread_t threads[CALLERS];
  search(&alone);
  for (int k = 0; k < CALLERS; k++) CHECK(pthread_create(&threads[k], NULL, search, &each[k]) == 0);
  for (int k = 0; k < CALLERS; k++) CHECK(pthread_join(threads[k], NULL) == 0 && each[k] == alone);
  int status;
  pid_t child = fork();
  if (!child) search(each), _exit(each[0] != alone);
  CHECK(waitpid(child, &status, 0) == child && status == 0);
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker sets these names
static long until_failure; // 0 for never
static int is_due(void) { return until_failure && !--until_failure; }
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);
void *__wrap_malloc(size_t size) { return is_due() ? NULL : __real_malloc(size); }
void *__wrap_calloc(size_t count, size_t size) {
  return is_due() ? NULL : __real_calloc(count, size);
}
void *__wrap_realloc(void *memory, size_t size) {
  return is_due() ? NULL : __real_realloc(memory, size);
}
// NOLINTEND(bugprone-reserved-identifier)

static void survives_each_failed_allocation(void) {
  long refusals = 0;
  for (long at = 1; !until_failure; at++) {
    until_failure = at;
    SmacofssJob *job = JOB("ordinal", "true", "weights", "delta", "threads", "1");
    if (job && smacofss_run(job, "delta", NULL, NULL) == SMACOFSS_OK)
      CHECK(real(job, "stress") < 1e-9);
    else if (job) {
      CHECK(strstr(smacofss_message(job), "out of memory") && !smacofss_field_at(job, 0));
      refusals++;
    }
    smacofss_free(job);
  }
  until_failure = 0;
  CHECK(refusals > 50);
}

int main(int count, char **arguments) {
  CHECK(count == 2);
  plant();
  takes_each_input(arguments[1]);
  names_its_errors();
  stops_when_asked();
  runs_at_once_and_after_fork();
  survives_each_failed_allocation();
  return 0;
}
