#include "grep/pattern/pattern.h"

#include "grep/pattern/parser.h"
#include "grep/pattern/pcre2_syntax.h"
#include "grep/pattern/program.h"
#include "grep/pattern/translation.h"

#include <string.h>

static unsigned flags_of(const struct request *request, bool caseless) {
    return MULTI_LINE | (request->bytewise ? 0U : UNICODE) | (caseless ? CASELESS : 0U) |
           (request->crlf ? CRLF : 0U) | (request->multiline && request->dot_all ? DOT_ALL : 0U);
}

/* Adds the assertion that -w or -x puts before the patterns, or after them. */
static void add_boundary(struct tree *tree, const struct request *request, bool is_end,
                         struct children *children) {
    struct node node = {.kind = ASSERTION};
    if (request->boundary == WHOLE_WORDS) {
        node.value = is_end ? NO_WORD_AFTER : NO_WORD_BEFORE;
        node.bytewise = request->bytewise;
    } else if (request->crlf) {
        node.value = is_end ? CRLF_LINE_END : CRLF_LINE_START;
    } else {
        node.value = is_end ? LINE_END : LINE_START;
    }
    tree_add_child(tree, children, tree_add(tree, node));
}

/* Makes one tree of all patterns. False if one is not in ripgrep's syntax. */
static bool parse(struct tree *tree, const struct request *request, bool caseless) {
    struct children alternatives = {0};
    struct children bounded = {0};
    tree_free(tree);
    for (size_t i = 0; i < strings_count(&request->patterns); i++) {
        struct parser parser = {.tree = tree,
                                .at = strings_at(&request->patterns, i),
                                .flags = flags_of(request, caseless),
                                .is_fixed = request->fixed,
                                .omitted = request->multiline ? "" : request_line_break(request)};
        const uint32_t root = parser_read(&parser);
        if (!root)
            return false;
        tree_add_child(tree, &alternatives, root);
    }
    tree->root = alternatives.first;
    if (strings_count(&request->patterns) != 1)
        tree->root =
            tree_add(tree, (struct node){.kind = ALTERNATION, .child = alternatives.first});
    if (request->boundary != ANYWHERE) {
        add_boundary(tree, request, false, &bounded);
        tree_add_child(tree, &bounded, tree->root);
        add_boundary(tree, request, true, &bounded);
        tree->root = tree_add(tree, (struct node){.kind = SEQUENCE, .child = bounded.first});
    }
    return !tree_failed(tree);
}

static bool has_literal(const struct tree *tree, char character) {
    return tree_can_match(tree, tree->root, character, false);
}

/* Refuses what could never match. */
static bool check_literals(const struct tree *tree, const struct request *request,
                           struct message *problem) {
    if (!request->multiline &&
        (has_literal(tree, '\n') || (request->crlf && has_literal(tree, '\r'))))
        return message_set(problem, "a match cannot hold a line break; -U allows that");
    if (request->binary != BINARY_AS_TEXT && has_literal(tree, '\0'))
        return message_set(problem,
                           "a NUL makes a file binary, and so cannot match; -a allows that");
    return true;
}

/* The library's flags for --loose, --turkic and --unspaced-words. */
static unsigned folding_flags(const struct request *request) {
    return (request->loose ? DYNSA_LOOSE : 0) | (request->turkic ? DYNSA_TURKIC : 0) |
           (request->unspaced ? DYNSA_UNSPACED_WORDS : 0);
}

/* Whether the request has a kind of matching that ripgrep lacks, and that only plain text can have.
 */
static bool needs_plain_text(const struct request *request) {
    return request->edits || folding_flags(request);
}

/* The one pattern, if the library can take it as plain text; or else null. */
static const char *plain_text(const struct request *request, bool caseless) {
    const char *first =
        strings_count(&request->patterns) == 1 ? strings_at(&request->patterns, 0) : "";
    const bool is_bounded = request->boundary == WHOLE_LINES ||
                            (request->boundary == WHOLE_WORDS && !needs_plain_text(request));
    if (!*first || is_bounded || (caseless && request->bytewise))
        return NULL;
    return request->fixed || !strpbrk(first, "\\^$.|?*+()[]{}") ? first : NULL;
}

static bool compile_approximate(struct pattern *pattern, const char *text, unsigned flags,
                                unsigned edits, struct message *problem) {
    if (flags & ~(DYNSA_IGNORE_CASE | DYNSA_WHOLE_WORD))
        return message_set(problem,
                           "--fuzzy does not go with --loose, --turkic or --unspaced-words");
    const dynsa_status status =
        dynsa_query_new_approximate(NULL, text, strlen(text), flags, edits, &pattern->query);
    if (status == DYNSA_ERROR_ARGUMENT || status == DYNSA_ERROR_LIMIT)
        return message_set(problem, "-Z%u takes a pattern of %u to %d characters", edits,
                           2 * edits + 1, DYNSA_APPROXIMATE_LIMIT);
    return status == DYNSA_OK || message_set(problem, "%s", dynsa_status_text(status));
}

