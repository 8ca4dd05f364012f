/* Stand-ins for a build that leaves PCRE2 out. No regular expression can be made in it, so the
 * calls that run one are never reached. */
#include "pattern/query/regex.h"

#include <dynsa/regex.h>

#ifdef DYNSA_WITHOUT_REGEX
dynsa_status dynsa_query_new_regex(const dynsa_options *options, const void *pattern, size_t length,
                                   unsigned flags, dynsa_pattern_error *error, dynsa_query **out) {
    (void)options, (void)pattern, (void)length, (void)flags, (void)out;
    if (error)
        *error = (dynsa_pattern_error){0, "this build has no regular expressions"};
    return DYNSA_ERROR_PATTERN;
}

dynsa_status dynsa_query_new_line_regex(const dynsa_options *options, const void *pattern,
                                        size_t length, unsigned flags, dynsa_lines lines,
                                        dynsa_pattern_error *error, dynsa_query **out) {
    (void)lines;
    return dynsa_query_new_regex(options, pattern, length, flags, error, out);
}

struct regex_scratch *regex_open_scratch(uint32_t groups, struct memory *memory) {
    (void)groups, (void)memory;
    return NULL;
}

void regex_close_scratch(struct regex_scratch *scratch) {
    (void)scratch;
}

enum outcome regex_match(const struct regex *regex, struct regex_scratch *scratch,
                         struct attempt *attempt) {
    (void)regex, (void)scratch, (void)attempt;
    return NO_MATCH;
}

void regex_free_code(struct regex *regex) {
    (void)regex;
}
#endif
