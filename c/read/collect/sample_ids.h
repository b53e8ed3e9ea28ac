// PLINK and KING name a sample by its family, its individual and perhaps a sample ID.
#pragma once
#include "read/collect/reader.h"

// Writes the three, of which any may be empty, as one key into the growing `*key`.
bool sample_key(Arena *arena, char **key, const char *family, const char *individual,
                const char *sample);

// Turns keys into labels: the individual alone, or joined by _ to as few of the other two as tell
// all samples apart.
bool label_samples(Reader *reader, Strings *keys);
