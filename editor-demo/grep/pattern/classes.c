#include "common/characters.h"
#include "grep/pattern/parser.h"
#include "grep/pattern/properties.h"

#include <ctype.h>
#include <string.h>

/* POSIX's classes have only ASCII. Each string has the first and last character of some ranges. A
 * range that starts with NUL is written with \x01 there, and flagged. */
static const struct ascii_class {
    const char *name, *ranges;
    bool has_nul;
} ASCII_CLASSES[] = {{"alnum:]", "09AZaz", false},
                     {"alpha:]", "AZaz", false},
                     {"ascii:]", "\x01\x7F", true},
                     {"blank:]", "\t\t  ", false},
                     {"cntrl:]", "\x01\x1F\x7F\x7F", true},
                     {"digit:]", "09", false},
                     {"graph:]", "!~", false},
                     {"lower:]", "az", false},
                     {"print:]", " ~", false},
                     {"punct:]", "!/:@[`{~", false},
                     {"space:]", "\t\r  ", false},
                     {"upper:]", "AZ", false},
                     {"word:]", "09AZ__az", false},
                     {"xdigit:]", "09AFaf", false}};

/* Adds the part of a range that lies in an alphabet, in the other case. */
static void add_other_case(struct set *set, uint32_t first, uint32_t last, uint32_t alphabet) {
    enum { CASE_BIT = 0x20, LETTERS = 26 };
    const uint32_t from = (uint32_t)larger(first, alphabet);
    const uint32_t to = (uint32_t)smaller(last, alphabet + LETTERS - 1);
    if (from <= to)
        set_add_range(set, from ^ CASE_BIT, to ^ CASE_BIT);
}

/* With the flag u, PCRE2 adds the other cases. An LF that no class may match is left out here,
 * since the library would otherwise turn the class into a slower group. */
void classes_add_range(const struct parser *parser, struct set *set, uint32_t first,
                       uint32_t last) {
    if (!*parser->omitted || first > '\n' || last < '\n') {
        set_add_range(set, first, last);
    } else {
        if (first < '\n')
            set_add_range(set, first, '\n' - 1);
        if (last > '\n')
            set_add_range(set, '\n' + 1, last);
    }
    if (parser->flags & CASELESS && !(parser->flags & UNICODE)) {
        add_other_case(set, first, last, 'A');
        add_other_case(set, first, last, 'a');
    }
}

static void add_ranges(const struct parser *parser, struct set *set, const char *ranges) {
    for (; *ranges; ranges += 2)
        classes_add_range(parser, set, (uint8_t)ranges[0], (uint8_t)ranges[1]);
}

static bool read_ascii_class(struct parser *parser, struct set *out) {
    const char *start = parser->at;
    if (!tokens_take(parser, "[:"))
        return false;
    const bool negated = tokens_take(parser, "^");
    for (size_t i = 0; i < LENGTH_OF(ASCII_CLASSES); i++) {
        if (!tokens_take(parser, ASCII_CLASSES[i].name))
            continue;
        add_ranges(parser, out, ASCII_CLASSES[i].ranges);
        if (ASCII_CLASSES[i].has_nul)
            set_add_range(out, 0, 0);
        if (negated)
            set_negate(out);
        return true;
    }
    parser->at = start;
    return false;
}

/* PCRE2's \s has U+180E, which is no longer white space. */
static void set_perl_class(const struct parser *parser, char letter, struct set *out) {
    const char kind = (char)tolower(letter);
    const bool unicode = parser->flags & UNICODE;
    out->is_wide = unicode;
    if (unicode && (kind == 'd' || letter == 'S')) {
        buffer_print(&out->text, "\\%c%s", letter, letter == 'S' ? "\\x{180e}" : "");
        return;
    }
    if (kind == 'w')
        buffer_print(&out->text, "%s", unicode ? WORD_MEMBERS : ASCII_WORD_MEMBERS);
    else
        add_ranges(parser, out, kind == 'd' ? "09" : "\t\r  ");
    if (unicode && kind == 's')
        buffer_print(&out->text, "\\x{85}\\p{Z}");
    if (letter != kind)
        set_negate(out);
}

/* Reads on after \p or \P. */
static void read_property(struct parser *parser, bool negated, struct set *out) {
    tokens_skip_filler(parser);
    const bool is_braced = tokens_take(parser, "{");
    const char *name = parser->at;
    const size_t length = is_braced ? strcspn(name, "}") : strnlen(name, 1);
    parser->at += length;
    if (!(parser->flags & UNICODE) || (is_braced && !tokens_take(parser, "}")) ||
        !properties_find(name, length, negated, parser->flags & CASELESS, out))
        (void)tokens_fail(parser);
}

bool classes_read_escape(struct parser *parser, struct set *out) {
    if (parser->at[0] != '\\' || !parser->at[1] || !strchr("dDsSwWpP", parser->at[1]))
        return false;
    const char letter = parser->at[1];
    parser->at += 2;
    if (tolower(letter) == 'p')
        read_property(parser, letter == 'P', out);
    else
        set_perl_class(parser, letter, out);
    return true;
}

