/* Cutting a pattern that PCRE2 has accepted into lexemes, with the options that hold at each.
 *
 * It knows the syntax of PCRE2 up to 10.47. An escape, group or option that it does not know is
 * UNKNOWN, and nothing after that can be trusted. */
#ifndef DYNSA_PATTERN_REGEX_LEXER_H
#define DYNSA_PATTERN_REGEX_LEXER_H

#include "pattern/regex/engine.h"

enum lexeme_kind {
    PATTERN_END,
    CHARACTER,
    SET,        /* a class, a dot or an escape such as \d; PCRE2 is asked what it matches */
    LINE_BREAK, /* \R */
    NOTHING,    /* it consumes no character, and looks at one at most */
    LINE_END,
    BACKREFERENCE,
    CALL,     /* of a group */
    ANYTHING, /* some characters */
    GROUP,
    LOOKAHEAD,
    CONDITION, /* any other group that need not match: a conditional one, or a negative lookahead */
    LOOKBEHIND,
    BAR,
    GROUP_END,
    REPEAT,
    REFUSED, /* \G, \C or a verb, whose results would depend on the edges of a window */
    UNKNOWN
};

/* The options of a lexeme. */
enum {
    CASELESS = 1 << 0,           /* (?i) */
    DOT_ALL = 1 << 1,            /* (?s) */
    EXTENDED = 1 << 2,           /* (?x) */
    EXTENDED_MORE = 1 << 3,      /* (?xx) */
    CASELESS_RESTRICT = 1 << 4,  /* (?r) */
    ASCII_DIGITS = 1 << 5,       /* (?aD) */
    ASCII_SPACES = 1 << 6,       /* (?aS) */
    ASCII_WORDS = 1 << 7,        /* (?aW) */
    ASCII_POSIX = 1 << 8,        /* (?aP) */
    ASCII_POSIX_DIGITS = 1 << 9, /* (?aT) */
    BEHIND = 1 << 10             /* it is inside a lookbehind */
};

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
    bool loose_braces;        /* a{,2} and a{ 1, 2 } are repeats */
    bool quoting, in_comment; /* inside \Q...\E; the pattern ends inside a # comment */
    size_t depth;
    uint16_t options[DYNSA_NESTING_LIMIT + 8]; /* for each open group */
};

/* `version` is that of the PCRE2 which has accepted the pattern. */
static inline struct lexer lexer_of(const uint8_t *pattern, size_t length, bool caseless,
                                    unsigned version) {
    return (struct lexer){.pattern = pattern,
                          .length = length,
                          .loose_braces = version >= PCRE2_10_43,
                          .options = {caseless ? CASELESS : 0}};
}

INTERNAL struct lexeme lexer_next(struct lexer *lexer);

#endif
