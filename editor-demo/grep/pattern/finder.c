#include "grep/pattern/finder.h"

#include "common/characters.h"

#include <stdio.h>
#include <string.h>

static dynsa_status open_automaton(struct finder *finder) {
    if (!finder->is_open)
        finder->status =
            automaton_open(&finder->automaton, &finder->pattern->tree, finder->request->multiline);
    finder->is_open = true;
    return finder->status;
}

/* A visitor, and how far it has been shown the matches. */
struct visit {
    dynsa_visitor *visitor;
    void *context;
    size_t next; /* the end of the last match */
    bool has_match;
};

static bool show(void *context, dynsa_match match) {
    struct visit *visit = context;
    visit->next = match.offset + match.length;
    visit->has_match = true;
    return visit->visitor && visit->visitor(visit->context, match);
}

/* As in ripgrep, the search moves on by a byte after an empty match, and drops an empty match at
 * the end of the last one. */
static void show_all(struct finder *finder, struct haystack haystack, size_t end,
                     struct visit *visit) {
    dynsa_match match;
    for (size_t at = visit->next;
         at <= haystack.length && automaton_find(&finder->automaton, haystack, at, &match) &&
         match.offset < end;
         at = match.offset + larger(match.length, 1))
        if ((match.length || !visit->has_match || match.offset != visit->next) &&
            !show(visit, match))
            return;
}

/* The end of the line that has an offset, past its LF. */
static size_t line_end(struct haystack haystack, size_t at) {
    const char *end = memchr(haystack.bytes + at, '\n', haystack.length - at);
    return end ? (size_t)(end - haystack.bytes) + 1 : haystack.length;
}

/* Shows the first match of each line that has one, from the start of a line on. */
static void show_lines(struct finder *finder, struct haystack haystack, size_t at,
                       struct visit *visit) {
    dynsa_match match;
    for (; at < haystack.length && automaton_find(&finder->automaton, haystack, at, &match);
         at = line_end(haystack, match.offset))
        if (!show(visit, match))
            return;
}

/* Shows the matches with each line as a haystack of its own. With --crlf, ripgrep takes off only a
 * whole CRLF. */
static void show_lines_alone(struct finder *finder, struct haystack haystack, size_t at,
                             struct visit *visit) {
    for (size_t end = 0; at < haystack.length; at = end) {
        end = line_end(haystack, at);
        const char *bytes = haystack.bytes + at;
        const size_t bare = request_without_break(finder->request, bytes, end - at);
        const bool keeps_break = finder->request->crlf && bare + 1 == end - at;
        const struct haystack line = {bytes, bare + keeps_break, false};
        dynsa_match match;
        if (automaton_find(&finder->automaton, line, 0, &match) &&
            !show(visit, (dynsa_match){at + smaller(match.offset, bare), match.length}))
            return;
    }
}

/* For -U. As in ripgrep, each search takes the place where it starts for the start of the text. */
static void show_spanning(struct finder *finder, struct haystack haystack, struct visit *visit) {
    dynsa_match match;
    for (size_t at = 0; at < haystack.length;) {
        const struct haystack rest = {haystack.bytes + at, haystack.length - at, false};
        if (!automaton_find(&finder->automaton, rest, 0, &match))
            return;
        match.offset += at;
        if (!show(visit, match))
            return;
        at = match.offset + larger(match.length, 1);
        if (finder->request->inverts && at <= haystack.length)
            at = line_end(haystack, at - 1);
    }
}

dynsa_status finder_scan(struct finder *finder, const char *bytes, size_t length,
                         dynsa_visitor *visitor, void *context) {
    struct pattern *pattern = finder->pattern;
    const dynsa_query *query = pattern_query(pattern);
    const struct haystack haystack = {bytes, length, false};
    const bool only_filters = pattern->may_span && pattern->query_is_rough;
    struct visit visit = {only_filters ? NULL : visitor, context, 0, false};
    if (query && (!pattern->needs_utf8 || is_valid_utf8(bytes, length))) {
        const dynsa_status status = dynsa_query_scan(query, bytes, length, show, &visit);
        if (!pattern_gives_way(pattern, status) && !(only_filters && visit.has_match))
            return status;
    }
    if (open_automaton(finder) != DYNSA_OK)
        return finder->status;
    visit.visitor = visitor;
    const size_t next_line = visit.has_match ? line_end(haystack, visit.next) : 0;
    if (only_filters)
        show_spanning(finder, haystack, &visit);
    else if (!pattern->query_is_rough)
        show_all(finder, haystack, length, &visit);
    else if (pattern->takes_lines_alone)
        show_lines_alone(finder, haystack, next_line, &visit);
    else
        show_lines(finder, haystack, next_line, &visit);
    return DYNSA_OK;
}

dynsa_status finder_list(struct finder *finder, struct haystack haystack, size_t end,
                         dynsa_visitor *visitor, void *context) {
    if (!finder->pattern->has_automaton)
        return dynsa_query_scan(finder->pattern->query, haystack.bytes, haystack.length, visitor,
                                context);
    if (open_automaton(finder) == DYNSA_OK)
        show_all(finder, haystack, end, &(struct visit){visitor, context, 0, false});
    return finder->status;
}

static void add_group_by_query(const dynsa_query *query, struct haystack haystack,
                               dynsa_match match, const char *name, size_t length,
                               struct buffer *out) {
    const dynsa_options options = {.flags = DYNSA_BORROW | DYNSA_NO_THREADS};
    dynsa_text *text = NULL;
    char template[256];
    size_t total = match.length;
    out->failed |= dynsa_text_new(&options, haystack.bytes, haystack.length, &text) != DYNSA_OK;
    (void)snprintf(template, sizeof template, "${%.*s}", (int)length, name);
    /* A group in a lookaround can be longer than its match, and then needs a second round. */
    for (size_t room = 0; !out->failed && room <= total && buffer_room(out, room = total + 1);) {
        const dynsa_status status = dynsa_text_expand(
            text, query, match, template, strlen(template), out->bytes + out->length, room, &total);
        out->failed = status == DYNSA_ERROR_MEMORY;
        total = status == DYNSA_OK ? total : 0;
    }
    if (!out->failed)
        buffer_resize(out, out->length + total);
    dynsa_text_free(text);
}

void finder_add_group(struct finder *finder, struct haystack haystack, dynsa_match match,
                      const char *name, size_t length, struct buffer *out) {
    const struct pattern *pattern = finder->pattern;
    dynsa_match captured = {UNSET, 0};
    if (strspn(name, "0") >= length) {
        buffer_add(out, haystack.bytes + match.offset, match.length);
        return;
    }
    if (!pattern->has_automaton) {
        add_group_by_query(pattern->query, haystack, match, name, length, out);
        return;
    }
    const uint32_t group = tree_find_capture(&pattern->tree, name, length);
    if (open_automaton(finder) != DYNSA_OK)
        out->failed = true;
    else if (group &&
             simulation_find(&finder->automaton.simulation, haystack, match.offset, group, &match,
                             &captured) &&
             captured.offset != UNSET)
        buffer_add(out, haystack.bytes + captured.offset, captured.length);
}

void finder_free(struct finder *finder) {
    automaton_close(&finder->automaton);
}
