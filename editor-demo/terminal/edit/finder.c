#include "terminal/edit/finder.h"

#include "common/characters.h"
#include "common/seconds.h"

#include <stdio.h>
#include <string.h>

const struct toggle TOGGLES[TOGGLE_COUNT] = {
    {AS_REGEX, 'e', 'E', "regex", "regex"},
    {DYNSA_IGNORE_CASE, 'i', 'i', "any case", "ignore-case"},
    {DYNSA_WHOLE_WORD, 'w', 'w', "words", "word"},
    {DYNSA_IGNORE_ACCENTS, 'a', 'a', "any accent", "ignore-accents"},
    {DYNSA_NORMALIZE, 'n', 'n', "any form", "normalize"},
    {DYNSA_FULL_FOLD, 's', 's', "\u00DF=ss", "full-fold"},
    {DYNSA_OVERLAPPING, 'o', 'o', "overlap", "overlapping"},
    {DYNSA_LOOSE, 'l', 'l', "loose", "loose"},
    {DYNSA_TYPOS, 'z', 'z', "typos", "typos"},
    {DYNSA_TURKIC, 't', 't', "Turkic", "turkic"},
    {DYNSA_UNSPACED_WORDS, 'u', 'u', "unspaced", "unspaced-words"}};

/* How many bytes are searched for a regular expression without waiting for its count. */
#ifdef DYNSA_TINY
enum { NEAR = 64 };
#else
enum { NEAR = 1 << 17 };
#endif

#define SLOW_SECONDS 0.004

dynsa_status finder_make_query(const char *pattern, size_t length, unsigned flags,
                               dynsa_pattern_error *error, dynsa_query **out) {
    if (!(flags & AS_REGEX))
        return dynsa_query_new(NULL, pattern, length, flags | DYNSA_ANY_NEWLINE, out);
    for (size_t i = 0; i < TOGGLE_COUNT; i++) {
        if (flags & TOGGLES[i].flag & ~(AS_REGEX | DYNSA_IGNORE_CASE | DYNSA_WHOLE_WORD)) {
            error->offset = DYNSA_END;
            (void)snprintf(error->message, sizeof error->message, "regex does not go with %s",
                           TOGGLES[i].option);
            return DYNSA_ERROR_PATTERN;
        }
    }
    const dynsa_status status = dynsa_query_new_regex(
        NULL, pattern, length, (flags & ~AS_REGEX) | DYNSA_ANY_NEWLINE, error, out);
    return status == DYNSA_ERROR_LIMIT ? DYNSA_ERROR_PATTERN : status;
}

dynsa_status finder_make_words(const char *pattern, size_t length, unsigned flags,
                               dynsa_pattern_error *error, struct deleted *search) {
    dynsa_status status = DYNSA_OK;
    for (size_t at = 0, end = 0; at < length && status == DYNSA_OK; at = end + 1) {
        /* The last query that there is room for takes all the rest. */
        const bool is_last =
            flags & AS_REGEX || search->query_count + 1 == LENGTH_OF(search->queries);
        for (end = at;
             end < length && (is_last || !(pattern[end] && strchr(" \t\r\n", pattern[end])));)
            end++;
        if (end == at)
            continue;
        status = finder_make_query(pattern + at, end - at, flags, error,
                                   &search->queries[search->query_count]);
        search->query_count += status == DYNSA_OK;
    }
    return status;
}

void finder_describe_error(const dynsa_pattern_error *error, const char *pattern,
                           struct message *out) {
    size_t column = 1;
    for (size_t at = 0; error->offset != DYNSA_END && at < error->offset; at++)
        column += !continues_character(pattern[at]);
    if (error->offset == DYNSA_END)
        message_set(out, "%s", error->message);
    else
        message_set(out, "at character %zu: %s", column, error->message);
}

void finder_stop(struct finder *finder) {
    dynsa_search_free(finder->search);
    deleted_free(&finder->lost);
    dynsa_query_free(finder->query);
    *finder = (struct finder){.pattern = finder->pattern,
                              .flags = finder->flags,
                              .replacing = finder->replacing,
                              .may_have_crlf = finder->may_have_crlf,
                              .within = finder->within};
}

void finder_confine(struct finder *finder, const dynsa_text *text, dynsa_match range) {
    const size_t to = range.offset + range.length;
    char last = 0;
    if (range.length)
        (void)dynsa_text_read(text, to - 1, 1, &last);
    finder_stop(finder);
    finder->within = (struct confinement){range.length > 0, range.length ? range.offset : 0, to,
                                          last == '\n' || last == '\r'};
}

