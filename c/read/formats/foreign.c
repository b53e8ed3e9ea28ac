// Formats that are not read, each refused with the way to export it.
#include <string.h>

#include "read/formats/format.h"

enum { HEAD_BYTES = 4096 };

#define START(bytes) bytes, sizeof(bytes) - 1
#define ZIP START("PK\3\4")
#define RDS                                                                                        \
  "an R object (.rds); export it in R with write.csv(as.matrix(readRDS(\"FILE\")), \"data.csv\")"
#define RDATA                                                                                      \
  "an R data file (.RData); export an object in R with write.csv(as.matrix(get(load(\"FILE\"))), " \
  "\"data.csv\")"
#define XLSX "an Excel workbook (.xlsx); save the sheet as CSV, with File > Save As"
#define QIIME                                                                                      \
  "a QIIME 2 artifact (.qza or .qzv); run 'qiime tools export --input-path FILE --output-path "    \
  "out', and give the table in out, such as distance-matrix.tsv"
#define PICKLE                                                                                     \
  "a Python pickle; if you trust it, export it with "                                              \
  "pandas.read_pickle(\"FILE\").to_csv(\"data.csv\")"

// The first row that fits counts.
static const struct {
  const char *start;
  size_t length;
  const char *within; // text that the first bytes must also hold, or NULL
  const char *advice;
} KINDS[] = {
    {START("X\n\0\0\0"), NULL, RDS},
    {START("A\n2\n"), "\n131840\n", RDS},
    {START("A\n3\n"), "\n197888\n", RDS},
    {START("RDX2\nX\n"), NULL, RDATA},
    {START("RDX3\nX\n"), NULL, RDATA},
    {START("RDA2\nA\n"), NULL, RDATA},
    {START("RDA3\nA\n"), NULL, RDATA},
    {ZIP, "opendocument.spreadsheet",
     "an OpenDocument spreadsheet (.ods); export it with 'soffice --convert-to csv FILE'"},
    {ZIP, "[Content_Types].xml", XLSX},
    {ZIP, "xl/work", XLSX},
    {ZIP, "docProps/", XLSX},
    {ZIP, "/metadata.yaml", QIIME},
    {ZIP, "/provenance/", QIIME},
    {ZIP, "/checksums.", QIIME},
    {ZIP, "/VERSION", QIIME},
    {ZIP, ".npy", "a NumPy archive (.npz); run 'unzip FILE', and give the .npy file of the matrix"},
    {ZIP, NULL,
     "a zip archive; extract the table with 'unzip FILE'. If it is a workbook (.xlsx), save the "
     "sheet as CSV; if it is a .qza, run 'qiime tools export'"},
    {START("\xd0\xcf\x11\xe0"), NULL,
     "an Excel workbook (.xls); save the sheet as CSV, with File > Save As"},
    {START("\x89HDF"), NULL,
     "an HDF5 file. Export a BIOM 2 table with 'biom convert -i FILE -o table.tsv --to-tsv', and "
     "any other matrix with numpy.save(\"data.npy\", h5py.File(\"FILE\")[\"NAME\"])"},
    {START("PAR1\x15"), NULL,
     "a Parquet file; export it with pandas.read_parquet(\"FILE\").to_csv(\"data.csv\")"},
    {START("ARROW1\0"), NULL,
     "an Arrow or Feather file; export it with pandas.read_feather(\"FILE\").to_csv(\"data.csv\")"},
    {START("MATLAB "), " MAT-file, Platform",
     "a MATLAB file (.mat); export the matrix with writematrix(D, \"data.csv\")"},
    {START("\x80\2c"), NULL, PICKLE},
    {START("\x80\3c"), NULL, PICKLE},
    {START("\x80\4\x95"), NULL, PICKLE},
    {START("\x80\5\x95"), NULL, PICKLE},
};

static const char *advice_for(Source *source) {
  for (size_t k = 0; k < COUNT_OF(KINDS); k++) {
    const char *within = KINDS[k].within;
    if (!source_starts_with(source, KINDS[k].start, KINDS[k].length)) continue;
    size_t buffered = source_peek(source, HEAD_BYTES);
    if (!within ||
        memmem(source->buffer + source->at, MIN(buffered, HEAD_BYTES), within, strlen(within)))
      return KINDS[k].advice;
  }
  return NULL;
}

static bool claims(Reader *reader) { return advice_for(&reader->source); }

static bool refuse(Reader *reader) {
  return fail(reader->error, "it is %s", advice_for(&reader->source));
}

const Format FORMAT_FOREIGN = {"foreign", .binary = true, .any_form = true, .claims = claims,
                               .read = refuse};
