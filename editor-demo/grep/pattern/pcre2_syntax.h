/* Where the syntax of ripgrep's own engine differs from PCRE2's. */
#ifndef DYNSA_GREP_PATTERN_PCRE2_SYNTAX_H
#define DYNSA_GREP_PATTERN_PCRE2_SYNTAX_H

#include "grep/options/request.h"

/* The end of a line with --crlf: before a CR, or before an LF that follows none. */
#define CRLF_LINE_END "(?:(?=\\r)|(?<!\\r)$)"

/* Appends a pattern in PCRE2's syntax. It rewrites the spellings that only ripgrep has, and what
 * --crlf changes. It warns of those that PCRE2 takes for something else. */
void syntax_translate(const struct request *request, const char *pattern, struct buffer *out);

#endif
