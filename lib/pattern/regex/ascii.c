#include "pattern/regex/ascii.h"

#include "pattern/regex/lexer.h"
#include "pattern/regex/rewrite.h"

#include <stdio.h>
#include <string.h>

static bool is_all_ascii(struct source_text text) {
    for (size_t i = 0; i < text.length; i++)
        if (text.bytes[i] >= 0x80)
            return false;
    return true;
}

/* Whether a class must be compiled in Unicode mode. A POSIX class must, since its case would
 * otherwise be ignored differently. */
static bool needs_unicode(struct source_text class) {
    static const char *const SIGNS[] = {"\\p", "\\P", "\\x", "\\o", "\\N", "[:"};
    for (size_t at = 0; at + 1 < class.length; at++)
        for (size_t i = 0; i < COUNT_OF(SIGNS); i++)
            if (memcmp(class.bytes + at, SIGNS[i], 2) == 0 && class.length > 2)
                return true;
    return !is_all_ascii(class);
}

static bool has_both_cases(const struct byte_set *members) {
    for (unsigned small = 'a'; small <= 'z'; small++)
        if (byte_set_has(members, (uint8_t)small) !=
            byte_set_has(members, (uint8_t)(small - 'a' + 'A')))
            return false;
    return true;
}

/* Writes a class as a list. False if no list can stand for it, as for (?i)\p{Lu}. */
static bool put_ascii_members(struct rewritten_pattern *out, struct source_text class,
                              unsigned options) {
    struct byte_set members = {{0}};
    out->failed |= !engine_first_bytes(out->memory, class, options, &members);
    if (byte_set_has(&members, 0xFF) || (options & CASELESS && !has_both_cases(&members)))
        return false;
    char range[16] = "[\\xff"; /* which keeps an empty list well formed */
    rewrite_put(out, range, strlen(range));
    for (unsigned first = 0, end = 0; first < 0x80; first = end + 1) {
        for (end = first; end < 0x80 && byte_set_has(&members, (uint8_t)end);)
            end++;
        if (end == first)
            continue;
        (void)snprintf(range, sizeof range, "\\x%02x-\\x%02x", first, end - 1);
        rewrite_put(out, range, strlen(range));
    }
    rewrite_put(out, "]", 1);
    return true;
}

/* Where CR ends a line, PCRE2 tries the start inside a CRLF only if the pattern names a CR or LF.
 * So there a class with either must stay as it is written. */
static bool may_list(struct rewritten_pattern *out, struct source_text class, unsigned options,
                     bool only_lf) {
    struct byte_set members = {{0}};
    if (only_lf)
        return true;
    out->failed |= !engine_first_bytes(out->memory, class, options, &members);
    return !byte_set_has(&members, '\r') && !byte_set_has(&members, '\n') && class.bytes[1] != '^';
}

bool ascii_code_add(struct memory *memory, struct source_text pattern, bool caseless,
                    struct regex *regex) {
    struct lexer lexer = lexer_of(pattern.bytes, pattern.length, caseless, engine_version());
    struct rewritten_pattern out = {.memory = memory};
    size_t copied = 0;
    for (struct lexeme next;
         (next = lexer_next(&lexer)).kind != PATTERN_END && next.kind != UNKNOWN;) {
        const struct source_text class = {pattern.bytes + next.from, next.to - next.from};
        if (next.kind != SET || !needs_unicode(class) ||
            !may_list(&out, class, next.options, regex->only_lf))
            continue;
        rewrite_put(&out, pattern.bytes + copied, next.from - copied);
        copied = put_ascii_members(&out, class, next.options) ? next.to : next.from;
    }
    rewrite_put(&out, pattern.bytes + copied, pattern.length - copied);
    const struct source_text listed = {out.bytes, out.length};
    bool is_plain = !out.failed && is_all_ascii(listed);
    for (size_t at = 1; is_plain && at < listed.length; at++)
        is_plain = memcmp(listed.bytes + at - 1, "[:", 2) != 0;
    const bool whole = !out.failed && (!is_plain || engine_compile_ascii(memory, listed, regex));
    memory_free(memory, out.bytes, out.capacity, 1);
    return whole;
}
