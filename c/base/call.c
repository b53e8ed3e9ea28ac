#include "base/call.h"

_Thread_local Call *this_call;
_Thread_local const struct Kernel *kernel;

locale_t call_join(Call *call) {
  this_call = call;
  kernel = call ? call->kernel : NULL;
  return uselocale(call ? call->locale : (locale_t)0);
}