static bool add_to_pattern(void *context, const char *bytes, size_t length) {
    struct finder *finder = context;
    for (const char *at = bytes; at < bytes + length; at++) {
        buffer_add(&finder->pattern, "\\",
                   finder->flags & AS_REGEX && *at && strchr("\\^$.|?*+()[]{}", *at));
        buffer_add(&finder->pattern, at, 1);
    }
    return true;
}

void finder_take_text(struct finder *finder, const dynsa_text *text, dynsa_match range) {
    buffer_free(&finder->pattern);
    (void)sink_write_text(text, range.offset, range.offset + range.length,
                          (struct sink){add_to_pattern, finder});
}

dynsa_status finder_compile(struct finder *finder, dynsa_text *text) {
    const bool was_slow = finder->slow;
    finder_stop(finder);
    if (!finder->pattern.length)
        return DYNSA_OK;
    finder->slow = was_slow && finder->flags & AS_REGEX;
    const unsigned breaks = finder->may_have_crlf ? DYNSA_WHOLE_BREAKS : 0;
    const unsigned flags = (finder->flags & ~(finder->replacing ? DYNSA_OVERLAPPING : 0)) |
                           (finder->flags & AS_REGEX ? DYNSA_FEWER_EMPTY | breaks : 0);
    dynsa_status status = finder_make_query(finder->pattern.bytes, finder->pattern.length, flags,
                                            &finder->error, &finder->query);
    if (status == DYNSA_OK)
        status = dynsa_search_new(text, finder->query, &finder->search);
    if (status != DYNSA_OK && status != DYNSA_ERROR_PATTERN)
        finder_stop(finder);
    return status == DYNSA_ERROR_PATTERN ? DYNSA_OK : status;
}

static dynsa_status stop_if_running_away(struct finder *finder, dynsa_status status) {
    if (status == DYNSA_ERROR_LIMIT) {
        finder_stop(finder);
        finder->error = (dynsa_pattern_error){DYNSA_END, "this pattern takes too long"};
    }
    return status;
}

static size_t end_at(const dynsa_text *text, size_t to) {
    return to > dynsa_text_length(text) ? DYNSA_END : to;
}

/* One past the last offset at which a match may start. */
static size_t end_of_starts(const struct finder *finder) {
    return finder->within.is_set ? finder->within.to + !finder->within.ends_line : DYNSA_END;
}

static bool runs_out(const struct finder *finder, dynsa_match match) {
    return finder->within.is_set && match.offset + match.length > finder->within.to;
}

/* Matches do not overlap while the search is confined, so only the last one can run out. */
dynsa_status finder_starts(const struct finder *finder, const dynsa_text *text, size_t *from,
                           size_t *to) {
    *from = finder->within.from;
    *to = end_at(text, end_of_starts(finder));
    if (!finder->within.is_set)
        return DYNSA_OK;
    dynsa_match last;
    dynsa_status status = dynsa_search_find_last(finder->search, *from, *to, &last);
    if (status == DYNSA_PENDING)
        status = dynsa_text_find_last(text, finder->query, *from, *to, &last);
    if (status == DYNSA_OK && runs_out(finder, last))
        *to = last.offset;
    return status == DYNSA_NOT_FOUND ? DYNSA_OK : status;
}

dynsa_status finder_count(struct finder *finder, const dynsa_text *text, size_t cursor,
                          uint64_t microseconds) {
    if (!finder->search)
        return DYNSA_OK;
    const double start = seconds_now();
    dynsa_status status = dynsa_search_count(finder->search, 0, DYNSA_END, &finder->total);
    if (status != DYNSA_OK) {
        status = dynsa_search_advance(finder->search, microseconds);
        finder->seconds = (finder->counted ? 0 : finder->seconds) + seconds_now() - start;
    }
    size_t from = 0;
    size_t to = DYNSA_END;
    if (status == DYNSA_OK)
        status = finder_starts(finder, text, &from, &to);
    if (status == DYNSA_OK)
        status = dynsa_search_count(finder->search, from, to, &finder->total);
    if (status == DYNSA_OK)
        status = dynsa_search_count(finder->search, from,
                                    end_at(text, larger(from, smaller(cursor + 1, to))),
                                    &finder->passed);
    finder->counted = status == DYNSA_OK;
    return stop_if_running_away(finder, status);
}

