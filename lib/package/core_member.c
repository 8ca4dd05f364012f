/* The first of a static library's two members: all but regular expressions. A program that makes
 * none takes only this one, and so needs no PCRE2. */
#define REGEX_IS_APART
#include "dynsa.c" /* NOLINT(bugprone-suspicious-include) */
