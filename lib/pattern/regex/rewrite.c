#include "pattern/regex/rewrite.h"

#include "pattern/regex/lexer.h"
#include "pattern/regex/shortcuts.h"
#include "pattern/regex/word_edges.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { MOST_LISTED_CLASSES = 16, MOST_REPEATED_GROUPS = 64 };

#define NOT_WITHIN_A_BREAK "(?!(?<=\\r)\\n)"

/* This matches only the empty string. It is put first because after an optional character, the JIT
 * remembers where each repeat began as well as where it ended. */
static const char NEVER_THERE[] = "[^\\s\\S]?";

/* These replace \n. A lookbehind must have one length, so inside one only the last byte of a break
 * is matched. */
static const char ONE_BREAK[] = "(?:\\r\\n|\\n(?<!\\r\\n)|\\r(?!\\n))";
static const char END_OF_BREAK[] = "(?:\\n|\\r(?!\\n))";

void rewrite_put(struct rewritten_pattern *rewritten, const void *bytes, size_t length) {
    uint8_t *grown = memory_grow(rewritten->memory, rewritten->bytes, &rewritten->capacity,
                                 rewritten->length + length + 64, 1);
    rewritten->failed |= !grown;
    if (!grown)
        return;
    rewritten->bytes = grown;
    memcpy(grown + rewritten->length, bytes, length);
    rewritten->length += length;
}

static void put_string(struct rewritten_pattern *rewritten, const char *string) {
    rewrite_put(rewritten, string, strlen(string));
}

dynsa_status rewrite_refuse(dynsa_pattern_error *error, size_t offset, const char *message) {
    error->offset = offset;
    (void)snprintf(error->message, sizeof error->message, "%s", message);
    return DYNSA_ERROR_PATTERN;
}

static bool is_written_with(struct source_text lexeme, const char *start) {
    return lexeme.length >= strlen(start) && memcmp(lexeme.bytes, start, strlen(start)) == 0;
}

/* Whether a lexeme is the character `code`, written as itself or as a backslash and `letter`. */
static bool rewrite_is_written(struct lexeme lexeme, struct source_text pattern, char code,
                               char letter) {
    return lexeme.kind == CHARACTER && lexeme.code == (uint32_t)code &&
           (lexeme.to - lexeme.from == 1 || pattern.bytes[lexeme.to - 1] == (uint8_t)letter);
}

/* A replacement for a lexeme that keeps it within one line, if this table has one; else null. */
static const char *within_line(struct source_text lexeme, unsigned options) {
    static const char *const PAIRS[][2] = {
        {"\\s", "[^\\S\\n]"},       {"\\W", "[^\\w\\n]"},
        {"\\D", "[^\\d\\n]"},       {"\\A", "(?m:^)"},
        {"\\z", "(?m:$)"},          {"\\Z", "(?m:$)"},
        {"\\R", "[^\\V\\n]"},       {"\\X", "(?:\\r|(?![\\r\\n])\\X)"},
        {"[\\w\\W]", "[^\\n]"},     {"[\\d\\D]", "[^\\n]"},
        {"\\12", "(?:(?!\\n)\\12)"}};
    for (size_t i = 0; i < COUNT_OF(PAIRS); i++)
        if (strlen(PAIRS[i][0]) == lexeme.length &&
            memcmp(PAIRS[i][0], lexeme.bytes, lexeme.length) == 0)
            return PAIRS[i][1];
    return options & DOT_ALL && lexeme.length == 1 && lexeme.bytes[0] == '.' ? "[^\\n]" : NULL;
}

/* Whether a class starts with [^ and then a member, so that one more member can be put there. */
static bool is_plainly_negated(struct source_text class, unsigned options) {
    return is_written_with(class, "[^") && !is_written_with(class, "[^\\E") &&
           !is_written_with(class, "[^\\Q") &&
           !(options & EXTENDED_MORE && (class.bytes[2] == ' ' || class.bytes[2] == '\t'));
}

/* The bytes with which a class's characters can start. This compiles the class, so it is slow. */
static struct byte_set first_bytes_of(struct rewritten_pattern *rewritten, struct source_text class,
                                      unsigned options) {
    struct byte_set first = {{0}};
    rewritten->failed |= !engine_first_bytes(rewritten->memory, class, options, &first);
    return first;
}

static bool takes_line_feed(struct rewritten_pattern *rewritten, struct source_text class,
                            unsigned options) {
    const struct byte_set first = first_bytes_of(rewritten, class, options);
    return byte_set_has(&first, '\n');
}

