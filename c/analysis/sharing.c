#include "analysis/sharing.h"

#include <stdio.h>

#include "fast/pilot.h"
#include "models/model.h"

static Reason unshared(const char *option, const char *value) {
  Reason reason;
  snprintf(reason.text, sizeof reason.text, "a job with --%s%s%s cannot be shared", option,
           *value ? " " : "", value);
  return reason;
}

bool needs_all_pairs(const Settings *settings) { return settings->fast; }

Reason reason_for_one_rank(const Settings *settings, const Pairs *pairs) {
  if (settings->convert) return unshared("convert", "");
  if (settings->model) return unshared("model", choice_name("model", settings->model).text);
  if (settings->constraints) return unshared("constraints", "");
  if (loss_is_robust(settings)) return unshared("loss", choice_name("loss", settings->loss).text);
  if (settings->fix) return unshared("fix", "");
  if (settings->certify) return unshared("certify", "");
  if (settings->transform != TRANSFORM_RATIO && !settings->ordinal)
    return unshared("transform", choice_name("transform", settings->transform).text);
  if (settings->ordinal && loss_divides(settings))
    return unshared("ordinal and --loss", choice_name("loss", settings->loss).text);
  bool shared_start = settings->init == INIT_TORGERSON || settings->init == INIT_GUTTMAN ||
                      settings->init == INIT_RANDOM || settings->xinit || settings->fast;
  if (!shared_start) return unshared("init", choice_name("init", settings->init).text);
  if (needs_all_pairs(settings) && is_triangle(pairs) && !pairs->pair_source &&
      pairs->nobj > MOST_LANDMARKS)
    return (Reason){"--fast on so many objects is shared only from features, or from one binary or "
                    ".npy file"};
  return (Reason){0};
}
