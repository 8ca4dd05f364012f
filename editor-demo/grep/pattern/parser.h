/* Reading ripgrep's syntax, which is that of Rust's regex crate, with lookaround and
 * backreferences.
 *
 * parser.c reads the structure, classes.c the classes, and tokens.c characters and escapes. */
#ifndef DYNSA_GREP_PATTERN_PARSER_H
#define DYNSA_GREP_PATTERN_PARSER_H

#include "grep/pattern/set.h"
#include "grep/pattern/tree.h"

/* The flags of (?imsUxRu), in that order. */
enum {
    CASELESS = 1 << 0,
    MULTI_LINE = 1 << 1,
    DOT_ALL = 1 << 2,
    SWAPS_GREED = 1 << 3,
    VERBOSE = 1 << 4,
    CRLF = 1 << 5,
    UNICODE = 1 << 6
};

/* ripgrep's limit on nesting. It bounds each recursion over a tree. */
enum { DEEPEST_NESTING = 250 };

struct parser {
    struct tree *tree;
    const char *at;
    unsigned flags;
    bool is_fixed;       /* each character stands for itself */
    const char *omitted; /* the bytes of line breaks, which no class matches; or an empty string */
    size_t depth;
    uint32_t earlier_captures; /* those of other patterns, which a backreference does not count */
    bool failed;               /* the pattern is not in this syntax, or memory ran out */
};

/* parser.c: reads the whole string at `at` into the tree, and gives its node; or 0. */
uint32_t parser_read(struct parser *parser);

/* classes.c */

/* Reads on after a [, into an empty set. */
void classes_read_bracketed(struct parser *parser, struct set *out);

/* Reads \d, \p{Greek} or the like into an empty set. False if something else comes next. */
bool classes_read_escape(struct parser *parser, struct set *out);

/* Adds the characters of a range, with what the flags make equal to them. */
void classes_add_range(const struct parser *parser, struct set *set, uint32_t first, uint32_t last);

/* Makes a node of a set, and frees that. */
uint32_t classes_make_node(struct parser *parser, struct set *set);

/* tokens.c */

/* Notes a failure, and gives 0. */
uint32_t tokens_fail(struct parser *parser);

/* Moves past a string, if it comes next. */
bool tokens_take(struct parser *parser, const char *string);

/* With the flag x, moves past white space and comments. */
void tokens_skip_filler(struct parser *parser);

struct literal {
    uint32_t code;
    bool is_byte; /* it was written as \xFF or the like, without the flag u */
};

/* Reads a character, or an escape for one. */
struct literal tokens_read_literal(struct parser *parser);

/* Reads a decimal number, and the white space around it. */
uint32_t tokens_read_number(struct parser *parser);

#endif
