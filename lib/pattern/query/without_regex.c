/* The calls that make a regular expression, for a build that leaves PCRE2 out. */
#include "base/base.h"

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
#endif
