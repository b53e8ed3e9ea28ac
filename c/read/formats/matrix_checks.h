// Doubts about a matrix in a plain table that can be judged only once it has been read.
#pragma once
#include "read/collect/matrix.h"

bool check_matrix(const Table *table, const Layout *layout);
