#include "analysis/job_memory.h"

#include <math.h>

#include "base/limits.h"
#include "fast/classical.h"
#include "fit/disparity.h"
#include "fit/loss.h"
#include "pairs/view.h"
#include "parallel/parallel.h"

// The landmarks' pairs, and the sample from which the stress of their method is estimated.
#define LANDMARK_BYTES 28e6
#define DISPARITY_TABLE_BYTES 16e6 // what a transformed fit adds to the former
#define SAMPLE_BYTES 44e6

#define PILOT_BYTES 8e6 // the pilot sample of a landmark start, beside stored pairs
#define MPI_BYTES 12e6
#define COARSENING_BYTES 2.7e5 // of annealing, for each chunk

JobSize job_size(const Data *data) {
  JobSize size = {.nobj = data->pairs.nobj,
                  .subjects = MAX(1, data->subject_names.count),
                  .other_ranks = data->pairs.ranks.last,
                  .source_bytes = data->pairs.pair_source ? data->pairs.pair_source->bytes : 0,
                  .workers = 1};
  for (int k = 0; k < size.subjects; k++) {
    const Data *one = data->subjects ? &data->subjects[k] : data;
    size.count += one->pairs.count;
    size.is_list |= !is_triangle(&one->pairs), size.weighted |= one->pairs.weight != NULL;
    size.incomplete |= one->ndat < triangle_size(size.nobj);
  }
  return size;
}

// The largest that a rank gets, with a chunk too many.
static double partition_size(JobSize size) {
  Pairs pairs = {size.nobj, size.count, .ranks = {0, size.other_ranks}};
  if (!size.other_ranks) return (double)size.count;
  return (double)size.count * (double)span_length(own_chunks(&pairs)) / pairs_chunks(&pairs);
}

// Of a list, each rank holds all.
static double held_in(JobSize size) {
  return size.is_list ? (double)size.count : partition_size(size);
}

static double start_bytes(const Settings *settings, JobSize size, bool weighted) {
  double pairs = held_in(size), nobj = size.nobj;
  bool copied =
      !size.streamed && (size.incomplete || settings->init == INIT_ELEGANT ||
                         (settings->init == INIT_GUTTMAN && weighted) || settings->certify);
  double landmarks = settings->fast && !settings->fix && !size.is_list
                         ? (double)size.count * (4 + 4 * weighted) +
                               (size.streamed ? 0 : fmin(PILOT_BYTES, 4e3 * nobj))
                         : 0;
  double coarse = settings->init == INIT_ANNEAL
                      ? COARSENING_BYTES * fmin(chunk_count(size.count), nobj / 32)
                      : 0;
  // Annealing has a Cholesky factor of its own.
  if (settings->init == INIT_ANNEAL && weighted && size.nobj <= LARGEST_FACTORED && !size.is_list)
    coarse += 8 * (double)size.count;
  // An independent start has disparities of its own.
  if (settings->starts > 1 && settings->transform != TRANSFORM_RATIO &&
      (settings->fast || settings->init == INIT_ANNEAL))
    landmarks = fmax(landmarks, 8.0 * (double)size.count + 24 * partition_size(size));
  return MAX(landmarks + coarse, pairs * (size.is_list ? 24 : 8 * copied)) +
         nobj * (400 + 128 * MIN(settings->ndim, nobj));
}

// Each chunk of a pass has an output of its own. Beside stored pairs that hardly counts.
static double chunk_bytes(const Settings *settings, JobSize size) {
  double outputs = 8.0 * MOST_THREADS * size.nobj, most = partition_size(size) / 3;
  return fmin(most, outputs * settings->ndim) + fmin(most, outputs * (settings->ndim + 4));
}

static double landmark_bytes(const Settings *settings, JobSize size, bool weighted) {
  bool seeks_least = settings->transform != TRANSFORM_RATIO && !settings->ordinal;
  double placed = settings->model == MODEL_CLASSICAL ? 8.0 * (settings->ndim + SPARE_AXES + 3) : 0;
  double held = settings->fix ? 64 + 24.0 * settings->ndim : 0; // with the map that was read
  return size.nobj * (32 + 16 * seeks_least + held + placed + 24.0 * settings->ndim) +
         fmax(LANDMARK_BYTES * (1 + weighted) +
                  DISPARITY_TABLE_BYTES * (settings->transform != TRANSFORM_RATIO),
              SAMPLE_BYTES);
}

static bool is_weighted(const Settings *settings, JobSize size) {
  return (size.weighted && settings->weighted) || settings->weights ||
         !isnan(settings->weight_power);
}

// A triangle's missing pairs get the weight 0.
static bool needs_weights(const Settings *settings, JobSize size) {
  return is_weighted(settings, size) || loss_divides(settings) ||
         (size.incomplete && !size.is_list);
}

double stored_bytes(const Settings *settings, JobSize size) {
  bool weights =
      size.weighted || (size.landmarks ? settings->weights != NULL : needs_weights(settings, size));
  return held_in(size) * (8 + 8 * size.is_list + 8 * weights);
}

// Of each fit that runs at a time.
static double fit_bytes(const Settings *settings, JobSize size, bool has_weights) {
  double pairs = held_in(size), nobj = size.nobj;
  bool weighted = is_weighted(settings, size);
  double bytes =
      60 * nobj + (settings->accelerate ? 44 : 14) * 8 * nobj * MIN(settings->ndim, nobj);
  Model model = model_for(settings);
  for (int kind = 0; kind < PARTS; kind++)
    if (model.parts[kind]->bytes) bytes += model.parts[kind]->bytes(settings, size.nobj, pairs);
  if (!size.is_list) bytes += chunk_bytes(settings, size);
  if (has_weights && size.nobj <= LARGEST_FACTORED && !size.is_list && !settings->fast &&
      !settings->fix)
    bytes += 8 * (double)size.count / size.subjects;
  // Sorting takes more than a tabulated fit keeps, but is done once for all workers.
  if (settings->ordinal &&
      ordinal_is_tabulated(settings, size.is_list, size.count / (size_t)size.subjects))
    return bytes + partition_size(size) * (12 + 12.0 / size.workers + 16 * weighted);
  if (settings->ordinal)
    return bytes + partition_size(size) * (24 + 16 * weighted + 16 * loss_divides(settings));
  return bytes + (settings->transform != TRANSFORM_RATIO) * pairs * (30 + 8 * weighted);
}

double job_bytes(const Settings *settings, JobSize size) {
  bool has_weights = needs_weights(settings, size);
  double held = PROGRAM_BYTES + (size.other_ranks ? MPI_BYTES : 0) + 40.0 * size.nobj +
                (size.streamed ? size.source_bytes : stored_bytes(settings, size));
  double storing = size.streamed ? 0 : held + size.source_bytes;
  if (settings->convert) return storing;
  if (size.landmarks) return fmax(storing, held + landmark_bytes(settings, size, has_weights));
  held += size.workers * fit_bytes(settings, size, has_weights);
  if (size.streamed) held += view_bytes(size.nobj);
  JobSize mean = size; // of the subjects, from which starts are made
  mean.count /= (size_t)size.subjects;
  if (size.subjects > 1)
    held += 24 * held_in(mean) +
            8.0 * size.subjects * size.nobj * settings->ndim; // the report has a map for each
  double listing = (68 + (size.other_ranks ? 44 : 0)) * (double)size.listed;
  return fmax(storing,
              held + fmax(size.workers * start_bytes(settings, mean, has_weights), listing));
}
