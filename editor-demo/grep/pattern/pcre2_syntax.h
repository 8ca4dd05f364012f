/* Patterns that are PCRE2's own: those of -P, and any that ripgrep's syntax does not cover. */
#ifndef DYNSA_GREP_PATTERN_PCRE2_SYNTAX_H
#define DYNSA_GREP_PATTERN_PCRE2_SYNTAX_H

#include "grep/options/request.h"

/* Compiles a pattern for the request's lines. On failure it gives null, and sets the problem. */
dynsa_query *pcre2_syntax_compile(const struct request *request, const char *pattern, bool caseless,
                                  struct message *problem);

/* Compiles all of a request's patterns as one query, with its flags. */
dynsa_query *pcre2_syntax_compile_all(const struct request *request, struct message *problem);

#endif
