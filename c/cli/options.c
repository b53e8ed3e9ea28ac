#include "cli/options.h"

#include <stdio.h>
#include <string.h>

#include "base/version.h"
#include "kernels/kernels.h"
#include "parallel/parallel.h"

enum { HELP_INDENT = 6, HELP_WIDTH = 80 };

// Moves `at` past a value that is an argument of its own.
static bool parse_option(Settings *settings, char **arguments, int *at, Error *error) {
  const char *argument = strcmp(arguments[*at], "-h") == 0 ? "--help" : arguments[*at];
  const char *start = argument + strspn(argument, "-"), *value = strchr(start, '=');
  char name[LONGEST_NAME + 1];
  snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
  bool negated = strncmp(name, "no-", 3) == 0 && !value;
  const Setting *setting = start == argument + 2 ? setting_named(negated ? name + 3 : name) : NULL;
  if (!setting || (negated && setting->kind != KIND_FLAG))
    return refuse_unknown(argument, name, error);
  if (value) value++;
  else if (setting->kind == KIND_FLAG) value = negated ? "false" : "true";
  else if (arguments[*at + 1] && strncmp(arguments[*at + 1], "--", 2) != 0)
    value = arguments[++*at];
  else return fail_usage(error, "--%s needs a value: %s", name, setting->argument);
  return settings_set(settings, setting, value, error);
}

bool options_parse(Options *options, int count, char **arguments, Error *error) {
  *options = (Options){.settings = settings_default()};
  bool only_files = false;
  for (int at = 1; at < count; at++) {
    const char *argument = arguments[at];
    if (!only_files && strcmp(argument, "--") == 0) only_files = true;
    else if (!only_files && argument[0] == '-' && argument[1]) {
      if (!parse_option(&options->settings, arguments, &at, error)) return false;
    } else if (!options->input) options->input = argument;
    else if (!options->output) options->output = argument;
    else return fail_usage(error, "'%s' is a third file; give INPUT and OUTPUT only", argument);
  }
  if (!options->output) options->output = "-";
  if (options->settings.help || options->settings.version) return true;
  if (!options->input)
    return fail_usage(error, "no INPUT; use smacofss [options] INPUT [OUTPUT], and see --help");
  return settings_resolve(&options->settings, error);
}

static void print_wrapped(const char *text) {
  while (*text) {
    size_t length = strlen(text);
    if (length > HELP_WIDTH - HELP_INDENT)
      for (length = HELP_WIDTH - HELP_INDENT; text[length] != ' ';) length--;
    printf("%*s%.*s\n", HELP_INDENT, "", (int)length, text);
    text += length + (text[length] == ' ');
  }
}

void print_help(void) {
  puts("Usage: smacofss [options] INPUT [OUTPUT]\n\n"
       "Multidimensional scaling: turns the dissimilarities in INPUT into a map. '-' is\n"
       "standard input or output; without OUTPUT the result goes to standard output.\n"
       "Under mpirun or srun, smacofss-mpi shares one fit among the ranks.");
  for (const Setting *setting = SETTINGS; setting < SETTINGS + SETTING_COUNT; setting++) {
    if (setting->heading) printf("\n%s:\n", setting->heading);
    printf("  --%s", setting->name);
    if (setting->argument) printf(" %s", setting->argument);
    if (setting->fallback) printf("  (default %s)", setting->fallback);
    putchar('\n');
    print_wrapped(setting->help);
  }
  puts("\nExamples:\n"
       "  smacofss distances.csv map.csv\n"
       "  smacofss --ordinal --ties secondary --ndim 3 distances.csv result.json\n"
       "  smacofss --init anneal --accelerate --metric braycurtis counts.tsv map.csv\n"
       "  smacofss --convert distances.csv distances.bin\n\n"
       "Exit status:\n"
       "  0 result written, 1 bad data or I/O, 2 bad usage,\n  75 stopped early, with the result "
       "so far in OUTPUT.partial.");
}

void print_version(void) {
  printf("smacofss %s\nkernels: %s\n", SMACOFSS_VERSION, kernel_names().text);
  if (parallel_available()) printf("threading: pthreads, %d threads\n", parallel_threads());
  else puts("threading: none");
  if (transport_name()) printf("MPI: %s\n", transport_name());
}
