/* --find: printing matches, with no terminal. */
#ifndef DYNSA_TERMINAL_LISTING_H
#define DYNSA_TERMINAL_LISTING_H

#include "terminal/edit/finder.h"
#include "terminal/file/document.h"

/* Prints line:column:text for each match, or only their number. Returns grep's exit status. */
int listing_print_matches(const dynsa_text *text, const char *pattern, unsigned flags,
                          bool count_only);

/* Flushes the output, reports any failure, and returns grep's exit status. */
int listing_end(dynsa_status status, size_t total, const char *pattern,
                const dynsa_pattern_error *error);

#endif
