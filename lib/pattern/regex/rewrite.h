/* Writing a query's flags and its rules for lines into its pattern. */
#ifndef DYNSA_PATTERN_REGEX_REWRITE_H
#define DYNSA_PATTERN_REGEX_REWRITE_H

#include "pattern/regex/engine.h"

struct rewritten_pattern {
    struct memory *memory;
    uint8_t *bytes;
    size_t length, capacity;
    bool failed;
    struct {
        size_t from, length;
    } own; /* the part that stands for the caller's pattern */
    size_t lookbehinds;
    bool calls, resets_start;
    bool lookbehind_varies; /* some lookbehind may have more than one length */
    bool checks_word_start; /* as in struct regex */
    bool whole_breaks; /* DYNSA_WHOLE_BREAKS is in force; the caller must skip starts inside a CRLF
                        */
    struct shortcuts shortcuts;
    const dynsa_words *words;
    bool only_lf, apart; /* as for dynsa_query_new_line_regex */
};

/* Fills in a struct in which `memory`, `words`, `only_lf` and `apart` are set. PCRE2 has accepted
 * the pattern. Errors: PATTERN, MEMORY. */
INTERNAL dynsa_status rewrite_pattern(struct rewritten_pattern *rewritten,
                                      struct source_text pattern, unsigned flags,
                                      dynsa_pattern_error *error);

/* Appends bytes, or sets `failed`. */
INTERNAL void rewrite_put(struct rewritten_pattern *rewritten, const void *bytes, size_t length);

/* Fills in the error, and gives DYNSA_ERROR_PATTERN. */
INTERNAL dynsa_status rewrite_refuse(dynsa_pattern_error *error, size_t offset,
                                     const char *message);

#endif