static bool compile_plain(struct pattern *pattern, const struct request *request, const char *text,
                          bool caseless, struct message *problem) {
    const unsigned flags = folding_flags(request) | (caseless ? DYNSA_IGNORE_CASE : 0) |
                           (request->boundary == WHOLE_WORDS ? DYNSA_WHOLE_WORD : 0);
    pattern->is_plain = true;
    if (request->edits)
        return compile_approximate(pattern, text, flags, request->edits, problem);
    const dynsa_status status = dynsa_query_new(NULL, text, strlen(text), flags, &pattern->query);
    return status == DYNSA_OK || message_set(problem, "%s", dynsa_status_text(status));
}

/* Whether a line can match at a place that PCRE2 does not try: inside a character, or in bytes that
 * are not UTF-8. With --crlf it also cannot tell whether the CR counts as a part of the line. */
static bool is_beyond_pcre2(const struct request *request, struct traits traits) {
    return traits.has_bytes || (traits.may_be_empty && traits.has_ascii_assertion) ||
           (request->crlf && (traits.may_be_empty || traits.has_text_anchor));
}

static bool compile_tree(struct pattern *pattern, const struct request *request, bool caseless,
                         struct traits traits, struct message *problem) {
    struct buffer text = {0};
    struct program program = {0};
    if (traits.needs_pcre2 || !is_beyond_pcre2(request, traits))
        translation_write(&pattern->tree, caseless, request->multiline, &text);
    if (text.bytes && !text.failed)
        pattern->query = pcre2_syntax_compile(request, text.bytes, caseless, problem);
    buffer_free(&text);
    if (pattern->query)
        return true;
    if (traits.needs_pcre2) /* the message is then about the pattern as it was typed */
        return (pattern->query = pcre2_syntax_compile_all(request, problem)) != NULL;
    const dynsa_status status = program_compile(&program, &pattern->tree, request->multiline);
    program_free(&program);
    if (status == DYNSA_ERROR_LIMIT)
        return message_set(problem, "the pattern is too large");
    return status == DYNSA_OK || message_set(problem, "%s", dynsa_status_text(status));
}

/* With -U, ripgrep searches on after a match as if the text began there; after the match's line
 * with -v; and not at all once -m is met. The query's matches follow none of that. */
static bool is_query_rough(const struct pattern *pattern, const struct request *request,
                           struct traits traits) {
    if (traits.may_be_empty || traits.loops_on_empty || traits.has_text_anchor)
        return true;
    return pattern->may_span &&
           (traits.has_assertion || request->inverts || request->most != SIZE_MAX);
}

static bool compile_parsed(struct pattern *pattern, const struct request *request, bool caseless,
                           struct message *problem) {
    const struct tree *tree = &pattern->tree;
    const struct traits traits = tree_traits(tree, tree->root);
    const char *plain = plain_text(request, caseless);
    if (!traits.needs_pcre2 && !check_literals(tree, request, problem))
        return false;
    pattern->has_automaton = !traits.needs_pcre2 && !needs_plain_text(request);
    pattern->may_span = request->multiline && (traits.needs_pcre2 || traits.has_anchor ||
                                               tree_can_match(tree, tree->root, '\n', true));
    pattern->takes_lines_alone = !pattern->may_span && (traits.has_text_anchor ||
                                                        (request->crlf && request->passes_through));
    pattern->needs_utf8 =
        pattern->has_automaton && (traits.has_unicode_assertion || traits.may_be_empty);
    pattern->query_is_rough = pattern->has_automaton && is_query_rough(pattern, request, traits);
    if (plain)
        return compile_plain(pattern, request, plain, caseless, problem);
    return compile_tree(pattern, request, caseless, traits, problem);
}

bool pattern_compile(struct pattern *pattern, const struct request *request,
                     struct message *problem) {
    struct tree *tree = &pattern->tree;
    bool caseless = request->casing == ANY_CASE;
    if (needs_plain_text(request) && (request->names_pcre2 || !plain_text(request, false)))
        return message_set(problem, "--fuzzy, --loose, --turkic and --unspaced-words take one "
                                    "pattern of plain text; try -F");
    bool is_parsed = !request->names_pcre2 && parse(tree, request, caseless);
    if (is_parsed && request->casing == SMART_CASE && tree->has_literal && !tree->has_capital) {
        caseless = true;
        is_parsed = parse(tree, request, caseless);
    }
    if (is_parsed)
        return compile_parsed(pattern, request, caseless, problem);
    const char *plain = request->names_pcre2 ? NULL : plain_text(request, caseless);
    pattern->may_span = request->multiline;
    if (plain && !strchr(plain, '\n')) /* it is not UTF-8 */
        return compile_plain(pattern, request, plain, caseless, problem);
    pattern->query = pcre2_syntax_compile_all(request, problem);
    return pattern->query != NULL;
}

bool pattern_gives_way(struct pattern *pattern, dynsa_status status) {
    if (status != DYNSA_ERROR_LIMIT || !pattern->has_automaton)
        return false;
    atomic_store(&pattern->ran_away, true);
    return true;
}

void pattern_free(struct pattern *pattern) {
    dynsa_query_free(pattern->query);
    tree_free(&pattern->tree);
}
