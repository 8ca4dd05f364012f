/* The second of a static library's two members: the calls that make a regular expression, with a
 * private copy of what they need. The compiler drops the rest. */
#define DYNSA_API static __attribute__((unused))
#define dynsa_query_new_regex own_new_regex
#define dynsa_query_new_line_regex own_new_line_regex
#include "dynsa.c" /* NOLINT(bugprone-suspicious-include) */
#undef dynsa_query_new_regex
#undef dynsa_query_new_line_regex

#pragma GCC diagnostic ignored "-Wmissing-prototypes"
#ifdef _WIN32
#define VISIBLE
#else
#define VISIBLE __attribute__((visibility("default")))
#endif

VISIBLE dynsa_status dynsa_query_new_regex(const dynsa_options *options, const void *pattern,
                                           size_t length, unsigned flags,
                                           dynsa_pattern_error *error, dynsa_query **out) {
    return own_new_regex(options, pattern, length, flags, error, out);
}

VISIBLE dynsa_status dynsa_query_new_line_regex(const dynsa_options *options, const void *pattern,
                                                size_t length, unsigned flags, dynsa_lines lines,
                                                dynsa_pattern_error *error, dynsa_query **out) {
    return own_new_line_regex(options, pattern, length, flags, lines, error, out);
}
