// The data of several subjects, while each is being read.
#pragma once
#include "read/collect/reader.h"

// For messages: how several subjects are given.
#define SUBJECT_FORMS                                                                              \
  "a K x n x n .npy, a list of pairs with --subject-column, or a list of paths with "              \
  "--input-format files"

// Appends an empty subject, which may move the others. NULL after a failure.
Data *add_subject(Reader *reader, const char *name);

// Between entering and leaving, what the reader collects goes to this subject. Leaving returns
// false after a failure, and puts the subject's name before the message.
void enter_subject(Reader *reader, int subject);
bool leave_subject(Reader *reader);
