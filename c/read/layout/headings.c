#include "read/layout/headings.h"

#include <ctype.h>
#include <string.h>

// The first row that fits counts.
static const Heading HEADINGS[] = {
    {"distance distances dist d delta dissimilarity dissim value", MEANS_DISTANCE, NULL},
    {"weight weights w wt", MEANS_WEIGHT, NULL},
    {"*dissim* *dist* *diff* *snps 1-* *mismatch*", MEANS_NOTHING, NULL},
    {"n n_* nsnp nsites nloci score count counts freq frequency *_count "
     "*length *coverage align_fraction* similarity_errors fragments* kmers shared* gapopen qstart "
     "qend sstart send qlen slen p pval pvalue p_value p-value evalue e-value phe ppc "
     "se sd stderr std_err* lower upper lower_* upper_* ci_*",
     MEANS_COUNT, NULL},
    {"ani aai *_ani *_aai anib anim gani tani orthoani", MEANS_SIMILARITY,
     "100 (or 1, for fractions)"},
    {"pident ppos pid ddh dddh %*identity perc*ident* pct*id*", MEANS_SIMILARITY, "100"},
    {"dst pi_hat propibd ibs fident cor corr *correlation rho r2 pearson pearson_r spearman "
     "spearman_r "
     "*containment tmscore tm-score",
     MEANS_SIMILARITY, "1"},
    {"r cos cosine jaccard dice sorensen tanimoto overlap kin rab", MEANS_EITHER, "1"},
    {"kinship relatedness_phi", MEANS_SIMILARITY, "0.5"},
    {"sim *_sim *similarity* *identity relatedness* bitscore bit*score nident", MEANS_SIMILARITY,
     NULL},
};

static const ObjectHeadings OBJECTS[] = {
    {{"IID1 ID1", "IID2 ID2"}, {"FID1 FID", "FID2 FID"}, {"SID1", "SID2"}}, // PLINK, KING
    {.name = {"INDV1", "INDV2"}},                                           // VCFtools
    {.name = {"querry query", "reference"}},                                // dRep
    {.name = {"genome1", "genome2"}},                                       // dRep
    {.name = {"Ref_file", "Query_file"}},                                   // skani
    {.name = {"qseqid qaccver qacc", "sseqid saccver sacc"}},               // BLAST, DIAMOND
    {.name = {"source from", "target to"}},                                 // graph libraries
};

static const Signature SIGNATURES[] = {
    {"MMseqs2", "fiiiiiiinn",
     "qseqid sseqid fident length mismatch gapopen qstart qend sstart send evalue bitscore",
     "two names, a fraction, seven counts and two scores are the fields of MMseqs2 and Foldseek"},
    {"BLAST", "%iiiiiiinn",
     "qseqid sseqid pident length mismatch gapopen qstart qend sstart send evalue bitscore",
     "two names, a percentage, seven counts and two scores are the fields of BLAST and DIAMOND"},
    {"FastANI", "aii", "query reference ani fragments_mapped fragments",
     "two names, an identity and two counts of fragments are the fields of FastANI"},
    {"Mash", "nn/", "reference query distance p-value shared-hashes",
     "two names, two numbers and a share of hashes are the fields of Mash"},
};

static bool matches(const char *text, const char *pattern, size_t length) {
  size_t fixed = 0;
  for (; fixed < length && pattern[fixed] != '*'; fixed++)
    if (tolower((unsigned char)text[fixed]) != pattern[fixed]) return false;
  if (fixed == length) return !text[fixed];
  for (text += fixed; !matches(text, pattern + fixed + 1, length - fixed - 1); text++)
    if (!*text) return false;
  return true;
}

Heading known_heading(const char *text) {
  enum { LONGEST = 64 };
  for (size_t k = 0; k < COUNT_OF(HEADINGS) && *text && strlen(text) <= LONGEST; k++)
    for (const char *at = HEADINGS[k].patterns; *at; at += strspn(at, " ")) {
      size_t length = strcspn(at, " ");
      if (matches(text, at, length)) return HEADINGS[k];
      at += length;
    }
  return (Heading){0};
}

const ObjectHeadings *object_headings(int index) {
  return index < (int)COUNT_OF(OBJECTS) ? &OBJECTS[index] : NULL;
}

static bool fits_kind(const Table *table, const char *text, char kind) {
  double value;
  cell_value(text, &table->dialect, &value);
  switch (kind) {
  case 'i': return is_integer(text);
  case '%': return value >= 0 && value <= 100;
  case 'f': return value >= 0 && value <= 1;
  case 'a': return value >= LEAST_ANI && value <= 100;
  case '/': return strchr(text, '/') && !text[strspn(text, "0123456789/")];
  default: return value >= 0;
  }
}

// Most rows must fit: a faulty one is reported when it is read.
const Signature *find_signature(const Table *table, int first) {
  for (const Signature *known = SIGNATURES; known < SIGNATURES + COUNT_OF(SIGNATURES); known++) {
    int width = 2 + (int)strlen(known->kinds), fitting = 0;
    for (const Row *row = table->head + first; row < table->head + table->count; row++) {
      bool fits = row->filled == width || (row->filled > width && strchr("%f", *known->kinds));
      for (int k = 2; fits && k < width; k++)
        fits = fits_kind(table, row->cells[k].text, known->kinds[k - 2]);
      fitting += fits;
    }
    if (3 * fitting >= 2 * (table->count - first)) return known;
  }
  return NULL;
}
