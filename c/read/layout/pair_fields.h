// Decides which fields of a list of pairs hold what.
#pragma once
#include "read/layout/headings.h"

enum { NO_FIELD = -1 };

// Fields count from 0.
typedef struct {
  int first; // the first row of data in the head
  int object[2], family[2], sample[2];
  int value, weight;
  int aside;                  // as in the table: the other fields are counted without it
  int alternative;            // another field that may as well be the value
  const char *rule;           // that chose the value, unless the user did
  const Row *header;          // or NULL
  int shift;                  // fields before the first heading
  const Signature *signature; // or NULL
  bool declared;              // headings or a signature say that these are pairs
  bool rigid;         // a lost field could move another into the value's place, so none may lack
  bool stacked;       // the header is pandas' "a,b,0", which looks like a pair
  bool whole_numbers; // 2.0 is the object 2
  bool hits;          // a pair may have several lines, the best first
} PairFields;

// The value is NO_FIELD if none is found. `header` is one from outside the table, or NULL.
PairFields find_pair_fields(const Table *table, const Row *header);

// As the user counts it.
static inline int number_in_file(const PairFields *fields, int field) {
  return field_number(fields->aside, field);
}

// Empty if it has none.
Excerpt field_heading(const PairFields *fields, int field);

// Whether the field is no part of an object's name.
bool may_hold_values(const PairFields *fields, int field);

bool is_pair_table(const Table *table);
