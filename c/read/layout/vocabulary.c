#include "read/layout/vocabulary.h"

#include <string.h>
#include <strings.h>

#include "read/collect/table.h"

#define LOWER_CASE "abcdefghijklmnopqrstuvwxyz"
enum { LEAST_SEQUENCE = 30, MD5_DIGITS = 32, SHA1_DIGITS = 40 };

// Whether the heading is one of the words, once its spaces and marks are gone.
static bool reads_as(const char *heading, const char *words) {
  char bare[32];
  size_t length = 0;
  for (; *heading && length + 1 < sizeof bare; heading++)
    if (!strchr("# _.-", *heading)) bare[length++] = *heading;
  bare[length] = 0;
  return !*heading && is_among(bare, words);
}

bool names_labels(const char *heading) {
  return is_among(heading, "label labels id name names sample sampleid sample_id sample-id "
                           "#sampleid site object index row");
}

bool names_samples(const char *heading) {
  return reads_as(heading, "sample samples sampleid samplename sampleno site sites siteid sitename "
                           "siteno sitecode plot plots plotid plotno station stationid quadrat "
                           "transect releve relevé subject participant patient specimen library");
}

static bool ends_in_id(const char *heading) {
  size_t length = strlen(heading);
  const char *end = heading + length;
  return length > 2 && is_among(end - 2, "id") &&
         (strchr(" _.-", end[-3]) || (end[-2] == 'I' && strchr(LOWER_CASE, end[-3])));
}

bool names_identifiers(const char *heading) {
  return names_labels(heading) || names_samples(heading) || ends_in_id(heading) ||
         reads_as(heading, "unnamed:0 rowid rownames serial respondent");
}

bool names_people(const char *heading) {
  return reads_as(heading, "person persons people voter judge rater taster assessor panelist "
                           "panellist consumer customer user userid student resp respid "
                           "respondents respondentid responseid case caseid pid subj no nr");
}

bool names_items(const char *heading) {
  return reads_as(heading, "item itemid product productid stimulus party movie movieid variable");
}

bool is_tool_corner(const char *heading) {
  return reads_as(heading, "otuid asvid zotuid featureid cladename representativesequence") ||
         is_among(heading, "#otu #asv");
}

bool names_annotation(const char *heading) {
  return reads_as(heading,
                  "taxonomy taxon lineage consensuslineage confidence ncbitaxid cladetaxid "
                  "taxid sequence domain kingdom phylum class order family genus species");
}

bool names_property(const char *heading) {
  return names_annotation(heading) ||
         reads_as(heading, "start end length genelength efflength effectivelength gc taxonomyid "
                           "entrezid pident identity evalue chr chromosome");
}

bool names_circumstance(const char *heading) {
  char name[32] = {0}; // without its unit, as in Depth (m) and depth_m
  size_t length = strcspn(heading, "([_");
  if (length >= sizeof name || (heading[length] == '_' && strlen(heading + length) > 4))
    return false;
  return reads_as(memcpy(name, heading, length),
                  "ph elevation altitude latitude longitude lat lon long easting northing depth "
                  "year month day date temperature salinity age bmi replicate block treatment "
                  "richness shannon x y");
}

bool names_taxa(const char *heading) {
  return reads_as(heading, "species speciesid speciesname speciescode sp spp taxon taxa taxonid "
                           "scientificname genus otu otuid asv asvid feature featureid gene geneid "
                           "variable commonname");
}

bool names_sites(const char *heading) {
  return names_samples(heading) || reads_as(heading, "location locality trap eventid");
}

bool names_features(const char *heading) {
  return names_taxa(heading) || names_annotation(heading) ||
         reads_as(heading, "genefamily genename genesymbol transcriptid pathway function ko "
                           "classification");
}

bool names_amounts(const char *heading) {
  return reads_as(heading, "count counts abundance abund cover n number reads freq frequency "
                           "biomass density individuals individualcount value");
}

static bool is_numbered(const char *label, const char *stem) {
  size_t length = strlen(stem);
  return strncasecmp(label, stem, length) == 0 &&
         is_integer(label + length + strspn(label + length, "_-. "));
}

bool is_feature_label(const char *label) {
  size_t length = strlen(label);
  return (length >= LEAST_SEQUENCE && strspn(label, "ACGTN") == length) ||
         (length == MD5_DIGITS && strspn(label, "0123456789abcdef") == length) ||
         (length > 3 && strchr("kdpcofgst", *label) && strncmp(label + 1, "__", 2) == 0) ||
         is_numbered(label, "otu") || is_numbered(label, "asv") || is_numbered(label, "zotu");
}

// The number may have a note after it, as in OTU_12;size=40 and ASV3_Bacillus.
static bool starts_numbered(const char *label, const char *stem) {
  size_t length = strlen(stem);
  return strncasecmp(label, stem, length) == 0 &&
         strspn(label + length + strspn(label + length, "_-. "), "0123456789");
}

static bool may_be_lineage(const char *label) {
  char top[16] = {0};
  size_t length = strcspn(label, ";|");
  return strchr(label, ';') != strrchr(label, ';') || (strchr(label, ';') && strstr(label, "__")) ||
         (label[length] && length < sizeof top &&
          is_among(memcpy(top, label, length), "root bacteria archaea eukaryota fungi viruses"));
}

static bool may_be_sequence_or_hash(const char *label) {
  size_t length = strlen(label);
  return (length >= LEAST_SEQUENCE && strspn(label, "ACGTUNacgtun") == length) ||
         ((length == MD5_DIGITS || length == SHA1_DIGITS) &&
          strspn(label, "0123456789abcdefABCDEF") == length);
}

bool may_be_feature_label(const char *label) {
  size_t letters = strspn(label, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"), digits = strlen(label + letters);
  bool ensembl = strncmp(label, "ENS", 3) == 0 && digits >= 11;
  bool kegg = *label == 'K' && letters == 1 && digits == 5 && is_integer(label + 1);
  bool cluster = starts_numbered(label, "otu") || starts_numbered(label, "asv") ||
                 starts_numbered(label, "zotu") || starts_numbered(label, "sotu") ||
                 starts_numbered(label, "denovo");
  return is_feature_label(label) || ensembl || kegg || cluster || may_be_lineage(label) ||
         may_be_sequence_or_hash(label);
}

int flag_value(const char *text) {
  return strcasecmp(text, "true") == 0 ? 1 : strcasecmp(text, "false") == 0 ? 0 : -1;
}
