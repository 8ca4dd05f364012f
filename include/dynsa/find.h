/* Queries, and finding them in a text.
 *
 * A text and a query define one set of matches, and every call shows a part of that set: all
 * occurrences that pass the flags; then, from the start of the text, each one that overlaps the
 * last one kept is dropped. An empty pattern has no matches. docs/matching.md has the full rules.
 *
 * Each call takes the cheaper of the index and a scan, so it costs at most O(n + p) for a text of
 * n bytes and a pattern of p. The costs below are those with the index caught up, at a
 * stride of 1. A sparser index reads the text at each candidate.
 */
#ifndef DYNSA_FIND_H
#define DYNSA_FIND_H

#include "text.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The longest pattern, in bytes: 256 MiB. */
#define DYNSA_PATTERN_LIMIT ((size_t)1 << 28)

/* As `to`: the end of the text. */
#define DYNSA_END SIZE_MAX

#define DYNSA_OVERLAPPING 0x01U    /* keep overlapping occurrences */
#define DYNSA_IGNORE_CASE 0x02U    /* simple case folding: sharp s is not "ss" */
#define DYNSA_FULL_FOLD 0x04U      /* full case folding: sharp s is "ss"; whole code points */
#define DYNSA_NORMALIZE 0x08U      /* canonical equivalence; matches cover whole clusters */
#define DYNSA_IGNORE_ACCENTS 0x10U /* as NORMALIZE, without U+0300 to U+036F on letters */
#define DYNSA_WHOLE_WORD 0x20U     /* no word character touches one at an end of the match */
#define DYNSA_ANY_NEWLINE 0x40U    /* a line break matches one whole LF, CRLF or CR */
#define DYNSA_LOOSE 0x80U          /* what looks alike; it overrules NORMALIZE and IGNORE_ACCENTS */
#define DYNSA_TURKIC 0x100U /* with a case flag, I pairs with dotless i, and dotted I with i */
#define DYNSA_UNSPACED_WORDS 0x200U /* with WHOLE_WORD: Han, Thai and the like need no spaces */

/* Forgives as many typing errors as suit the pattern: one from 4 characters on, two from 8, and
 * three from 16 to 256. The query is then approximate, and of the other flags only
 * DYNSA_IGNORE_CASE and DYNSA_WHOLE_WORD count. */
#define DYNSA_TYPOS 0x2000U

typedef struct dynsa_query dynsa_query;

/* In bytes of the text, also where folding changes a length. */
typedef struct {
    size_t offset, length;
} dynsa_match;

/* Makes a query, yours to free, from a copy of the pattern. It serves any number of texts and
 * threads. Errors: MEMORY; LIMIT; ARGUMENT for an unknown flag. O(length). */
DYNSA_API dynsa_status dynsa_query_new(const dynsa_options *options, const void *pattern,
                                       size_t length, unsigned flags, dynsa_query **out);

/* The most typing errors, and the most characters of a pattern that may have any. */
#define DYNSA_EDIT_LIMIT 3
#define DYNSA_APPROXIMATE_LIMIT 256

/* Makes a query that matches within `edits` typing errors: a code point that is inserted, dropped
 * or changed, or a swap of two neighbours. Of overlapping matches, one with the fewest errors is
 * kept. It takes DYNSA_IGNORE_CASE and DYNSA_WHOLE_WORD, and each call that takes it may give
 * MEMORY. Errors: MEMORY; LIMIT for too many characters; ARGUMENT unless there are more than twice
 * as many as `edits`. O(length). */
DYNSA_API dynsa_status dynsa_query_new_approximate(const dynsa_options *options,
                                                   const void *pattern, size_t length,
                                                   unsigned flags, unsigned edits,
                                                   dynsa_query **out);

/* Frees the query. O(1). */
DYNSA_API void dynsa_query_free(dynsa_query *query);

/* Takes a match, and returns false to stop. */
typedef bool dynsa_visitor(void *context, dynsa_match match);

/* Shows a visitor the matches that these bytes would have as a text, in their order, without making
 * one. Errors: MEMORY, LIMIT. O(length). */
DYNSA_API dynsa_status dynsa_query_scan(const dynsa_query *query, const void *bytes, size_t length,
                                        dynsa_visitor *visitor, void *context);

/* The calls below look at the matches that start in [from, to).
 * Errors: RANGE unless from <= to <= the length; MEMORY, only for patterns of over 128 bytes. */

/* Counts them. O(p + log n) for the whole text with a short pattern that is exact or ignores
 * case, and O(log n) more for each long chain of overlapping occurrences. Otherwise O(log n) more
 * for each occurrence in the text. */
DYNSA_API dynsa_status dynsa_text_count(const dynsa_text *text, const dynsa_query *query,
                                        size_t from, size_t to, size_t *count);

/* Writes the first of them, in text order, into your array. To go on, call again from one past the
 * last one's offset; but after an empty one, another may start at the same offset. O(p + log n),
 * and O(log n) for each occurrence in the text. */
DYNSA_API dynsa_status dynsa_text_find(const dynsa_text *text, const dynsa_query *query,
                                       size_t from, size_t to, dynsa_match *out, size_t capacity,
                                       size_t *found);

/* Gives the last of them, or NOT_FOUND. Costs about what finding the first does. */
DYNSA_API dynsa_status dynsa_text_find_last(const dynsa_text *text, const dynsa_query *query,
                                            size_t from, size_t to, dynsa_match *out);

/* Replaces them all by a copy of the bytes, as one undo step of its own: earlier edits are
 * committed first. With DYNSA_OVERLAPPING, a match that overlaps the last one replaced is skipped.
 * With no match nothing changes. `count` may be null.
 * Errors: RANGE, MEMORY, LIMIT. Costs a find, and O(log n) for each match. */
DYNSA_API dynsa_status dynsa_text_replace_all(dynsa_text *text, const dynsa_query *query,
                                              size_t from, size_t to, const void *bytes,
                                              size_t length, size_t *count);

#ifdef __cplusplus
}
#endif

#endif
