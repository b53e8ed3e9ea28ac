#include "job/intake.h"

#include "analysis/analysis.h"
#include "job/summary.h"
#include "models/model.h"
#include "models/refusals.h"
#include "pairs/source.h"
#include "read/checkpoint.h"
#include "read/read.h"
#include "read/scatter.h"

static bool refuse_result(const char *path, Error *error) {
  return fail(error, "%s is a result, not data; give dissimilarities here, and a result to --xinit",
              path);
}

static bool read_weights(const Settings *settings, Input *input, Arena *arena) {
  Data *data = &input->data;
  const char *path = settings->weights;
  Arena scratch = {.error = arena->error};
  Input weights;
  if (read_in_form(&scratch, path, PURPOSE_WEIGHTS, form_for(settings), settings, &weights) &&
      strings_extend(arena, &input->listed, &weights.listed)) {
    if (weights.is_result) refuse_result(path, arena->error);
    else if (!data_take_weights(arena, data, &weights.data)) fail_at(arena->error, "%s", path);
  }
  arena_free(&scratch);
  return !failed(arena->error);
}

// INPUT has been read by then, so a model that it carries cannot change its form.
static bool inherit_settings(Options *options, const Data *data, Error *error) {
  Settings *settings = &options->settings;
  DataForm form = form_for(settings);
  if (!settings_inherit(settings, &data->stored, error)) return false;
  if (form_for(settings) != form)
    return fail(
        error,
        "%s: it sets --model %s, but a native file holds one square matrix; give --model plain, or "
        "give that model its own kind of INPUT",
        options->input, choice_name("model", settings->model).text);
  return check_combination(settings, error);
}

static bool validate(Intake *intake, Options *options, Arena *arena) {
  Settings *settings = &options->settings;
  Input *input = &intake->input;
  if (input->is_result)
    return settings->convert || settings->describe || refuse_result(options->input, arena->error);
  return validate_job_input(arena, options->input, settings, &intake->given, input) &&
         inherit_settings(options, &input->data, arena->error) &&
         (!settings->weights || read_weights(settings, input, arena)) &&
         (!settings->constraints ||
          read_variables(arena, settings->constraints, settings, &input->data));
}

static bool can_scatter_unvalidated(const Input *input, const Settings *settings) {
  enum { COPIED_WHOLE = 2048 }; // objects whose pairs are sooner sent than picked from a file
  Settings inherited = *settings;
  return !input->is_result && ranks_can_fetch(&input->data.pairs) && !settings->weights &&
         settings_inherit(&inherited, &input->data.stored, &(Error){0}) &&
         !(needs_all_pairs(&inherited) && input->data.pairs.nobj <= COPIED_WHOLE) &&
         !reason_for_one_rank(&inherited, &input->data.pairs).text[0];
}

// The first rank holds all pairs until they are scattered, or for good if it must work alone.
static bool scatter_validated(Intake *intake, Options *options, Arena *arena) {
  Settings *settings = &options->settings;
  Data *data = &intake->input.data;
  Ranks all = all_ranks();
  Reason reason = {0};
  if (!all.own) {
    if (!validate(intake, options, arena)) return false;
    reason = reason_for_one_rank(settings, &data->pairs);
    if (!reason.text[0] && !pairs_store(arena, &data->pairs)) return false;
  }
  if (reason.text[0])
    tell(options->host, "smacofss: note: %s, so it runs on one rank of the %d", reason.text,
         ranks_count(all));
  if (ranks_any(all, reason.text[0])) {
    intake->idle = all.own;
    return true;
  }
  intake->ranks = all;
  bool whole = ranks_any(all, !all.own && needs_all_pairs(settings));
  return scatter_input(all, arena, &intake->input, whole) &&
         (!all.own || settings_inherit(settings, &data->stored, arena->error));
}

static bool take_data(Intake *intake, Options *options, Arena *arena) {
  Ranks all = options->settings.describe ? (Ranks){0} : all_ranks();
  if (!all.own && !read_job_input(arena, options->input, form_for(&options->settings),
                                  &options->settings, &intake->given, &intake->input))
    return false;
  if (!all.last) return validate(intake, options, arena);
  if (!ranks_any(all, !all.own && can_scatter_unvalidated(&intake->input, &options->settings)))
    return scatter_validated(intake, options, arena);
  intake->ranks = all;
  return scatter_input(all, arena, &intake->input, false) && validate(intake, options, arena);
}

bool take_in(Intake *intake, Options *options, Arena *arena) {
  const Settings *settings = &options->settings;
  if (!take_data(intake, options, arena) || intake->idle) return intake->idle;
  if (!intake->input.is_result && !settings->quiet && !settings->describe)
    report_data(options->host, &intake->input.data);
  if (!settings->xinit || settings->convert) return true;
  return (intake->ranks.own ||
          read_input(arena, settings->xinit, PURPOSE_COORDINATES, settings, &intake->given)) &&
         scatter_coordinates(intake->ranks, arena, &intake->given.coordinates);
}

static size_t most_listed(const Settings *settings, OutputFormat format) {
  enum { AUTO_PAIRS_TEXT = 100000, AUTO_PAIRS_BINARY = 10000000 };
  bool holds_pairs = format == OUTPUT_TEXT || format == OUTPUT_BINARY || format == OUTPUT_JSON;
  if (!holds_pairs || settings->pairs == CHOICE_NO) return 0;
  if (settings->pairs == CHOICE_YES) return SIZE_MAX;
  return format == OUTPUT_BINARY && !settings->fast ? AUTO_PAIRS_BINARY : AUTO_PAIRS_TEXT;
}

bool plan_intake(Plan *plan, Intake *intake, Settings *settings, OutputFormat format,
                 Arena *arena) {
  if (settings->fix || settings->xinit) intake->map = &intake->given.coordinates;
  if (settings->fix && !settings_given(settings, "ndim")) settings->ndim = intake->map->ndim;
  // Earlier releases fitted more jobs exactly, and their checkpoints go on in that way.
  if (settings->checkpoint && settings->fast)
    settings->resumes_exact_fit = ranks_any(
        intake->ranks, !intake->ranks.own && checkpoint_has(settings->checkpoint, "best"));
  return analysis_plan(plan, arena, &intake->input.data, settings, intake->map,
                       most_listed(settings, format));
}
