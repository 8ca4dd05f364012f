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

static void print_lines(const struct deletion *found, const char *bytes, bool with_numbers) {
    const size_t length = found->passage.length;
    const struct date date = date_of(found->info.time / 1000000);
    for (size_t at = 0, end = 0, line = found->info.line + 1; at < length; line++) {
        for (end = at; end < length && !ends_line(bytes[end]);)
            end++;
        print_safely(stdout, found->subject, strlen(found->subject));
        printf(":%s:", date.text);
        if (with_numbers)
            printf("%zu:", line);
        print_safely(stdout, bytes + at, end - at);
        putchar('\n');
        at = end + 1 + (end + 1 < length && bytes[end] == '\r' && bytes[end + 1] == '\n');
    }
}

static dynsa_status print_deletion(const struct deleted *search, size_t index, bool with_numbers) {
    struct deletion found;
    dynsa_status status = deleted_at(search, index, &found);
    if (status != DYNSA_OK)
        return status;
    const dynsa_past_match passage = found.passage;
    char *bytes = malloc(passage.length);
    status = bytes ? dynsa_text_read_version(found.text, passage.version, passage.offset,
                                             passage.length, bytes)
                   : DYNSA_ERROR_MEMORY;
    if (status == DYNSA_OK)
        print_lines(&found, bytes, with_numbers);
    free(bytes);
    return status;
}

static dynsa_status search_stored(struct deleted *search, char *const *paths, size_t path_count,
                                  enum history_output output) {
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
    if (status == DYNSA_OK && output == ONLY_THE_COUNT)
        printf("%zu\n", search->total);
    const size_t printed = output == ONLY_THE_COUNT ? 0 : search->total;
    for (size_t i = 0; status == DYNSA_OK && i < printed && !ferror(stdout); i++)
        status = print_deletion(search, i, output == NUMBERED_LINES);
    free(subjects);
    return status;
}

int stored_print_deleted(const char *pattern, unsigned flags, enum history_output output,
                         char *const *paths, size_t path_count) {
    dynsa_pattern_error error;
    struct deleted search = {0};
    dynsa_status status = finder_make_words(pattern, strlen(pattern), flags, &error, &search);
    if (status == DYNSA_OK)
        status = search_stored(&search, paths, path_count, output);
    int result = listing_end(status, search.total, pattern, &error);
    if (search.unreadable) {
        struct message problem;
        message_set(&problem, "%zu of the stored histories could not be read; --stored lists them",
                    search.unreadable);
        complain(&problem);
        result = 2;
    }
    deleted_free(&search);
    return result;
}
