#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "grep/index/intake.h"

#include "common/characters.h"
#include "grep/errors.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { LARGEST_INDEXED = 256 << 20 };

/* It uses the time of the last change of status, which no program can set on a file system that
 * keeps stamps. */
static double age_of(const struct stat *status, const struct timespec *now) {
    return (double)(now->tv_sec - status->st_ctim.tv_sec) +
           (double)(now->tv_nsec - status->st_ctim.tv_nsec) / 1e9;
}

/* A file that changed so recently that it could change again with the same time gets 0, which never
 * counts as unchanged. A file system without fractions of a second may round to two seconds. */
static uint64_t trusted_stamp(const struct stat *status, const struct timespec *now) {
    return age_of(status, now) > (status->st_ctim.tv_nsec ? 0.05 : 2.05) ? stamp_of(status) : 0;
}

/* A write through a shared mapping sets the file's time only if its page was clean. So the status
 * says nothing of a file that was written lately and is still open for writing. The system refuses
 * a lease on such a file. A lease that is granted is given back at once. */
static bool is_being_written(const struct source *source, const struct timespec *now) {
    enum { CLEAN_AFTER_SECONDS = 3600 };
    if (age_of(&source->status, now) > CLEAN_AFTER_SECONDS)
        return false;
    if (fcntl(source->file, F_SETLEASE, F_RDLCK) != 0)
        return errno == EAGAIN;
    (void)fcntl(source->file, F_SETLEASE, F_UNLCK);
    return false;
}

static bool has_lasting_stamp(const struct source *source) {
    struct statfs system;
    return fstatfs(source->file, &system) == 0 && stamps_are_kept(&system);
}

/* The library counts a lone CR as a line break, and grep does not. */
static bool has_lone_cr(const char *bytes, size_t length) {
    const char *end = bytes + length;
    for (const char *at = bytes; (at = memchr(at, '\r', (size_t)(end - at))); at++)
        if (at + 1 == end || at[1] != '\n')
            return true;
    return false;
}

/* Sets the source's text to what the index is to hold of an open file, and the flags of its tag.
 * Gives 0 or an errno. */
static int read_file(struct source *source, const struct timespec *now, uint64_t *flags) {
    const struct encoding usual = {0};
    const struct buffer *start = &source->read;
    *flags = LEFT_OUT;
    if (is_being_written(source, now))
        return 0;
    int error = source_begin(source);
    if (error)
        return error;
    const bool starts_binary = !encoding_converts(usual, start->bytes, start->length) &&
                               memchr(start->bytes, '\0', start->length);
    if (starts_binary) {
        /* A line that ends within the first three bytes is searched before the NUL is seen. */
        *flags = memchr(start->bytes, '\n', smaller(start->length, 3)) ? LEFT_OUT : 0;
        return 0;
    }
    if (source->status.st_size > LARGEST_INDEXED || (error = source_read_rest(source, usual)))
        return error;
    if (memchr(source->bytes, '\0', source->length)) {
        source->length = 0;
        return 0;
    }
    *flags = has_lone_cr(source->bytes, source->length) ? HAS_LONE_CR : 0;
    *flags |= is_valid_utf8(source->bytes, source->length) ? 0 : IS_NOT_UTF8;
    return 0;
}

dynsa_status intake_open(struct intake *intake) {
    *intake = (struct intake){0};
    return dynsa_privacy_new(NULL, &intake->privacy);
}

/* `path` is below the folder. A file that cannot be judged counts as private. */
static bool is_private(struct intake *intake, const struct place *place, const char *path,
                       const dynsa_text *text, dynsa_private_reason *reason) {
    buffer_resize(&intake->absolute, 0);
    buffer_print(&intake->absolute, "%s/%s", place->real.path, path);
    return intake->absolute.failed ||
           dynsa_privacy_check(intake->privacy, intake->absolute.bytes, text, reason) != DYNSA_OK ||
           *reason;
}

bool intake_judges_as_before(struct intake *intake, const struct file_list *file_list,
                             const struct entry *entry) {
    dynsa_private_reason reason = DYNSA_NOT_PRIVATE;
    const char *path = file_list_path(file_list, entry, &intake->path);
    return is_private(intake, file_list->place, path, NULL, &reason) ==
           ((entry->tag & HAS_PRIVATE_PATH) != 0);
}

/* Leaves out the file that was just read if it is private. What the index had of it must then not
 * linger in the saved file. */
static dynsa_status leave_out_if_private(struct intake *intake, const struct place *place,
                                         const char *path, const struct entry *entry,
                                         uint64_t *flags) {
    struct source *source = &intake->source;
    dynsa_private_reason reason = DYNSA_NOT_PRIVATE;
    dynsa_text *text = NULL;
    const dynsa_status status = dynsa_text_new(&(dynsa_options){.flags = DYNSA_BORROW},
                                               source->bytes, source->length, &text);
    const bool leaves_out = status == DYNSA_OK && is_private(intake, place, path, text, &reason);
    dynsa_text_free(text);
    if (!leaves_out)
        return status;
    source->length = 0;
    *flags = LEFT_OUT | (reason == DYNSA_PRIVATE_KEY ? 0 : HAS_PRIVATE_PATH);
    if (reason && !intake->private_files++)
        message_set(&intake->first_private, "%s, because %s", buffer_string(&intake->path),
                    dynsa_private_reason_text(reason));
    return entry->length ? dynsa_workspace_forget(place->cache.workspace) : DYNSA_OK;
}

dynsa_status intake_put(struct intake *intake, const struct file_list *file_list,
                        const struct entry *entry) {
    const struct place *place = file_list->place;
    dynsa_workspace *workspace = place->cache.workspace;
    struct source *source = &intake->source;
    const char *path = file_list_path(file_list, entry, &intake->path);
    struct timespec now = {0};
    uint64_t flags = LEFT_OUT;
    clock_gettime(CLOCK_REALTIME, &now);
    source->bytes = "";
    source->length = 0;
    int error = source_open(source, place->folder, path, false);
    if (error == ENOENT) {
        const dynsa_status status = dynsa_workspace_remove(workspace, entry->key);
        return status == DYNSA_NOT_FOUND ? DYNSA_OK : status;
    }
    if (!error) {
        if (has_lasting_stamp(source))
            error = read_file(source, &now, &flags);
        else
            intake->unstamped_files++;
        close(source->file);
    } else if (fstatat(place->folder, path, &source->status, 0) != 0) {
        now = (struct timespec){0};
    }
    if (error && place->reports)
        errors_report_path(buffer_string(&intake->path), error);
    dynsa_status status = leave_out_if_private(intake, place, path, entry, &flags);
    intake->bytes += source->length;
    if (status == DYNSA_OK)
        status = dynsa_workspace_put(workspace, entry->key, source->bytes, source->length);
    return status == DYNSA_OK
               ? dynsa_workspace_set_tag(workspace, entry->key,
                                         trusted_stamp(&source->status, &now) | flags)
               : status;
}

void intake_free(struct intake *intake) {
    source_free(&intake->source);
    buffer_free(&intake->path);
    buffer_free(&intake->absolute);
    dynsa_privacy_free(intake->privacy);
}
