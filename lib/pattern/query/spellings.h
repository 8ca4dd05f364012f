/* The ways in which a text can write the tokens of a query: the inverse of units.h, a character at
 * a time. They may take in more than what matches, but never less. */
#ifndef DYNSA_PATTERN_QUERY_SPELLINGS_H
#define DYNSA_PATTERN_QUERY_SPELLINGS_H

#include "pattern/query/query.h"

enum {
    MOST_SPELLINGS = 192,
    /* The accents, U+0300 to U+036F, begin with these two bytes. */
    FIRST_ACCENT_LEAD = 0xCC,
    LAST_ACCENT_LEAD = 0xCD
};

struct spelling {
    uint8_t bytes[4];
    uint32_t length;
};

/* How a spelling stands to the tokens from some index on. */
struct fit {
    uint32_t tokens; /* how many of them it writes */
    enum {
        MISFIT,
        WHOLE,      /* the text goes on with the next token, or with characters that vanish */
        NEEDS_MARKS /* it goes on with marks, in any order, that some of these tokens are among */
    } kind;
};

/* False if the tables were made for another version of Unicode than the one that is running. */
bool spellings_known(void);

/* Lists, in byte order, what may begin the token at an index. Returns how many. */
size_t spellings_list(const dynsa_query *query, uint32_t index, struct spelling *out);

/* The characters that may vanish with DYNSA_LOOSE, in byte order. Past the last, the length is 0.
 */
struct spelling spelling_of_ignorable(size_t number);

/* Lists the characters whose simple folding is that of one. */
size_t spellings_of_cases(uint32_t code, struct spelling *out);

struct fit spelling_fit(const dynsa_query *query, uint32_t index, const struct spelling *spelling);

void spellings_make_filter(const dynsa_query *query, struct filter *filter);

#endif
