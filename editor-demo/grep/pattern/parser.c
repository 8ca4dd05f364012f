#include "grep/pattern/parser.h"

#include <ctype.h>
#include <string.h>

static uint32_t add_node(struct parser *parser, struct node node) {
    const uint32_t index = parser->failed ? 0 : tree_add(parser->tree, node);
    return index ? index : tokens_fail(parser);
}

/* Makes a sequence or an alternation. If it has one child, that child stands for it. */
static uint32_t add_list(struct parser *parser, enum node_kind kind, struct children children) {
    if (children.first && children.first == children.last)
        return children.first;
    return add_node(parser, (struct node){.kind = kind, .child = children.first});
}

static uint32_t add_assertion(struct parser *parser, enum assertion assertion) {
    const bool is_ascii = assertion >= WORD_EDGE && !(parser->flags & UNICODE);
    return add_node(parser,
                    (struct node){.kind = ASSERTION, .value = assertion, .bytewise = is_ascii});
}

static uint32_t add_anchor(struct parser *parser, bool is_end) {
    if (!(parser->flags & MULTI_LINE))
        return add_assertion(parser, is_end ? TEXT_END : TEXT_START);
    if (parser->flags & CRLF)
        return add_assertion(parser, is_end ? CRLF_LINE_END : CRLF_LINE_START);
    return add_assertion(parser, is_end ? LINE_END : LINE_START);
}

static uint32_t add_dot(struct parser *parser) {
    struct set set = {0};
    if (!(parser->flags & DOT_ALL))
        classes_add_range(parser, &set, '\n', '\n');
    if (!(parser->flags & DOT_ALL) && parser->flags & CRLF)
        classes_add_range(parser, &set, '\r', '\r');
    set_negate(&set);
    return classes_make_node(parser, &set);
}

static uint32_t read_literal(struct parser *parser) {
    const struct literal literal = tokens_read_literal(parser);
    const bool is_ascii = literal.code < 0x80;
    const bool unicode = parser->flags & UNICODE;
    const bool caseless = parser->flags & CASELESS;
    if (is_ascii ? !unicode && caseless && isalpha((int)literal.code) : literal.is_byte) {
        struct set set = {0};
        classes_add_range(parser, &set, literal.code, literal.code);
        return classes_make_node(parser, &set);
    }
    return add_node(parser, (struct node){.kind = LITERAL,
                                          .value = literal.code,
                                          .caseless = caseless && unicode,
                                          .is_word = is_ascii && isalnum((int)literal.code)});
}

/* Reads an assertion such as \b. Gives 0 if none comes next. */
static uint32_t read_escaped_assertion(struct parser *parser) {
    /* A spelling comes before any shorter one that it starts with. */
    static const struct {
        const char *spelling;
        enum assertion assertion;
    } ESCAPES[] = {{"\\A", TEXT_START},
                   {"\\z", TEXT_END},
                   {"\\b{start}", WORD_START},
                   {"\\b{end}", WORD_END},
                   {"\\b{start-half}", NO_WORD_BEFORE},
                   {"\\b{end-half}", NO_WORD_AFTER},
                   {"\\b", WORD_EDGE},
                   {"\\B", NO_WORD_EDGE},
                   {"\\<", WORD_START},
                   {"\\>", WORD_END}};
    for (size_t i = 0; i < LENGTH_OF(ESCAPES); i++)
        if (tokens_take(parser, ESCAPES[i].spelling))
            return add_assertion(parser, ESCAPES[i].assertion);
    return 0;
}

/* With more than one digit, it is PCRE2's to say whether that is a backreference. */
static bool is_at_backreference(const struct parser *parser) {
    const char *at = parser->at;
    return at[0] == '\\' && at[1] >= '1' && at[1] <= '9' && !isdigit((uint8_t)at[2]);
}

static uint32_t read_backreference(struct parser *parser) {
    const uint32_t number = parser->earlier_captures + (uint32_t)(parser->at[1] - '0');
    parser->at += 2;
    return add_node(parser, (struct node){.kind = BACKREFERENCE,
                                          .value = number,
                                          .caseless = parser->flags & CASELESS});
}

static uint32_t read_alternation(struct parser *parser);

/* Reads up to and past the closing parenthesis, and then puts these flags in force. */
static uint32_t read_group_body(struct parser *parser, unsigned outer_flags) {
    if (++parser->depth > DEEPEST_NESTING)
        return tokens_fail(parser);
    const uint32_t body = read_alternation(parser);
    parser->depth--;
    parser->flags = outer_flags;
    return tokens_take(parser, ")") ? body : tokens_fail(parser);
}

static uint32_t read_capture(struct parser *parser, bool is_named) {
    struct node node = {.kind = CAPTURE, .value = ++parser->tree->captures};
    if (is_named) {
        const size_t length = strcspn(parser->at, "> ()");
        node.string = tree_add_string(parser->tree, parser->at, length);
        const bool starts_well = length && !isdigit((uint8_t)*parser->at);
        parser->at += length;
        if (!starts_well || !tokens_take(parser, ">"))
            return tokens_fail(parser);
    }
    node.child = read_group_body(parser, parser->flags);
    return add_node(parser, node);
}

/* Reads letters such as the i-u of (?i-u), and puts them in force. */
static void read_flags(struct parser *parser) {
    static const char LETTERS[] = "imsUxRu";
    bool clears = false;
    for (; *parser->at && *parser->at != ':' && *parser->at != ')'; parser->at++) {
        const char *letter = strchr(LETTERS, *parser->at);
        if (!letter && (*parser->at != '-' || clears)) {
            (void)tokens_fail(parser);
            return;
        }
        const unsigned flag = letter ? 1U << (letter - LETTERS) : 0;
        clears |= !letter;
        parser->flags = clears ? parser->flags & ~flag : parser->flags | flag;
    }
}

