// In a table of preferences, the numbers of the respondents must not pass for one more item.
#pragma once
#include "read/collect/reader.h"

// Asks about a first column that may be labels, and warns of any other. The table must still lie as
// in its file.
bool check_numbering(Reader *reader);