/* With a capacity of 0, it looks for the last match. */
static dynsa_status look_in(struct finder *finder, const dynsa_text *text, size_t from, size_t to,
                            dynsa_match *out, size_t capacity, size_t *found) {
    if (!finder->search || from > dynsa_text_length(text))
        return capacity ? DYNSA_OK : DYNSA_NOT_FOUND;
    to = end_at(text, to);
    dynsa_status status = capacity
                              ? dynsa_search_find(finder->search, from, to, out, capacity, found)
                              : dynsa_search_find_last(finder->search, from, to, out);
    if (status != DYNSA_PENDING || finder->slow)
        return status;
    const bool far = finder->flags & AS_REGEX && smaller(to, dynsa_text_length(text)) - from > NEAR;
    const double start = seconds_now();
    status = capacity
                 ? dynsa_text_find(text, finder->query, from, far ? from + NEAR : to, out, capacity,
                                   found)
                 : dynsa_text_find_last(text, finder->query,
                                        far ? smaller(to, dynsa_text_length(text)) - NEAR : from,
                                        to, out);
    finder->slow = finder->flags & AS_REGEX && seconds_now() - start > SLOW_SECONDS;
    const bool short_of_it =
        capacity ? status == DYNSA_OK && *found < capacity : status == DYNSA_NOT_FOUND;
    return far && short_of_it ? DYNSA_PENDING : stop_if_running_away(finder, status);
}

dynsa_status finder_find(struct finder *finder, const dynsa_text *text, size_t from, size_t to,
                         dynsa_match *out, size_t capacity, size_t *found) {
    *found = 0;
    from = larger(from, finder->within.from);
    to = larger(from, smaller(to, end_of_starts(finder)));
    const dynsa_status status = look_in(finder, text, from, to, out, capacity, found);
    if (*found && runs_out(finder, out[*found - 1]))
        --*found;
    return status;
}

dynsa_status finder_find_last(struct finder *finder, const dynsa_text *text, size_t from, size_t to,
                              dynsa_match *out) {
    from = larger(from, finder->within.from);
    to = larger(from, smaller(to, end_of_starts(finder)));
    const dynsa_status status = look_in(finder, text, from, to, out, 0, NULL);
    if (status == DYNSA_OK && runs_out(finder, *out))
        return look_in(finder, text, from, out->offset, out, 0, NULL);
    return status;
}

dynsa_status finder_seek(struct finder *finder, const dynsa_text *text, size_t offset, bool forward,
                         dynsa_match *out) {
    size_t found = 0;
    dynsa_status status = forward ? finder_find(finder, text, offset, DYNSA_END, out, 1, &found)
                                  : finder_find_last(finder, text, 0, offset, out);
    if (!forward)
        return status == DYNSA_NOT_FOUND ? finder_find_last(finder, text, offset, DYNSA_END, out)
                                         : status;
    if (status == DYNSA_OK && !found)
        status = finder_find(finder, text, 0, offset, out, 1, &found);
    return status == DYNSA_OK && !found ? DYNSA_NOT_FOUND : status;
}

dynsa_status finder_begin_lost(struct finder *finder, const struct stored_history *history,
                               dynsa_text *text, bool in_all_files) {
    deleted_free(&finder->lost);
    if (finder->pattern.length && !finder->query)
        return DYNSA_OK;
    finder->preview = (struct preview){0};
    dynsa_status status = finder_make_words(finder->pattern.bytes, finder->pattern.length,
                                            finder->flags, &finder->error, &finder->lost);
    if (status == DYNSA_OK)
        status = dynsa_text_commit(text, NULL);
    return status == DYNSA_OK ? deleted_begin(&finder->lost, history, text, in_all_files) : status;
}

/* Starts the search of deleted text again, with typing errors forgiven. Gives DYNSA_PENDING or an
 * error. */
static dynsa_status begin_near_matches(struct finder *finder) {
    struct deleted *lost = &finder->lost;
    const struct stored_history *history = lost->history;
    dynsa_text *text = lost->text;
    const bool in_all_files = lost->all != NULL;
    deleted_free(lost);
    lost->is_near = true;
    dynsa_status status = finder_make_words(finder->pattern.bytes, finder->pattern.length,
                                            finder->flags | DYNSA_TYPOS, &finder->error, lost);
    if (status == DYNSA_OK)
        status = deleted_begin(lost, history, text, in_all_files);
    return status == DYNSA_OK ? DYNSA_PENDING : status;
}

dynsa_status finder_count_lost(struct finder *finder, uint64_t microseconds) {
    if (finder->lost.counted)
        return DYNSA_OK;
    const double start = seconds_now();
    dynsa_status status = deleted_advance(&finder->lost, microseconds);
    if (status == DYNSA_OK && !finder->lost.total && finder->lost.query_count &&
        !finder->lost.is_near && !(finder->flags & (AS_REGEX | DYNSA_TYPOS)))
        status = begin_near_matches(finder);
    finder->seconds += seconds_now() - start;
    return stop_if_running_away(finder, status);
}

dynsa_status finder_step_lost(struct finder *finder, bool forward) {
    finder->preview = (struct preview){0};
    return stop_if_running_away(finder, deleted_step(&finder->lost, forward));
}
