/* The public calls, and the order in which a recorder works. */
#include "store/recorder/recorder.h"

#include "base/system/clock.h"
#include "store/history/checkouts.h"
#include "store/privacy/privacy.h"

/* In microseconds. */
enum { RESTING_TIME = TUNED(100000, 1000), RECORD_AGAIN_AFTER = 10000000 };

/* A long check applies the cap each time that it has written so many bytes. */
enum { UNCAPPED_BYTES = TUNED(64 << 20, 1 << 16) };

static bool queue_has_room(struct file_queue *queue, struct memory *memory, size_t added) {
    struct queued_file *grown =
        memory_grow(memory, queue->at, &queue->capacity, queue->count + added, sizeof *grown);
    queue->at = grown ? grown : queue->at;
    return grown != NULL;
}

static void free_queued_path(struct memory *memory, char *path) {
    memory_free(memory, path, path ? strlen(path) + 1 : 0, 1);
}

static void queue_free(struct file_queue *queue, struct memory *memory) {
    for (size_t i = 0; i < queue->count; i++)
        free_queued_path(memory, queue->at[i].path);
    memory_free(memory, queue->at, queue->capacity, sizeof *queue->at);
    *queue = (struct file_queue){0};
}

dynsa_status dynsa_recorder_new(dynsa_store *store, const char *folder, dynsa_recorder **out) {
    if (!store || !folder || !out)
        return DYNSA_ERROR_ARGUMENT;
    if (!store->keeps_private && dynsa_history_is_turned_off())
        return DYNSA_NOT_FOUND;
    dynsa_recorder *recorder = memory_alloc_zeroed(&store->memory, 1, sizeof *recorder);
    if (!recorder)
        return DYNSA_ERROR_MEMORY;
    recorder->store = store;
    recorder->files.folder = &store->folder;
    recorder->checked.memory = &store->memory;
    recorder->lock = NO_FILE;
    recorder->next_due = UINT64_MAX;
    dynsa_status status = path_spell(folder, recorder->files.root);
    if (status == DYNSA_OK)
        status = recorder_begin(recorder);
    if (status == DYNSA_OK)
        status = path_spell(store->folder.path, recorder->store_path);
    if (status == DYNSA_OK)
        *out = recorder;
    else
        dynsa_recorder_free(recorder);
    return status;
}

void dynsa_recorder_free(dynsa_recorder *recorder) {
    if (!recorder)
        return;
    struct memory *memory = &recorder->store->memory;
    const int error = errno;
    recorder_end(recorder);
    queue_free(&recorder->resting, memory);
    queue_free(&recorder->ready, memory);
    queue_free(&recorder->removed, memory);
    varint_free_encoder(&recorder->checked);
    memory_free(memory, recorder, 1, sizeof *recorder);
    errno = error;
}

/* Queues a file until a time, or moves that time. */
static dynsa_status let_file_rest(dynsa_recorder *recorder, struct known_file *file,
                                  const char *path, uint64_t due) {
    struct memory *memory = &recorder->store->memory;
    if (!file->due) {
        char *copy = queue_has_room(&recorder->resting, memory, 1)
                         ? memory_alloc(memory, strlen(path) + 1, 1)
                         : NULL;
        if (!copy)
            return DYNSA_ERROR_MEMORY;
        (void)string_append(copy, path);
        recorder->resting.at[recorder->resting.count++] = (struct queued_file){file->key, copy};
    }
    file->due = due;
    recorder->next_due = due < recorder->next_due ? due : recorder->next_due;
    return DYNSA_OK;
}

static dynsa_status notice_path(dynsa_recorder *recorder, const char *relative, bool may_be_new) {
    char path[PATH_BYTES];
    if (!recorder || !relative)
        return DYNSA_ERROR_ARGUMENT;
    if (!path_join(path, recorder->files.root, relative))
        return DYNSA_ERROR_LIMIT;
    const uint64_t key = key_of_path(path);
    struct known_file *file =
        may_be_new ? known_file_add(&recorder->files, key) : known_file_find(&recorder->files, key);
    if (!may_be_new && (!file || file->class == ABSENT_FILE))
        return DYNSA_OK;
    if (!file)
        return DYNSA_ERROR_MEMORY;
    file->is_listed = true;
    recorder->last_notice = clock_steady();
    return let_file_rest(recorder, file, path, recorder->last_notice + RESTING_TIME);
}

