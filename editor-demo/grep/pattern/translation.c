#include "grep/pattern/translation.h"

#include "grep/pattern/set.h"

#include <inttypes.h>

struct translation {
    const struct tree *tree;
    struct buffer *out;
    bool caseless; /* at the end of `out` */
    bool joined;
    bool keeps_captures; /* only PCRE2 can match the tree, so it also finds the groups */
};

/* Whether a word character is known to come just before a node, and just after it. */
struct neighbours {
    bool word_before, word_after;
};

static void put(const struct translation *translation, const char *string) {
    buffer_print(translation->out, "%s", string);
}

static void set_case(struct translation *translation, bool caseless) {
    if (translation->caseless != caseless)
        put(translation, caseless ? "(?i)" : "(?-i)");
    translation->caseless = caseless;
}

/* Whether each match of a node starts with a word character, or with `last`, ends with one. */
static bool has_word_at_edge(const struct tree *tree, uint32_t index, bool last) {
    const struct node *node = tree_node(tree, index);
    uint32_t child = node->child;
    if (!child || node->kind == LOOKAROUND || (node->kind == REPETITION && !node->min))
        return index && node->is_word;
    if (node->kind == ALTERNATION) {
        while (child && has_word_at_edge(tree, child, last))
            child = tree_node(tree, child)->sibling;
        return !child;
    }
    while (last && tree_node(tree, child)->sibling)
        child = tree_node(tree, child)->sibling;
    return has_word_at_edge(tree, child, last);
}

/* In these patterns, W stands for the members of \w. A positive lookahead is written as two
 * negative ones, since at the start it would turn off PCRE2's skipping. */
static const char *word_assertion(const struct node *node, struct neighbours neighbours) {
    const bool may_start = node->value == WORD_EDGE || node->value == WORD_START;
    const bool may_end = node->value == WORD_EDGE || node->value == WORD_END;
    if (may_start && neighbours.word_after && !node->bytewise)
        return "(?<![W])";
    if (may_end && neighbours.word_before && !node->bytewise)
        return "(?![W])";
    /* clang-format off */
    switch (node->value) {
    case WORD_EDGE:      return "(?:(?<![W])(?!(?![W]))|(?<=[W])(?![W]))";
    case WORD_START:     return "(?<![W])(?!(?![W]))";
    case WORD_END:       return "(?<=[W])(?![W])";
    case NO_WORD_BEFORE: return "(?<![W])";
    case NO_WORD_AFTER:  return "(?![W])";
    default:             return "(?:(?<=[W])(?!(?![W]))|(?<![W])(?![W]))";
    }
    /* clang-format on */
}

/* PCRE2's ^ does not match after an LF that ends the text. */
static const char *anchor(const struct translation *translation, enum assertion assertion) {
    /* clang-format off */
    switch (assertion) {
    case TEXT_START:      return "\\A";
    case TEXT_END:        return "\\z";
    case LINE_START:      return translation->joined ? "(?:^|(?<=\\n))" : "^";
    case LINE_END:        return "$";
    case CRLF_LINE_START: return translation->joined ? "(?:^|(?<=\\n)|(?<=\\r)(?!\\n))" : "(?:^|(?<=\\r)(?!$))";
    default:              return PCRE2_CRLF_LINE_END;
    }
    /* clang-format on */
}

static void put_assertion(struct translation *translation, const struct node *node,
                          struct neighbours neighbours) {
    if (node->value < WORD_EDGE) {
        put(translation, anchor(translation, (enum assertion)node->value));
        return;
    }
    if (node->bytewise)
        set_case(translation, false);
    for (const char *at = word_assertion(node, neighbours); *at; at++)
        if (*at == 'W')
            put(translation, node->bytewise ? ASCII_WORD_MEMBERS : WORD_MEMBERS);
        else
            buffer_add(translation->out, at, 1);
}