/* Writes a plainly negated class that also excludes the character `escape`. */
static void put_leaving_out(struct rewritten_pattern *rewritten, struct source_text class,
                            const char *escape) {
    put_string(rewritten, "[^");
    put_string(rewritten, escape);
    put_string(rewritten, class.bytes[2] == ']' || class.bytes[2] == '-' ? "\\" : "");
    rewrite_put(rewritten, class.bytes + 2, class.length - 2);
}

/* Writes a class such as [\w\s] with a list of the other spaces in place of \s. False, with nothing
 * written, if it would still match a line feed. */
static bool put_with_other_spaces(struct rewritten_pattern *rewritten, struct source_text class,
                                  unsigned options) {
    const size_t start = rewritten->length;
    bool plain = is_written_with(class, "[") && !(options & ASCII_SPACES);
    for (size_t at = 0, size = 0; plain && at < class.length; at += size) {
        const struct source_text rest = {class.bytes + at, class.length - at};
        size = rest.bytes[0] == '\\' ? 2 : 1;
        plain = !is_written_with(rest, "\\Q") && !is_written_with(rest, "\\c");
        if (is_written_with(rest, "\\s") && !is_written_with(rest, "\\s-"))
            put_string(rewritten, "\\x0b\\f\\r\\x85\\p{Z}\\h");
        else
            rewrite_put(rewritten, rest.bytes, size);
    }
    plain = plain && !rewritten->failed &&
            !takes_line_feed(
                rewritten,
                (struct source_text){rewritten->bytes + start, rewritten->length - start}, options);
    rewritten->length = plain ? rewritten->length : start;
    return plain;
}

/* Writes a lexeme so that it matches no line feed. A class stays a class where it can, since PCRE2
 * repeats one far faster than a group. */
static void put_within_line(struct rewritten_pattern *rewritten, struct source_text source,
                            struct lexeme lexeme) {
    const char *other = lexeme.kind == CHARACTER ? NULL : within_line(source, lexeme.options);
    if (other) {
        put_string(rewritten, other);
    } else if (lexeme.kind != SET || !takes_line_feed(rewritten, source, lexeme.options)) {
        rewrite_put(rewritten, source.bytes, source.length);
    } else if (is_plainly_negated(source, lexeme.options)) {
        put_leaving_out(rewritten, source, "\\n");
    } else if (!put_with_other_spaces(rewritten, source, lexeme.options)) {
        put_string(rewritten, "(?:(?!\\n)");
        rewrite_put(rewritten, source.bytes, source.length);
        put_string(rewritten, ")");
    }
}

/* Whether a pattern has a CR of its own, outside any class and with no LF after it. */
static bool names_lone_cr(struct source_text pattern) {
    struct lexer lexer = lexer_of(pattern.bytes, pattern.length, false, engine_version());
    for (struct lexeme last = {0};;) {
        const struct lexeme next = lexer_next(&lexer);
        if (last.kind == CHARACTER && last.code == '\r' &&
            (next.kind != CHARACTER || next.code != '\n'))
            return true;
        if (next.kind == PATTERN_END || next.kind == UNKNOWN)
            return false;
        last = next;
    }
}

/* Writes a class so that it matches a CRLF whole, or no part of it. One that matches both bytes and
 * has a long repeat stays a class: PCRE2 repeats a class far faster than a group, and would compile
 * a copy of the group for each repetition. `lexer` is after the class. */
static void put_with_whole_breaks(struct rewritten_pattern *rewritten, struct source_text class,
                                  unsigned options, struct lexer lexer) {
    const struct byte_set first = first_bytes_of(rewritten, class, options);
    const bool takes_lf = byte_set_has(&first, '\n');
    const bool takes_cr = byte_set_has(&first, '\r');
    const struct lexeme next = lexer_next(&lexer);
    const bool runs_on = next.kind == REPEAT && next.max > MOST_REPEATED_GROUPS;
    if (!takes_lf && takes_cr && is_plainly_negated(class, options)) {
        put_leaving_out(rewritten, class, "\\r");
    } else if (takes_lf && !(takes_cr && runs_on) && !(options & BEHIND)) {
        put_string(rewritten, "(?:\\r\\n|(?!\\r\\n)" NOT_WITHIN_A_BREAK);
        rewrite_put(rewritten, class.bytes, class.length);
        put_string(rewritten, ")");
        rewritten->lookbehinds++;
    } else {
        rewrite_put(rewritten, class.bytes, class.length);
    }
}

