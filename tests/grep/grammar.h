/* Random patterns in the syntax of ripgrep's own engine, and texts for them. */
#ifndef DYNSA_TESTS_GREP_GRAMMAR_H
#define DYNSA_TESTS_GREP_GRAMMAR_H

#include "suite.h"

/* A string that is being made. A zeroed struct is empty. */
struct phrase {
    char text[4096];
    size_t length;
};

/* What does not fit is left out. */
void phrase_add(struct phrase *phrase, const char *string);

/* Adds one of some words, which a backtick separates. */
void phrase_add_any(struct phrase *phrase, const char *words, uint64_t *state);

/* ripgrep accepts most of these. */
void grammar_add_pattern(struct phrase *phrase, uint64_t *state);

/* Some lines in several scripts. With `is_broken`, they have bytes that are not UTF-8. */
void grammar_add_text(struct phrase *phrase, bool is_broken, uint64_t *state);

#endif
