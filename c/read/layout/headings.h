// What is known of the headings that tools give to lists of pairs.
#pragma once
#include "read/collect/table.h"

enum { LEAST_ANI = 65 }; // percent; tools report no average nucleotide identity below it

typedef enum {
  MEANS_NOTHING, // not known
  MEANS_DISTANCE,
  MEANS_SIMILARITY,
  MEANS_EITHER, // some tools give this name to a similarity, and others to a distance
  MEANS_COUNT,  // or another number that is no dissimilarity
  MEANS_WEIGHT
} Meaning;

typedef struct {
  const char *patterns; // in lower case, between spaces; * stands for any text
  Meaning meaning;
  const char *most; // a similarity's usual --similarity, or NULL
} Heading;

Heading known_heading(const char *text);

// The headings of each of a pair's objects: its name and, in genetics, its family and sample.
typedef struct {
  const char *name[2], *family[2], *sample[2];
} ObjectHeadings;

// NULL after the last.
const ObjectHeadings *object_headings(int index);

// A tool that writes no header is known by its fields.
typedef struct {
  const char *tool;
  const char *kinds; // a letter for each field after the objects: see fits_kind
  const char *headings;
  const char *rule;
} Signature;

// That which the rows of the head have from `first` on, or NULL.
const Signature *find_signature(const Table *table, int first);