/* Copies the comments and blanks between two lexemes. A CR there ends a comment for the lexer and
 * for the first check of the pattern. It is written as LF, so that it also does where only LF ends
 * a line. */
static void put_filler(struct rewritten_pattern *rewritten, const uint8_t *from,
                       const uint8_t *to) {
    for (; from < to; from++)
        rewrite_put(rewritten, *from == '\r' ? (const uint8_t *)"\n" : from, 1);
}

/* Code points that are being written as a class. The last range is not written until the next is
 * known not to join it. */
struct members {
    struct rewritten_pattern *rewritten;
    uint32_t first, end;
};

static void put_range(const struct members *members) {
    char range[32];
    if (members->first == members->end)
        return;
    (void)snprintf(range, sizeof range, "\\x{%" PRIx32 "}-\\x{%" PRIx32 "}", members->first,
                   members->end - 1);
    put_string(members->rewritten, range);
}

static void add_members(void *context, uint32_t first, uint32_t last) {
    struct members *members = context;
    if (members->rewritten->apart && first <= '\n' && last >= '\n') {
        if (first < '\n')
            add_members(context, first, '\n' - 1);
        if (last > '\n')
            add_members(context, '\n' + 1, last);
        return;
    }
    if (first != members->end) {
        put_range(members);
        members->first = first;
    }
    members->end = last + 1;
}

/* PCRE2 10.47 cannot compile a pattern that has both a lookbehind and a class with set operations,
 * and the flags add lookbehinds. So such a class is written as a plain list of its members. */
static void put_as_plain_class(struct rewritten_pattern *rewritten, struct source_text class,
                               unsigned options) {
    struct members members = {rewritten, 0, 0};
    put_string(rewritten, "(?-i:[\\P{Any}"); /* which keeps an empty class well formed */
    rewritten->failed |=
        !engine_list_members(rewritten->memory, class, options, add_members, &members);
    put_range(&members);
    put_string(rewritten, "])");
}

/* Whether a lexeme may give a lookbehind more than one length. */
static bool varies_lookbehind(struct lexeme lexeme, const struct lexer *lexer) {
    const bool nested = lexer->depth && lexer->options[lexer->depth - 1] & BEHIND;
    return lexeme.options & BEHIND &&
           ((lexeme.kind == REPEAT && lexeme.min != lexeme.max) || (lexeme.kind == BAR && nested) ||
            lexeme.kind == LINE_BREAK || lexeme.kind == BACKREFERENCE || lexeme.kind == CALL);
}

static void put_lexeme(struct rewritten_pattern *rewritten, struct source_text source,
                       struct lexeme lexeme) {
    if (rewritten->apart)
        put_within_line(rewritten, source, lexeme);
    else if (is_written_with(source, "\\X"))
        put_string(rewritten,
                   "(?:\\X)"); /* the JIT of 10.47 crashes where \X{0,3}+ meets an invalid byte */
    else
        rewrite_put(rewritten, source.bytes, source.length);
}

static void put_any_break(struct rewritten_pattern *rewritten, struct lexeme lexeme, bool quoting) {
    put_string(rewritten, quoting ? "\\E" : "");
    put_string(rewritten, lexeme.options & BEHIND ? END_OF_BREAK : ONE_BREAK);
    put_string(rewritten, quoting ? "\\Q" : "");
    rewritten->lookbehinds++;
}

static dynsa_status check_lexeme(const struct rewritten_pattern *rewritten, struct lexeme lexeme,
                                 dynsa_pattern_error *error) {
    if (lexeme.kind == REFUSED)
        return rewrite_refuse(error, lexeme.from, "\\G, \\C and (*...) are not supported");
    if (lexeme.kind == UNKNOWN)
        return rewrite_refuse(error, lexeme.from, "this syntax is newer than dynsa");
    if (rewritten->apart && lexeme.kind == CHARACTER && lexeme.code == '\n')
        return rewrite_refuse(error, lexeme.from, "a match cannot hold a line break");
    return DYNSA_OK;
}

