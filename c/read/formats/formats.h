#pragma once
#include "read/collect/reader.h"

// Reads the open source as the first format that claims it.
bool read_by_content(Reader *reader);