/* Reads on after a parenthesis. Gives 0 for one that only sets flags. */
static uint32_t read_group(struct parser *parser) {
    static const char *const LOOKAROUNDS[] = {"?=", "?!", "?<=", "?<!"};
    const unsigned outer_flags = parser->flags;
    tokens_skip_filler(parser);
    for (size_t i = 0; i < LENGTH_OF(LOOKAROUNDS); i++) {
        if (!tokens_take(parser, LOOKAROUNDS[i]))
            continue;
        struct node node = {.kind = LOOKAROUND};
        node.string = tree_add_string(parser->tree, LOOKAROUNDS[i], strlen(LOOKAROUNDS[i]));
        node.child = read_group_body(parser, outer_flags);
        return add_node(parser, node);
    }
    if (tokens_take(parser, "?P<") || tokens_take(parser, "?<"))
        return read_capture(parser, true);
    if (!tokens_take(parser, "?"))
        return read_capture(parser, false);
    read_flags(parser);
    if (tokens_take(parser, ":"))
        return read_group_body(parser, outer_flags);
    return tokens_take(parser, ")") ? 0 : tokens_fail(parser);
}

static uint32_t read_atom(struct parser *parser) {
    struct set set = {0};
    if (tokens_take(parser, "("))
        return read_group(parser);
    if (tokens_take(parser, "[")) {
        classes_read_bracketed(parser, &set);
        return classes_make_node(parser, &set);
    }
    if (classes_read_escape(parser, &set))
        return classes_make_node(parser, &set);
    if (tokens_take(parser, "."))
        return add_dot(parser);
    if (*parser->at == '^' || *parser->at == '$')
        return add_anchor(parser, *parser->at++ == '$');
    if (is_at_backreference(parser))
        return read_backreference(parser);
    if (strchr("*+?{", *parser->at))
        return tokens_fail(parser);
    const uint32_t assertion = read_escaped_assertion(parser);
    return assertion ? assertion : read_literal(parser);
}

/* Reads on after a brace. */
static void read_counts(struct parser *parser, struct node *node) {
    node->min = node->max = tokens_read_number(parser);
    if (tokens_take(parser, ",")) {
        tokens_skip_filler(parser);
        node->max = *parser->at == '}' ? NO_MAXIMUM : tokens_read_number(parser);
    }
    if (!tokens_take(parser, "}") || node->min > node->max)
        (void)tokens_fail(parser);
    tokens_skip_filler(parser);
}

/* Quantifiers may follow each other, so a*+ is (?:a*)+. */
static uint32_t read_quantifiers(struct parser *parser, uint32_t atom) {
    for (size_t depth = parser->depth;; depth++) {
        tokens_skip_filler(parser);
        const char sign = *parser->at;
        if (!sign || !strchr("*+?{", sign))
            return atom;
        if (depth >= DEEPEST_NESTING)
            return tokens_fail(parser);
        struct node node = {.kind = REPETITION,
                            .child = atom,
                            .min = sign == '+',
                            .max = sign == '?' ? 1 : NO_MAXIMUM};
        parser->at++;
        if (sign == '{')
            read_counts(parser, &node);
        node.lazy = tokens_take(parser, "?") != ((parser->flags & SWAPS_GREED) != 0);
        atom = add_node(parser, node);
    }
}

static uint32_t read_sequence(struct parser *parser) {
    struct children children = {0};
    for (tokens_skip_filler(parser); *parser->at && *parser->at != '|' && *parser->at != ')';
         tokens_skip_filler(parser)) {
        const uint32_t atom = read_atom(parser);
        if (atom)
            tree_add_child(parser->tree, &children, read_quantifiers(parser, atom));
    }
    return add_list(parser, SEQUENCE, children);
}

/* ripgrep takes a|\n for a class, and so drops the line break where it would otherwise refuse it.
 */
static void drop_lone_breaks(struct parser *parser, uint32_t alternative) {
    static const char NOTHING[] = "[^\\w\\W]";
    for (; alternative; alternative = tree_node(parser->tree, alternative)->sibling) {
        struct node *node = tree_node(parser->tree, alternative);
        if (node->kind != LITERAL || !node->value || node->value > '\r' ||
            !strchr(parser->omitted, (int)node->value))
            continue;
        node->kind = CLASS;
        node->string = tree_add_string(parser->tree, NOTHING, strlen(NOTHING));
    }
}

static uint32_t read_alternation(struct parser *parser) {
    struct children children = {0};
    do
        tree_add_child(parser->tree, &children, read_sequence(parser));
    while (tokens_take(parser, "|"));
    if (children.first != children.last)
        drop_lone_breaks(parser, children.first);
    return add_list(parser, ALTERNATION, children);
}

static uint32_t read_fixed(struct parser *parser) {
    struct children children = {0};
    while (*parser->at)
        tree_add_child(parser->tree, &children, read_literal(parser));
    return add_list(parser, SEQUENCE, children);
}

uint32_t parser_read(struct parser *parser) {
    parser->earlier_captures = parser->tree->captures;
    const uint32_t root = parser->is_fixed ? read_fixed(parser) : read_alternation(parser);
    return *parser->at || parser->failed || tree_failed(parser->tree) ? 0 : root;
}
