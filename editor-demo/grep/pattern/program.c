#include "grep/pattern/program.h"

#include "grep/pattern/members.h"

#include <string.h>
#include <utf8proc.h>

/* Nodes that are compiled, each copy in a counted repetition too. */
enum { MOST_NODES = 1 << 21 };

struct compiler {
    struct program *program;
    const struct tree *tree;
    bool joined;
    size_t nodes;
    dynsa_status status;
};

static uint32_t emit(struct compiler *compiler, enum opcode opcode, uint32_t a, uint32_t b) {
    struct program *program = compiler->program;
    const uint32_t at = program_length(program);
    buffer_add(&program->instructions, &(struct instruction){opcode, a, b},
               sizeof(struct instruction));
    if (program->instructions.failed)
        compiler->status = DYNSA_ERROR_MEMORY;
    return at;
}

static bool note_member(void *has_ascii, dynsa_match match) {
    ((bool *)has_ascii)[match.offset] = true;
    return true;
}

static uint32_t class_index(struct compiler *compiler, const char *pattern, bool caseless) {
    struct program *program = compiler->program;
    const uint32_t count = (uint32_t)(program->classes.length / sizeof(struct class));
    for (uint32_t i = 0; i < count; i++)
        if (program_class(program, i)->caseless == caseless &&
            strcmp(program_class(program, i)->pattern, pattern) == 0)
            return i;
    struct class class = {pattern, caseless, members_compile(pattern, caseless), {false}};
    char ascii[sizeof class.has_ascii];
    for (size_t i = 0; i < sizeof ascii; i++)
        ascii[i] = (char)i;
    if (!class.query) {
        compiler->status = DYNSA_ERROR_LIMIT;
        return 0;
    }
    const dynsa_status status =
        dynsa_query_scan(class.query, ascii, sizeof ascii, note_member, class.has_ascii);
    class.has_ascii['\n'] &= compiler->joined;
    buffer_add(&program->classes, &class, sizeof class);
    if (program->classes.failed)
        dynsa_query_free(class.query);
    if (program->classes.failed || status != DYNSA_OK)
        compiler->status = DYNSA_ERROR_MEMORY;
    return count;
}

static void compile_literal(struct compiler *compiler, const struct node *node) {
    if (node->caseless) {
        (void)emit(compiler, TAKE_FOLDED, members_fold(node->value), 0);
        return;
    }
    utf8proc_uint8_t bytes[4];
    const utf8proc_ssize_t length = utf8proc_encode_char((utf8proc_int32_t)node->value, bytes);
    for (utf8proc_ssize_t i = 0; i < length; i++)
        (void)emit(compiler, TAKE_BYTE, bytes[i], 0);
}

/* Splits and jumps whose target is not known yet form a list. Each has, in place of that target,
 * the place of the one before it. */
#define NO_EXIT UINT32_MAX

/* Makes the listed instructions lead to the next one that is emitted. A lazy split prefers that. */
static void patch_exits(struct compiler *compiler, uint32_t exits, bool lazy) {
    const uint32_t target = program_length(compiler->program);
    while (exits != NO_EXIT && compiler->status == DYNSA_OK) {
        struct instruction *exit = program_instruction(compiler->program, exits);
        exits = exit->b;
        if (lazy || exit->opcode == JUMP)
            *exit = (struct instruction){exit->opcode, target, exit->a};
        else
            exit->b = target;
    }
}

/* A split between the next instruction and an exit. Gives the longer list. */
static uint32_t emit_choice(struct compiler *compiler, uint32_t exits) {
    return emit(compiler, SPLIT, program_length(compiler->program) + 1, exits);
}

static void compile_node(struct compiler *compiler, uint32_t index);

static void compile_alternation(struct compiler *compiler, const struct node *node) {
    uint32_t exits = NO_EXIT;
    if (!node->child)
        (void)emit(compiler, TAKE_BYTE, UINT32_MAX, 0);
    for (uint32_t at = node->child, next = 0; at; at = next) {
        next = tree_node(compiler->tree, at)->sibling;
        const uint32_t choice = next ? emit_choice(compiler, NO_EXIT) : NO_EXIT;
        compile_node(compiler, at);
        if (next)
            exits = emit(compiler, JUMP, 0, exits);
        patch_exits(compiler, choice, false);
    }
    patch_exits(compiler, exits, false);
}

/* x{2,4} is xx(?:x(?:x)?)?, and x{2,} is xx+. x* is (?:x+)? if x may be empty. */
static void compile_repetition(struct compiler *compiler, const struct node *node) {
    const bool loops = node->max == NO_MAXIMUM;
    const uint32_t copies = loops ? (uint32_t)larger(node->min, 1) : node->max;
    uint32_t exits = NO_EXIT;
    uint32_t last_copy = 0;
    for (uint32_t i = 0; i < copies && compiler->status == DYNSA_OK; i++) {
        if (i >= node->min)
            exits = emit_choice(compiler, exits);
        last_copy = program_length(compiler->program);
        compile_node(compiler, node->child);
    }
    if (loops && !node->min && !tree_traits(compiler->tree, node->child).may_be_empty)
        (void)emit(compiler, JUMP, exits, 0);
    else if (loops)
        exits = emit(compiler, SPLIT, last_copy, exits);
    patch_exits(compiler, exits, node->lazy);
}

static void compile_node(struct compiler *compiler, uint32_t index) {
    const struct node *node = tree_node(compiler->tree, index);
    if (++compiler->nodes > MOST_NODES)
        compiler->status = DYNSA_ERROR_LIMIT;
    if (compiler->status != DYNSA_OK)
        return;
    switch (node->kind) {
    case LITERAL:
        compile_literal(compiler, node);
        break;
    case CLASS:
        (void)emit(compiler, TAKE_MEMBER,
                   class_index(compiler, tree_string(compiler->tree, node->string), node->caseless),
                   node->bytewise);
        break;
    case ASSERTION:
        if (node->value >= WORD_EDGE)
            compiler->program->word_class = class_index(compiler, "[" WORD_MEMBERS "]", false);
        (void)emit(compiler, CHECK, node->value, node->bytewise);
        break;
    case ALTERNATION:
        compile_alternation(compiler, node);
        break;
    case REPETITION:
        compile_repetition(compiler, node);
        break;
    case CAPTURE:
        (void)emit(compiler, SAVE, node->value, false);
        compile_node(compiler, node->child);
        (void)emit(compiler, SAVE, node->value, true);
        break;
    default:
        for (uint32_t at = node->child; at; at = tree_node(compiler->tree, at)->sibling)
            compile_node(compiler, at);
    }
}

dynsa_status program_compile(struct program *program, const struct tree *tree, bool joined) {
    struct compiler compiler = {program, tree, joined, 0, DYNSA_OK};
    compile_node(&compiler, tree->root);
    (void)emit(&compiler, ACCEPT, 0, 0);
    return compiler.status;
}

void program_free(struct program *program) {
    for (uint32_t i = 0; i < program->classes.length / sizeof(struct class); i++)
        dynsa_query_free(program_class(program, i)->query);
    buffer_free(&program->classes);
    buffer_free(&program->instructions);
}
