/* dynsa_query_new_regex: checking a pattern, rewriting, compiling and analysing it. */
#include "base/options.h"
#include "base/tuning.h"
#include "pattern/query/query.h"
#include "pattern/regex/analysis.h"
#include "pattern/regex/ascii.h"
#include "pattern/regex/rewrite.h"

/* How many bytes before its start a try can read. PCRE2 reports only the longest lookbehind, but
 * lookbehinds can nest, and with calls they can do so without bound. Two more characters keep ^, \b
 * and \A from taking the start of a window for that of the text. */
static size_t bytes_behind(const struct rewritten_pattern *rewritten, size_t longest) {
    if (rewritten->calls && rewritten->lookbehinds)
        return SIZE_MAX;
    return 4 * min_size(longest * (rewritten->lookbehinds + 1) + 2, SIZE_MAX / 8);
}

/* Whether the required literals are so common that PCRE2 will take most of a search's time.
 * Compiling the pattern once more, for ASCII, is then worth it. */
static bool is_tried_often(const struct regex *regex) {
    return !regex->required_count || regex->required->probability > TUNED(1e-3, 0.0);
}

/* Compiles a pattern into the zeroed struct regex that follows the query in memory. `lines` is 0
 * unless the query is for dynsa_query_new_line_regex. */
static dynsa_status compile(dynsa_query *query, struct source_text pattern, dynsa_lines lines,
                            dynsa_pattern_error *error) {
    struct regex *regex = (struct regex *)(query + 1);
    const bool caseless = query->flags & DYNSA_IGNORE_CASE;
    struct rewritten_pattern rewritten = {.memory = &query->memory,
                                          .words = query->words,
                                          .only_lf = lines != 0,
                                          .apart = lines == DYNSA_LINES_APART};
    regex->only_lf = rewritten.only_lf;
    dynsa_status status = engine_check(&query->memory, pattern, caseless, error);
    if (status == DYNSA_OK)
        status = rewrite_pattern(&rewritten, pattern, query->flags, error);
    if (status == DYNSA_OK)
        status =
            engine_compile(&query->memory, (struct source_text){rewritten.bytes, rewritten.length},
                           caseless, rewritten.shortcuts, regex, error);
    if (status == DYNSA_OK) {
        query->regex = regex;
        regex->behind = bytes_behind(&rewritten, regex->behind);
        regex->fewer_empty = query->flags & DYNSA_FEWER_EMPTY;
        regex->steps_past_empty = query->flags & DYNSA_STEP_PAST_EMPTY;
        regex->names_breaks &= !rewritten.whole_breaks;
        regex->resets_start = rewritten.resets_start;
        regex->checks_word_start = rewritten.checks_word_start;
        const struct source_text own = {rewritten.bytes + rewritten.own.from, rewritten.own.length};
        status = analysis_run(&query->memory, own, caseless, regex) ? DYNSA_OK : DYNSA_ERROR_MEMORY;
    }
    /* PCRE2 accepts lookbehinds of varying length since 10.43, and its interpreter crashes if one
     * meets an invalid byte. */
    if (status == DYNSA_OK && !regex->jit && rewritten.lookbehind_varies &&
        engine_version() >= PCRE2_10_43)
        status = rewrite_refuse(
            error, 0, "without PCRE2's JIT, a lookbehind that may vary in length is not supported");
    if (status == DYNSA_OK && is_tried_often(regex) &&
        !ascii_code_add(&query->memory, (struct source_text){rewritten.bytes, rewritten.length},
                        caseless, regex))
        status = DYNSA_ERROR_MEMORY;
    memory_free(&query->memory, rewritten.bytes, rewritten.capacity, 1);
    if (status == DYNSA_ERROR_PATTERN)
        error->offset = min_size(error->offset, pattern.length);
    return status;
}

static dynsa_status make_regex_query(const dynsa_options *options, const void *pattern,
                                     size_t length, unsigned flags, dynsa_lines lines,
                                     dynsa_pattern_error *error, dynsa_query **out) {
    dynsa_options settings;
    dynsa_pattern_error problem = {0, ""};
    if (!out || (!pattern && length) || !options_read(options, &settings) ||
        flags & ~(DYNSA_IGNORE_CASE | DYNSA_WHOLE_WORD | DYNSA_ANY_NEWLINE | DYNSA_FEWER_EMPTY |
                  DYNSA_STEP_PAST_EMPTY | DYNSA_WHOLE_BREAKS))
        return DYNSA_ERROR_ARGUMENT;
    if (length > DYNSA_REGEX_LIMIT) {
        (void)rewrite_refuse(error ? error : &problem, DYNSA_REGEX_LIMIT,
                             "the pattern is too long");
        return DYNSA_ERROR_LIMIT;
    }
    struct memory memory = memory_open(settings.allocator);
    dynsa_query *query = memory_alloc_zeroed(&memory, 1, sizeof *query + sizeof(struct regex));
    if (!query)
        return DYNSA_ERROR_MEMORY;
    *query = (dynsa_query){.memory = memory, .flags = flags, .words = settings.words};
    const dynsa_status status =
        compile(query, (struct source_text){length ? pattern : "", length}, lines, &problem);
    if (status == DYNSA_ERROR_PATTERN && error)
        *error = problem;
    if (status == DYNSA_OK)
        *out = query;
    else
        dynsa_query_free(query);
    return status;
}

dynsa_status dynsa_query_new_regex(const dynsa_options *options, const void *pattern, size_t length,
                                   unsigned flags, dynsa_pattern_error *error, dynsa_query **out) {
    return make_regex_query(options, pattern, length, flags, (dynsa_lines)0, error, out);
}

dynsa_status dynsa_query_new_line_regex(const dynsa_options *options, const void *pattern,
                                        size_t length, unsigned flags, dynsa_lines lines,
                                        dynsa_pattern_error *error, dynsa_query **out) {
    if ((lines != DYNSA_LINES_JOINED && lines != DYNSA_LINES_APART) ||
        flags & (DYNSA_ANY_NEWLINE | DYNSA_WHOLE_BREAKS))
        return DYNSA_ERROR_ARGUMENT;
    return make_regex_query(options, pattern, length, flags, lines, error, out);
}
