#include "regex/rewrite.h"

#include "regex/lexer.h"

#include <stdio.h>
#include <string.h>

#define WORD "[\\p{L}\\p{M}\\p{N}\\p{Pc}]"
#define NOT_WITHIN_A_WORD "(?!(?<=" WORD ")" WORD ")"

/* A lookbehind must have one length, so there only the last byte of a break is looked at. */
static const char ONE_BREAK[] = "(?:\\r\\n|\\n(?<!\\r\\n)|\\r(?!\\n))";
static const char END_OF_BREAK[] = "(?:\\n|\\r(?!\\n))";

static void put(struct draft_pattern *draft, const void *bytes, size_t length) {
    uint8_t *grown =
        memory_grow(draft->memory, draft->bytes, &draft->capacity, draft->length + length + 64, 1);
    draft->failed |= !grown;
    if (!grown)
        return;
    draft->bytes = grown;
    memcpy(grown + draft->length, bytes, length);
    draft->length += length;
}

static void put_string(struct draft_pattern *draft, const char *string) {
    put(draft, string, strlen(string));
}

dynsa_status pattern_refuse(dynsa_pattern_error *error, size_t offset, const char *message) {
    error->offset = offset;
    (void)snprintf(error->message, sizeof error->message, "%s", message);
    return DYNSA_ERROR_PATTERN;
}

/* Written as \n or as itself. */
static bool is_written(struct lexeme lexeme, struct source_text pattern, char code, char letter) {
    return lexeme.kind == CHARACTER && lexeme.code == (uint32_t)code &&
           (lexeme.to - lexeme.from == 1 || pattern.bytes[lexeme.to - 1] == (uint8_t)letter);
}

/* PCRE2's shortcuts miss some matches that begin with a lookahead, and some in which a repeat
 * follows a group of alternatives, as (a|)a*a does "a"; and they take a wrong branch of an atomic
 * group. In a lookaround that is not atomic, its JIT
 * can loop past any limit. */
static void note_pitfalls(struct draft_pattern *draft, struct lexeme lexeme,
                          const struct lexer *lexer) {
    draft->forks |= lexeme.kind == BAR && lexer->depth;
    const uint8_t *end = lexer->pattern + lexeme.to;
    const bool atomic = lexeme.kind == GROUP ? lexeme.to - lexeme.from == 3 && end[-1] == '>'
                                             : lexeme.kind == REPEAT && draft->forks &&
                                                   lexeme.to - lexeme.from > 1 && end[-1] == '+';
    if (atomic || lexeme.kind == LOOKAHEAD ||
        (lexeme.kind == REPEAT && lexeme.max == UNBOUNDED && draft->forks))
        draft->without |= WITHOUT_SHORTCUTS;
    if ((lexeme.kind == LOOKAHEAD || lexeme.kind == LOOKBEHIND) &&
        lexer->pattern[lexeme.to - 1] == '*')
        draft->without |= WITHOUT_JIT;
}

/* What stands for a lexeme where no match may reach into another line; null if nothing has to. */
static const char *within_line(struct source_text lexeme, unsigned options) {
    static const char *const PAIRS[][2] = {
        {"\\s", "[^\\S\\n]"},       {"\\W", "[^\\w\\n]"},
        {"\\D", "[^\\d\\n]"},       {"\\A", "(?m:^)"},
        {"\\z", "(?m:$)"},          {"\\Z", "(?m:$)"},
        {"\\R", "[^\\V\\n]"},       {"\\X", "(?:\\r|(?![\\r\\n])\\X)"},
        {"\\12", "(?:(?!\\n)\\12)"}};
    for (size_t i = 0; i < COUNT_OF(PAIRS); i++)
        if (strlen(PAIRS[i][0]) == lexeme.length &&
            memcmp(PAIRS[i][0], lexeme.bytes, lexeme.length) == 0)
            return PAIRS[i][1];
    return options & DOT_ALL && lexeme.length == 1 && lexeme.bytes[0] == '.' ? "[^\\n]" : NULL;
}

