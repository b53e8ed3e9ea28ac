#include "cli/describe_plan.h"

#include <math.h>

#include "cli/report.h"
#include "read/scatter.h"

static const char *const METHODS[] = {"exact", "landmarks", "closed form"};

static const char *constraint_name(const Settings *settings) {
  if (settings->fix) return "fixed";
  if (settings->constraints) return "linear";
  return settings->model == MODEL_SPHERE ? "sphere" : "none";
}

static const char *listing_name(const Plan *plan, const Settings *settings) {
  if (plan->size.listed) return "all";
  return settings->fast && plan->most_listed ? "sample" : "none";
}

// What a rank needs however many there are. The first may have to read all pairs, or work alone.
static double rank_bytes(const Plan *plan, const Settings *settings, const Pairs *pairs) {
  enum { MANY_RANKS = 1 << 16 };
  JobSize shared = plan->wanted;
  double alone = job_bytes(settings, shared);
  bool fetched = ranks_can_fetch(pairs) && !settings->weights;
  if (plan->one_rank.text[0] || (!fetched && needs_all_pairs(settings))) return alone;
  shared.other_ranks = MANY_RANKS, shared.workers = 1;
  return job_bytes(settings, shared) + (fetched ? 0 : stored_bytes(settings, plan->wanted));
}

bool plan_lines(Arena *arena, const Plan *plan, const Settings *settings, const Data *data,
                Strings *lines) {
  static const char *const STRUCTURES[] = {"one matrix", "three-way", "unfolding"};
  strings_addf(arena, lines, "structure %s", STRUCTURES[plan->model.parts[STRUCTURE]->form]);
  strings_addf(arena, lines, "transformation %s",
               choice_name("transform", settings->transform).text);
  strings_addf(arena, lines, "loss %s", choice_name("loss", settings->loss).text);
  strings_addf(arena, lines, "constraint %s", constraint_name(settings));
  strings_addf(arena, lines, "method %s", METHODS[plan->method]);
  strings_addf(arena, lines, "least_starts %d", plan->starts.least);
  strings_addf(arena, lines, "most_starts %d", plan->starts.most);
  strings_addf(arena, lines, "workers %d", plan->size.workers);
  strings_addf(arena, lines, "storage %s", plan->size.streamed ? "streamed" : "stored");
  strings_addf(arena, lines, "shareable %s", plan->one_rank.text[0] ? "false" : "true");
  strings_addf(arena, lines, "listing %s", listing_name(plan, settings));
  strings_addf(arena, lines, "listed_pairs %zu", plan->size.listed);
  strings_addf(arena, lines, "memory_bytes %.0f", plan->bytes);
  strings_addf(arena, lines, "wanted_bytes %.0f", job_bytes(settings, plan->wanted));
  return strings_addf(arena, lines, "rank_bytes %.0f", rank_bytes(plan, settings, &data->pairs)) &&
         !failed(arena->error);
}

void print_plan(const Plan *plan, const Settings *settings) {
  print_line("Plan:     method %s, %s%d start%s, pairs listed: %s", METHODS[plan->method],
             plan->starts.most > plan->starts.least ? "at least " : "", plan->starts.least,
             plan->starts.least == 1 ? "" : "s", listing_name(plan, settings));
  print_line("Memory:   about %.0f MB, with the pairs %s", ceil(plan->bytes / 1e6),
             plan->size.streamed ? "streamed" : "stored");
}
