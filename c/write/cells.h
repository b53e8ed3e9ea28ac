// Text, numbers and fields as cells of a text file.
#pragma once
#include <stdio.h>

#include "schema/result.h"

// Like all the writers it takes no lock, which would cost more than the text: one thread writes.
void write_plain(FILE *file, const char *text);

// Quotes the text as CSV does, if a reader could otherwise take it for something else.
void write_cell(FILE *file, const char *prefix, const char *text);
void write_lines(FILE *file, const Strings *lines);
void write_numbers(FILE *file, const double *values, size_t count, const char *separator);
// An integer, real or flag.
void write_scalar(FILE *file, const Result *result, const Field *field);
void write_element(FILE *file, const Result *result, const Field *field, size_t position);
