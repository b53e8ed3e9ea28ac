// The Python package takes its version from here too.
#pragma once

#define SMACOFSS_VERSION "1.0.0"

enum { FORMAT_VERSION = 1 }; // of data, result and checkpoint files
