// The tokens of JSON. Each `take` goes past what it names, or returns false.
#pragma once
#include "read/collect/reader.h"

typedef struct {
  Reader *reader;
  char *at;
  char *token; // the last string or bare word
} Parser;

// Holds the rest of the file.
bool parser_open(Parser *parser, Reader *reader);

bool take(Parser *parser, char mark);
bool take_string(Parser *parser);
bool take_scalar(Parser *parser);

// Call it before each item of a list or object that has been opened.
bool more_items(Parser *parser, size_t done, char close);
