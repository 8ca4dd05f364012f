#include "listing.h"

#include "edit/columns.h"

#include <errno.h>
#include <string.h>

/* Of a longer line only the match's surroundings are printed, or output would be quadratic. */
enum { LONGEST_LINE = 4096, SURROUNDINGS = 80, BATCH = 1024 };

/* Counting goes on from the last match, for the same reason. */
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

static dynsa_status print_matches(const dynsa_text *text, const dynsa_query *query, size_t *total) {
    dynsa_match matches[BATCH];
    struct column column = {0, 0};
    for (size_t from = 0, found = 0;; from = matches[BATCH - 1].offset + 1) {
        const dynsa_status status =
            dynsa_text_find(text, query, from, DYNSA_END, matches, BATCH, &found);
        for (size_t i = 0; status == DYNSA_OK && i < found; i++, ++*total)
            print_match(text, matches[i], &column);
        if (status != DYNSA_OK || found < BATCH || ferror(stdout))
            return status;
    }
}

static dynsa_status search(const dynsa_text *text, const char *pattern, unsigned flags,
                           bool count_only, size_t *total) {
    dynsa_query *query = NULL;
    dynsa_status status =
        dynsa_query_new(NULL, pattern, strlen(pattern), flags | DYNSA_ANY_NEWLINE, &query);
    if (status == DYNSA_OK)
        status = count_only ? dynsa_text_count(text, query, 0, DYNSA_END, total)
                            : print_matches(text, query, total);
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
    if (ascii || search(text, pattern, flags | DYNSA_NORMALIZE, true, &all) != DYNSA_OK ||
        all <= total)
        return;
    struct message note;
    tell(&note, "%zu more in another Unicode form; -n finds those too", all - total);
    complain(&note);
}

int list_matches(const dynsa_text *text, const char *pattern, unsigned flags, bool count_only) {
    size_t total = 0;
    const dynsa_status status = search(text, pattern, flags, count_only, &total);
    if (status == DYNSA_OK && count_only)
        printf("%zu\n", total);
    if (status == DYNSA_OK && fflush(stdout) == 0 && !ferror(stdout)) {
        mention_other_forms(text, pattern, flags, total);
        return total ? 0 : 1;
    }
    struct message problem;
    tell(&problem, "cannot list the matches: %s",
         status == DYNSA_OK ? strerror(errno) : dynsa_status_text(status));
    complain(&problem);
    return 2;
}
