/* A replacement, in which $ may name groups and a backslash may start an escape. */
#ifndef DYNSA_SEARCH_REPLACE_TEMPLATE_H
#define DYNSA_SEARCH_REPLACE_TEMPLATE_H

#include "pattern/matcher/matcher.h"

#include <dynsa/regex.h>

enum {
    TEMPLATE_FLAGS = DYNSA_REPLACE_GROUPS | DYNSA_REPLACE_ESCAPES | DYNSA_REPLACE_KEEP_CASE |
                     DYNSA_REPLACE_CR | DYNSA_REPLACE_CRLF
};

struct template {
    const uint8_t *bytes;
    size_t length;
    const struct regex *regex; /* null for a plain query */
    unsigned flags;
};

/* Whether a template expands to its own bytes for every match. */
INTERNAL bool template_is_literal(struct template template);

/* Whether each $ and escape is well formed, and names a group that exists. */
INTERNAL bool template_is_valid(struct template template);

/* Expands a valid template, as far as there is room, and returns the whole length or SIZE_MAX.
 * `matcher` is null for a plain query. */
INTERNAL size_t template_expand(struct template template, struct reader *reader,
                                const struct matcher *matcher, dynsa_match match, uint8_t *out,
                                size_t capacity);

#endif
