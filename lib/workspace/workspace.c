/* Making and freeing a workspace, and adding, updating and removing files. */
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
    file->volume = NULL;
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

void workspace_free_volume(dynsa_workspace *workspace, struct volume **link) {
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
        workspace_free_volume(workspace, &workspace->volumes);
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

static dynsa_status workspace_add(dynsa_workspace *workspace, const char *name,
                                  const uint8_t *bytes, size_t length) {
    const size_t size = strlen(name) + 1;
    struct file *file = memory_alloc(&workspace->memory, 1, sizeof *file + size);
    if (!file)
        return DYNSA_ERROR_MEMORY;
    *file = (struct file){.name = memcpy(file + 1, name, size)};
    const dynsa_status status = volumes_place_file(workspace, file, bytes, length);
    if (status != DYNSA_OK)
        file_free(workspace, file);
    return status;
}

/* If only the last commit fails, the update is left uncommitted, like an edit of the host's. */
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
    const dynsa_status status = volumes_check(workspace);
    if (status != DYNSA_OK)
        return status;
    struct file *file = volumes_find_file(workspace, name);
    if (!file)
        return workspace_add(workspace, name, bytes, length);
    return file->opened ? update_text(file->opened->text, bytes, length)
                        : volumes_rewrite_file(workspace, file, bytes, length);
}

dynsa_status dynsa_workspace_remove(dynsa_workspace *workspace, const char *name) {
    if (!workspace || !name)
        return DYNSA_ERROR_ARGUMENT;
    const dynsa_status status = volumes_check(workspace);
    if (status != DYNSA_OK)
        return status;
    struct file *file = volumes_find_file(workspace, name);
    struct splice splice;
    if (!file || !splice_prepare_removing(&splice, file))
        return file ? DYNSA_ERROR_MEMORY : DYNSA_NOT_FOUND;
    splice_make(&splice, file);
    file_free(workspace, file);
    return DYNSA_OK;
}