dynsa_status dynsa_recorder_changed(dynsa_recorder *recorder, const char *path) {
    return notice_path(recorder, path, true);
}

dynsa_status dynsa_recorder_removed(dynsa_recorder *recorder, const char *path) {
    return notice_path(recorder, path, false);
}

dynsa_status dynsa_recorder_check(dynsa_recorder *recorder, const char *paths, size_t length,
                                  size_t ignored) {
    if (!recorder || (length && (!paths || paths[length - 1])))
        return DYNSA_ERROR_ARGUMENT;
    struct known_files *files = &recorder->files;
    struct encoder copy = {.memory = &recorder->store->memory};
    if (length)
        encoder_append(&copy, paths, length);
    if (copy.failed)
        return DYNSA_ERROR_MEMORY;
    varint_free_encoder(&recorder->checked);
    recorder->checked = copy;
    recorder->next_checked = 0;
    recorder->is_checking = true;
    files->is_unsaved |= files->ignored != ignored;
    files->ignored = ignored;
    for (size_t i = 0; i < files->capacity; i++)
        files->slots[i].is_listed = false;
    return DYNSA_OK;
}

/* While git writes one file after another, all wait, since only its end tells what it was doing. */
static dynsa_status wake_rested_files(dynsa_recorder *recorder, uint64_t now) {
    struct file_queue *resting = &recorder->resting;
    const uint64_t quiet = recorder->last_notice + RESTING_TIME;
    if (now < quiet && resting->count && checkout_is_running(resting->at->path)) {
        recorder->next_due = quiet;
        return DYNSA_OK;
    }
    if (resting->count &&
        !queue_has_room(&recorder->ready, &recorder->store->memory, resting->count))
        return DYNSA_ERROR_MEMORY;
    size_t kept = 0;
    recorder->next_due = UINT64_MAX;
    for (size_t i = 0; i < resting->count; i++) {
        const uint64_t due = known_file_find(&recorder->files, resting->at[i].key)->due;
        if (due <= now) {
            recorder->ready.at[recorder->ready.count++] = resting->at[i];
            continue;
        }
        resting->at[kept++] = resting->at[i];
        recorder->next_due = due < recorder->next_due ? due : recorder->next_due;
    }
    resting->count = kept;
    return DYNSA_OK;
}

static dynsa_status queue_removal(dynsa_recorder *recorder, struct known_file *file) {
    if (!queue_has_room(&recorder->removed, &recorder->store->memory, 1))
        return DYNSA_ERROR_MEMORY;
    if (file->has_history)
        recorder->removed.at[recorder->removed.count++] = (struct queued_file){file->key, NULL};
    known_file_set(&recorder->files, file, ABSENT_FILE, 0);
    return DYNSA_OK;
}

/* Records a file's state or queues its removal. One that cannot be stored now is queued again. */
static dynsa_status look_at_file(dynsa_recorder *recorder, struct known_file *file,
                                 const char *path) {
    ASSERT(!file->due);
    uint64_t wait = 0;
    const dynsa_status status = recorder_take_file(recorder, file, path, &wait);
    if (status == DYNSA_OK || status == DYNSA_NOT_FOUND)
        return status == DYNSA_OK ? status : queue_removal(recorder, file);
    const int error = errno;
    const dynsa_status queued =
        let_file_rest(recorder, file, path, clock_steady() + (wait ? wait : RESTING_TIME));
    errno = error;
    return status == DYNSA_PENDING ? queued : status;
}

static dynsa_status take_ready_file(dynsa_recorder *recorder, uint64_t now) {
    const struct queued_file queued = recorder->ready.at[--recorder->ready.count];
    struct known_file *file = known_file_find(&recorder->files, queued.key);
    const uint64_t due = file->due;
    file->due = 0;
    const dynsa_status status = due > now ? let_file_rest(recorder, file, queued.path, due)
                                          : look_at_file(recorder, file, queued.path);
    free_queued_path(&recorder->store->memory, queued.path);
    return status;
}

