// The options that cannot go together, and why.
#pragma once
#include "schema/settings.h"

// Refuses two choices that exclude each other, and an option that no part of the model would use.
bool check_combination(const Settings *settings, Error *error);

// As much of that as is certain before INPUT, which may carry settings, has been read.
bool check_combination_early(const Settings *settings, Error *error);

// All that those refuse, as Markdown. `make man` copies it into docs/models.md.
void print_refusals(void);
