#include "grep/pattern/pattern.h"

#include "common/characters.h"
#include "grep/pattern/pcre2_syntax.h"

#include <string.h>
#include <utf8proc.h>

#define WORD "[\\p{L}\\p{M}\\p{Nd}\\p{Pc}]"

static const char SPECIAL[] = "\\^$.|?*+()[]{}";

/* Skips syntax whose letters are not literal, such as \W or a group's name. Returns the same place
 * if none starts there. */
static const char *skip_syntax(const char *at) {
    if (at[0] == '(' && at[1] == '?') {
        const bool named = at[2] == 'P' || (at[2] == '<' && at[3] != '=' && at[3] != '!');
        return at + 2 + (named ? strcspn(at + 2, ">)") : strspn(at + 2, "imsxUJn-^"));
    }
    if (at[0] != '\\' || !at[1])
        return at;
    if (strchr("pPxNuU", at[1]) && at[2] == '{')
        return at + strcspn(at, "}");
    return at + 2 +
           (at[1] == 'x'   ? strnlen(at + 2, 2)
            : at[1] == 'u' ? strnlen(at + 2, 4)
                           : strchr("pP", at[1]) && at[2]);
}

/* Smart case ignores case if the patterns have letters, and no capital. */
static bool ignores_case(const struct request *request) {
    bool letters = false;
    for (size_t i = 0; request->casing == SMART_CASE && i < strings_count(&request->patterns);
         i++) {
        for (const char *at = strings_at(&request->patterns, i), *next = NULL; *at; at = next) {
            next = request->fixed ? at : skip_syntax(at);
            if (next != at)
                continue;
            const struct character character = character_read(at, strnlen(at, 4));
            const utf8proc_int32_t code = (utf8proc_int32_t)smaller(character.code, BAD_BYTE - 1);
            if (utf8proc_category(code) == UTF8PROC_CATEGORY_LU)
                return false;
            letters |= request->fixed || !strchr(SPECIAL, *at);
            next = at + character.length;
        }
    }
    return letters || request->casing == ANY_CASE;
}

static dynsa_query *compile_regex(const struct request *request, const char *pattern,
                                  unsigned flags, struct message *problem) {
    dynsa_query *query = NULL;
    dynsa_pattern_error error = {0, ""};
    const dynsa_status status = dynsa_query_new_line_regex(
        NULL, pattern, strlen(pattern), flags,
        request->multiline ? DYNSA_LINES_JOINED : DYNSA_LINES_APART, &error, &query);
    if (status == DYNSA_ERROR_PATTERN)
        message_set(problem, "at byte %zu of %.200s: %s%s", error.offset + 1, pattern,
                    error.message, strstr(error.message, "line break") ? "; -U allows that" : "");
    else if (status != DYNSA_OK)
        message_set(problem, "%s", error.message[0] ? error.message : dynsa_status_text(status));
    return query;
}

static void add_quoted(struct buffer *out, const char *pattern) {
    for (; *pattern; pattern++) {
        buffer_add(out, "\\", strchr(SPECIAL, *pattern) != NULL);
        buffer_add(out, pattern, 1);
    }
}

/* Appends the patterns as alternatives. If they are to be wrapped, each is first checked alone,
 * since brackets that are wrong could pair with those around it. */
static bool add_patterns(const struct request *request, bool wraps, struct buffer *out,
                         struct message *problem) {
    const size_t count = strings_count(&request->patterns);
    bool sound = true;
    buffer_print(out, "%s", count ? "" : "(?!)");
    for (size_t i = 0; sound && i < count; i++) {
        const char *pattern = strings_at(&request->patterns, i);
        buffer_add(out, "|", i > 0);
        if (request->fixed) {
            add_quoted(out, pattern);
            continue;
        }
        struct buffer own = {0};
        syntax_translate(request, pattern, &own);
        dynsa_query *alone = wraps ? compile_regex(request, buffer_string(&own), 0, problem) : NULL;
        sound = alone || !wraps;
        dynsa_query_free(alone);
        buffer_print(out, wraps ? "(?:%s\\E)" : "%s", buffer_string(&own));
        out->failed |= own.failed;
        buffer_free(&own);
    }
    return sound;
}

static dynsa_query *compile_joined(const struct request *request, unsigned flags,
                                   struct message *problem) {
    const bool dot_all = request->multiline && request->dot_all;
    const bool avoids_cr = request->crlf && !request->multiline; /* no match ends inside a CRLF */
    const bool wraps = strings_count(&request->patterns) != 1 || request->boundary != ANYWHERE ||
                       dot_all || avoids_cr;
    const char *const befores[] = {"", "(?<!" WORD ")", "^"};
    const char *const afters[] = {"", "(?!" WORD ")", request->crlf ? CRLF_LINE_END : "$"};
    struct buffer all = {0};
    if (wraps)
        buffer_print(&all, "%s%s(?|", dot_all ? "(?s)" : "", befores[request->boundary]);
    const bool sound = add_patterns(request, wraps, &all, problem);
    if (wraps)
        buffer_print(&all, ")%s%s", afters[request->boundary], avoids_cr ? "(?<!\\r)" : "");
    dynsa_query *query = sound && (!all.failed || message_set(problem, "out of memory"))
                             ? compile_regex(request, buffer_string(&all), flags, problem)
                             : NULL;
    buffer_free(&all);
    return query;
}

dynsa_query *pattern_compile(const struct request *request, struct message *problem) {
    const char *first =
        strings_count(&request->patterns) == 1 ? strings_at(&request->patterns, 0) : "";
    const unsigned flags = ignores_case(request) ? DYNSA_IGNORE_CASE : 0;
    const unsigned own_flags = (request->loose ? DYNSA_LOOSE : 0) |
                               (request->turkic ? DYNSA_TURKIC : 0) |
                               (request->unspaced ? DYNSA_UNSPACED_WORDS : 0);
    const bool plain = *first && (request->fixed || !strpbrk(first, SPECIAL)) &&
                       (request->multiline || !strchr(first, '\n')) &&
                       request->boundary != WHOLE_LINES;
    if (own_flags && !plain) {
        message_set(
            problem,
            "--loose, --turkic and --unspaced-words take one pattern of plain text; try -F");
        return NULL;
    }
    if (!plain || (request->boundary == WHOLE_WORDS && !own_flags))
        return compile_joined(request, flags, problem);
    dynsa_query *query = NULL;
    const dynsa_status status = dynsa_query_new(
        NULL, first, strlen(first),
        flags | own_flags | (request->boundary == WHOLE_WORDS ? DYNSA_WHOLE_WORD : 0), &query);
    message_set(problem, "%s", dynsa_status_text(status));
    return query;
}

bool pattern_may_span(const struct request *request) {
    static const char *const SIGNS[] = {"\n",  "\\n", "\\s", "\\W", "\\D",   "\\P",   "\\R",
                                        "(?s", "^",   "$",   "\\z", "\\x0A", "\\x0a", ":space:"};
    for (size_t i = 0; request->multiline && i < strings_count(&request->patterns); i++)
        for (size_t sign = 0; sign < (request->fixed ? 1 : LENGTH_OF(SIGNS)); sign++)
            if (strstr(strings_at(&request->patterns, i), SIGNS[sign]))
                return true;
    return request->multiline &&
           (request->boundary == WHOLE_LINES || (request->dot_all && !request->fixed));
}
