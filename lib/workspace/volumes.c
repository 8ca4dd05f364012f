/* The list of a workspace's volumes: finding a file in it, and choosing the volume for a file. */
#include "workspace/workspace.h"

#include <string.h>

struct volume *volumes_add(dynsa_workspace *workspace, dynsa_text *text) {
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

/* The names of loaded files lie in the manifest, in the order of their files. So a name that a hit
 * has given is found by its address, with no comparison of strings. */
static struct file *find_loaded_file(const dynsa_workspace *workspace, const char *name) {
    const uintptr_t address = (uintptr_t)name;
    struct loaded_files *block = workspace->blocks;
    if (address - (uintptr_t)workspace->manifest >= workspace->manifest_length)
        return NULL;
    while (block && (!block->count || address < (uintptr_t)block->files->name))
        block = block->next;
    struct file *file = block ? block->files : NULL;
    for (size_t left = block ? block->count : 0; left > 1; left -= left / 2)
        file += (uintptr_t)file[left / 2].name <= address ? left / 2 : 0;
    return file && file->name == name && file->volume ? file : NULL;
}

struct file *volumes_find_file(const dynsa_workspace *workspace, const char *name) {
    struct file *loaded = find_loaded_file(workspace, name);
    if (loaded)
        return loaded;
    for (const struct volume *volume = workspace->volumes; volume; volume = volume->next) {
        struct file *file = volume_seek(volume, name);
        if (file && strcmp(file->name, name) == 0)
            return file;
    }
    return NULL;
}

dynsa_status volumes_check(const dynsa_workspace *workspace) {
    dynsa_status status = DYNSA_OK;
    for (const struct volume *volume = workspace->volumes; volume; volume = volume->next)
        status = text_final_status(volume->text, status);
    return status;
}

/* The last volume with room, so that files which come in order stay together; or a new one. Null if
 * memory runs out. */
static struct volume *volume_for(dynsa_workspace *workspace, size_t length,
                                 const struct volume *unwanted) {
    struct volume *chosen = NULL;
    for (struct volume *volume = workspace->volumes; volume; volume = volume->next)
        if (volume != unwanted && !volume->sealed &&
            (!volume->files.root || volume_length(volume) + length < VOLUME_BYTES))
            chosen = volume;
    dynsa_text *text = NULL;
    if (chosen || dynsa_text_new(&workspace->options, NULL, 0, &text) != DYNSA_OK)
        return chosen;
    share_begin(workspace, text);
    return volumes_add(workspace, text);
}

dynsa_status volumes_place_file(dynsa_workspace *workspace, struct file *file, const uint8_t *bytes,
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

dynsa_status volumes_rewrite_file(dynsa_workspace *workspace, struct file *file,
                                  const uint8_t *bytes, size_t length) {
    const struct volume *volume = file->volume;
    const size_t others = volume_length(volume) - file->length - 1;
    struct reader copy =
        reader_of_range(volume->text->rope, file_start(volume, file), file->length);
    if (length == file->length && reader_equals(&copy, 0, bytes, length))
        return text_final_status(volume->text, DYNSA_OK);
    if (others && others + length >= MOST_VOLUME_BYTES)
        return volumes_place_file(workspace, file, bytes, length);
    return volume_edit_file(file, &(dynsa_edit){0, file->length, bytes, length}, 1);
}

dynsa_status dynsa_workspace_forget(dynsa_workspace *workspace) {
    if (!workspace)
        return DYNSA_ERROR_ARGUMENT;
    workspace->saved.header.nonce = 0;
    for (struct volume *volume = workspace->volumes; volume; volume = volume->next)
        volume->text->forgot = true;
    return DYNSA_OK;
}
