#include "data/feature_anchors.h"

#include <math.h>
#include <string.h>

#include "data/tile.h"
#include "kernels/kernels.h"

enum {
  LONGEST_SUM = 4096,      // of so many terms in single precision, five digits are left
  SPARSE_BELOW_ONE_IN = 4, // with fewer cells stored, the anchors are not unpacked
  SMALL_PACK = 4 << 20,    // so many cells may be unpacked, however few are stored
  CENTRE_SAMPLE = 31,
  DOUBTS_FOR_PANEL = 16 // so many doubtful pairs are sooner recomputed together than singly
};

typedef enum { BY_PANEL, BY_GROUPS, BY_STORED_CELLS } Method;

struct FeatureAnchors {
  const Measure *measure;
  const int *objects;
  int count;
  double factor;
  Method method;
  FloatMetric float_metric; // without the lanes
  double *centre;           // [nfeat]
  float *groups;            // [group][nfeat][GROUP_SIZE]
  float *sizes;
};

static int longest_profile(const Features *features) {
  int longest = 0;
  for (int i = 0; i < features->nobj; i++) longest = MAX(profile_of(features, i).count, longest);
  return longest;
}

static Method method_for(const Measure *measure, int count) {
  const Features *features = measure->features;
  Formula formula = measure->formula;
  if (!is_of_squares(formula) && formula != CITYBLOCK && formula != BRAY_CURTIS &&
      formula != RUZICKA)
    return BY_PANEL;
  size_t nfeat = (size_t)features->nfeat;
  bool sparse = features_stored(features) * SPARSE_BELOW_ONE_IN < (size_t)features->nobj * nfeat;
  if (features->start && !features->rest && (sparse || nfeat > LONGEST_SUM)) return BY_STORED_CELLS;
  return nfeat <= LONGEST_SUM && (!sparse || (size_t)count * nfeat <= SMALL_PACK) ? BY_GROUPS
                                                                                  : BY_PANEL;
}

// Centring lessens cancellation. The centre is the median of some anchors, since outliers do not
// move that, and whole numbers stay whole.
static void find_centre(FeatureAnchors *anchors) {
  const Features *features = anchors->measure->features;
  int sampled = MIN(CENTRE_SAMPLE, anchors->count);
  for (int feature = 0; feature < features->nfeat && sampled; feature++) {
    double sorted[CENTRE_SAMPLE], value;
    for (int k = 0; k < sampled; k++) {
      features_unpack(features, anchors->objects[k * anchors->count / sampled], feature, 1, &value,
                      1);
      int at = k;
      for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
      sorted[at] = value;
    }
    anchors->centre[feature] = sorted[sampled / 2];
  }
}

static double size_term(Formula formula, double value) {
  return is_of_squares(formula) ? value * value : fabs(value);
}

static float stored_size(Formula formula, Profile profile) {
  double size = 0;
  for (int k = 0; k < profile.count; k++) size += size_term(formula, (float)profile.value[k]);
  return (float)size;
}

// Writes an object's centred features `step` apart, and returns its size (float_metric.h).
static float lay_out(const FeatureAnchors *anchors, int object, float *out, int step) {
  const Features *features = anchors->measure->features;
  double cells[PANEL_DEPTH], size = 0;
  for (int first = 0; first < features->nfeat; first += PANEL_DEPTH) {
    int depth = MIN(PANEL_DEPTH, features->nfeat - first);
    features_unpack(features, object, first, depth, cells, 1);
    for (int k = 0; k < depth; k++, out += step) {
      *out = (float)(cells[k] - anchors->centre[first + k]);
      size += size_term(anchors->float_metric.formula, *out);
    }
  }
  return (float)size;
}

static bool prepare_groups(Arena *arena, FeatureAnchors *anchors) {
  int nfeat = anchors->measure->features->nfeat;
  int padded = (anchors->count + GROUP_SIZE - 1) / GROUP_SIZE * GROUP_SIZE;
  anchors->float_metric.depth = nfeat;
  anchors->centre = NEW(arena, double, nfeat);
  anchors->sizes = NEW(arena, float, padded);
  anchors->groups = NEW(arena, float, (size_t)padded *(size_t)nfeat);
  if (!anchors->groups) return false;
  if (is_of_squares(anchors->float_metric.formula) || anchors->float_metric.formula == CITYBLOCK)
    find_centre(anchors);
  for (int k = 0; k < padded; k++) {
    float *group = anchors->groups + (size_t)(k - k % GROUP_SIZE) * (size_t)nfeat;
    anchors->sizes[k] = lay_out(anchors, anchors->objects[MIN(k, anchors->count - 1)],
                                group + k % GROUP_SIZE, GROUP_SIZE);
  }
  return true;
}

