#include "data/budget.h"

#include <math.h>

#include "base/limits.h"
#include "pairs/view.h"
#include "parallel/parallel.h"

// The core of --fast, and the sample from which it estimates stress.
#define LANDMARK_BYTES 28e6
#define DISPARITY_TABLE_BYTES 16e6 // what an ordinal fit adds to the core
#define SAMPLE_BYTES 44e6

#define PILOT_BYTES 8e6 // what --fast takes beside its core and stored pairs
#define MPI_BYTES 12e6
#define COARSENING_BYTES 2.7e5 // of annealing, for each chunk

// The largest that a rank gets, with a chunk too many.
static double partition_size(JobSize size) {
  Pairs pairs = {size.nobj, size.count, .ranks = {0, size.other_ranks}};
  if (!size.other_ranks) return (double)size.count;
  return (double)size.count * (double)span_length(own_chunks(&pairs)) / pairs_chunks(&pairs);
}

// Of a list, each rank holds all.
static double held_in(JobSize size) {
  return size.listed ? (double)size.count : partition_size(size);
}

static double start_bytes(const Settings *settings, JobSize size, bool weighted) {
  double pairs = held_in(size), nobj = size.nobj;
  bool copied =
      !size.streamed && (size.incomplete || settings->init == INIT_ELEGANT ||
                         (settings->init == INIT_GUTTMAN && weighted) || settings->certify);
  double landmarks = settings->fast && !settings->fix && !size.listed
                         ? (double)size.count * (4 + 4 * weighted) +
                               (size.streamed ? 0 : fmin(PILOT_BYTES, 4e3 * nobj))
                         : 0;
  double coarse = settings->init == INIT_ANNEAL
                      ? COARSENING_BYTES * fmin(chunk_count(size.count), nobj / 32)
                      : 0;
  // An independent start has disparities of its own.
  if (settings->starts > 1 && settings->transform != TRANSFORM_RATIO &&
      (settings->fast || settings->init == INIT_ANNEAL))
    landmarks = fmax(landmarks, 8.0 * (double)size.count + 24 * partition_size(size));
  return MAX(landmarks + coarse, pairs * (size.listed ? 24 : 8 * copied)) +
         nobj * (400 + 128 * MIN(settings->ndim, nobj));
}

// Each chunk of a pass has an output of its own. Beside stored pairs that hardly counts.
static double chunk_bytes(const Settings *settings, JobSize size) {
  double outputs = 8.0 * MOST_THREADS * size.nobj, most = partition_size(size) / 3;
  return fmin(most, outputs * settings->ndim) + fmin(most, outputs * (settings->ndim + 4));
}

static double sampled_bytes(const Settings *settings, JobSize size, bool weighted) {
  return size.nobj * (32 + 24.0 * settings->ndim) +
         fmax(LANDMARK_BYTES * (1 + weighted) + DISPARITY_TABLE_BYTES * settings->ordinal,
              SAMPLE_BYTES);
}

double job_bytes(const Settings *settings, JobSize size) {
  double pairs = held_in(size), nobj = size.nobj;
  bool weighted =
      (size.weighted && settings->weighted) || settings->weights || !isnan(settings->weight_power);
  bool has_weights = weighted || settings->loss || (size.incomplete && !size.listed);
  bool holds_weights = size.weighted || (size.sampled ? settings->weights != NULL : has_weights);
  double held =
      PROGRAM_BYTES + (size.other_ranks ? MPI_BYTES : 0) + 40 * nobj +
      (size.streamed ? size.origin_bytes : pairs * (8 + 8 * size.listed + 8 * holds_weights));
  double storing = size.streamed ? 0 : held + size.origin_bytes;
  if (settings->convert) return storing;
  if (size.sampled) return fmax(storing, held + sampled_bytes(settings, size, has_weights));
  held += 60 * nobj + (settings->accelerate ? 44 : 14) * 8 * nobj * MIN(settings->ndim, nobj);
  if (!size.listed) held += chunk_bytes(settings, size);
  if (size.streamed) held += view_bytes(size.nobj);
  if (has_weights && size.nobj <= LARGEST_FACTORED && !size.listed && !settings->fast &&
      !settings->fix)
    held += 8 * (double)size.count;
  if (settings->ordinal)
    held += partition_size(size) * (24 + 16 * weighted + (settings->loss ? 16 : 0));
  else if (settings->transform != TRANSFORM_RATIO) held += pairs * (30 + 8 * weighted);
  double listing = (68 + (size.other_ranks ? 44 : 0)) * (double)size.written;
  return fmax(storing, held + MAX(start_bytes(settings, size, has_weights), listing));
}

const char *hint_for_storing(const Settings *settings, JobSize size) {
  if (settings->convert) return "give fewer objects";
  if (settings->weights) return "put the weights in the data's own file with --convert";
  if (size.model_holds_pairs) return "give fewer objects, since this model holds all pairs";
  if (size.sampled) return NULL;
  if (settings->transform != TRANSFORM_RATIO || size.follows_curve)
    return settings->fast || settings->fix
               ? "fit numerically, since this transformed fit holds all pairs"
               : "fit numerically, or ordinally with --fast, since an exact transformed fit holds "
                 "all pairs";
  if (settings->certify) return "leave out --certify, which holds all pairs";
  if (settings->init == INIT_ELEGANT || settings->init == INIT_FULL)
    return "choose another --init, since this one holds all pairs";
  return size.written ? "give --pairs no, since the result would list all pairs" : NULL;
}

bool budget_allows(double bytes) {
  return bytes < UNCHECKED_BYTES || bytes <= allowed_memory().bytes;
}

bool budget_admit(double bytes, const char *hint, Error *error) {
  if (budget_allows(bytes)) return true;
  MemoryLimit limit = allowed_memory();
  return fail(error, "the job needs about %.0f MB of memory, and %s %.0f MB; give it more, or %s",
              bytes / 1e6, limit.whose, limit.bytes / 1e6, hint);
}
