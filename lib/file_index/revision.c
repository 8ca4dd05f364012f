#include "file_index/revision.h"

#include "base/heapsort.h"
#include "text/file/saver.h"

/* As a file's shard: its columns are among those of the changes. */
#define AMONG_CHANGES UINT32_MAX

/* What becomes of an old shard. */
struct shard_fate {
    size_t used; /* columns */
    bool is_replaced;
    uint32_t number; /* that its files' shard has in the revision */
};

struct revision {
    dynsa_file_index *index;
    const struct file_changes *changes;
    struct indexed_file *files; /* room for the old files and the changes */
    size_t file_count;
    struct shard_fate *fates;
    struct shard *shards; /* room for the old shards and one more */
    size_t shard_count;
    struct shard added;
    size_t filled; /* columns of the added shard */
    bool is_last;  /* no shard is left to be replaced */
};

static bool file_change_precedes(const void *first, const void *second) {
    const struct file_change *a = first;
    const struct file_change *b = second;
    const int order = strcmp(a->file.file.name, b->file.file.name);
    return order ? order < 0 : a->number < b->number;
}

/* Lists the files of the revision. The changes are in order. */
static void apply_file_changes(struct revision *revision) {
    const dynsa_file_index *index = revision->index;
    const struct file_changes *changes = revision->changes;
    size_t old = 0;
    for (size_t i = 0; i < changes->count; i++) {
        const struct file_change *change = &changes->at[i];
        const char *name = change->file.file.name;
        if (i + 1 < changes->count && strcmp(name, change[1].file.file.name) == 0)
            continue;
        for (const size_t end = file_index_seek(index, name); old < end;)
            revision->files[revision->file_count++] = index->files[old++];
        if (old < index->file_count && strcmp(index->files[old].file.name, name) == 0)
            old++;
        if (change->removes)
            continue;
        revision->files[revision->file_count] = change->file;
        revision->files[revision->file_count++].shard = AMONG_CHANGES;
    }
    while (old < index->file_count)
        revision->files[revision->file_count++] = index->files[old++];
}

/* Decides which shards are replaced, and so how many columns the added one has. */
static void choose_shard_fates(struct revision *revision, bool forgets) {
    const dynsa_file_index *index = revision->index;
    size_t taken = 0;
    for (size_t i = 0; i < revision->file_count; i++) {
        const struct indexed_file *own = &revision->files[i];
        if (own->shard == AMONG_CHANGES)
            taken += own->columns;
        else if (own->columns)
            revision->fates[own->shard].used += own->columns;
    }
    revision->is_last = true;
    for (size_t i = index->shard_count; i-- > 0;) {
        struct shard_fate *fate = &revision->fates[i];
        const size_t unused = index->shards[i].columns - fate->used;
        const bool is_wasteful = forgets ? unused > 0 : 2 * unused >= fate->used;
        const bool fits = taken + fate->used <= SHARD_COLUMNS;
        fate->is_replaced = fits && (is_wasteful || fate->used <= 2 * taken);
        revision->is_last &= fits || !is_wasteful;
        taken += fate->is_replaced ? fate->used : 0;
    }
    revision->added.columns = taken;
}

static dynsa_status add_changed_columns(struct revision *revision) {
    struct memory *memory = &revision->index->memory;
    const struct columns *columns = &revision->changes->columns;
    uint32_t *numbers = memory_alloc(memory, columns->count, sizeof *numbers);
    if (!numbers)
        return DYNSA_ERROR_MEMORY;
    for (size_t i = 0; i < revision->file_count; i++) {
        struct indexed_file *own = &revision->files[i];
        if (own->shard != AMONG_CHANGES)
            continue;
        for (uint32_t j = 0; j < own->columns; j++)
            numbers[revision->filled + j] = own->first + j;
        own->first = (uint32_t)revision->filled;
        revision->filled += own->columns;
    }
    shard_set_columns(&revision->added, columns->at, numbers, revision->filled);
    memory_free(memory, numbers, columns->count, sizeof *numbers);
    return DYNSA_OK;
}

static dynsa_status add_columns_of_shard(struct revision *revision, size_t shard) {
    struct memory *memory = &revision->index->memory;
    const size_t capacity = revision->fates[shard].used;
    struct column_move *runs = memory_alloc(memory, capacity, sizeof *runs);
    size_t count = 0;
    if (!runs)
        return DYNSA_ERROR_MEMORY;
    for (size_t i = 0; i < revision->file_count; i++) {
        struct indexed_file *own = &revision->files[i];
        if (own->shard != shard || !own->columns)
            continue;
        if (count && runs[count - 1].from + runs[count - 1].count == own->first)
            runs[count - 1].count += own->columns;
        else
            runs[count++] = (struct column_move){own->first, revision->filled, own->columns};
        own->first = (uint32_t)revision->filled;
        revision->filled += own->columns;
    }
    const dynsa_status status =
        shard_copy_columns(&revision->added, &revision->index->shards[shard], runs, count, memory);
    memory_free(memory, runs, capacity, sizeof *runs);
    return status;
}