static dynsa_status check_next_file(dynsa_recorder *recorder) {
    const char *relative = (const char *)recorder->checked.bytes + recorder->next_checked;
    char path[PATH_BYTES];
    const bool fits = path_join(path, recorder->files.root, relative);
    struct known_file *file = fits ? known_file_add(&recorder->files, key_of_path(path)) : NULL;
    if (fits && !file)
        return DYNSA_ERROR_MEMORY;
    recorder->next_checked += strlen(relative) + 1;
    if (!file)
        return DYNSA_OK;
    file->is_listed = true;
    const struct file_stamp stamp = file->stamp ? path_stamp(path) : (struct file_stamp){0};
    if (file->due || (file->stamp && file->stamp == hash_of_stamp(&stamp)))
        return DYNSA_OK;
    return look_at_file(recorder, file, path);
}

/* The files that the check has not met are gone, or ignored by now. */
static dynsa_status end_check(dynsa_recorder *recorder) {
    recorder->has_checked = true;
    const struct known_files *files = &recorder->files;
    dynsa_status status = DYNSA_OK;
    for (size_t i = 0; status == DYNSA_OK && i < files->capacity; i++) {
        struct known_file *file = &files->slots[i];
        if (file->class != ABSENT_FILE && !file->is_listed && !file->due)
            status = queue_removal(recorder, file);
    }
    if (status != DYNSA_OK)
        return status;
    varint_free_encoder(&recorder->checked);
    recorder->checked = (struct encoder){.memory = &recorder->store->memory};
    recorder->next_checked = 0;
    recorder->is_checking = false;
    return DYNSA_OK;
}

static dynsa_status take_last_removal(dynsa_recorder *recorder) {
    struct file_queue *removed = &recorder->removed;
    const dynsa_status status =
        recorder_take_removal(recorder, removed->at[removed->count - 1].key);
    removed->count -= status != DYNSA_ERROR_IO && status != DYNSA_ERROR_MEMORY;
    return status;
}

/* PENDING while there is more to do now. */
static dynsa_status recorder_step(dynsa_recorder *recorder, uint64_t now, uint64_t *next) {
    dynsa_status status = DYNSA_OK;
    if (now >= recorder->next_due) {
        status = wake_rested_files(recorder, now);
    } else if (recorder->store->folder.written > UNCAPPED_BYTES && recorder->needs_cap) {
        recorder->needs_cap = false;
        store_apply_cap(recorder->store);
    } else if (recorder->ready.count) {
        status = take_ready_file(recorder, now);
    } else if (recorder->is_checking) {
        status = recorder->next_checked < recorder->checked.length ? check_next_file(recorder)
                                                                   : end_check(recorder);
    } else if (recorder->removed.count) {
        status = take_last_removal(recorder);
    } else {
        queue_free(&recorder->ready, &recorder->store->memory);
        queue_free(&recorder->removed, &recorder->store->memory);
        *next = recorder->next_due;
        return recorder_keep_up(recorder, now, next);
    }
    return status == DYNSA_OK ? DYNSA_PENDING : status;
}

dynsa_status dynsa_recorder_run(dynsa_recorder *recorder, uint64_t microseconds, uint64_t *wait) {
    if (!recorder || !wait)
        return DYNSA_ERROR_ARGUMENT;
    const uint64_t deadline = clock_deadline(microseconds);
    uint64_t next = recorder->retry;
    dynsa_status status = DYNSA_OK;
    if (clock_steady() >= recorder->retry) {
        privacy_read_users_list(recorder->store->privacy);
        do
            status = recorder_step(recorder, clock_steady(), &next);
        while (status == DYNSA_PENDING && !clock_has_passed(deadline));
    }
    if (status != DYNSA_OK && status != DYNSA_PENDING)
        next = recorder->retry = clock_steady() + RECORD_AGAIN_AFTER;
    *wait = status == DYNSA_PENDING ? 0 : clock_time_left(next);
    return status == DYNSA_PENDING ? DYNSA_OK : status;
}

dynsa_recorder_info dynsa_recorder_describe(const dynsa_recorder *recorder) {
    if (!recorder)
        return (dynsa_recorder_info){.folder = ""};
    dynsa_recorder_info info = known_files_describe(&recorder->files);
    info.is_checking = recorder->is_checking || recorder->removed.count ||
                       (recorder->files.is_unsaved && !recorder->last_save);
    info.is_running = true;
    return info;
}
