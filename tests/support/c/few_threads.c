// Linked into the program with --wrap: the system grants two threads more, and then no other.
#include <errno.h>
#include <pthread.h>

// NOLINTBEGIN(bugprone-reserved-identifier): the linker sets these names
int __real_pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*work)(void *), void *context) {
  static int granted;
  return granted++ < 2 ? __real_pthread_create(thread, attributes, work, context) : EAGAIN;
}
// NOLINTEND(bugprone-reserved-identifier)
