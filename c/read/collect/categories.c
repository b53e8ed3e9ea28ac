#include "read/collect/categories.h"

#include <stdio.h>
#include <string.h>

static void fold(char *text) {
  char *to = text;
  for (; *text; text++)
    if (!strchr(" ._", *text)) *to++ = (char)(*text >= 'A' && *text <= 'Z' ? *text | ' ' : *text);
  *to = 0;
}

static bool add_word(Categories *categories, int column, const char *word) {
  Reader *reader = categories->reader;
  char *key = categories->key;
  if (!strings_add(&reader->scratch, &categories->words, key, strlen(key))) return false;
  fold(key);
  int alike = categories->warned ? -1 : index_find(&categories->by_likeness, key);
  categories->warned |= alike >= 0;
  return strings_add(&reader->scratch, &categories->likenesses, key, strlen(key)) &&
         (alike < 0 ||
          warnings_add(reader->arena, &reader->data->warnings, "similar_categories",
                       "in column %d, '%s' and '%s' are two categories; if they are one, spell "
                       "them alike",
                       column + 1, excerpt(strchr(categories->words.items[alike], ':') + 1).text,
                       excerpt(word).text));
}

bool category_code(Categories *categories, int column, const char *word, double *code) {
  Arena *scratch = &categories->reader->scratch;
  size_t size = strlen(word) + sizeof "2147483647:";
  categories->by_word.strings = &categories->words;
  categories->by_likeness.strings = &categories->likenesses;
  if (!RESERVE(scratch, categories->key, size) || !index_update(scratch, &categories->by_word) ||
      !index_update(scratch, &categories->by_likeness))
    return false;
  snprintf(categories->key, size, "%d:%s", column, word);
  int place = index_find(&categories->by_word, categories->key);
  *code = place < 0 ? categories->words.count : place;
  return place >= 0 || add_word(categories, column, word);
}
