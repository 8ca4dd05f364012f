#include "terminal/stored.h"

#include "common/characters.h"
#include "common/dates.h"
#include "terminal/archive/archive.h"
#include "terminal/archive/deleted.h"
#include "terminal/listing.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Of a longer passage only the lines with matches are printed, and so much of each around them. */
enum { LONGEST_PASSAGE = 4096, SURROUNDINGS = 200 };

static void print_archive(struct stored_archive archive) {
    struct pathname subject;
    struct pathname crash;
    struct note note = {0};
    dynsa_text *text = NULL;
    const bool read = dynsa_text_open(NULL, archive.path, &text) == DYNSA_OK &&
                      note_read(text, NULL, &note) && note_subject(text, &subject);
    dynsa_text_free(text);
    const bool crashed =
        pathname_print(&crash, "%s" CRASH_ENDING, archive.path) && disk_stamp(crash.path).inode;
    const char *name = read ? subject.path : archive.path;
    printf("%s %12" PRIu64 " ", date_of(archive.changed.tv_sec).text, archive.size);
    print_safely(stdout, name, strlen(name));
    puts(crashed || (read && note.kept_count) ? " (unsaved work)"
         : !read                              ? " (unreadable)"
         : !disk_stamp(name).inode            ? " (file is gone)"
                                              : "");
}

int stored_print_archives(void) {
    struct stored_files files;
    struct message problem;
    bool listed = stored_files_list(&files);
    for (size_t at = 0; listed && at < files.count;)
        print_archive(stored_files_next(&files, &at));
    listed = listed && fflush(stdout) == 0 && !ferror(stdout);
    if (!listed) {
        message_set(&problem, "cannot list the state folder: %s", strerror(errno));
        complain(&problem);
    }
    stored_files_free(&files);
    return listed ? 0 : 2;
}

static bool ends_line(char byte) {
    return byte == '\n' || byte == '\r';
}

static void print_lines(const struct deletion *found, const char *bytes, size_t length) {
    for (size_t at = 0, end = 0; at < length;
         at = end + 1 + (end + 1 < length && bytes[end] == '\r' && bytes[end + 1] == '\n')) {
        for (end = at; end < length && !ends_line(bytes[end]);)
            end++;
        print_safely(stdout, found->subject, strlen(found->subject));
        printf(":%s:", date_of(found->time / 1000000).text);
        print_safely(stdout, bytes + at, end - at);
        putchar('\n');
    }
}

/* Gives the offset up to which it has printed the version. */
static dynsa_status print_deletion(const struct deletion *found, size_t *printed_to) {
    const dynsa_past_match passage = found->passage;
    const size_t match_end =
        found->match.offset +
        smaller(found->match.length, LONGEST_PASSAGE - 2 * (size_t)SURROUNDINGS);
    const bool whole = passage.length <= LONGEST_PASSAGE;
    const size_t from =
        whole ? passage.offset : larger(passage.offset, less(found->match.offset, SURROUNDINGS));
    const size_t to =
        smaller(passage.offset + passage.length, whole ? SIZE_MAX : match_end + SURROUNDINGS);
    char bytes[LONGEST_PASSAGE];
    const dynsa_status status =
        dynsa_text_read_version(found->text, passage.version, from, to - from, bytes);
    if (status != DYNSA_OK)
        return status;
    size_t first = whole ? 0 : found->match.offset - from;
    size_t end = whole ? to - from : match_end - from;
    while (first && !ends_line(bytes[first - 1]))
        first--;
    while (end < to - from && !ends_line(bytes[end - 1]))
        end++;
    while (!whole && first + 1 < end && continues_character(bytes[first]))
        first++;
    print_lines(found, bytes + first, end - first);
    *printed_to = from + end;
    return DYNSA_OK;
}

static dynsa_status print_deletions(struct deleted *search) {
    dynsa_status status = DYNSA_OK;
    struct deletion last = {0};
    size_t printed_to = 0;
    for (size_t i = 0; status == DYNSA_OK && i < search->total && !ferror(stdout); i++) {
        const struct deletion found = search->current;
        if (found.text != last.text || found.match.version != last.match.version ||
            found.match.offset + found.match.length > printed_to)
            status = print_deletion(&found, &printed_to);
        last = found;
        if (status == DYNSA_OK)
            status = deleted_step(search, true);
    }
    return status;
}

static dynsa_status search_stored(struct deleted *search, char *const *paths, size_t path_count,
                                  bool count_only) {
    struct pathname *subjects = calloc(path_count + 1, sizeof *subjects);
    dynsa_status status = subjects ? DYNSA_OK : DYNSA_ERROR_MEMORY;
    for (size_t i = 0; status == DYNSA_OK && i < path_count; i++) {
        char *path = subjects[i].path;
        if (!realpath(paths[i], path) && !folder_subject_of_any(paths[i], &subjects[i]))
            status = DYNSA_ERROR_IO;
        for (size_t length = strlen(path); length > 1 && path[length - 1] == '/';)
            path[--length] = '\0';
    }
    if (status == DYNSA_OK)
        status = deleted_add_stored(search, (struct stored_choice){NULL, subjects, path_count});
    if (status == DYNSA_OK)
        status = deleted_advance(search, DYNSA_UNTIL_DONE);
    if (status == DYNSA_OK && count_only)
        printf("%zu\n", search->total);
    else if (status == DYNSA_OK)
        status = print_deletions(search);
    free(subjects);
    return status;
}

int stored_print_deleted(const char *pattern, unsigned flags, bool count_only, char *const *paths,
                         size_t path_count) {
    dynsa_query *query = NULL;
    dynsa_pattern_error error;
    dynsa_status status =
        *pattern ? finder_make_query(pattern, strlen(pattern), flags, &error, &query) : DYNSA_OK;
    struct deleted search = {.query = query};
    if (status == DYNSA_OK)
        status = search_stored(&search, paths, path_count, count_only);
    int result = listing_end(status, search.total, pattern, &error);
    if (search.unreadable) {
        struct message problem;
        message_set(&problem, "%zu of the stored histories could not be read; --stored lists them",
                    search.unreadable);
        complain(&problem);
        result = 2;
    }
    deleted_free(&search);
    dynsa_query_free(query);
    return result;
}
