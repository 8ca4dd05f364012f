#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "grep/index/intake.h"

#include "common/characters.h"
#include "common/parallel.h"
#include "grep/errors.h"
#include "grep/files/source.h"
#include "grep/index/progress.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* A file is read whole. So that memory stays bounded, there are few threads, and only one at a time
 * has a large file. */
enum { LARGEST_INDEXED = 256 << 20, LARGE_FILE = 32 << 20, MOST_INTAKE_THREADS = 4 };

/* What the threads share. */
struct intake {
    const struct file_list *file_list;
    dynsa_file_indexer *indexer;
    dynsa_privacy *privacy;
    pthread_mutex_t large_file;

    pthread_mutex_t lock; /* for all below */
    size_t next;          /* the first entry that no thread has taken */
    dynsa_status status;  /* the first failure, and its errno */
    int error;
    size_t unstamped_files; /* on a file system that is not known to keep stamps */
    size_t private_files;
    const struct entry *first_private;
    dynsa_private_reason first_reason;
};

/* What one thread reuses for one file after another. */
struct intake_worker {
    struct intake *intake;
    struct source source;
    struct buffer path, absolute;
};

/* A write through a shared mapping sets the file's time only if its page was clean. So the status
 * says nothing of a file that was written lately and is still open for writing. The system refuses
 * a lease on such a file. A lease that is granted is given back at once. */