static void put_within_line(struct draft_pattern *draft, struct source_text source,
                            struct lexeme lexeme) {
    const char *other = lexeme.kind == CHARACTER ? NULL : within_line(source, lexeme.options);
    struct byte_set first = {{0}};
    if (!other && lexeme.kind == SET)
        draft->failed |= !engine_first_bytes(draft->memory, source, lexeme.options, &first);
    if (other) {
        put_string(draft, other);
    } else if (!byte_set_has(&first, '\n')) {
        put(draft, source.bytes, source.length);
    } else if (source.length > 3 && source.bytes[0] == '[' && source.bytes[1] == '^' &&
               !strchr("]- \t", source.bytes[2]) && !strchr("EQ", source.bytes[3])) {
        put_string(draft, "[^\\n");
        put(draft, source.bytes + 2, source.length - 2);
    } else {
        put_string(draft, "(?:(?!\\n)");
        put(draft, source.bytes, source.length);
        put_string(draft, ")");
    }
}

/* Between lexemes a CR may end a comment, as the lexer and the first check take it. */
static void put_filler(struct draft_pattern *draft, const uint8_t *from, const uint8_t *to) {
    for (; from < to; from++)
        put(draft, *from == '\r' ? (const uint8_t *)"\n" : from, 1);
}

static void put_for_lines(struct draft_pattern *draft, struct source_text pattern, size_t copied,
                          struct lexeme lexeme) {
    const struct source_text source = {pattern.bytes + lexeme.from, lexeme.to - lexeme.from};
    put_filler(draft, pattern.bytes + copied, source.bytes);
    if (draft->apart)
        put_within_line(draft, source, lexeme);
    else
        put(draft, source.bytes, source.length);
}

dynsa_status pattern_rewrite(struct draft_pattern *draft, struct source_text pattern,
                             unsigned flags, dynsa_pattern_error *error) {
    struct lexer lexer = lexer_of(pattern.bytes, pattern.length, false, engine_version());
    put_string(draft, flags & DYNSA_WHOLE_WORD ? NOT_WITHIN_A_WORD "(?:" : "");
    const size_t start = draft->length;
    size_t copied = 0;
    for (struct lexeme last = {0}, next; (next = lexer_next(&lexer)).kind != PATTERN_END;
         last = next) {
        if (next.kind == REFUSED)
            return pattern_refuse(error, next.from, "\\G, \\C and (*...) are not supported");
        if (next.kind == UNKNOWN)
            return pattern_refuse(error, next.from, "this syntax is newer than dynsa");
        draft->lookbehinds += next.kind == LOOKBEHIND;
        draft->calls |= next.kind == CALL;
        note_pitfalls(draft, next, &lexer);
        if (draft->apart && next.kind == CHARACTER && next.code == '\n')
            return pattern_refuse(error, next.from, "a match cannot hold a line break");
        if (draft->only_lf) {
            put_for_lines(draft, pattern, copied, next);
            copied = next.to;
        }
        if (!(flags & DYNSA_ANY_NEWLINE) || !is_written(next, pattern, '\n', 'n'))
            continue;
        const bool pair = is_written(last, pattern, '\r', 'r') && last.to == next.from;
        put(draft, pattern.bytes + copied, (pair ? last.from : next.from) - copied);
        put_string(draft, lexer.quoting ? "\\E" : "");
        put_string(draft, next.options & BEHIND ? END_OF_BREAK : ONE_BREAK);
        put_string(draft, lexer.quoting ? "\\Q" : "");
        draft->lookbehinds++;
        copied = next.to;
    }
    if (draft->only_lf)
        put_filler(draft, pattern.bytes + copied, pattern.bytes + pattern.length);
    else
        put(draft, pattern.bytes + copied, pattern.length - copied);
    const size_t end = draft->length;
    if (flags & DYNSA_WHOLE_WORD)
        put_string(draft, lexer.in_comment ? "\n)" NOT_WITHIN_A_WORD : "\\E)" NOT_WITHIN_A_WORD);
    if (draft->failed)
        return DYNSA_ERROR_MEMORY;
    draft->own = (struct source_text){draft->bytes + start, end - start};
    return DYNSA_OK;
}