static uint32_t read_member(struct parser *parser) {
    const struct literal literal = tokens_read_literal(parser);
    if (!(parser->flags & UNICODE) && literal.code >= 0x80 && !literal.is_byte)
        return tokens_fail(parser);
    return literal.code;
}

/* Moves past a hyphen that joins the two ends of a range, if one comes next. */
static bool take_range_hyphen(struct parser *parser) {
    tokens_skip_filler(parser);
    const char *start = parser->at;
    if (!tokens_take(parser, "-"))
        return false;
    tokens_skip_filler(parser);
    if (*parser->at != ']' && *parser->at != '-')
        return true;
    parser->at = start;
    return false;
}

static void read_item(struct parser *parser, struct set *out) {
    if (read_ascii_class(parser, out))
        return;
    if (tokens_take(parser, "[")) {
        classes_read_bracketed(parser, out);
        return;
    }
    if (classes_read_escape(parser, out)) {
        if (take_range_hyphen(parser))
            (void)tokens_fail(parser);
        return;
    }
    const uint32_t first = read_member(parser);
    const uint32_t last = take_range_hyphen(parser) ? read_member(parser) : first;
    if (first > last)
        (void)tokens_fail(parser);
    classes_add_range(parser, out, first, last);
}

/* UNION if no operator comes next. */
static enum set_operation next_operator(const struct parser *parser) {
    if (!parser->at[0] || parser->at[1] != parser->at[0])
        return UNION;
    if (*parser->at == '&')
        return INTERSECTION;
    if (*parser->at == '-')
        return DIFFERENCE;
    return *parser->at == '~' ? SYMMETRIC_DIFFERENCE : UNION;
}

/* Adds items to a set, up to an operator or the closing bracket. */
static void read_union(struct parser *parser, struct set *set) {
    struct set others = {0}; /* what cannot join one class of PCRE2 */
    for (tokens_skip_filler(parser);
         !parser->failed && *parser->at != ']' && next_operator(parser) == UNION;
         tokens_skip_filler(parser)) {
        struct set item = {0};
        read_item(parser, &item);
        set_combine(item.form == MEMBERS ? set : &others, UNION, &item);
    }
    if (others.form != MEMBERS)
        set_combine(set, UNION, &others);
}

/* Hyphens at the start of a class stand for themselves, and so does a bracket. */
static void read_leading_members(struct parser *parser, struct set *out) {
    tokens_skip_filler(parser);
    parser->tree->has_literal |= *parser->at == ']' || *parser->at == '-';
    if (tokens_take(parser, "]")) {
        set_add_range(out, ']', ']');
        return;
    }
    for (; tokens_take(parser, "-"); tokens_skip_filler(parser))
        set_add_range(out, '-', '-');
}

void classes_read_bracketed(struct parser *parser, struct set *out) {
    if (++parser->depth > DEEPEST_NESTING)
        (void)tokens_fail(parser);
    tokens_skip_filler(parser);
    const bool negated = tokens_take(parser, "^");
    read_leading_members(parser, out);
    read_union(parser, out);
    while (!parser->failed && !tokens_take(parser, "]")) {
        const enum set_operation operation = next_operator(parser);
        struct set operand = {0};
        parser->at += 2;
        read_union(parser, &operand);
        set_combine(out, operation, &operand);
    }
    if (negated)
        set_negate(out);
    parser->depth--;
}

/* classes_add_range has left LF out of the members. The library leaves it out of the rest. */
static void omit_line_breaks(const struct parser *parser, struct set *set) {
    struct set breaks = {0};
    const bool may_have_cr = set->form != MEMBERS || strstr(buffer_string(&set->text), "\\x{") ||
                             strpbrk(buffer_string(&set->text), "pPDS");
    for (const char *at = parser->omitted; *at; at++)
        if (set->form == NON_MEMBERS || (*at == '\r' && may_have_cr))
            set_add_range(&breaks, (uint8_t)*at, (uint8_t)*at);
    if (breaks.text.length || breaks.text.failed)
        set_combine(set, DIFFERENCE, &breaks);
}

uint32_t classes_make_node(struct parser *parser, struct set *set) {
    const bool unicode = parser->flags & UNICODE;
    const bool is_word =
        set->form == MEMBERS && strcmp(buffer_string(&set->text), WORD_MEMBERS) == 0;
    struct buffer text = {0};
    if (!is_word)
        omit_line_breaks(parser, set);
    set_write(set, &text);
    const struct node node = {.kind = CLASS,
                              .string = tree_add_string(parser->tree, text.bytes, text.length),
                              .caseless = unicode && parser->flags & CASELESS,
                              .bytewise = !unicode && set->is_wide,
                              .is_word = is_word};
    const bool failed = text.failed;
    buffer_free(&text);
    buffer_free(&set->text);
    return failed ? tokens_fail(parser) : tree_add(parser->tree, node);
}
