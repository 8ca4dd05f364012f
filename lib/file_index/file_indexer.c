/* Gathering changes to an index of files. A file's columns are made before a lock is taken, so
 * that threads make them side by side. One batch of changes is gathered while another is saved. */
#include "base/options.h"
#include "file_index/revision.h"

#include <string.h>

enum { MOST_FILE_CHANGES = TUNED(1 << 16, 40) };

struct dynsa_file_indexer {
    /* These never change. */
    dynsa_allocator allocator;
    const char *path;
    struct pair_rows pairs;

    system_mutex saving;     /* for these three; it is taken before `lock` */
    dynsa_file_index *index; /* as it was last saved */
    struct file_changes outgoing;
    bool forgets;

    system_mutex lock; /* for these two */
    struct memory memory;
    struct file_changes changes;
};

static char *copy_name(struct memory *memory, const char *name) {
    char *copy = memory_alloc(memory, strlen(name) + 1, 1);
    return copy ? memcpy(copy, name, strlen(name) + 1) : NULL;
}

static void free_name(struct memory *memory, const char *name) {
    if (name)
        memory_free(memory, name, strlen(name) + 1, 1);
}

static void drop_file_changes(struct file_changes *changes, struct memory *memory) {
    while (changes->count)
        free_name(memory, changes->at[--changes->count].file.file.name);
    changes->columns.count = 0;
}

static void free_file_changes(struct file_changes *changes, struct memory *memory) {
    drop_file_changes(changes, memory);
    columns_free(&changes->columns, memory);
    memory_free(memory, changes->at, changes->capacity, sizeof *changes->at);
}

/* Opens the index as it is saved now. The errors of dynsa_file_index_open leave the old index. */
static dynsa_status open_saved_index(dynsa_file_indexer *indexer) {
    dynsa_file_index *opened = NULL;
    const dynsa_status status = file_index_open(indexer->allocator, indexer->path, true, &opened);
    if (status == DYNSA_OK) {
        dynsa_file_index_free(indexer->index);
        indexer->index = opened;
    }
    return status;
}

/* The changes are kept until the index shows them, so that the next call makes up for a failure. */
static dynsa_status save_outgoing_changes(dynsa_file_indexer *indexer, bool forgets) {
    dynsa_status status = DYNSA_PENDING;
    while (status == DYNSA_PENDING) {
        status = revision_save(indexer->index, &indexer->outgoing, forgets, indexer->path);
        if (status != DYNSA_OK && status != DYNSA_PENDING)
            return status;
        const dynsa_status opened = open_saved_index(indexer);
        if (opened != DYNSA_OK)
            return opened == DYNSA_NOT_FOUND ? DYNSA_ERROR_IO : opened;
        system_mutex_lock(&indexer->lock);
        drop_file_changes(&indexer->outgoing, &indexer->memory);
        system_mutex_unlock(&indexer->lock);
    }
    return DYNSA_OK;
}

static bool has_room_for_change(const struct file_changes *changes, size_t columns) {
    return changes->count < MOST_FILE_CHANGES && changes->columns.count + columns <= SHARD_COLUMNS;
}

/* Saves what a failed call has left outgoing. The caller holds `saving`. */
static dynsa_status retry_outgoing_changes(dynsa_file_indexer *indexer) {
    return indexer->outgoing.count ? save_outgoing_changes(indexer, false) : DYNSA_OK;
}

/* Makes the gathered changes the outgoing ones. The caller holds both locks. */
static void send_changes_out(dynsa_file_indexer *indexer) {
    ASSERT(!indexer->outgoing.count);
    const struct file_changes emptied = indexer->outgoing;
    indexer->outgoing = indexer->changes;
    indexer->changes = emptied;
}

/* Saves the gathered changes, unless another thread has meanwhile made room for the columns. */
static dynsa_status make_room_for_change(dynsa_file_indexer *indexer, size_t columns) {
    system_mutex_lock(&indexer->saving);
    dynsa_status status = retry_outgoing_changes(indexer);
    system_mutex_lock(&indexer->lock);
    const bool saves = status == DYNSA_OK && !has_room_for_change(&indexer->changes, columns);
    if (saves)
        send_changes_out(indexer);
    system_mutex_unlock(&indexer->lock);
    if (saves)
        status = save_outgoing_changes(indexer, false);
    system_mutex_unlock(&indexer->saving);
    return status;
}