/* Puts the rewritten pattern in a group, with a string before it and one after. */
static void enclose(struct rewritten_pattern *rewritten, const char *before, const char *after) {
    static const char OPENING[] = "(?:";
    const size_t length = rewritten->length;
    const size_t shift = strlen(before) + strlen(OPENING);
    put_string(rewritten, before);
    put_string(rewritten, OPENING);
    if (rewritten->failed)
        return;
    memmove(rewritten->bytes + shift, rewritten->bytes, length);
    memcpy(rewritten->bytes, before, shift - strlen(OPENING));
    memcpy(rewritten->bytes + shift - strlen(OPENING), OPENING, sizeof OPENING - 1);
    rewritten->own.from += shift;
    put_string(rewritten, ")");
    put_string(rewritten, after);
}

static void enclose_in_word_edges(struct rewritten_pattern *rewritten) {
    struct word_edges edge = {.memory = rewritten->memory};
    word_edges_write(&edge, rewritten->words);
    rewritten->failed |= edge.failed;
    if (!edge.failed)
        enclose(rewritten, rewritten->checks_word_start ? "" : edge.string, edge.string);
    memory_free(edge.memory, edge.string, edge.capacity, 1);
}

/* A lookaround at the start would keep PCRE2 from skipping starts. So where it can skip, the start
 * of a whole word is left for the caller to check. */
static void rewrite_finish(struct rewritten_pattern *rewritten, bool whole_word) {
    const struct shortcuts shortcuts =
        shortcuts_of((struct source_text){rewritten->bytes, rewritten->length});
    rewritten->shortcuts = shortcuts;
    rewritten->own.length = rewritten->length;
    rewritten->checks_word_start =
        whole_word && !rewritten->words &&
        (shortcuts.remembered || (shortcuts.starts_with_dot_star && !rewritten->calls));
    if (shortcuts.needs_ranges && !shortcuts.unsound)
        enclose(rewritten, NEVER_THERE, "");
    if (whole_word)
        enclose_in_word_edges(rewritten);
    if (rewritten->whole_breaks)
        enclose(rewritten, "", NOT_WITHIN_A_BREAK);
}

dynsa_status rewrite_pattern(struct rewritten_pattern *rewritten, struct source_text pattern,
                             unsigned flags, dynsa_pattern_error *error) {
    struct lexer lexer = lexer_of(pattern.bytes, pattern.length, false, engine_version());
    const bool adds_lookbehind =
        flags & (DYNSA_WHOLE_WORD | DYNSA_ANY_NEWLINE | DYNSA_WHOLE_BREAKS);
    rewritten->whole_breaks = flags & DYNSA_WHOLE_BREAKS && !names_lone_cr(pattern);
    size_t listed_classes = 0;
    struct lexeme last = {0};
    for (struct lexeme next; (next = lexer_next(&lexer)).kind != PATTERN_END; last = next) {
        const struct source_text source = {pattern.bytes + next.from, next.to - next.from};
        const dynsa_status status = check_lexeme(rewritten, next, error);
        if (status != DYNSA_OK)
            return status;
        rewritten->lookbehinds += next.kind == LOOKBEHIND;
        rewritten->resets_start |= is_written_with(source, "\\K");
        rewritten->calls |= next.kind == CALL;
        rewritten->lookbehind_varies |= varies_lookbehind(next, &lexer);
        put_filler(rewritten, pattern.bytes + last.to, source.bytes);
        if (flags & (DYNSA_ANY_NEWLINE | DYNSA_WHOLE_BREAKS) &&
            rewrite_is_written(next, pattern, '\n', 'n')) {
            if (rewrite_is_written(last, pattern, '\r', 'r') && last.to == next.from &&
                !rewritten->failed)
                /* \r\n is one break, so the \r is taken back. */
                rewritten->length -= last.to - last.from;
            put_any_break(rewritten, next, lexer.quoting);
        } else if (adds_lookbehind && is_written_with(source, "(?[")) {
            if (++listed_classes > MOST_LISTED_CLASSES)
                return rewrite_refuse(error, next.from, "too many classes with set operations");
            put_as_plain_class(rewritten, source, next.options);
        } else if (rewritten->whole_breaks && next.kind == SET) {
            put_with_whole_breaks(rewritten, source, next.options, lexer);
        } else {
            put_lexeme(rewritten, source, next);
        }
    }
    put_filler(rewritten, pattern.bytes + last.to, pattern.bytes + pattern.length);
    put_string(rewritten, lexer.in_comment ? "\n" : lexer.quoting ? "\\E" : "");
    if (!rewritten->failed)
        rewrite_finish(rewritten, flags & DYNSA_WHOLE_WORD);
    return rewritten->failed ? DYNSA_ERROR_MEMORY : DYNSA_OK;
}
