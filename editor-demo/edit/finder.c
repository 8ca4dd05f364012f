#include "edit/finder.h"

#include <stdlib.h>
#include <time.h>

const struct toggle TOGGLES[TOGGLE_COUNT] = {
    {DYNSA_IGNORE_CASE, 'i', "any case", "ignore-case"},
    {DYNSA_WHOLE_WORD, 'w', "words", "word"},
    {DYNSA_IGNORE_ACCENTS, 'a', "any accent", "ignore-accents"},
    {DYNSA_NORMALIZE, 'n', "any form", "normalize"},
    {DYNSA_FULL_FOLD, 's', "\u00DF=ss", "full-fold"},
    {DYNSA_OVERLAPPING, 'o', "overlap", "overlapping"}};

#ifdef DYNSA_TINY
enum { SLICE = 16, SAMPLES = 4, SAMPLE = 2, CROWD = 0 };
#else
enum { SLICE = 1 << 21, SAMPLES = 32, SAMPLE = 1 << 11, CROWD = 64 };
#endif

static double now(void) {
    struct timespec time = {0};
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

void finder_stop(struct finder *finder) {
    dynsa_query_free(finder->query);
    *finder = (struct finder){.pattern = finder->pattern, .flags = finder->flags};
}

/* With these flags each occurrence is read, which for one letter in a big file is worth noticing.
 */
static bool is_heavy(const struct finder *finder, const dynsa_text *text) {
    const size_t length = dynsa_text_length(text);
    size_t hits = 0;
    dynsa_query *anywhere = NULL;
    if (!(finder->flags & ~DYNSA_OVERLAPPING) || length <= SLICE ||
        dynsa_query_new(NULL, finder->pattern.bytes, finder->pattern.length,
                        finder->flags & ~DYNSA_WHOLE_WORD, &anywhere) != DYNSA_OK)
        return false;
    for (size_t i = 0, count = 0; i < SAMPLES; i++, hits += count)
        (void)dynsa_text_count(text, anywhere, length / SAMPLES * i, length / SAMPLES * i + SAMPLE,
                               &count);
    dynsa_query_free(anywhere);
    return hits > CROWD;
}

dynsa_status finder_compile(struct finder *finder, const dynsa_text *text) {
    finder_stop(finder);
    if (!finder->pattern.length)
        return DYNSA_OK;
    const dynsa_status status = dynsa_query_new(NULL, finder->pattern.bytes, finder->pattern.length,
                                                finder->flags | DYNSA_ANY_NEWLINE, &finder->query);
    finder->heavy = status == DYNSA_OK && is_heavy(finder, text);
    return status;
}

static dynsa_status move_checkpoint(struct finder *finder, const dynsa_text *text, size_t to) {
    if (to < finder->checkpoint / 2)
        finder->checkpoint = finder->passed = 0;
    const size_t from = finder->checkpoint;
    if (finder->heavy)
        to = larger(smaller(to, from + SLICE), less(from, SLICE));
    size_t between = 0;
    const dynsa_status status =
        dynsa_text_count(text, finder->query, smaller(from, to), larger(from, to), &between);
    finder->passed = status != DYNSA_OK ? 0
                     : to < from        ? finder->passed - between
                                        : finder->passed + between;
    finder->checkpoint = status != DYNSA_OK ? 0 : to;
    return status;
}

void finder_expect_edit(struct finder *finder, const dynsa_text *text, size_t offset) {
    if (!finder->query)
        return;
    /* A match has at most two clusters for each byte of the pattern, and looks at its neighbour. */
    for (size_t left = 2 * finder->pattern.length + 4; left && offset; left--)
        (void)dynsa_text_previous_cluster(text, offset, &offset);
    if (offset < finder->checkpoint)
        (void)move_checkpoint(finder, text, offset);
    if (offset < finder->checkpoint)
        finder->checkpoint = finder->passed = 0;
    finder->swept = finder->total = 0;
    finder->counted = false;
}

static dynsa_status sweep(struct finder *finder, const dynsa_text *text) {
    dynsa_statistics statistics;
    (void)dynsa_text_statistics(text, &statistics, sizeof statistics);
    /* The index counts any number of matches at once, if they differ only in case. */
    const bool at_once = statistics.owed_bytes < SLICE &&
                         !(finder->flags & ~(DYNSA_IGNORE_CASE | DYNSA_OVERLAPPING));
    const size_t length = dynsa_text_length(text);
    const size_t to = finder->heavy && !at_once ? smaller(finder->swept + SLICE, length) : length;
    const double start = now();
    size_t count = 0;
    const dynsa_status status = dynsa_text_count(text, finder->query, finder->swept, to, &count);
    finder->seconds = (finder->swept ? finder->seconds : 0) + now() - start;
    finder->total += count;
    finder->swept = status == DYNSA_OK ? to : finder->swept;
    return status;
}

dynsa_status finder_count(struct finder *finder, const dynsa_text *text, size_t cursor) {
    const size_t length = dynsa_text_length(text);
    const size_t goal = smaller(cursor + 1, length);
    if (!finder->query)
        return DYNSA_OK;
    dynsa_status status = finder->swept < length ? sweep(finder, text) : DYNSA_OK;
    if (status == DYNSA_OK)
        status = move_checkpoint(finder, text, goal);
    finder->counted = finder->swept == length && finder->checkpoint == goal;
    return status == DYNSA_OK && !finder->counted ? DYNSA_PENDING : status;
}

bool finder_next(const struct finder *finder, const dynsa_text *text, size_t from,
                 dynsa_match *out) {
    size_t found = 0;
    from = smaller(from, dynsa_text_length(text));
    if (dynsa_text_find(text, finder->query, from, DYNSA_END, out, 1, &found) == DYNSA_OK && !found)
        (void)dynsa_text_find(text, finder->query, 0, from, out, 1, &found);
    return found > 0;
}

bool finder_previous(const struct finder *finder, const dynsa_text *text, size_t to,
                     dynsa_match *out) {
    return dynsa_text_find_last(text, finder->query, 0, to, out) == DYNSA_OK ||
           dynsa_text_find_last(text, finder->query, to, DYNSA_END, out) == DYNSA_OK;
}

static dynsa_status fetch_lost(struct finder *finder, const dynsa_text *text) {
    size_t found = 0;
    dynsa_past_match *newest = calloc(finder->lost_index + 1, sizeof *newest);
    dynsa_status status = newest ? dynsa_text_find_history(text, finder->query, newest,
                                                           finder->lost_index + 1, &found)
                                 : DYNSA_ERROR_MEMORY;
    if (status == DYNSA_OK) {
        finder->lost = newest[finder->lost_index];
        status = dynsa_text_passage(text, finder->lost, &finder->passage);
    }
    free(newest);
    return status;
}

dynsa_status finder_step_lost(struct finder *finder, const dynsa_text *text, int step) {
    enum { MOST_LISTED = 100000 }; /* stepping lists all newer ones, so it wraps here */
    dynsa_status status = DYNSA_OK;
    if (!step && finder->query) {
        const double start = now();
        status = dynsa_text_count_history(text, finder->query, &finder->lost_total);
        finder->seconds = now() - start;
    }
    const size_t listed = smaller(finder->lost_total, MOST_LISTED);
    if (status == DYNSA_OK && listed) {
        finder->lost_index = step ? (finder->lost_index + (step > 0 ? 1 : listed - 1)) % listed : 0;
        status = fetch_lost(finder, text);
    }
    if (status != DYNSA_OK)
        finder->lost_total = 0;
    return status;
}
