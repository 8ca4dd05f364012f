/* A workspace's life, and adding, updating and removing files. */
#include "workspace/workspace.h"

#include "base/options.h"

#include <string.h>

dynsa_status dynsa_workspace_new(const dynsa_options *options, dynsa_workspace **out) {
    dynsa_options settings;
    if (!out || !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    settings.size = sizeof settings;
    settings.flags &= ~DYNSA_BORROW;
    struct memory memory = memory_open(settings.allocator);
    dynsa_workspace *workspace = memory_alloc_zeroed(&memory, 1, sizeof *workspace);
    if (!workspace || (!pool_retain(settings.pool) && !(settings.flags & DYNSA_NO_THREADS) &&
                       dynsa_pool_new(&settings, &settings.pool) != DYNSA_OK)) {
        memory_free(&memory, workspace, 1, sizeof *workspace);
        return DYNSA_ERROR_MEMORY;
    }
    workspace->memory = memory;
    workspace->options = settings;
    link_init(&workspace->open_files);
    link_init(&workspace->to_copy);
    link_init(&workspace->to_index);
    *out = workspace;
    return DYNSA_OK;
}

static void file_free(dynsa_workspace *workspace, struct file *file) {
    open_file_free(file->opened);
    if (!file->loaded)
        memory_free(&workspace->memory, file, 1, sizeof *file + strlen(file->name) + 1);
}

static void free_files(dynsa_workspace *workspace, struct item *item) {
    if (!item)
        return;
    free_files(workspace, item->child[0]);
    free_files(workspace, item->child[1]);
    file_free(workspace, file_of(item));
}

struct volume *volume_new(dynsa_workspace *workspace, dynsa_text *text) {
    struct volume *volume = memory_alloc(&workspace->memory, 1, sizeof *volume);
    if (!volume) {
        share_end(workspace, text);
        return NULL;
    }
    struct volume **last = &workspace->volumes;
    while (*last)
        last = &(*last)->next;
    text->index.segments.batch = MOST_VOLUME_BYTES;
    *volume = (struct volume){.text = text};
    *last = volume;
    return volume;
}

void volume_free(dynsa_workspace *workspace, struct volume **link) {
    struct volume *volume = *link;
    *link = volume->next;
    free_files(workspace, volume->files.root);
    volume_close_append_buffer(volume);
    share_end(workspace, volume->text);
    memory_free(&workspace->memory, volume, 1, sizeof *volume);
}

void dynsa_workspace_free(dynsa_workspace *workspace) {
    if (!workspace)
        return;
    struct memory *memory = &workspace->memory;
    while (workspace->volumes)
        volume_free(workspace, &workspace->volumes);
    while (workspace->blocks) {
        const struct loaded_files *block = workspace->blocks;
        workspace->blocks = block->next;
        memory_free(memory, block, 1, sizeof *block + block->count * sizeof *block->files);
    }
    memory_free(memory, workspace->manifest, workspace->manifest_length, 1);
    saved_file_free(&workspace->saved, memory);
    dynsa_pool_free(workspace->options.pool);
    memory_free(memory, workspace, 1, sizeof *workspace);
}

struct file *workspace_file(const dynsa_workspace *workspace, const char *name) {
    for (const struct volume *volume = workspace->volumes; volume; volume = volume->next) {
        struct file *file = volume_seek(volume, name);
        if (file && strcmp(file->name, name) == 0)
            return file;
    }
    return NULL;
}

dynsa_status workspace_check(const dynsa_workspace *workspace) {
    dynsa_status status = DYNSA_OK;
    mapping_check(workspace->saved.mapping);
    for (const struct volume *volume = workspace->volumes; volume; volume = volume->next)
        status = text_final_status(volume->text, status);
    return status;
}

/* The last one with room, so that files which come in order stay together. Null without memory. */
static struct volume *volume_for(dynsa_workspace *workspace, size_t length,
                                 const struct volume *unwanted) {
    struct volume *chosen = NULL;
    for (struct volume *volume = workspace->volumes; volume; volume = volume->next)
        if (volume != unwanted &&
            (!volume->files.root || volume_length(volume) + length < VOLUME_BYTES))
            chosen = volume;
    dynsa_text *text = NULL;
    if (chosen || dynsa_text_new(&workspace->options, NULL, 0, &text) != DYNSA_OK)
        return chosen;
    share_begin(workspace, text);
    return volume_new(workspace, text);
}

/* Puts a file into a volume, and takes it out of the one that it is in. */
static dynsa_status place(dynsa_workspace *workspace, struct file *file, const uint8_t *bytes,
                          size_t length) {
    struct volume *volume = volume_for(workspace, length, file->volume);
    struct splice adding;
    struct splice removing;
    if (!volume ||
        !splice_prepare_adding(&adding, volume, file->name, bytes, length, workspace->taken))
        return DYNSA_ERROR_MEMORY;
    if (file->volume && !splice_prepare_removing(&removing, file)) {
        splice_discard(&adding);
        return DYNSA_ERROR_MEMORY;
    }
    if (file->volume)
        splice_make(&removing, file);
    splice_make(&adding, file);
    workspace->taken = min_size(workspace->taken + length + 1, SIZE_MAX / 2);
    return DYNSA_OK;
}

dynsa_status file_rewrite(dynsa_workspace *workspace, struct file *file, const uint8_t *bytes,
                          size_t length) {
    const struct volume *volume = file->volume;
    const size_t others = volume_length(volume) - file->length - 1;
    struct reader copy =
        reader_of_range(volume->text->rope, file_start(volume, file), file->length);
    if (length == file->length && reader_equals(&copy, 0, bytes, length))
        return text_final_status(volume->text, DYNSA_OK);
    if (others && others + length >= MOST_VOLUME_BYTES)
        return place(workspace, file, bytes, length);
    return file_edit(file, &(dynsa_edit){0, file->length, bytes, length}, 1);
}

static dynsa_status add(dynsa_workspace *workspace, const char *name, const uint8_t *bytes,
                        size_t length) {
    const size_t size = strlen(name) + 1;
    struct file *file = memory_alloc(&workspace->memory, 1, sizeof *file + size);
    if (!file)
        return DYNSA_ERROR_MEMORY;
    *file = (struct file){.name = memcpy(file + 1, name, size)};
    const dynsa_status status = place(workspace, file, bytes, length);
    if (status != DYNSA_OK)
        file_free(workspace, file);
    return status;
}

/* Where only the last commit fails, the update stays open as a host's own edit would. */
static dynsa_status update_text(dynsa_text *text, const uint8_t *bytes, size_t length) {
    dynsa_status status = dynsa_text_commit(text, NULL);
    if (status == DYNSA_OK)
        status = dynsa_text_update(text, 0, dynsa_text_length(text), bytes, length);
    if (status == DYNSA_OK)
        (void)dynsa_text_commit(text, NULL);
    return status;
}

dynsa_status dynsa_workspace_put(dynsa_workspace *workspace, const char *name, const void *bytes,
                                 size_t length) {
    if (length >= DYNSA_TEXT_LIMIT)
        return DYNSA_ERROR_LIMIT;
    if (!workspace || !name || (!bytes && length))
        return DYNSA_ERROR_ARGUMENT;
    if (workspace_check(workspace) != DYNSA_OK)
        return DYNSA_ERROR_FORMAT;
    struct file *file = workspace_file(workspace, name);
    if (!file)
        return add(workspace, name, bytes, length);
    return file->opened ? update_text(file->opened->text, bytes, length)
                        : file_rewrite(workspace, file, bytes, length);
}

dynsa_status dynsa_workspace_remove(dynsa_workspace *workspace, const char *name) {
    if (!workspace || !name)
        return DYNSA_ERROR_ARGUMENT;
    if (workspace_check(workspace) != DYNSA_OK)
        return DYNSA_ERROR_FORMAT;
    struct file *file = workspace_file(workspace, name);
    struct splice splice;
    if (!file || !splice_prepare_removing(&splice, file))
        return file ? DYNSA_ERROR_MEMORY : DYNSA_NOT_FOUND;
    splice_make(&splice, file);
    file_free(workspace, file);
    return DYNSA_OK;
}
