// The thread pool behind parallel.h. One thread submits work, a batch of tasks at a time.
#pragma once
#include "parallel/task.h"

// Runs task(context, 0 .. count - 1) here and on workers, of which it starts threads - 1 if it can.
void workers_run(int threads, int count, Task *task, void *context);

int workers_started(void);
