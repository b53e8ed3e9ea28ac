#pragma once
#include "read/collect/reader.h"

// FastANI and skani write percent identities in PHYLIP's triangle, with no diagonal to show that
// they are similarities. Refuses or warns when the data look like those and are not declared to be.
bool check_identities(Reader *reader);
