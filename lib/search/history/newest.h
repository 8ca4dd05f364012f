/* Keeps the first few of a stream of past matches, in the caller's array: newest version first,
 * then by offset. Until it is sorted, the array is a heap with the last of them on top. */
#ifndef DYNSA_SEARCH_HISTORY_NEWEST_H
#define DYNSA_SEARCH_HISTORY_NEWEST_H

#include "base/base.h"

#include <dynsa/history.h>

struct newest {
    dynsa_past_match *out;
    size_t capacity;
    size_t count;   /* of the whole stream */
    size_t ignored; /* how many of the next matches to skip; the stream must then be in order */
};

INTERNAL void newest_add(struct newest *newest, dynsa_past_match match);

/* Sorts the array, and returns how many matches it has. */
INTERNAL size_t newest_sort(struct newest *newest);

#endif