static void put_node(struct translation *translation, uint32_t index, struct neighbours neighbours);

static void put_alternatives(struct translation *translation, uint32_t index) {
    const struct node *node = tree_node(translation->tree, index);
    if (node->kind != ALTERNATION) {
        put_node(translation, index, (struct neighbours){false, false});
        return;
    }
    if (!node->child)
        put(translation, "(?!)");
    for (uint32_t at = node->child; at; at = tree_node(translation->tree, at)->sibling) {
        put(translation, at == node->child ? "" : "|");
        put_alternatives(translation, at);
    }
}

/* Puts a node and a closing parenthesis, at which PCRE2 restores its options. */
static void put_group_body(struct translation *translation, uint32_t index) {
    const bool caseless = translation->caseless;
    put_alternatives(translation, index);
    put(translation, ")");
    translation->caseless = caseless;
}

static void put_sequence(struct translation *translation, const struct node *node) {
    const struct tree *tree = translation->tree;
    for (uint32_t before = 0, at = node->child; at;
         before = at, at = tree_node(tree, at)->sibling) {
        struct neighbours neighbours = {false, false};
        if (tree_node(tree, at)->kind == ASSERTION)
            neighbours =
                (struct neighbours){has_word_at_edge(tree, before, true),
                                    has_word_at_edge(tree, tree_node(tree, at)->sibling, false)};
        put_node(translation, at, neighbours);
    }
}

static void put_repetition(struct translation *translation, const struct node *node) {
    const enum node_kind kind = tree_node(translation->tree, node->child)->kind;
    if (kind == LITERAL || kind == CLASS || kind == ALTERNATION ||
        (kind == CAPTURE && translation->keeps_captures)) {
        put_node(translation, node->child, (struct neighbours){false, false});
    } else {
        put(translation, "(?:");
        put_group_body(translation, node->child);
    }
    if (node->max == NO_MAXIMUM)
        buffer_print(translation->out, "{%" PRIu32 ",}", node->min);
    else
        buffer_print(translation->out, "{%" PRIu32 ",%" PRIu32 "}", node->min, node->max);
    put(translation, node->lazy ? "?" : "");
}

static void put_capture(struct translation *translation, const struct node *node) {
    if (!translation->keeps_captures) {
        put_node(translation, node->child, (struct neighbours){false, false});
        return;
    }
    if (node->string)
        buffer_print(translation->out, "(?<%s>", tree_string(translation->tree, node->string));
    else
        put(translation, "(");
    put_group_body(translation, node->child);
}

static void put_node(struct translation *translation, uint32_t index,
                     struct neighbours neighbours) {
    const struct node *node = tree_node(translation->tree, index);
    const char *string = tree_string(translation->tree, node->string);
    if (node->kind == LITERAL || node->kind == CLASS || node->kind == BACKREFERENCE)
        set_case(translation, node->caseless);
    /* clang-format off */
    switch (node->kind) {
    case LITERAL:       set_write_character(node->value, translation->out); break;
    case CLASS:         put(translation, string); break;
    case ASSERTION:     put_assertion(translation, node, neighbours); break;
    case SEQUENCE:      put_sequence(translation, node); break;
    case REPETITION:    put_repetition(translation, node); break;
    case CAPTURE:       put_capture(translation, node); break;
    case BACKREFERENCE: buffer_print(translation->out, "\\g{%" PRIu32 "}", node->value); break;
    case ALTERNATION:
        put(translation, "(?:");
        put_group_body(translation, index);
        break;
    case LOOKAROUND:
        buffer_print(translation->out, "(%s", string);
        put_group_body(translation, node->child);
        break;
    }
    /* clang-format on */
}

void translation_write(const struct tree *tree, bool caseless, bool joined, struct buffer *out) {
    struct translation translation = {tree, out, caseless, joined,
                                      tree_traits(tree, tree->root).needs_pcre2};
    put_alternatives(&translation, tree->root);
}
