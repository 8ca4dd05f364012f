#include "model/oracle.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

static bool has_jit(void) {
    uint32_t answer = 0;
    (void)pcre2_config(PCRE2_CONFIG_JIT, &answer);
    return answer;
}

/* The loop of PCRE2's own demonstration. The JIT ignores PCRE2_ANCHORED at match time, so a limit
 * on the start stands for it. */
static bool run_loop(const pcre2_code *code, struct bytes text, uint32_t options,
                     struct matches *out) {
    pcre2_match_data *data = pcre2_match_data_create_from_pattern(code, NULL);
    pcre2_match_context *context = pcre2_match_context_create(NULL);
    const size_t *ends = pcre2_get_ovector_pointer(data);
    /* A search that runs away has no answer. The JIT holds all tries of a call to the limit, but
     * the interpreter each try alone. */
    pcre2_set_match_limit(context, has_jit() ? 20000 : 500);
    uint32_t newline = 0;
    (void)pcre2_pattern_info(code, PCRE2_INFO_NEWLINE, &newline);
    int result = 0;
    bool retrying = false;
    for (size_t at = 0; at <= text.length;) {
        pcre2_set_offset_limit(context, retrying ? at : PCRE2_UNSET);
        result = pcre2_match(code, text.data, text.length, at,
                             options | (retrying ? PCRE2_NOTEMPTY_ATSTART : 0), data, context);
        if (result > 0 && retrying && pcre2_get_startchar(data) > at)
            result = PCRE2_ERROR_NOMATCH;
        if (result > 0) {
            out->at[out->count++] = (dynsa_match){ends[0], ends[1] - ends[0]};
            retrying = ends[0] == ends[1];
            at = ends[1];
            continue;
        }
        if (result != PCRE2_ERROR_NOMATCH || !retrying)
            break;
        retrying = false;
        at += newline != PCRE2_NEWLINE_LF && at + 1 < text.length && text.data[at] == '\r' &&
                      text.data[at + 1] == '\n'
                  ? 2
                  : 1;
        while (at < text.length && (text.data[at] & 0xC0) == 0x80)
            at++;
    }
    pcre2_match_context_free(context);
    pcre2_match_data_free(data);
    return result == PCRE2_ERROR_NOMATCH;
}

static void drop_some_empty(struct matches *all, struct bytes text, unsigned flags) {
    const uint8_t last = text.length ? text.data[text.length - 1] : 0;
    const bool ends_line = last == '\n' || (last == '\r' && !(flags & ONLY_LF));
    size_t count = 0;
    dynsa_match before = {0, 0};
    for (size_t i = 0; i < all->count; i++) {
        const dynsa_match match = all->at[i];
        const bool touches = before.length && before.offset + before.length == match.offset;
        if (match.length || !(touches || (ends_line && match.offset == text.length)))
            all->at[count++] = match;
        before = match;
    }
    all->count = count;
}

static bool is_valid(struct bytes text) {
    for (size_t at = 0, length = 0; at < text.length; at += length)
        if (naive_decode(text, at, &length) < 0)
            return false;
    return true;
}

static size_t times_in(struct bytes pattern, const char *part) {
    size_t times = 0;
    for (size_t at = 0; at + strlen(part) <= pattern.length; at++)
        times += memcmp(pattern.data + at, part, strlen(part)) == 0;
    return times;
}

/* Beside invalid bytes, PCRE2's interpreter and its JIT can disagree. Then there is no right
 * answer. Where there is no JIT, such a case cannot be told, so none is judged. */
struct matches oracle_matches(struct bytes text, struct bytes pattern, unsigned flags) {
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    pcre2_set_newline(context, flags & ONLY_LF ? PCRE2_NEWLINE_LF : PCRE2_NEWLINE_ANYCRLF);
    int error = 0;
    size_t offset = 0;
    pcre2_code *code =
        pcre2_compile(pattern.data, pattern.length,
                      PCRE2_UTF | PCRE2_UCP | PCRE2_MULTILINE | PCRE2_MATCH_INVALID_UTF |
                          PCRE2_NO_START_OPTIMIZE | PCRE2_NO_DOTSTAR_ANCHOR |
                          PCRE2_USE_OFFSET_LIMIT | (flags & DYNSA_IGNORE_CASE ? PCRE2_CASELESS : 0),
                      &error, &offset, context);
    pcre2_compile_context_free(context);
    struct matches all = {take(2 * text.length + 2, sizeof *all.at), 0, !code};
    const bool valid = is_valid(text);
    text.data = memcpy(take(text.length + 4, 1), text.data, text.length); /* the JIT may read on */
    const bool jit = has_jit() && !times_in(pattern, "(?*") &&
                     !times_in(pattern, "(?<*"); /* on those it can loop for ever */
    /* The interpreter does not look far enough back for a lookbehind in a lookbehind. */
    all.unknown |= !jit && times_in(pattern, "(?<") > 1;
    /* 10.47 crashes where a lookbehind of varying length, or a repeated \X, meets an invalid byte.
     */
    all.unknown |= !valid && (times_in(pattern, "(?<") || times_in(pattern, "\\X")) &&
                   oracle_knows_newer_syntax();
    if (!all.unknown && !valid)
        all.unknown = !jit || !run_loop(code, text, 0, &all);
    if (!all.unknown) {
        const struct matches interpreted = {copy_of(all.at, all.count * sizeof *all.at), all.count,
                                            false};
        all.count = 0;
        if (jit)
            (void)pcre2_jit_compile(code, PCRE2_JIT_COMPLETE);
        all.unknown = !run_loop(code, text, valid ? PCRE2_NO_UTF_CHECK : 0, &all) ||
                      (!valid && (all.count != interpreted.count ||
                                  memcmp(all.at, interpreted.at, all.count * sizeof *all.at) != 0));
        free(interpreted.at);
    }
    if (flags & DYNSA_FEWER_EMPTY)
        drop_some_empty(&all, text, flags);
    pcre2_code_free(code);
    free(text.data);
    return all;
}

bool oracle_knows_newer_syntax(void) {
    int error = 0;
    size_t offset = 0;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR) "(?a)(?[ \\w ])(a)(?1(1))", PCRE2_ZERO_TERMINATED,
                                     0, &error, &offset, NULL);
    const bool known = code != NULL;
    pcre2_code_free(code);
    return known;
}
