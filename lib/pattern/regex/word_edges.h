/* DYNSA_WHOLE_WORD in PCRE2's syntax. */
#ifndef DYNSA_PATTERN_REGEX_WORD_EDGES_H
#define DYNSA_PATTERN_REGEX_WORD_EDGES_H

#include "buffer/unicode/word_rule.h"

/* A string in a block of `capacity` bytes. A zeroed struct with its `memory` set is empty. */
struct word_edges {
    struct memory *memory;
    char *string;
    size_t length, capacity;
    bool failed;
};

/* Writes an assertion that fails inside a word. */
INTERNAL void word_edges_write(struct word_edges *out, const dynsa_words *rule);

#endif
