/* Writing a tree in PCRE2's syntax. */
#ifndef DYNSA_GREP_PATTERN_TRANSLATION_H
#define DYNSA_GREP_PATTERN_TRANSLATION_H

#include "grep/pattern/tree.h"

/* The end of a line with --crlf: before a CR, or before an LF that follows none. */
#define PCRE2_CRLF_LINE_END "(?:(?=\\r)|(?<!\\r)$)"

/* Appends a pattern that matches wherever the tree does, if that has no class of bytes, and the
 * text is valid UTF-8 or the tree asserts nothing about words. It is for a query that ignores case
 * if `caseless` is set, and whose matches may span lines if `joined` is. */
void translation_write(const struct tree *tree, bool caseless, bool joined, struct buffer *out);

#endif