static dynsa_status append_file_change(dynsa_file_indexer *indexer, struct file_change change,
                                       const struct columns *columns) {
    struct memory *memory = &indexer->memory;
    struct file_changes *changes = &indexer->changes;
    struct file_change *grown =
        memory_grow(memory, changes->at, &changes->capacity, changes->count + 1, sizeof *grown);
    if (!grown)
        return DYNSA_ERROR_MEMORY;
    changes->at = grown;
    if (!columns_reserve(&changes->columns, memory, columns->count))
        return DYNSA_ERROR_MEMORY;
    change.file.file.name = copy_name(memory, change.file.file.name);
    if (!change.file.file.name)
        return DYNSA_ERROR_MEMORY;
    change.number = changes->count;
    change.file.first = (uint32_t)changes->columns.count;
    change.file.columns = (uint32_t)columns->count;
    changes->at[changes->count++] = change;
    for (size_t i = 0; i < columns->count; i++)
        changes->columns.at[changes->columns.count++] = columns->at[i];
    return DYNSA_OK;
}

static dynsa_status add_file_change(dynsa_file_indexer *indexer, struct file_change change,
                                    const struct columns *columns) {
    for (;;) {
        system_mutex_lock(&indexer->lock);
        const bool has_room = has_room_for_change(&indexer->changes, columns->count);
        dynsa_status status = has_room ? append_file_change(indexer, change, columns) : DYNSA_OK;
        system_mutex_unlock(&indexer->lock);
        if (!has_room)
            status = make_room_for_change(indexer, columns->count);
        if (has_room || status != DYNSA_OK)
            return status;
    }
}

dynsa_status dynsa_file_indexer_new(const dynsa_options *options, const char *path,
                                    dynsa_file_indexer **out) {
    dynsa_options settings;
    if (!path || !out || !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    struct memory memory = memory_open(settings.allocator);
    dynsa_file_indexer *indexer = memory_alloc_zeroed(&memory, 1, sizeof *indexer);
    if (!indexer)
        return DYNSA_ERROR_MEMORY;
    indexer->allocator = settings.allocator;
    indexer->memory = memory;
    system_mutex_init(&indexer->saving);
    system_mutex_init(&indexer->lock);
    pair_rows_init(&indexer->pairs);
    indexer->path = copy_name(&indexer->memory, path);
    indexer->index = file_index_new_empty(settings.allocator);
    const dynsa_status status =
        indexer->path && indexer->index ? open_saved_index(indexer) : DYNSA_ERROR_MEMORY;
    if (status != DYNSA_OK && status != DYNSA_NOT_FOUND) {
        dynsa_file_indexer_free(indexer);
        return status;
    }
    *out = indexer;
    return DYNSA_OK;
}

void dynsa_file_indexer_free(dynsa_file_indexer *indexer) {
    if (!indexer)
        return;
    const int error = errno;
    struct memory *memory = &indexer->memory;
    free_file_changes(&indexer->changes, memory);
    free_file_changes(&indexer->outgoing, memory);
    dynsa_file_index_free(indexer->index);
    free_name(memory, indexer->path);
    system_mutex_destroy(&indexer->saving);
    system_mutex_destroy(&indexer->lock);
    memory_free(memory, indexer, 1, sizeof *indexer);
    errno = error;
}

dynsa_status dynsa_file_indexer_put(dynsa_file_indexer *indexer, const char *name,
                                    const void *bytes, size_t length, uint64_t tag) {
    if (!indexer || !name || (!bytes && length))
        return DYNSA_ERROR_ARGUMENT;
    if (length > DYNSA_INDEXED_FILE_LIMIT)
        return DYNSA_ERROR_LIMIT;
    struct memory memory = memory_open(indexer->allocator);
    struct columns columns = {0};
    dynsa_status status = DYNSA_ERROR_MEMORY;
    if (columns_add_file(&columns, &memory, &indexer->pairs, bytes, length))
        status = add_file_change(indexer, (struct file_change){.file.file = {name, length, tag}},
                                 &columns);
    columns_free(&columns, &memory);
    return status;
}

dynsa_status dynsa_file_indexer_remove(dynsa_file_indexer *indexer, const char *name) {
    if (!indexer || !name)
        return DYNSA_ERROR_ARGUMENT;
    return add_file_change(indexer, (struct file_change){.file.file.name = name, .removes = true},
                           &(struct columns){0});
}

dynsa_status dynsa_file_indexer_forget(dynsa_file_indexer *indexer) {
    if (!indexer)
        return DYNSA_ERROR_ARGUMENT;
    system_mutex_lock(&indexer->saving);
    indexer->forgets = true;
    system_mutex_unlock(&indexer->saving);
    return DYNSA_OK;
}

dynsa_status dynsa_file_indexer_save(dynsa_file_indexer *indexer) {
    if (!indexer)
        return DYNSA_ERROR_ARGUMENT;
    system_mutex_lock(&indexer->saving);
    dynsa_status status = retry_outgoing_changes(indexer);
    if (status == DYNSA_OK) {
        system_mutex_lock(&indexer->lock);
        send_changes_out(indexer);
        system_mutex_unlock(&indexer->lock);
        status = save_outgoing_changes(indexer, indexer->forgets);
    }
    if (status == DYNSA_OK)
        indexer->forgets = false;
    system_mutex_unlock(&indexer->saving);
    return status;
}