static bool prepare_stored(Arena *arena, FeatureAnchors *anchors, int longest) {
  const Features *features = anchors->measure->features;
  anchors->float_metric.depth = 1 + (int)MIN((size_t)features->nfeat, (size_t)longest * BLOCK_SIZE);
  anchors->sizes = NEW(arena, float, anchors->count);
  for (int k = 0; anchors->sizes && k < anchors->count; k++)
    anchors->sizes[k] =
        stored_size(anchors->float_metric.formula, profile_of(features, anchors->objects[k]));
  return anchors->sizes != NULL;
}

FeatureAnchors *feature_anchors_new(Arena *arena, const Measure *measure, double unit, bool exact,
                                    const int *objects, int count) {
  FeatureAnchors *anchors = NEW(arena, FeatureAnchors, 1);
  if (!anchors) return NULL;
  Method method = exact ? BY_PANEL : method_for(measure, count);
  int terms =
      method == BY_STORED_CELLS ? longest_profile(measure->features) : measure->features->nfeat;
  if (terms > LONGEST_SUM) method = BY_PANEL;
  // A sum's rounding error grows as the root of its length.
  FloatMetric float_metric = {.formula = measure->formula,
                              .factor = (float)(measure->unit / unit),
                              .trusted = sqrtf((float)terms + 8) / 256};
  *anchors =
      (FeatureAnchors){measure, objects, count, 1 / unit, method, .float_metric = float_metric};
  bool ready = method == BY_PANEL || (method == BY_GROUPS ? prepare_groups(arena, anchors)
                                                          : prepare_stored(arena, anchors, terms));
  return ready ? anchors : NULL;
}

// Room for the lanes' features, and then for FloatMetric.slot.
size_t feature_anchors_work(const FeatureAnchors *anchors) {
  size_t slots = anchors->method == BY_STORED_CELLS ? (size_t)anchors->measure->features->nfeat : 0;
  return ((size_t)anchors->float_metric.depth * BLOCK_SIZE + slots) / 2 + 1;
}

// One call's objects, and where their values go.
typedef struct {
  const FeatureAnchors *anchors;
  float *delta, *weight;
  Panel *panel;
} Request;

static void measure_exactly(const Request *request, int first, int count, bool doubtful_only) {
  double found[MOST_OTHERS][BLOCK_SIZE];
  const Panel *panel = request->panel;
  panel_measure(request->panel, request->anchors->objects + first, count, found);
  for (int k = 0; k < count; k++) {
    float *delta = request->delta + (first + k) * BLOCK_SIZE;
    for (int lane = 0; lane < panel->count; lane++)
      if (!doubtful_only || delta[lane] < 0)
        delta[lane] = (float)(found[k][lane] * request->anchors->factor);
  }
}

static void resolve_doubts(const Request *request, int first, int count) {
  const FeatureAnchors *anchors = request->anchors;
  float *delta = request->delta + first * BLOCK_SIZE;
  int doubts = 0;
  for (int at = 0; at < count * BLOCK_SIZE; at++) doubts += delta[at] < 0;
  if (doubts >= DOUBTS_FOR_PANEL && anchors->method == BY_GROUPS)
    measure_exactly(request, first, count, true);
  else
    for (int at = 0; at < count * BLOCK_SIZE; at++) {
      if (delta[at] >= 0 || at % BLOCK_SIZE >= request->panel->count) continue;
      Pair pair = pair_of(request->panel->objects[at % BLOCK_SIZE],
                          anchors->objects[first + at / BLOCK_SIZE]);
      delta[at] = (float)(measure_pair(anchors->measure, pair) * anchors->factor);
    }
}

