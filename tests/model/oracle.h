/* Regular expressions the plain way: PCRE2 on the flat bytes, with no shortcuts. */
#ifndef DYNSA_MODEL_ORACLE_H
#define DYNSA_MODEL_ORACLE_H

#include "model/matching.h"

/* Of the flags, only DYNSA_IGNORE_CASE, DYNSA_FEWER_EMPTY and ONLY_LF count. */
struct matches oracle_matches(struct bytes text, struct bytes pattern, unsigned flags);

/* grammar.c: a pattern from all of PCRE2's syntax, whose characters are mostly from a text. */
struct bytes choose_regex(struct script *script, struct bytes text);

/* The script's own next bytes, up to a 0xFF. 0xFE stands for the next character of the text. */
struct bytes take_regex(struct script *script, struct bytes text);

/* Whether the PCRE2 that is running has the syntax of 10.47. */
bool oracle_knows_newer_syntax(void);

#endif
