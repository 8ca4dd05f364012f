#include "grep/pattern/pcre2_syntax.h"

#include "common/characters.h"
#include "grep/pattern/translation.h"

#include <string.h>
#include <utf8proc.h>

dynsa_query *pcre2_syntax_compile(const struct request *request, const char *pattern, bool caseless,
                                  struct message *problem) {
    dynsa_query *query = NULL;
    dynsa_pattern_error error = {0, ""};
    const dynsa_status status = dynsa_query_new_line_regex(
        NULL, pattern, strlen(pattern), caseless ? DYNSA_IGNORE_CASE : 0,
        request->multiline ? DYNSA_LINES_JOINED : DYNSA_LINES_APART, &error, &query);
    if (status == DYNSA_ERROR_PATTERN)
        message_set(problem, "at byte %zu of %.200s: %s", error.offset + 1, pattern, error.message);
    else if (status != DYNSA_OK)
        message_set(problem, "%s", error.message[0] ? error.message : dynsa_status_text(status));
    return query;
}

/* As for ripgrep's -P, any capital counts that does not follow a backslash. */
static bool has_capital(const char *at, bool is_fixed) {
    for (bool escaped = false; *at;) {
        const struct character next = character_read(at, strnlen(at, 4));
        if (!escaped && next.code < BAD_BYTE &&
            utf8proc_category((utf8proc_int32_t)next.code) == UTF8PROC_CATEGORY_LU)
            return true;
        escaped = !escaped && !is_fixed && *at == '\\';
        at += next.length;
    }
    return false;
}

static bool ignores_case(const struct request *request) {
    for (size_t i = 0; request->casing == SMART_CASE && i < strings_count(&request->patterns); i++)
        if (has_capital(strings_at(&request->patterns, i), request->fixed))
            return false;
    return request->casing != EXACT_CASE;
}

static bool starts_with(const char *at, const char *prefix) {
    return strncmp(at, prefix, strlen(prefix)) == 0;
}

/* The end of the item at a place. `class` is the first member of the class that the place is in, or
 * null; it is updated for the item's end. */
static const char *pass_item(const char *at, const char **class) {
    const char *end = NULL;
    if (starts_with(at, "\\Q"))
        return (end = strstr(at + 2, "\\E")) ? end + 2 : at + strlen(at);
    if (*at == '\\')
        return at + 1 + (at[1] != '\0');
    if (*class && starts_with(at, "[:") && (end = strstr(at + 2, ":]")))
        return end + 2;
    if (!*class && *at == '[')
        return *class = at + 1 + (at[1] == '^');
    if (*at == ']' && at != *class)
        *class = NULL;
    return at + 1;
}

/* With --crlf, $ matches before a CR, and a dot does not match one. */
static void add_pattern(const struct request *request, const char *pattern, struct buffer *out) {
    const bool dot_takes_cr = request->multiline && (request->dot_all || strstr(pattern, "(?s"));
    const char *class = NULL;
    for (const char *at = pattern, *next = NULL; *at; at = next) {
        const bool may_change = request->crlf && !class;
        next = pass_item(at, &class);
        if (may_change && *at == '$')
            buffer_print(out, PCRE2_CRLF_LINE_END);
        else if (may_change && *at == '.' && !dot_takes_cr)
            buffer_print(out, "[^\\r\\n]");
        else
            buffer_add(out, at, (size_t)(next - at));
    }
}

static void add_quoted(const char *pattern, struct buffer *out) {
    for (; *pattern; pattern++) {
        buffer_add(out, "\\", strchr("\\^$.|?*+()[]{}", *pattern) != NULL);
        buffer_add(out, pattern, 1);
    }
}

/* Appends the patterns as alternatives. Each is first checked alone, since brackets that are wrong
 * could pair with those around it. */
static bool add_alternatives(const struct request *request, struct buffer *out,
                             struct message *problem) {
    const size_t count = strings_count(&request->patterns);
    buffer_print(out, "%s", count ? "" : "(?!)");
    for (size_t i = 0; i < count; i++) {
        const char *pattern = strings_at(&request->patterns, i);
        buffer_add(out, "|", i > 0);
        if (request->fixed) {
            add_quoted(pattern, out);
            continue;
        }
        dynsa_query *alone = pcre2_syntax_compile(request, pattern, false, problem);
        if (!alone)
            return false;
        dynsa_query_free(alone);
        buffer_print(out, "(?:");
        add_pattern(request, pattern, out);
        buffer_print(out, "\\E)");
    }
    return true;
}

dynsa_query *pcre2_syntax_compile_all(const struct request *request, struct message *problem) {
    const bool dot_all = request->multiline && request->dot_all;
    const bool avoids_cr = request->crlf && !request->multiline; /* no match ends inside a CRLF */
    const char *const befores[] = {"", "(?<!\\w)", "^"};
    const char *const afters[] = {"", "(?!\\w)", request->crlf ? PCRE2_CRLF_LINE_END : "$"};
    if (request->bytewise) {
        message_set(problem, "--no-unicode cannot go with PCRE2's syntax");
        return NULL;
    }
    if (strings_count(&request->patterns) == 1 && !request->fixed && !request->crlf && !dot_all &&
        request->boundary == ANYWHERE)
        return pcre2_syntax_compile(request, strings_at(&request->patterns, 0),
                                    ignores_case(request), problem);
    struct buffer all = {0};
    dynsa_query *query = NULL;
    buffer_print(&all, "%s%s(?:", dot_all ? "(?s)" : "", befores[request->boundary]);
    const bool is_sound = add_alternatives(request, &all, problem);
    buffer_print(&all, ")%s%s", afters[request->boundary], avoids_cr ? "(?<!\\r)" : "");
    if (all.failed)
        message_set(problem, "out of memory");
    else if (is_sound)
        query = pcre2_syntax_compile(request, all.bytes, ignores_case(request), problem);
    buffer_free(&all);
    return query;
}
