/* Regular expressions, in PCRE2's syntax.
 *
 * Such a query works in every call that takes one. Its matches are those of PCRE2's global loop
 * over the whole text. They may be empty, and one at the text's end lies in a range that ends with
 * DYNSA_END. Any call with one can fail with MEMORY, and with LIMIT if matching runs away.
 * docs/matching.md has the full rules.
 */
#ifndef DYNSA_REGEX_H
#define DYNSA_REGEX_H

#include "find.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The longest pattern, in bytes, and the deepest nesting of its parentheses. */
#define DYNSA_REGEX_LIMIT ((size_t)1 << 15)
#define DYNSA_NESTING_LIMIT 200

typedef struct {
    size_t offset; /* in the pattern */
    char message[120];
} dynsa_pattern_error;

/* This flag and the next two are for regular expressions alone. As in sed and Vim, there is no
 * empty match straight after another match, nor after a line break that ends the text. */
#define DYNSA_FEWER_EMPTY 0x400U
/* As DYNSA_ANY_NEWLINE, and a CRLF is one line break to classes too: [^,\n]+ stops before it, and
 * \s takes it whole. No match starts or ends inside one, unless the pattern has a \r of its own. */
#define DYNSA_WHOLE_BREAKS 0x800U
/* As in Go, Rust and CodeMirror, the search moves on by a character after an empty match, and there
 * is no empty match straight after another match. */
#define DYNSA_STEP_PAST_EMPTY 0x1000U

/* Makes a query, as dynsa_query_new does. The flags may be DYNSA_IGNORE_CASE, DYNSA_WHOLE_WORD,
 * DYNSA_ANY_NEWLINE and those above. `error` may be null. Errors: PATTERN, also for too deep a
 * nesting, and LIMIT, which both fill it in; MEMORY; ARGUMENT for another flag. */
DYNSA_API dynsa_status dynsa_query_new_regex(const dynsa_options *options, const void *pattern,
                                             size_t length, unsigned flags,
                                             dynsa_pattern_error *error, dynsa_query **out);

typedef enum {
    DYNSA_LINES_JOINED = 1, /* a match may span lines */
    DYNSA_LINES_APART       /* each line is matched alone, without its LF; \n is a PATTERN error */
} dynsa_lines;

/* As dynsa_query_new_regex, with the lines of grep and Vim: only LF ends one, and CR is a character
 * like any other. DYNSA_ANY_NEWLINE and DYNSA_WHOLE_BREAKS are ARGUMENT errors. */
DYNSA_API dynsa_status dynsa_query_new_line_regex(const dynsa_options *options, const void *pattern,
                                                  size_t length, unsigned flags, dynsa_lines lines,
                                                  dynsa_pattern_error *error, dynsa_query **out);

/* The calls below take plain queries too, which have only group 0: the whole match. */

/* As dynsa_text_replace_all, with $0, $1, ${1}, ${name} and $$ expanded. A group that took no part
 * is empty. PATTERN, before anything changes, for a group that the query lacks or any other $. */
DYNSA_API dynsa_status dynsa_text_substitute_all(dynsa_text *text, const dynsa_query *query,
                                                 size_t from, size_t to, const void *replacement,
                                                 size_t length, size_t *count);

/* Expands a replacement for one match. Writes as much as fits into your buffer, and sets `total` to
 * the whole length. NOT_FOUND if that is no match; PATTERN as above. Costs a find. */
DYNSA_API dynsa_status dynsa_text_expand(const dynsa_text *text, const dynsa_query *query,
                                         dynsa_match match, const void *replacement, size_t length,
                                         void *out, size_t capacity, size_t *total);

/* How the next two calls read a replacement. With no flag it is plain bytes. */
#define DYNSA_REPLACE_GROUPS 0x1000000U    /* $ is as above */
#define DYNSA_REPLACE_ESCAPES 0x2000000U   /* \n \t \r \\, groups \0 to \9, and \U \L \E \u \l */
#define DYNSA_REPLACE_KEEP_CASE 0x4000000U /* cat, Cat and CAT become dog, Dog and DOG */
#define DYNSA_REPLACE_CRLF 0x8000000U      /* the escape \n gives CR LF */
#define DYNSA_REPLACE_CR 0x10000000U       /* or else CR */

/* dynsa_text_substitute_all and dynsa_text_expand, with those flags. PATTERN also for a backslash
 * before another letter or at the end; ARGUMENT for an unknown flag. */
DYNSA_API dynsa_status dynsa_text_substitute_all_with(dynsa_text *text, const dynsa_query *query,
                                                      size_t from, size_t to,
                                                      const void *replacement, size_t length,
                                                      unsigned flags, size_t *count);
DYNSA_API dynsa_status dynsa_text_expand_with(const dynsa_text *text, const dynsa_query *query,
                                              dynsa_match match, const void *replacement,
                                              size_t length, unsigned flags, void *out,
                                              size_t capacity, size_t *total);

/* Writes a match's groups into your array by their numbers, and sets `total` to how many the query
 * has, with group 0. One that took no part has the offset DYNSA_END. NOT_FOUND if that is no match.
 */
DYNSA_API dynsa_status dynsa_text_groups(const dynsa_text *text, const dynsa_query *query,
                                         dynsa_match match, dynsa_match *out, size_t capacity,
                                         size_t *total);

/* How many groups a query has, with group 0. O(1). */
DYNSA_API size_t dynsa_query_group_count(const dynsa_query *query);

/* As dynsa_text_find, and at its cost, but writes all groups of each match in turn. `capacity` and
 * `found` count matches, so the array needs that many times dynsa_query_group_count entries. */
DYNSA_API dynsa_status dynsa_text_find_groups(const dynsa_text *text, const dynsa_query *query,
                                              size_t from, size_t to, dynsa_match *out,
                                              size_t capacity, size_t *found);

#ifdef __cplusplus
}
#endif

#endif
