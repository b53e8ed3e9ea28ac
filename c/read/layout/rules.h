// The rules that decide how a plain table is read as a matrix.
#pragma once
#include "read/layout/candidate.h"

// Priorities are applied in this order. A reading that breaks a rule of the first is out. At each
// later one, it is out if another reading breaks a proper subset of the rules that it breaks there.
// So a faulty file keeps its true reading, and the error can name the fault's place.
typedef enum {
  PRIORITY_ALWAYS,
  PRIORITY_OUTLINE,
  PRIORITY_NAMES,
  PRIORITY_FAULTS,
  PRIORITY_SENSE,
  PRIORITY_FAULT,
  PRIORITY_START,
  PRIORITY_MATCH,
  PRIORITY_HABIT,
  PRIORITY_COUNT
} Priority;

typedef struct {
  Priority priority;
  const char *name;
  bool (*is_broken)(const Candidate *candidate);
  const char *sentence;
} Rule;

extern const Rule RULES[];
extern const int RULE_COUNT;
