// What the headings and labels of a table of features say about it.
#pragma once
#include <stdbool.h>

// A heading that stands over labels, whatever is below it: id, name, sample.
bool names_labels(const char *heading);

// One that does when numbers are below it: those, and plot, station, patient_id.
bool names_identifiers(const char *heading);

// Headings over those who rate, and over what they rate in long form.
bool names_people(const char *heading);
bool names_items(const char *heading);

// A first heading by which a tool says that the rows are features: #OTU ID, clade_name.
bool is_tool_corner(const char *heading);

// What such tools write beside the samples: taxonomy, NCBI_tax_id.
bool names_annotation(const char *heading);

// Those, and the numbers that describe a gene or a taxon: Start, Length.
bool names_property(const char *heading);

// A measurement of a site or a subject, and no amount: pH, latitude.
bool names_circumstance(const char *heading);

// A heading over samples, and one over what is counted in them.
bool names_samples(const char *heading);
bool names_features(const char *heading);

// The three columns of counts in long form.
bool names_sites(const char *heading);
bool names_taxa(const char *heading);
bool names_amounts(const char *heading);

// A sequence, a lineage, or a name such as OTU_12.
bool is_feature_label(const char *label);

// Those, their looser spellings, and Ensembl or KEGG numbers: enough for a warning.
bool may_be_feature_label(const char *label);

// 1 for True, 0 for False, in any case; -1 for other text.
int flag_value(const char *text);
