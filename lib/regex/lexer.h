/* Cutting a pattern that PCRE2 has accepted into lexemes, with the options that hold at each. */
#ifndef DYNSA_REGEX_LEXER_H
#define DYNSA_REGEX_LEXER_H

#include "base/compiler.h"

#include <dynsa/regex.h>

enum lexeme_kind {
    PATTERN_END,
    CHARACTER,
    SET,        /* one character of many, as PCRE2 reads its source */
    LINE_BREAK, /* \R */
    NOTHING,    /* it takes no character, and looks at one at most */
    LINE_END,
    ECHO,     /* a backreference */
    CALL,     /* of a group */
    ANYTHING, /* some characters */
    GROUP,
    LOOKAHEAD,
    CONDITION, /* any other group that need not match: a conditional one, or a negative lookahead */
    LOOKBEHIND,
    BAR,
    GROUP_END,
    REPEAT,
    UNSURE, /* versions of PCRE2 read it differently */
    REFUSED
};

enum { CASELESS = 1, DOT_ALL = 2, EXTENDED = 4, EXTENDED_MORE = 8, BEHIND = 16 };

struct lexeme {
    enum lexeme_kind kind;
    size_t from, to;
    unsigned options;
    uint32_t code;     /* of a character */
    uint32_t min, max; /* of a repeat */
};

struct lexer {
    const uint8_t *pattern;
    size_t length, at;
    bool quoting, in_comment; /* the latter only at the end */
    size_t depth;
    uint8_t options[DYNSA_NESTING_LIMIT + 8]; /* for each open group */
};

static inline struct lexer lexer_of(const uint8_t *pattern, size_t length, bool caseless) {
    return (struct lexer){
        .pattern = pattern, .length = length, .options = {caseless ? CASELESS : 0}};
}

struct lexeme lexer_next(struct lexer *lexer);

#endif
