/* Spellings: the characters with which a text can write the tokens of a query. With
 * DYNSA_IGNORE_CASE, the token k has the spellings K, k and the Kelvin sign. This is the inverse of
 * buffer/unicode/units.h, a character at a time. A list may have more than what matches, but never
 * less. */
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

/* How a spelling fits the query's tokens from some index on. */
struct fit {
    uint32_t tokens; /* how many of them it accounts for */
    enum {
        MISFIT,
        WHOLE,      /* the text continues with the next token, or with ignorable characters */
        NEEDS_MARKS /* it continues with combining marks, in any order, which include some of these
                       tokens */
    } kind;
};

/* The latest version of Unicode that the tables are known to cover, as unicode_version gives it. */
INTERNAL unsigned long spellings_version(void);

/* Whether the lists for a query have all that matches. O(1), unless the Unicode that is running is
 * later than the tables. Then it looks at each code point that was unassigned: some 40,000. */
INTERNAL bool spellings_are_complete(const dynsa_query *query);

/* Lists the characters that may begin the token at an index, in byte order. Returns how many. */
INTERNAL size_t spellings_list(const dynsa_query *query, uint32_t index, struct spelling *out);

/* The characters that DYNSA_LOOSE can ignore, numbered in byte order. Past the last, the length is
 * 0. */
INTERNAL struct spelling spelling_of_ignorable(size_t number);

/* Lists the characters that have the same simple folding as this one. */
INTERNAL size_t spellings_of_cases(uint32_t code, struct spelling *out);

INTERNAL struct fit spelling_fit(const dynsa_query *query, uint32_t index,
                                 const struct spelling *spelling);

/* All the ways to write one symbol of a simple query, in byte order: a byte of an exact pattern, or
 * a character in each of its cases. */
enum { MOST_CASES = 4 };
struct cases {
    uint32_t count;
    struct spelling at[MOST_CASES];
};

/* Lists the cases of the symbol at an index. False if one character can spell that symbol and the
 * next together, as with full folding. */
INTERNAL bool spellings_of_symbol(const dynsa_query *query, uint32_t index, struct cases *out);

INTERNAL void spellings_make_filter(const dynsa_query *query, struct filter *filter);

#endif
