#include "read/collect/subjects.h"

Data *add_subject(Reader *reader, const char *name) {
  Data *all = &reader->input->data;
  int at = all->subject_names.count;
  if (!RESERVE(reader->arena, all->subjects, (size_t)at + 1) ||
      !add_label(reader, &all->subject_names, name))
    return NULL;
  all->subjects[at] = (Data){.stored = all->stored, .are_weights = all->are_weights};
  return &all->subjects[at];
}

void enter_subject(Reader *reader, int subject) {
  Data *all = &reader->input->data;
  reader->data = &all->subjects[subject];
  reader->data->labels = all->labels;
  reader->data->pairs.nobj = all->pairs.nobj;
}

bool leave_subject(Reader *reader) {
  Data *all = &reader->input->data;
  const char *name = all->subject_names.items[reader->data - all->subjects];
  reader->data = all;
  return !failed(reader->error) || fail_at(reader->error, "subject %s", excerpt(name).text);
}
