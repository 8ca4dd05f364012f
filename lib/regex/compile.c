/* dynsa_query_new_regex: checking a pattern, writing the flags into it, compiling and reading it.
 */
#include "base/options.h"
#include "query/query.h"
#include "regex/analysis.h"
#include "regex/lexer.h"

#include <stdio.h>
#include <string.h>

#define WORD "[\\p{L}\\p{M}\\p{N}\\p{Pc}]"
#define NOT_WITHIN_A_WORD "(?!(?<=" WORD ")" WORD ")"

/* A lookbehind must have one length, so there only the last byte of a break is looked at. */
static const char ONE_BREAK[] = "(?:\\r\\n|\\n(?<!\\r\\n)|\\r(?!\\n))";
static const char END_OF_BREAK[] = "(?:\\n|\\r(?!\\n))";

struct draft_pattern {
    struct memory *memory;
    uint8_t *bytes;
    size_t length, capacity;
    bool failed;
    struct source_text own; /* the part that stands for the caller's pattern, once it is whole */
    size_t lookbehinds;
    bool calls, forks;
    unsigned without;
};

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

static dynsa_status refuse(dynsa_pattern_error *error, size_t offset, const char *message) {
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
 * follows a group of alternatives, as (a|)a*a does "a". In a lookaround that is not atomic, its JIT
 * can loop past any limit. */
static void note_pitfalls(struct draft_pattern *draft, struct lexeme lexeme,
                          const struct lexer *lexer) {
    draft->forks |= lexeme.kind == BAR && lexer->depth;
    if (lexeme.kind == LOOKAHEAD || lexeme.kind == UNSURE ||
        (lexeme.kind == REPEAT && lexeme.max == UNBOUNDED && draft->forks))
        draft->without |= WITHOUT_SHORTCUTS;
    if ((lexeme.kind == LOOKAHEAD || lexeme.kind == LOOKBEHIND) &&
        lexer->pattern[lexeme.to - 1] == '*')
        draft->without |= WITHOUT_JIT;
}

static dynsa_status rewrite(struct draft_pattern *draft, struct source_text pattern, unsigned flags,
                            dynsa_pattern_error *error) {
    struct lexer lexer = lexer_of(pattern.bytes, pattern.length, false);
    put_string(draft, flags & DYNSA_WHOLE_WORD ? NOT_WITHIN_A_WORD "(?:" : "");
    const size_t start = draft->length;
    size_t copied = 0;
    for (struct lexeme last = {0}, next; (next = lexer_next(&lexer)).kind != PATTERN_END;
         last = next) {
        if (next.kind == REFUSED)
            return refuse(error, next.from, "\\G, \\C and (*...) are not supported");
        draft->lookbehinds += next.kind == LOOKBEHIND;
        draft->calls |= next.kind == CALL;
        note_pitfalls(draft, next, &lexer);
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
    put(draft, pattern.bytes + copied, pattern.length - copied);
    const size_t end = draft->length;
    if (flags & DYNSA_WHOLE_WORD)
        put_string(draft, lexer.in_comment ? "\n)" NOT_WITHIN_A_WORD : "\\E)" NOT_WITHIN_A_WORD);
    if (draft->failed)
        return DYNSA_ERROR_MEMORY;
    draft->own = (struct source_text){draft->bytes + start, end - start};
    return DYNSA_OK;
}

/* PCRE2 gives only the longest lookbehind, but they can nest, and with calls without end. Two more
 * characters keep ^, \b and \A from taking the start of a window for that of the text. */
static size_t bytes_behind(const struct draft_pattern *draft, size_t longest) {
    if (draft->calls && draft->lookbehinds)
        return SIZE_MAX;
    return 4 * min_size(longest * (draft->lookbehinds + 1) + 2, SIZE_MAX / 8);
}

static dynsa_status compile(dynsa_query *query, struct source_text pattern,
                            dynsa_pattern_error *error) {
    struct regex *regex = (struct regex *)(query + 1);
    const bool caseless = query->flags & DYNSA_IGNORE_CASE;
    struct draft_pattern draft = {.memory = &query->memory};
    dynsa_status status = engine_check(&query->memory, pattern, caseless, error);
    if (status == DYNSA_OK)
        status = rewrite(&draft, pattern, query->flags, error);
    if (status == DYNSA_OK)
        status = engine_compile(&query->memory, (struct source_text){draft.bytes, draft.length},
                                caseless, draft.without, regex, error);
    if (status == DYNSA_OK) {
        query->regex = regex;
        regex->behind = bytes_behind(&draft, regex->behind);
        status =
            analyse(&query->memory, draft.own, caseless, regex) ? DYNSA_OK : DYNSA_ERROR_MEMORY;
    }
    memory_give(&query->memory, draft.bytes, draft.capacity, 1);
    if (status == DYNSA_ERROR_PATTERN)
        error->offset = min_size(error->offset, pattern.length);
    return status;
}

dynsa_status dynsa_query_new_regex(const dynsa_options *options, const void *pattern, size_t length,
                                   unsigned flags, dynsa_pattern_error *error, dynsa_query **out) {
    dynsa_options settings;
    dynsa_pattern_error problem = {0, ""};
    if (!out || (!pattern && length) || !options_read(options, &settings) ||
        flags & ~(DYNSA_IGNORE_CASE | DYNSA_WHOLE_WORD | DYNSA_ANY_NEWLINE))
        return DYNSA_ERROR_ARGUMENT;
    if (length > DYNSA_REGEX_LIMIT) {
        (void)refuse(error ? error : &problem, DYNSA_REGEX_LIMIT, "the pattern is too long");
        return DYNSA_ERROR_LIMIT;
    }
    struct memory memory = memory_open(settings.allocator);
    dynsa_query *query = memory_take(&memory, 1, sizeof *query + sizeof(struct regex));
    if (!query)
        return DYNSA_ERROR_MEMORY;
    *query = (dynsa_query){.memory = memory, .flags = flags};
    const dynsa_status status =
        compile(query, (struct source_text){length ? pattern : "", length}, &problem);
    if (status == DYNSA_ERROR_PATTERN && error)
        *error = problem;
    if (status == DYNSA_OK)
        *out = query;
    else
        dynsa_query_free(query);
    return status;
}
