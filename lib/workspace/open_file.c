/* Files that are open as texts, and keeping their copies in the volumes up to date. */
#include "workspace/workspace.h"

static void queue_in(struct link *list, struct open_file *opened) {
    link_remove(&opened->turn);
    list_append(list, &opened->turn);
}

static void set_dirty(struct file *file, bool dirty) {
    file->dirty = dirty;
    sequence_set_weights(&file->item, file_weights(file));
}

static void notice(struct listener *listener, size_t offset, size_t old_length, size_t new_length) {
    struct open_file *opened = (struct open_file *)listener;
    struct memory *memory = &opened->workspace->memory;
    opened->lost_track = opened->lost_track || !change_set_reserve(&opened->changes, memory, 1);
    if (!opened->lost_track)
        change_set_edit(&opened->changes, memory, offset, old_length, new_length);
    if (!opened->file->dirty) {
        set_dirty(opened->file, true);
        queue_in(&opened->workspace->to_copy, opened);
    }
}

bool open_file_new(dynsa_workspace *workspace, struct file *file, dynsa_text *text) {
    ASSERT(!file->opened);
    struct open_file *opened = memory_alloc(&workspace->memory, 1, sizeof *opened);
    if (!opened) {
        share_end(workspace, text);
        return false;
    }
    *opened = (struct open_file){
        .listener.notice = notice, .workspace = workspace, .file = file, .text = text};
    list_append(&text->listeners, &opened->listener.link);
    list_append(&workspace->open_files, &opened->all);
    list_append(&workspace->to_index, &opened->turn);
    text->is_lent = true;
    file->opened = opened;
    return true;
}

void open_file_free(struct open_file *opened) {
    if (!opened)
        return;
    struct memory *memory = &opened->workspace->memory;
    if (opened->forgets != opened->text->forgets)
        (void)dynsa_workspace_forget(opened->workspace);
    link_remove(&opened->all);
    link_remove(&opened->turn);
    change_set_clear(&opened->changes, memory);
    share_end(opened->workspace, opened->text);
    memory_free(memory, opened, 1, sizeof *opened);
}

static dynsa_status open_text(dynsa_workspace *workspace, struct file *file) {
    const dynsa_text *source = file->volume->text;
    uint8_t *bytes = memory_alloc(&workspace->memory, file->length + 1, 1);
    dynsa_text *text = NULL;
    dynsa_status status =
        bytes ? dynsa_text_read(source, file_start(file->volume, file), file->length, bytes)
              : DYNSA_ERROR_MEMORY;
    if (status == DYNSA_OK)
        status = dynsa_text_new(&workspace->options, bytes, file->length, &text);
    memory_free(&workspace->memory, bytes, file->length + 1, 1);
    if (status != DYNSA_OK)
        return status;
    share_begin(workspace, text);
    return open_file_new(workspace, file, text) ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

dynsa_status dynsa_workspace_text(dynsa_workspace *workspace, const char *name, dynsa_text **out) {
    if (!workspace || !name || !out)
        return DYNSA_ERROR_ARGUMENT;
    struct file *file = volumes_find_file(workspace, name);
    const dynsa_status status = !file          ? DYNSA_NOT_FOUND
                                : file->opened ? DYNSA_OK
                                               : open_text(workspace, file);
    if (status == DYNSA_OK)
        *out = file->opened->text;
    return status;
}

static dynsa_status copy_whole(const struct open_file *opened) {
    struct memory *memory = &opened->workspace->memory;
    const size_t length = dynsa_text_length(opened->text);
    uint8_t *bytes = memory_alloc(memory, length + 1, 1);
    dynsa_status status =
        bytes ? dynsa_text_read(opened->text, 0, length, bytes) : DYNSA_ERROR_MEMORY;
    if (status == DYNSA_OK)
        status = volumes_rewrite_file(opened->workspace, opened->file, bytes, length);
    memory_free(memory, bytes, length + 1, 1);
    return status;
}

static dynsa_status copy_changes(const struct open_file *opened) {
    struct memory *memory = &opened->workspace->memory;
    const struct changes changes = change_set_list(&opened->changes);
    size_t size = changes.count * sizeof(dynsa_edit) + 1;
    for (size_t i = 0; i < changes.count; i++)
        size += changes_at(changes, i).new_length;
    dynsa_edit *edits = memory_alloc(memory, size, 1);
    if (!edits)
        return DYNSA_ERROR_MEMORY;
    uint8_t *bytes = (uint8_t *)(edits + changes.count);
    dynsa_status status = DYNSA_OK;
    for (size_t i = 0; i < changes.count && status == DYNSA_OK; i++) {
        const dynsa_change change = changes_at(changes, i);
        edits[i] = (dynsa_edit){change.old_offset, change.old_length, bytes, change.new_length};
        status = dynsa_text_read(opened->text, change.new_offset, change.new_length, bytes);
        bytes += change.new_length;
    }
    if (status == DYNSA_OK)
        status = volume_edit_file(opened->file, edits, changes.count);
    memory_free(memory, edits, size, 1);
    return status;
}

dynsa_status open_files_copy_one(dynsa_workspace *workspace) {
    ASSERT(!link_is_alone(&workspace->to_copy));
    struct open_file *opened = CONTAINER_OF(workspace->to_copy.next, struct open_file, turn);
    struct file *file = opened->file;
    const size_t others = volume_length(file->volume) - file->length - 1;
    const bool moves = others && others + dynsa_text_length(opened->text) >= MOST_VOLUME_BYTES;
    const dynsa_status status =
        opened->lost_track || moves ? copy_whole(opened) : copy_changes(opened);
    if (status != DYNSA_OK)
        return status;
    change_set_clear(&opened->changes, &workspace->memory);
    opened->lost_track = false;
    set_dirty(file, false);
    queue_in(&workspace->to_index, opened);
    return DYNSA_OK;
}
