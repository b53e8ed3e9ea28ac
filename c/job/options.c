#include "job/options.h"

#include <stdio.h>
#include <string.h>

static int edit_distance(const char *a, const char *b) {
  int row[LONGEST_NAME + 1] = {0}, length = (int)strlen(b);
  for (int j = 0; j <= length; j++) row[j] = j;
  for (; *a; a++)
    for (int j = 1, corner = row[0]++; j <= length; j++) {
      int best = MIN(corner + (*a != b[j - 1]), 1 + MIN(row[j], row[j - 1]));
      corner = row[j];
      row[j] = best;
    }
  return row[length];
}

bool refuse_unknown(const char *argument, const char *name, Error *error) {
  const char *nearest = SETTINGS[0].name;
  for (int k = 1; k < SETTING_COUNT; k++)
    if (edit_distance(name, SETTINGS[k].name) < edit_distance(name, nearest))
      nearest = SETTINGS[k].name;
  if (edit_distance(name, nearest) <= 2 && strlen(name) > 2)
    return fail_usage(error, "%s is no option; did you mean --%s?", argument, nearest);
  return fail_usage(error, "%s is no option; smacofss --help lists them", argument);
}

bool option_set(Settings *settings, const char *name, const char *value, Error *error) {
  const Setting *setting = setting_named(name);
  if (setting) return settings_set(settings, setting, value, error);
  char argument[256], cut[LONGEST_NAME + 1];
  snprintf(argument, sizeof argument, "--%s=%s", name, value);
  snprintf(cut, sizeof cut, "%s", name);
  return refuse_unknown(argument, cut, error);
}
