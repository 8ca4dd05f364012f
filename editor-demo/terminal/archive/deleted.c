#include "terminal/archive/deleted.h"

#include "common/seconds.h"
#include "terminal/archive/identity.h"
#include "terminal/archive/loading.h"
#include "terminal/file/document.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    PAGE = 32,
    PASSAGES_PER_STEP = 4096,
    SMALL_ARCHIVE = 4 << 20 /* a smaller archive is read whole, so that it holds no descriptor */
};

struct history {
    dynsa_text *text;
    char *subject;                /* null if the text is the caller's */
    dynsa_history_search *search; /* null while browsing */
    struct buffer matches;        /* a page of them; while browsing, all */
    size_t first;                 /* the number of the first of those */
    bool counted;
    size_t count, passed; /* how many matches it has, and how many come before the current one */
};

static struct history *histories_of(const struct deleted *search, size_t *count) {
    *count = search->histories.length / sizeof(struct history);
    return (void *)search->histories.bytes;
}

static void history_free(struct history *history) {
    dynsa_history_search_free(history->search);
    if (history->subject)
        dynsa_text_free(history->text);
    free(history->subject);
    buffer_free(&history->matches);
}

/* It frees the history if it fails. */
static dynsa_status add_history(struct deleted *search, struct history history) {
    dynsa_status status =
        buffer_room(&search->histories, sizeof history) ? DYNSA_OK : DYNSA_ERROR_MEMORY;
    if (status == DYNSA_OK && search->query)
        status = dynsa_history_search_new(history.text, search->query, &history.search);
    if (status == DYNSA_OK)
        buffer_add(&search->histories, &history, sizeof history);
    else
        history_free(&history);
    return status;
}

dynsa_status deleted_add_text(struct deleted *search, dynsa_text *text) {
    return add_history(search, (struct history){.text = text});
}

dynsa_status deleted_add_stored(struct deleted *search, struct stored_choice choice) {
    search->choice = choice;
    return stored_files_list(&search->files) ? DYNSA_OK
           : errno == ENOMEM                 ? DYNSA_ERROR_MEMORY
                                             : DYNSA_ERROR_IO;
}

static bool is_chosen(struct stored_choice choice, const char *subject) {
    for (size_t i = 0; i < choice.path_count; i++) {
        const char *path = choice.paths[i].path;
        const size_t length = path[1] ? strlen(path) : 0;
        if (strncmp(subject, path, length) == 0 && (!subject[length] || subject[length] == '/'))
            return true;
    }
    return !choice.path_count;
}

/* Brings a stored text up to date with its file, so that what was deleted outside the editor is
 * found too. If the file is gone, all of it counts as deleted. */
static dynsa_status catch_up(dynsa_text *text, struct note *note, const char *archive,
                             const char *subject) {
    const struct stamp stored = identity_read(archive, IDENTITY_ENDING).stamp;
    const struct stamp now = disk_stamp(subject);
    if (now.inode && stamps_are_equal(stored, now))
        return dynsa_text_checkout(text, note->saved);
    struct document file;
    struct message problem;
    const dynsa_status status = document_open(&file, subject, NULL, true, &problem)
                                    ? archive_catch_up(text, note, file.text, true)
                                    : dynsa_text_checkout(text, note->saved);
    document_close(&file);
    return status;
}

static dynsa_status open_next_archive(struct deleted *search) {
    const struct stored_archive archive = stored_files_next(&search->files, &search->next_file);
    if (search->choice.skipped && strcmp(archive.path, search->choice.skipped) == 0)
        return DYNSA_OK;
    struct note note;
    struct pathname subject;
    dynsa_text *text = NULL;
    dynsa_status status = archive_load(
        archive.path, NULL, 0, archive.size < SMALL_ARCHIVE ? DYNSA_NO_MAPPING : 0, &note, &text);
    const bool chosen = status == DYNSA_OK && note_subject(text, &subject) &&
                        is_chosen(search->choice, subject.path);
    if (chosen)
        status = catch_up(text, &note, archive.path, subject.path);
    char *name = chosen && status == DYNSA_OK ? strdup(subject.path) : NULL;
    if (name)
        return add_history(search, (struct history){.text = text, .subject = name});
    dynsa_text_free(text);
    search->unreadable += chosen || (status != DYNSA_OK && status != DYNSA_NOT_FOUND);
    return DYNSA_OK;
}

static dynsa_status list_more_passages(struct history *history) {
    dynsa_past_match *room =
        (void *)buffer_room(&history->matches, PASSAGES_PER_STEP * sizeof *room);
    size_t found = 0;
    const dynsa_status status =
        room ? dynsa_text_list_passages(history->text, history->count ? room - 1 : NULL, room,
                                        PASSAGES_PER_STEP, &found)
             : DYNSA_ERROR_MEMORY;
    history->count += found;
    buffer_resize(&history->matches, history->count * sizeof *room);
    return status == DYNSA_OK && found == PASSAGES_PER_STEP ? DYNSA_PENDING : status;
}

