/* A tree as a nondeterministic automaton, by Thompson's construction.
 *
 * Repetitions are built as in Rust's regex-automata. That decides which match wins where a loop can
 * run empty: (a*|b)* takes all of "ab", where a backtracking engine stops after the "a". */
#ifndef DYNSA_GREP_PATTERN_PROGRAM_H
#define DYNSA_GREP_PATTERN_PROGRAM_H

#include "grep/pattern/tree.h"

enum opcode {
    TAKE_BYTE,   /* the byte `a` */
    TAKE_FOLDED, /* a character that folds to `a` */
    TAKE_MEMBER, /* a character of the class `a`, or if `b` is set a byte */
    CHECK,       /* the assertion `a`; if `b` is set, with ASCII's words */
    SAVE,        /* the start of the group `a`, or if `b` is set its end */
    SPLIT,       /* go on at `a`, and with a lower priority at `b` */
    JUMP,        /* go on at `a` */
    ACCEPT
};

struct instruction {
    enum opcode opcode;
    uint32_t a, b;
};

struct class {
    const char *pattern; /* which the tree owns */
    bool caseless;
    dynsa_query *query;
    bool has_ascii[0x80];
};

/* A zeroed struct is empty. It starts at its first instruction. */
struct program {
    struct buffer instructions, classes;
    uint32_t word_class; /* for assertions */
};

/* Compiles a tree, which must have no lookaround or backreference, and must outlive the program.
 * Unless `joined` is set, no class has LF. Errors: MEMORY; LIMIT if it is too large. Free it either
 * way. */
dynsa_status program_compile(struct program *program, const struct tree *tree, bool joined);
void program_free(struct program *program);

static inline uint32_t program_length(const struct program *program) {
    return (uint32_t)(program->instructions.length / sizeof(struct instruction));
}

static inline struct instruction *program_instruction(const struct program *program, uint32_t at) {
    return (struct instruction *)(void *)program->instructions.bytes + at;
}

static inline const struct class *program_class(const struct program *program, uint32_t index) {
    return (const struct class *)(const void *)program->classes.bytes + index;
}

#endif
