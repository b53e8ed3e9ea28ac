// Files of floating-point numbers with no header, which say nothing of their layout.
#pragma once
#include "read/text/source.h"

// 64 or 32 if the source starts like such a file, and else 0. Takes nothing from it.
int raw_float_bits(Source *source);