static bool is_being_written(const struct source *source, const struct timespec *now) {
    enum { CLEAN_AFTER_SECONDS = 3600 };
    if (status_age(&source->status, now) > CLEAN_AFTER_SECONDS)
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

/* Sets the source's text to what is to be indexed of an open file, and the flags of its tag.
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
    const bool is_converted = encoding_converts(usual, start->bytes, start->length) ||
                              encoding_mark_length(usual, start->bytes, start->length);
    if (source->status.st_size > LARGEST_INDEXED || (error = source_read_rest(source, usual)))
        return error;
    if (memchr(source->bytes, '\0', source->length)) {
        source->length = 0;
        return 0;
    }
    *flags = is_converted ? IS_CONVERTED : 0;
    *flags |= is_valid_utf8(source->bytes, source->length) ? 0 : IS_NOT_UTF8;
    return 0;
}

/* Whether a file is private. `path` is relative to the folder. A file that cannot be judged counts
 * as private. */
static bool is_private(struct intake_worker *worker, const char *path, const dynsa_text *text,
                       dynsa_private_reason *reason) {
    const struct intake *intake = worker->intake;
    buffer_resize(&worker->absolute, 0);
    buffer_print(&worker->absolute, "%s/%s", intake->file_list->place->real.path, path);
    return worker->absolute.failed ||
           dynsa_privacy_check(intake->privacy, worker->absolute.bytes, text, reason) != DYNSA_OK ||
           *reason;
}

static void count_private(struct intake *intake, const struct entry *entry,
                          dynsa_private_reason reason) {
    pthread_mutex_lock(&intake->lock);
    if (!intake->private_files++ || entry < intake->first_private) {
        intake->first_private = entry;
        intake->first_reason = reason;
    }
    pthread_mutex_unlock(&intake->lock);
}

/* Leaves out the file that was just read if it is private. The filters that the index had of it
 * must then not linger. */
static dynsa_status leave_out_if_private(struct intake_worker *worker, const char *path,
                                         const struct entry *entry, uint64_t *flags) {
    struct source *source = &worker->source;
    dynsa_private_reason reason = DYNSA_NOT_PRIVATE;
    dynsa_text *text = NULL;
    const dynsa_status status = dynsa_text_new(&(dynsa_options){.flags = DYNSA_BORROW},
                                               source->bytes, source->length, &text);
    const bool leaves_out = status == DYNSA_OK && is_private(worker, path, text, &reason);
    dynsa_text_free(text);
    if (!leaves_out)
        return status;
    source->length = 0;
    *flags = LEFT_OUT | (reason == DYNSA_PRIVATE_KEY ? 0 : HAS_PRIVATE_PATH);
    if (reason)
        count_private(worker->intake, entry, reason);
    return entry->length ? dynsa_file_indexer_forget(worker->intake->indexer) : DYNSA_OK;
}

/* Reads the open file, if its stamp can be trusted, and closes it. Gives 0 or an errno. */
static int read_if_stamped(struct intake_worker *worker, const struct timespec *now,
                           uint64_t *flags) {
    struct intake *intake = worker->intake;
    int error = 0;
    if (has_lasting_stamp(&worker->source)) {
        error = read_file(&worker->source, now, flags);
    } else {
        pthread_mutex_lock(&intake->lock);
        intake->unstamped_files++;
        pthread_mutex_unlock(&intake->lock);
    }
    close(worker->source.file);
    return error;
}

/* Puts one file into the index. `error` is 0 if the source is open, or else the reason why it is
 * not. */
static dynsa_status put_source(struct intake_worker *worker, const struct entry *entry,
                               const char *path, struct timespec now, int error) {
    const struct place *place = worker->intake->file_list->place;
    struct source *source = &worker->source;
    uint64_t flags = LEFT_OUT;
    source->bytes = "";
    source->length = 0;
    if (!error)
        error = read_if_stamped(worker, &now, &flags);
    else if (fstatat(place->folder, path, &source->status, 0) != 0)
        now = (struct timespec){0};
    if (error && place->reports)
        errors_report_path(buffer_string(&worker->path), error);
    const dynsa_status status = leave_out_if_private(worker, path, entry, &flags);
    if (status != DYNSA_OK)
        return status;
    return dynsa_file_indexer_put(worker->intake->indexer, entry->key, source->bytes,
                                  source->length, trusted_stamp(&source->status, &now) | flags);
}

static dynsa_status put_entry(struct intake_worker *worker, const struct entry *entry) {
    struct intake *intake = worker->intake;
    const char *path = file_list_path(intake->file_list, entry, &worker->path);
    struct timespec now = {0};
    clock_gettime(CLOCK_REALTIME, &now);
    const int error = source_open(&worker->source, intake->file_list->place->folder, path, false);
    if (error == ENOENT)
        return dynsa_file_indexer_remove(intake->indexer, entry->key);
    if (error || worker->source.status.st_size < LARGE_FILE)
        return put_source(worker, entry, path, now, error);
    pthread_mutex_lock(&intake->large_file);
    const dynsa_status status = put_source(worker, entry, path, now, 0);
    source_free(&worker->source);
    pthread_mutex_unlock(&intake->large_file);
    return status;
}

/* Records the status of a thread's last file, and returns its next entry; or null. */
static const struct entry *next_entry(struct intake *intake, dynsa_status status) {
    const struct file_list *file_list = intake->file_list;
    const int error = errno;
    pthread_mutex_lock(&intake->lock);
    if (intake->status == DYNSA_OK) {
        intake->status = status;
        intake->error = error;
    }
    while (intake->next < file_list->count && file_list->entries[intake->next].state != CHANGED)
        intake->next++;
    const bool has_next = intake->status == DYNSA_OK && intake->next < file_list->count;
    const struct entry *entry = has_next ? &file_list->entries[intake->next++] : NULL;
    if (file_list->place->reports && has_next)
        progress_show((double)intake->next / (double)(file_list->count + 1));
    pthread_mutex_unlock(&intake->lock);
    return entry;
}

static void worker_free(struct intake_worker *worker) {
    source_free(&worker->source);
    buffer_free(&worker->path);
    buffer_free(&worker->absolute);
}

static void put_entries(void *context, size_t thread) {
    (void)thread;
    struct intake_worker worker = {.intake = context};
    const struct entry *entry = next_entry(worker.intake, DYNSA_OK);
    while (entry)
        entry = next_entry(worker.intake, put_entry(&worker, entry));
    worker_free(&worker);
}

static void tell_what_is_left_out(const struct intake *intake) {
    struct buffer path = {0};
    if (intake->private_files) {
        (void)file_list_path(intake->file_list, intake->first_private, &path);
        errors_note("private files are left out of the index and read at each search: %zu, such as "
                    "%s, because %s",
                    intake->private_files, buffer_string(&path),
                    dynsa_private_reason_text(intake->first_reason));
    }
    if (intake->unstamped_files)
        errors_note("files are left out of the index and read at each search, since their file "
                    "system may hide a change: %zu",
                    intake->unstamped_files);
    buffer_free(&path);
}

dynsa_status intake_put_changed(const struct file_list *file_list, dynsa_file_indexer *indexer) {
    enum { FILES_PER_THREAD = 16 };
    struct intake intake = {.file_list = file_list,
                            .indexer = indexer,
                            .large_file = PTHREAD_MUTEX_INITIALIZER,
                            .lock = PTHREAD_MUTEX_INITIALIZER};
    const dynsa_status status = dynsa_privacy_new(NULL, &intake.privacy);
    if (status != DYNSA_OK)
        return status;
    parallel_run(put_entries, &intake,
                 smaller(smaller(parallel_thread_count(), MOST_INTAKE_THREADS),
                         file_list_count(file_list, CHANGED) / FILES_PER_THREAD + 1));
    if (file_list->place->reports) {
        progress_clear();
        tell_what_is_left_out(&intake);
    }
    dynsa_privacy_free(intake.privacy);
    errno = intake.error;
    return intake.status;
}

dynsa_status intake_judge_again(struct file_list *file_list) {
    struct intake intake = {.file_list = file_list};
    struct intake_worker worker = {.intake = &intake};
    const dynsa_status status = dynsa_privacy_new(NULL, &intake.privacy);
    for (size_t i = 0; status == DYNSA_OK && i < file_list->count; i++) {
        struct entry *entry = &file_list->entries[i];
        dynsa_private_reason reason = DYNSA_NOT_PRIVATE;
        const char *path = file_list_path(file_list, entry, &worker.path);
        if (entry->state != CHANGED &&
            is_private(&worker, path, NULL, &reason) != ((entry->tag & HAS_PRIVATE_PATH) != 0))
            entry->state = CHANGED;
    }
    worker_free(&worker);
    dynsa_privacy_free(intake.privacy);
    return status;
}