static dynsa_status fill_added_shard(struct revision *revision) {
    dynsa_file_index *index = revision->index;
    revision->added.bytes = memory_alloc_zeroed(&index->memory, shard_length(&revision->added), 1);
    dynsa_status status =
        revision->added.bytes ? add_changed_columns(revision) : DYNSA_ERROR_MEMORY;
    for (size_t i = 0; i < index->shard_count && status == DYNSA_OK; i++)
        if (revision->fates[i].is_replaced && revision->fates[i].used)
            status = add_columns_of_shard(revision, i);
    ASSERT(status != DYNSA_OK || revision->filled == revision->added.columns);
    return status;
}

/* Lists the shards of the revision, and gives each file the number that its shard has there. */
static void renumber_shards(struct revision *revision) {
    for (size_t i = 0; i < revision->index->shard_count; i++) {
        revision->fates[i].number = (uint32_t)revision->shard_count;
        if (!revision->fates[i].is_replaced)
            revision->shards[revision->shard_count++] = revision->index->shards[i];
    }
    for (size_t i = 0; i < revision->file_count; i++) {
        struct indexed_file *own = &revision->files[i];
        if (!own->columns)
            continue;
        const bool has_moved =
            own->shard == AMONG_CHANGES || revision->fates[own->shard].is_replaced;
        own->shard =
            has_moved ? (uint32_t)revision->shard_count : revision->fates[own->shard].number;
    }
    if (revision->added.columns)
        revision->shards[revision->shard_count++] = revision->added;
}

static bool plan_revision(void *context, struct plan *plan) {
    struct revision *revision = context;
    for (size_t i = 0; i < revision->shard_count; i++) {
        struct shard *shard = &revision->shards[i];
        plan_add(plan, (struct plan_entry){.bytes = shard->bytes,
                                           .length = shard_length(shard),
                                           .checker = shard->checker,
                                           .essential = true,
                                           .address = &shard->address});
    }
    if (plan->failed)
        return false;
    plan_place(plan, A_FILE_INDEX);
    file_index_encode(&plan->manifest, revision->shards, revision->shard_count, revision->files,
                      revision->file_count);
    return false;
}

static dynsa_status write_revision(struct revision *revision, bool forgets, const char *path) {
    dynsa_file_index *index = revision->index;
    struct save_state saving = {0};
    apply_file_changes(revision);
    choose_shard_fates(revision, forgets);
    dynsa_status status = revision->added.columns ? fill_added_shard(revision) : DYNSA_OK;
    if (status == DYNSA_OK)
        status =
            saver_open(&saving, &index->memory, &index->saved, (struct destination){.path = path});
    if (status != DYNSA_OK)
        return status;
    renumber_shards(revision);
    if (forgets && revision->is_last)
        index->saved.header.nonce = 0;
    saver_start(&saving, (struct plan_maker){plan_revision, NULL, revision}, false, NULL);
    (void)saver_wait(&saving, UINT64_MAX);
    status = saver_report(&saving);
    return status == DYNSA_OK && !revision->is_last ? DYNSA_PENDING : status;
}

dynsa_status revision_save(dynsa_file_index *index, struct file_changes *changes, bool forgets,
                           const char *path) {
    ASSERT(!index->saved.is_read_only);
    struct memory *memory = &index->memory;
    const size_t most_files = index->file_count + changes->count;
    struct revision revision = {.index = index, .changes = changes};
    heapsort_items(changes->at, changes->count, sizeof *changes->at, file_change_precedes);
    revision.files = memory_alloc(memory, most_files, sizeof *revision.files);
    revision.fates = memory_alloc_zeroed(memory, index->shard_count, sizeof *revision.fates);
    revision.shards = memory_alloc(memory, index->shard_count + 1, sizeof *revision.shards);
    const dynsa_status status = revision.files && revision.fates && revision.shards
                                    ? write_revision(&revision, forgets, path)
                                    : DYNSA_ERROR_MEMORY;
    const int error = errno;
    memory_free(memory, revision.added.bytes, shard_length(&revision.added), 1);
    memory_free(memory, revision.shards, index->shard_count + 1, sizeof *revision.shards);
    memory_free(memory, revision.fates, index->shard_count, sizeof *revision.fates);
    memory_free(memory, revision.files, most_files, sizeof *revision.files);
    errno = error;
    return status;
}
