/* Completion over all volumes. The NUL after each file keeps their words apart. */
#include "search/words/completer.h"
#include "workspace/workspace.h"

/* Corrects the counts by what has changed between a dirty file's copy and its text. */
static void add_unsaved_changes(struct completer *completer, const struct file *file) {
    const struct open_file *opened = file->opened;
    const dynsa_change whole = {0, file->length, 0, rope_length(opened->text->rope)};
    struct word_changes changes = {
        {reader_of_range(file->volume->text->rope, file_start(file->volume, file), file->length),
         reader_of_rope(opened->text->rope)},
        opened->lost_track ? (struct changes){.array = &whole, .count = 1}
                           : change_set_list(&opened->changes),
        0,
        0};
    (void)word_changes_advance(&changes, SIZE_MAX, completer_add_range, completer);
}

dynsa_status dynsa_workspace_complete(const dynsa_workspace *workspace, const void *prefix,
                                      size_t length, unsigned flags, dynsa_completion *out,
                                      size_t capacity, size_t *found) {
    struct completer completer;
    dynsa_status status =
        workspace && found && (out || !capacity) ? volumes_check(workspace) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        status = completer_open(&completer, workspace->memory.allocator, workspace->options.words,
                                prefix, length, flags);
    if (status != DYNSA_OK)
        return status;
    for (const struct volume *volume = workspace->volumes; volume; volume = volume->next) {
        completer_add_text(&completer, volume->text);
        for (const struct file *file = volume_next_dirty(volume, volume_seek(volume, NULL)); file;
             file = volume_next_dirty(volume, file_next(file))) {
            add_unsaved_changes(&completer, file);
            status = text_final_status(file->opened->text, status);
        }
        status = text_final_status(volume->text, status);
    }
    return completer_finish(&completer, status, out, capacity, found);
}
