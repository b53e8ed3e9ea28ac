#pragma once
#include "read/formats/script.h"

bool read_text_data(Script *script);
bool read_text_result(Script *script);
