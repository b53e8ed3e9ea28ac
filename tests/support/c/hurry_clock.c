// Linked with --wrap=clock_gettime: a second passes between any two looks at the clock, so that
// every start is a long one.
#include <stdatomic.h>
#include <time.h>

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses the name
int __wrap_clock_gettime(clockid_t clock, struct timespec *time);

int __wrap_clock_gettime(clockid_t clock, struct timespec *time) {
  static atomic_int seconds;
  (void)clock;
  *time = (struct timespec){.tv_sec = ++seconds};
  return 0;
}
// NOLINTEND(bugprone-reserved-identifier)
