// The writers of each format. Failed writes are found when the file is closed.
#pragma once
#include "write/write.h"

void write_binary_result(FILE *file, const Result *result);
void write_binary_data(FILE *file, const Data *data, const Strings *settings, Error *error);
void write_text_result(FILE *file, const Result *result);
void write_text_data(FILE *file, const Data *data, const Strings *settings);
void write_json(FILE *file, const Result *result);

// Quotes the text as CSV does, if a reader could otherwise take it for something else.
void write_cell(FILE *file, const char *prefix, const char *text);
void write_lines(FILE *file, const Strings *lines);
void write_numbers(FILE *file, const double *values, size_t count, const char *separator);
// An integer, real or flag.
void write_scalar(FILE *file, const Result *result, const Field *field);
void write_element(FILE *file, const Result *result, const Field *field, size_t position);

// Whether a spreadsheet would run the text, once any apostrophes before it are gone.
bool is_formula(const char *text);
