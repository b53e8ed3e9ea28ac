// What a job asks of the program that runs it, which is the command line or the library.
#pragma once
#include "base/observer.h"
#include "data/data.h"
#include "parallel/ranks.h"
#include "schema/result.h"

// What a request to stop does in a program that can exit.
typedef enum {
  END_AT_ONCE,   // nothing could be saved, so it ends the program
  END_SOON,      // the same, unless the program is done within a moment
  END_WHEN_SAVED // it sets a flag, which the running work polls
} Ending;

// `context` is the observer's.
typedef struct {
  Observer observer;
  void (*say)(void *context, const char *line);
  void (*warn)(void *context, const char *code, const char *text);
  // Starts the wait for the next checkpoint.
  void (*work_begins)(void *context);
  // Why the run must stop, or NULL.
  const char *(*stop_reason)(void *context);

  // NULL in a host that never exits and has one rank.
  void (*set_ending)(Ending ending);
  void (*set_ranks)(Ranks ranks);

  // For a job without OUTPUT: these take the result, or the data of --convert.
  bool (*keep_result)(void *context, const Result *result);
  bool (*keep_data)(void *context, const Data *data, const Strings *settings);
} Host;
