// Formats that are not read, each refused with the way to export it.
#include "read/formats/format.h"

static const char *advice_for(Source *source) {
  if (source_starts_with(source, "PK\3\4", 4) || source_starts_with(source, "\xd0\xcf\x11\xe0", 4))
    return "it is a workbook or an archive. From .xlsx, .xls or .ods, save the sheet as CSV; from "
           "a "
           ".qza, run 'qiime tools export' and give distance-matrix.tsv; from .zip or .npz, "
           "extract "
           "the file";
  if (source_starts_with(source, "\x89HDF", 4))
    return "it is an HDF5 or BIOM file; export the table as TSV, or the matrix as .npy";
  return NULL;
}

static bool claims(Reader *reader) { return advice_for(&reader->source); }

static bool refuse(Reader *reader) {
  return fail(reader->error, "%s", advice_for(&reader->source));
}

const Format FORMAT_FOREIGN = {"foreign", .binary = true, .claims = claims, .read = refuse};
