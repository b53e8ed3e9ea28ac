// The last step of reading. It goes over all pairs, so it waits until MPI ranks have their own.
#pragma once
#include "read/collect/reader.h"

// Turns similarities and negatives as the options say, and checks the values.
bool validate_data(Reader *reader);
