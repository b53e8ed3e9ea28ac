#include "fast/coarsen.h"

#include <math.h>

#include "parallel/parallel.h"

enum { OTHERS = 32, TALLIES = 4 };

// Far objects get groups of their own, since a misplaced one costs much.
static void weigh_as_leaders(const Core *core, double *chance) {
  double mean = 0;
  for (int i = 0; i < core->count; i++) {
    for (int j = 0; j < MIN(OTHERS, core->count); j++)
      chance[i] += i == j ? 0 : core->delta[core_pair(i, j)];
    chance[i] *= chance[i];
    mean += core->mass[i] * chance[i] / core->count;
  }
  for (int i = 0; i < core->count; i++)
    chance[i] = core->mass[i] * (1 + (mean > 0 ? chance[i] / mean : 0));
}

static int draw_leader(const double *chance, int count, Random *random) {
  double total = 0;
  int leader = 0;
  for (int i = 0; i < count; i++) total += chance[i];
  total *= (1 + random_signed(random)) / 2;
  for (int i = 0; i < count; i++) {
    if (chance[i] > 0 && total >= 0) leader = i;
    total -= chance[i];
  }
  return leader;
}

static int farthest_from_leaders(const float *gap, int count) {
  int farthest = 0;
  for (int i = 0; i < count; i++)
    if (gap[i] > gap[farthest]) farthest = i;
  return farthest;
}

// Each object joins the nearest leader.
static void form_groups(const Digest *digest, const Core *core, double *chance, float *gap,
                        bool covering, Random *random) {
  weigh_as_leaders(core, chance);
  for (int i = 0; i < core->count; i++) gap[i] = INFINITY;
  for (int group = 0; group < digest->core.count; group++) {
    int leader = covering && group % 2 ? farthest_from_leaders(gap, core->count)
                                       : draw_leader(chance, core->count, random);
    chance[leader] = 0, gap[leader] = -1, digest->group[leader] = group;
    for (int i = 0; i < core->count; i++) {
      size_t at = core_pair(i, leader);
      if (core->delta[at] < gap[i] && (!core->weight || core->weight[at] > 0))
        gap[i] = core->delta[at], digest->group[i] = group;
    }
  }
}

typedef struct {
  const Digest *digest;
  const Core *core;
  float *lanes; // [TALLIES][groups][2][BLOCK_SIZE]
  double *sums; // [TALLIES][groups][groups][2]: of w and of w delta
} Tally;

static void tally_block(const Tally *tally, int a, float *lanes, double *sums) {
  const Core *core = tally->core;
  const int *group = tally->digest->group;
  size_t groups = (size_t)tally->digest->core.count;
  for (int j = 0; j < MIN(core->count, (a + 1) * BLOCK_SIZE); j++) {
    size_t at = core_tile(a, 0) + (size_t)j * BLOCK_SIZE;
    float *restrict to = lanes + (size_t)group[j] * 2 * BLOCK_SIZE,
                    mass = core->mass[j] / (j / BLOCK_SIZE == a ? 2.0F : 1);
    for (size_t k = 0; k < BLOCK_SIZE; k++) {
      float w = core->weight ? mass * core->weight[at + k] : mass;
      to[k] += w, to[BLOCK_SIZE + k] += w * core->delta[at + k];
    }
  }
  for (int i = a * BLOCK_SIZE; i < MIN(core->count, (a + 1) * BLOCK_SIZE); i++)
    for (size_t k = 0; k < 2 * groups; k++) {
      float *from = &lanes[k * BLOCK_SIZE + (size_t)i % BLOCK_SIZE];
      sums[(size_t)group[i] * 2 * groups + k] += core->mass[i] * *from;
      *from = 0;
    }
}

static void tally_blocks(void *context, int task) {
  const Tally *tally = context;
  size_t groups = (size_t)tally->digest->core.count;
  for (int a = task; a < tally->core->blocks; a += TALLIES)
    tally_block(tally, a, tally->lanes + (size_t)task * groups * 2 * BLOCK_SIZE,
                tally->sums + (size_t)task * groups * groups * 2);
}

static void fill_pairs(Digest *digest, const Tally *tally) {
  Core *small = &digest->core;
  size_t groups = (size_t)small->count;
  double share = (double)small->count / tally->core->count;
  for (int i = 0; i < tally->core->count; i++)
    small->mass[digest->group[i]] += (float)share * tally->core->mass[i];
  for (size_t i = 0; i < groups; i++)
    for (size_t j = 0; j < MIN(groups, (i / BLOCK_SIZE + 1) * BLOCK_SIZE); j++) {
      double sums[2] = {0, 0};
      for (size_t k = 0; i != j && k < 2 * TALLIES; k++)
        sums[k % 2] += tally->sums[((k / 2 * groups + i) * groups + j) * 2 + k % 2] +
                       tally->sums[((k / 2 * groups + j) * groups + i) * 2 + k % 2];
      size_t at = core_tile((int)i / BLOCK_SIZE, 0) + j * BLOCK_SIZE + i % BLOCK_SIZE;
      small->delta[at] = sums[0] > 0 ? (float)(sums[1] / sums[0]) : 0;
      if (small->weight)
        small->weight[at] = (float)(sums[0] * share * share / small->mass[i] / small->mass[j]);
    }
}

bool digest_init(Digest *digest, Arena *arena, const Core *core, int groups, bool covering,
                 Random *random) {
  groups = MIN(groups, core->count);
  Tally tally = {digest, core, NEW(arena, float, TALLIES * groups * 2 * BLOCK_SIZE),
                 NEW(arena, double, TALLIES * groups * groups * 2)};
  double *chance = NEW(arena, double, core->count);
  float *gap = NEW(arena, float, core->count);
  digest->group = NEW(arena, int, core->count);
  if (!core_init(&digest->core, arena, groups, core->weight)) return false;
  form_groups(digest, core, chance, gap, covering, random);
  parallel_for(TALLIES, tally_blocks, &tally);
  fill_pairs(digest, &tally);
  arena_release(arena, tally.sums);
  return core_settle(&digest->core, arena->error);
}
