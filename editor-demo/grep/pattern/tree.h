/* A pattern in ripgrep's syntax, parsed. The flags that held at each place are worked into its
 * nodes, so (?i)a\b. is a sequence of a caseless literal, a word edge, and the class [^\n]. */
#ifndef DYNSA_GREP_PATTERN_TREE_H
#define DYNSA_GREP_PATTERN_TREE_H

#include "common/buffer.h"

/* The members of ripgrep's \w, in PCRE2's syntax: with Unicode, and without. */
#define WORD_MEMBERS "0-9A-Z_a-z\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}"
#define ASCII_WORD_MEMBERS "0-9A-Z_a-z"

#define NO_MAXIMUM UINT32_MAX

enum node_kind {
    LITERAL,
    CLASS,
    ASSERTION,
    SEQUENCE,
    ALTERNATION,
    REPETITION,
    CAPTURE,
    LOOKAROUND, /* ripgrep's own engine lacks these two */
    BACKREFERENCE
};

enum assertion {
    TEXT_START,
    TEXT_END,
    LINE_START,
    LINE_END,
    CRLF_LINE_START,
    CRLF_LINE_END,
    WORD_EDGE,
    NO_WORD_EDGE,
    WORD_START,
    WORD_END,
    NO_WORD_BEFORE,
    NO_WORD_AFTER
};

/* Nodes refer to each other by their indexes. Index 0 stands for none. */
struct node {
    enum node_kind kind;
    uint32_t child, sibling;
    uint32_t value;    /* a code point, an assertion, or the number of a group */
    uint32_t min, max; /* of a repetition */
    /* An offset in the tree's strings, or 0 for the empty one. A class has a pattern of PCRE2 that
     * matches one of its members, a capture its name, and a lookaround its opening. */
    uint32_t string;
    bool caseless, lazy;
    bool bytewise; /* a class matches a byte, taken as Latin-1; an assertion knows only ASCII words
                    */
    bool is_word;  /* a literal or class is known to match only ASCII word characters, or \w */
};

/* A zeroed struct is empty. */
struct tree {
    struct buffer nodes, strings;
    uint32_t root;
    uint32_t captures;
    bool has_literal, has_capital; /* for smart case */
};

/* What a part of a tree has, and can match. */
struct traits {
    bool may_be_empty;
    bool loops_on_empty; /* it repeats something that may be empty */
    bool has_bytes;      /* it has a class that matches bytes beyond ASCII */
    bool has_assertion, has_anchor, has_text_anchor;
    bool has_ascii_assertion, has_unicode_assertion; /* about words */
    bool needs_pcre2;                                /* it has a lookaround or a backreference */
};

static inline struct node *tree_node(const struct tree *tree, uint32_t index) {
    return (struct node *)(void *)tree->nodes.bytes + index;
}

static inline const char *tree_string(const struct tree *tree, uint32_t offset) {
    return buffer_string(&tree->strings) + offset;
}

static inline bool tree_failed(const struct tree *tree) {
    return tree->nodes.failed || tree->strings.failed;
}

/* These give the new index or offset; or 0 if memory runs out. Pointers to nodes become invalid. */
uint32_t tree_add(struct tree *tree, struct node node);
uint32_t tree_add_string(struct tree *tree, const char *bytes, size_t length);

/* The children of a node that is yet to be made. A zeroed struct has none. */
struct children {
    uint32_t first, last;
};

void tree_add_child(struct tree *tree, struct children *children, uint32_t child);

struct traits tree_traits(const struct tree *tree, uint32_t index);

/* Whether some literal in a part of a tree is an ASCII character, or with `classes`, whether a
 * literal or a class matches it. */
bool tree_can_match(const struct tree *tree, uint32_t index, char character, bool classes);

/* The number of the group that has a name or that number; or 0 if there is none. */
uint32_t tree_find_capture(const struct tree *tree, const char *name, size_t length);

void tree_free(struct tree *tree);

#endif