static void measure_groups(const Request *request, int end, float *lanes) {
  const FeatureAnchors *anchors = request->anchors;
  float sizes[BLOCK_SIZE], last[GROUP_SIZE * BLOCK_SIZE];
  for (int lane = 0; lane < BLOCK_SIZE; lane++)
    sizes[lane] = lay_out(anchors, request->panel->objects[lane], lanes + lane, BLOCK_SIZE);
  FloatMetric float_metric = anchors->float_metric;
  float_metric.lanes = lanes, float_metric.lane_sizes = sizes;
  for (int first = 0; first < end; first += GROUP_SIZE) {
    int count = MIN(GROUP_SIZE, end - first);
    float *delta = request->delta + first * BLOCK_SIZE;
    bool doubtful = kernel->float_metric_group(
        &float_metric, anchors->groups + (size_t)first * (size_t)float_metric.depth,
        anchors->sizes + first, count < GROUP_SIZE ? last : delta);
    if (count < GROUP_SIZE) memcpy(delta, last, (size_t)count * BLOCK_SIZE * sizeof *last);
    if (doubtful) resolve_doubts(request, first, count);
  }
}

// Only the features that some lane has get a slot. The others share slot 0, which is all zeros.
static void measure_stored(const Request *request, int end, float *lanes) {
  const FeatureAnchors *anchors = request->anchors;
  const Features *features = anchors->measure->features;
  FloatMetric float_metric = anchors->float_metric;
  int32_t *slot = (int32_t *)(lanes + (size_t)float_metric.depth * BLOCK_SIZE), used = 0;
  float sizes[BLOCK_SIZE];
  memset(slot, 0, (size_t)features->nfeat * sizeof *slot);
  memset(lanes, 0, sizeof sizes);
  for (int lane = 0; lane < BLOCK_SIZE; lane++) {
    Profile profile = profile_of(features, request->panel->objects[lane]);
    sizes[lane] = stored_size(float_metric.formula, profile);
    for (int k = 0; k < profile.count; k++) {
      int32_t *at = &slot[column_at(profile, k)];
      if (!*at) memset(lanes + (size_t)(*at = ++used) * BLOCK_SIZE, 0, sizeof sizes);
      lanes[(size_t)*at * BLOCK_SIZE + (size_t)lane] = (float)profile.value[k];
    }
  }
  float_metric.lanes = lanes, float_metric.lane_sizes = sizes, float_metric.slot = slot;
  for (int k = 0; k < end; k++) {
    Profile anchor = profile_of(features, anchors->objects[k]);
    if (kernel->float_metric_sparse(&float_metric, &anchor, anchors->sizes[k],
                                    request->delta + k * BLOCK_SIZE))
      resolve_doubts(request, k, 1);
  }
}

// An object is at 0 from itself by every metric, so without weights only NaN needs clearing.
static void mark_absent(const Request *request, int end) {
  const Panel *panel = request->panel;
  if (!request->weight && panel->count == BLOCK_SIZE && panel->measure->formula != GOWER) return;
  for (int k = 0; k < end; k++) {
    float *delta = request->delta + k * BLOCK_SIZE;
    int anchor = request->anchors->objects[k], count = panel->count;
    float present[BLOCK_SIZE];
    for (int lane = count; lane < BLOCK_SIZE; lane++) delta[lane] = NAN;
    for (int lane = 0; lane < BLOCK_SIZE; lane++) {
      present[lane] = (float)((panel->objects[lane] != anchor) & !isnan(delta[lane]));
      delta[lane] = isnan(delta[lane]) ? 0 : delta[lane];
    }
    if (request->weight) memcpy(request->weight + k * BLOCK_SIZE, present, sizeof present);
  }
}

void feature_anchors_measure(const FeatureAnchors *anchors, const int *objects, int count, int end,
                             float *delta, float *weight, double *work) {
  Panel panel;
  panel_init(&panel, anchors->measure, objects, count);
  Request request = {anchors, delta, weight, &panel};
  if (anchors->method == BY_GROUPS) measure_groups(&request, end, (float *)work);
  else if (anchors->method == BY_STORED_CELLS) measure_stored(&request, end, (float *)work);
  else
    for (int first = 0; first < end; first += MOST_OTHERS)
      measure_exactly(&request, first, MIN(MOST_OTHERS, end - first), false);
  mark_absent(&request, end);
}
