// Brings subjects that were read from files of their own onto one list of objects.
#pragma once
#include "read/collect/reader.h"

// The subjects must be validated and stored. One that had no labels has none here either.
bool join_subjects(Reader *reader);