static dynsa_status count_more(struct deleted *search, struct history *history,
                               uint64_t microseconds) {
    search->total -= history->count;
    dynsa_status status = history->search
                              ? dynsa_history_search_advance(history->search, microseconds)
                              : list_more_passages(history);
    if (history->search && (status == DYNSA_OK || status == DYNSA_PENDING))
        (void)dynsa_history_search_count(history->search, &history->count);
    if (status == DYNSA_ERROR_FORMAT) {
        search->unreadable++;
        history->count = 0;
        status = DYNSA_OK;
    }
    search->total += history->count;
    history->counted = status == DYNSA_OK;
    if (history->counted && !history->count) {
        history_free(history);
        buffer_resize(&search->histories, search->histories.length - sizeof *history);
    }
    return status == DYNSA_PENDING ? DYNSA_OK : status;
}

static dynsa_status match_of(struct history *history, size_t number, struct deletion *out) {
    struct buffer *page = &history->matches;
    if (number < history->first || number - history->first >= page->length / sizeof out->match) {
        size_t found = 0;
        buffer_resize(page, 0);
        history->first = number - number % PAGE;
        dynsa_past_match *room = (void *)buffer_room(page, PAGE * sizeof *room);
        const dynsa_status status =
            room ? dynsa_history_search_find(history->search, history->first, room, PAGE, &found)
                 : DYNSA_ERROR_MEMORY;
        if (status != DYNSA_OK && status != DYNSA_PENDING)
            return status;
        buffer_resize(page, found * sizeof *room);
    }
    *out = (struct deletion){.text = history->text, .subject = history->subject};
    memcpy(&out->match, page->bytes + (number - history->first) * sizeof out->match,
           sizeof out->match);
    out->time = text_version_info(history->text, out->match.version).time;
    return DYNSA_OK;
}

/* The history with the newest match that is not passed, or else with the oldest that is. */
static dynsa_status choose_history(const struct deleted *search, bool among_passed,
                                   struct history **out, struct deletion *best) {
    size_t count = 0;
    struct history *histories = histories_of(search, &count);
    *out = NULL;
    for (struct history *history = histories; history < histories + count; history++) {
        struct deletion own;
        if (history->passed == (among_passed ? 0 : history->count))
            continue;
        const dynsa_status status = match_of(history, history->passed - among_passed, &own);
        if (status != DYNSA_OK)
            return status;
        if (!*out || (among_passed ? own.time <= best->time : own.time > best->time)) {
            *out = history;
            *best = own;
        }
    }
    return *out ? DYNSA_OK : DYNSA_NOT_FOUND;
}

static dynsa_status find_current(struct deleted *search) {
    struct history *history = NULL;
    struct deletion *current = &search->current;
    dynsa_status status = choose_history(search, false, &history, current);
    if (status == DYNSA_OK)
        status = dynsa_text_passage(current->text, current->match, &current->passage);
    search->has_current = status == DYNSA_OK;
    return status;
}

dynsa_status deleted_advance(struct deleted *search, uint64_t microseconds) {
    const double start = seconds_now();
    dynsa_status status = DYNSA_OK;
    for (uint64_t used = 0; status == DYNSA_OK && !search->counted && used <= microseconds;
         used = 1 + (uint64_t)((seconds_now() - start) * 1e6)) {
        size_t count = 0;
        struct history *histories = histories_of(search, &count);
        if (count && !histories[count - 1].counted)
            status = count_more(search, &histories[count - 1], microseconds - used);
        else if (search->next_file < search->files.count)
            status = open_next_archive(search);
        else
            search->counted = true;
    }
    if (status == DYNSA_OK && search->total && !search->has_current &&
        (search->counted || !search->files.count))
        status = find_current(search);
    return status == DYNSA_OK && !search->counted ? DYNSA_PENDING : status;
}

dynsa_status deleted_step(struct deleted *search, bool older) {
    const bool wraps = search->index == (older ? search->total - 1 : 0);
    if (!search->has_current || (wraps && !search->counted))
        return DYNSA_OK;
    size_t count = 0;
    struct history *histories = histories_of(search, &count);
    for (size_t i = 0; wraps && i < count; i++)
        histories[i].passed = older ? 0 : histories[i].count;
    search->index = !wraps ? search->index : older ? 0 : search->total;
    if (!wraps || !older) {
        struct history *history = NULL;
        struct deletion ignored = {0};
        const dynsa_status status = choose_history(search, !older, &history, &ignored);
        if (status != DYNSA_OK)
            return status;
        history->passed = older ? history->passed + 1 : history->passed - 1;
        search->index = older ? search->index + 1 : search->index - 1;
    }
    return find_current(search);
}

void deleted_free(struct deleted *search) {
    size_t count = 0;
    struct history *histories = histories_of(search, &count);
    for (size_t i = 0; i < count; i++)
        history_free(&histories[i]);
    buffer_free(&search->histories);
    stored_files_free(&search->files);
    *search = (struct deleted){0};
}
