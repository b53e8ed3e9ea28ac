// Writing a result or a native data file.
#pragma once
#include <stdio.h>

#include "data/data.h"
#include "schema/result.h"

// The format that the settings name, or else the path's extension.
OutputFormat output_format(const Settings *settings, const char *path);

// Both leave an older file whole when they fail.
bool write_result(const char *path, OutputFormat format, const Result *result, Error *error);
bool write_data(const char *path, OutputFormat format, const Data *data, const Strings *settings,
                Error *error);
