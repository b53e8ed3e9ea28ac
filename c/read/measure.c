#include "read/measure.h"

#include "data/feature_source.h"
#include "data/metric.h"
#include "read/collect/feature_checks.h"
#include "read/formats/label_file.h"
#include "read/placing.h"

static bool check_size(const Reader *reader, const Features *features) {
  return (features->nobj && features->nfeat) ||
         fail(reader->error, "it has %d rows and %d columns of numbers; give a row for each object",
              features->nobj, features->nfeat);
}

bool measure_table(Reader *reader) {
  Features *features = &reader->input->features;
  const Settings *settings = reader->settings;
  Data *data = reader->data;
  if (data->pairs.nobj)
    return fail(reader->error, "it holds dissimilarities already; leave out --metric");
  data->labels = features->labels;
  describe_layout(reader, ", %s on %d features", choice_name("metric", settings->metric).text,
                  features->nfeat);
  if (settings->standardize) describe_layout(reader, " after %s", settings->standardize);
  if (!check_size(reader, features) || !find_labels(reader, features->nobj)) return false;
  features->labels = data->labels;
  Measure measure;
  // The data carries the tolerance as a setting, so that it survives --convert.
  return features_compact(reader->arena, features) && warn_of_odd_features(reader) &&
         hold_features(reader->arena, reader->input, settings, reader->map) &&
         measure_prepare(reader->arena, features, settings, &measure) &&
         (!measure.tie_tolerance || settings_set_stored(&data->stored, "tie-tolerance",
                                                        measure.tie_tolerance, reader->error)) &&
         feature_source(reader->arena, &measure, &data->pairs);
}

bool table_to_coordinates(Reader *reader) {
  Features *features = &reader->input->features;
  if (reader->data->pairs.nobj)
    return fail(reader->error, "it holds dissimilarities; give a table of coordinates or a result");
  reader->input->coordinates.labels = features->labels;
  bool done =
      check_size(reader, features) && features_make_dense(reader->arena, features) &&
      take_coordinates(reader, features->value, (size_t)features->nobj, (size_t)features->nfeat);
  features_release(reader->arena, features);
  return done;
}
