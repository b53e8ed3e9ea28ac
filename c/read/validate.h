// The last of reading, which goes over all pairs: so it can wait until ranks have their shares.
#pragma once
#include "read/collect/reader.h"

// Turns similarities and negatives as the options say, and checks the values.
bool validate_data(Reader *reader);
