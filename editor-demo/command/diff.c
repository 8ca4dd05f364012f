#include "command/diff.h"

#include "command/output.h"
#include "common/versions.h"

#include <stdlib.h>
#include <string.h>

enum { CONTEXT_LINES = 3 };

static bool starts_line(const struct buffer *text, size_t offset) {
    return !offset || text->bytes[offset - 1] == '\n';
}

/* Where the line after the one at an offset starts. */
static size_t next_line(const struct buffer *text, size_t offset) {
    const char *feed =
        offset < text->length ? memchr(text->bytes + offset, '\n', text->length - offset) : NULL;
    return feed ? (size_t)(feed + 1 - text->bytes) : text->length;
}

static size_t count_lines(const struct buffer *text, size_t from, size_t to) {
    size_t count = 0;
    for (; from < to; count++)
        from = next_line(text, from);
    return count;
}

static size_t old_end(dynsa_change change) {
    return change.old_offset + change.old_length;
}

static size_t new_end(dynsa_change change) {
    return change.new_offset + change.new_length;
}

/* Widens the changes to whole lines, and joins those that then touch. Gives how many are left. */
static size_t widen_to_lines(dynsa_change *changes, size_t count, const struct buffer *old,
                             const struct buffer *new) {
    size_t kept = 0;
    for (size_t i = 0; i < count;) {
        dynsa_change first = changes[i];
        dynsa_change last = changes[i++];
        for (; !starts_line(old, first.old_offset); first.old_offset--)
            first.new_offset--;
        size_t rest = 0;
        for (;; last = changes[i++]) {
            const bool is_whole =
                starts_line(old, old_end(last)) && starts_line(new, new_end(last));
            const size_t end = is_whole ? old_end(last) : next_line(old, old_end(last));
            rest = end - old_end(last);
            if (i == count || changes[i].old_offset > end)
                break;
        }
        changes[kept++] = (dynsa_change){first.old_offset, old_end(last) + rest - first.old_offset,
                                         first.new_offset, new_end(last) + rest - first.new_offset};
    }
    return kept;
}

static void print_lines(char sign, const struct buffer *text, size_t from, size_t to) {
    const enum colour colour = sign == ' ' ? NO_COLOUR : sign == '-' ? OF_REMOVED : OF_ADDED;
    for (size_t end = 0; from < to; from = end) {
        end = next_line(text, from);
        output_safely(colour, &sign, 1);
        output_contents(colour, text->bytes + from, end - from);
        if (!starts_line(text, end))
            puts("\n\\ No newline at end of file");
    }
}

/* How far the lines of one side have been counted. */
struct line_count {
    size_t offset, lines;
};

static void add_range(struct buffer *out, char sign, const struct buffer *text,
                      struct line_count *counted, size_t from, size_t to) {
    const size_t lines = count_lines(text, from, to);
    *counted = (struct line_count){from, counted->lines + count_lines(text, counted->offset, from)};
    buffer_print(out, " %c%zu,%zu", sign, counted->lines + (lines > 0), lines);
}

static void print_hunk(const dynsa_change *changes, size_t count, const struct buffer *old,
                       const struct buffer *new, struct line_count counted[2]) {
    const dynsa_change last = changes[count - 1];
    size_t from = changes->old_offset;
    size_t to = old_end(last);
    for (size_t line = 0; line < CONTEXT_LINES; line++) {
        for (from -= from > 0; !starts_line(old, from);)
            from--;
        to = next_line(old, to);
    }
    struct buffer ranges = {0};
    buffer_print(&ranges, "@@");
    add_range(&ranges, '-', old, &counted[0], from, to);
    add_range(&ranges, '+', new, &counted[1], changes->new_offset - (changes->old_offset - from),
              new_end(last) + (to - old_end(last)));
    buffer_print(&ranges, " @@");
    output_string(OF_HEADING, buffer_string(&ranges));
    putchar('\n');
    buffer_free(&ranges);
    for (size_t i = 0; i < count; from = old_end(changes[i++])) {
        print_lines(' ', old, from, changes[i].old_offset);
        print_lines('-', old, changes[i].old_offset, old_end(changes[i]));
        print_lines('+', new, changes[i].new_offset, new_end(changes[i]));
    }
    print_lines(' ', old, from, to);
}

static void print_hunks(const char *path, const dynsa_change *changes, size_t count,
                        const struct buffer *old, const struct buffer *new) {
    struct line_count counted[2] = {{0, 0}, {0, 0}};
    for (size_t side = 0; count && side < 2; side++) {
        (void)fputs(side ? "+++ " : "--- ", stdout);
        output_string(OF_PATH, path);
        putchar('\n');
    }
    for (size_t from = 0, to = 1; from < count; from = to++) {
        while (to < count && count_lines(old, old_end(changes[to - 1]), changes[to].old_offset) <=
                                 (size_t)2 * CONTEXT_LINES)
            to++;
        print_hunk(changes + from, to - from, old, new, counted);
    }
}

dynsa_status diff_print(const char *path, const struct buffer *old, const struct buffer *new) {
    dynsa_text *text = NULL;
    dynsa_version version = 0;
    struct listed_changes changes = {0};
    dynsa_status status = dynsa_text_new(NULL, old->bytes, old->length, &text);
    if (status == DYNSA_OK)
        status = dynsa_text_update(text, 0, old->length, new->bytes, new->length);
    if (status == DYNSA_OK)
        status = dynsa_text_commit(text, &version);
    if (status == DYNSA_OK)
        status = text_list_changes(text, 0, version, &changes);
    if (status == DYNSA_OK)
        print_hunks(path, changes.at, widen_to_lines(changes.at, changes.count, old, new), old,
                    new);
    free(changes.at);
    dynsa_text_free(text);
    return status;
}
