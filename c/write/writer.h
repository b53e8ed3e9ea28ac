// The writers of each format. Failed writes are found when the file is closed.
#pragma once
#include <stdio.h>

#include "data/data.h"
#include "schema/result.h"

void write_binary_result(FILE *file, const Result *result);
void write_binary_data(FILE *file, const Data *data, const Strings *settings, Error *error);
void write_text_result(FILE *file, const Result *result);
void write_text_data(FILE *file, const Data *data, const Strings *settings);
void write_json(FILE *file, const Result *result);
void write_coordinates(FILE *file, const Result *result, const char *separator);
void write_ordination(FILE *file, const Result *result);
