#pragma once
#include "read/collect/reader.h"

// Gives the data the labels of --labels, or those beside the file if it has none.
bool find_labels(Reader *reader, int nobj);
