#include "terminal/listing.h"

#include "common/parallel.h"
#include "terminal/edit/columns.h"
#include "terminal/edit/finder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Of a longer line only the match's surroundings are printed, or output would be quadratic. */
enum { LONGEST_LINE = 4096, SURROUNDINGS = 80, LARGEST_BATCH = 1 << 20, SMALLEST_PART = 1 << 21 };

/* The column of the last match. Counting resumes there, or it would be quadratic in a long line. */
struct column {
    size_t offset, characters;
};

static void print_match(const dynsa_text *text, dynsa_match match, struct column *column) {
    const struct line line = line_around(text, match.offset);
    if (column->offset < line.start)
        *column = (struct column){line.start, 0};
    for (; column->offset < match.offset; column->characters++)
        column->offset += character_at(text, column->offset).length;

    char bytes[LONGEST_LINE];
    size_t from = line.start;
    size_t length = line.end - line.start;
    size_t first = 0;
    if (length > LONGEST_LINE) {
        from = larger(from, less(match.offset, SURROUNDINGS));
        length =
            smaller(line.end, match.offset + smaller(match.length, 1000) + SURROUNDINGS) - from;
    }
    (void)dynsa_text_read(text, from, length, bytes);
    const bool cut = from + length < line.end;
    while (from > line.start && first < 3 && continues_character(bytes[first]))
        first++;
    for (size_t left = 4; cut && left && continues_character(bytes[--length]); left--) {
    }
    printf("%zu:%zu:%s", line.number + 1, column->characters + 1, from > line.start ? "..." : "");
    print_safely(stdout, bytes + first, length - first);
    puts(cut ? "..." : "");
}

/* A batch may end between an empty match and a longer one at the same offset. So the matches at a
 * batch's last offset are left for the next batch, which starts there. */
static dynsa_status print_matches(const dynsa_text *text, const dynsa_query *query, size_t *total) {
    struct column column = {0, 0};
    dynsa_match *matches = NULL;
    dynsa_status status = DYNSA_PENDING;
    for (size_t from = 0, found = 0, batch = 1024; status == DYNSA_PENDING;
         batch = smaller(4 * batch, LARGEST_BATCH)) {
        free(matches);
        matches = malloc(batch * sizeof *matches);
        status = matches ? dynsa_text_find(text, query, from, DYNSA_END, matches, batch, &found)
                         : DYNSA_ERROR_MEMORY;
        if (status != DYNSA_OK)
            break;
        from = found == batch ? matches[batch - 1].offset : DYNSA_END;
        for (size_t i = 0; i < found && matches[i].offset < from; i++, ++*total)
            print_match(text, matches[i], &column);
        status = found == batch && !ferror(stdout) ? DYNSA_PENDING : DYNSA_OK;
    }
    free(matches);
    return status;
}

struct counting {
    const dynsa_text *text;
    const dynsa_query *query;
    size_t parts, counts[MOST_THREADS];
    dynsa_status statuses[MOST_THREADS];
};

static void count_part(void *context, size_t part) {
    struct counting *job = context;
    const size_t size = dynsa_text_length(job->text) / job->parts;
    job->statuses[part] =
        dynsa_text_count(job->text, job->query, part * size,
                         part + 1 < job->parts ? (part + 1) * size : DYNSA_END, &job->counts[part]);
}

/* The counts of adjacent ranges add up, so each core takes one. */
static dynsa_status count_matches(const dynsa_text *text, const dynsa_query *query, size_t *total) {
    struct counting job = {
        .text = text,
        .query = query,
        .parts = smaller(parallel_thread_count(), 1 + dynsa_text_length(text) / SMALLEST_PART)};
    dynsa_status status = DYNSA_OK;
    parallel_run(count_part, &job, job.parts);
    for (size_t part = 0; part < job.parts && status == DYNSA_OK; part++) {
        status = job.statuses[part];
        *total += job.counts[part];
    }
    return status;
}

static dynsa_status search(const dynsa_text *text, const char *pattern, unsigned flags,
                           bool count_only, size_t *total, dynsa_pattern_error *error) {
    dynsa_query *query = NULL;
    dynsa_status status = finder_make_query(pattern, strlen(pattern), flags, error, &query);
    if (status == DYNSA_OK)
        status = count_only ? count_matches(text, query, total) : print_matches(text, query, total);
    dynsa_query_free(query);
    return status;
}

/* Some systems save accents apart from their letters, which looks the same and does not match. */
static void mention_other_forms(const dynsa_text *text, const char *pattern, unsigned flags,
                                size_t total) {
    size_t all = 0;
    bool ascii = true;
    for (const char *at = pattern; *at; at++)
        ascii &= !(*at & 0x80);
    if (ascii || flags & AS_REGEX ||
        search(text, pattern, flags | DYNSA_NORMALIZE, true, &all, NULL) != DYNSA_OK ||
        all <= total)
        return;
    struct message note;
    message_set(&note, "%zu more in another Unicode form; -n finds those too", all - total);
    complain(&note);
}

int listing_end(dynsa_status status, size_t total, const char *pattern,
                const dynsa_pattern_error *error) {
    if (status == DYNSA_OK && fflush(stdout) == 0 && !ferror(stdout))
        return total ? 0 : 1;
    struct message problem;
    struct message cause;
    if (status == DYNSA_ERROR_PATTERN)
        finder_describe_error(error, pattern, &cause);
    else
        message_set(&cause, "%s",
                    status == DYNSA_OK || status == DYNSA_ERROR_IO ? strerror(errno)
                    : status == DYNSA_ERROR_LIMIT                  ? "this pattern takes too long"
                                                                   : dynsa_status_text(status));
    message_set(&problem, "%s: %s",
                status == DYNSA_ERROR_PATTERN ? "bad pattern" : "cannot list the matches",
                cause.text);
    complain(&problem);
    return 2;
}

int listing_print_matches(const dynsa_text *text, const char *pattern, unsigned flags,
                          bool count_only) {
    size_t total = 0;
    dynsa_pattern_error error;
    const dynsa_status status = search(text, pattern, flags, count_only, &total, &error);
    if (status == DYNSA_OK && count_only)
        printf("%zu\n", total);
    const int result = listing_end(status, total, pattern, &error);
    if (result != 2)
        mention_other_forms(text, pattern, flags, total);
    return result;
}
