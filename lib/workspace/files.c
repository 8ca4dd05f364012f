/* Listing and reading the files of a workspace. */
#include "workspace/workspace.h"

#include <dynsa/position.h>
#include <string.h>

static size_t length_now(const struct file *file) {
    return file->dirty ? dynsa_text_length(file->opened->text) : file->length;
}

static struct file *first_after(const struct volume *volume, const char *name) {
    struct file *file = volume_seek(volume, name);
    return file && name && strcmp(file->name, name) == 0 ? file_next(file) : file;
}

/* Lists the files after a name for as long as they all lie in one volume. */
static size_t list_run(const dynsa_workspace *workspace, const char *after, dynsa_file *out,
                       size_t capacity) {
    const struct file *first = NULL;
    const struct file *rival = NULL;
    for (const struct volume *volume = workspace->volumes; volume; volume = volume->next) {
        const struct file *file = first_after(volume, after);
        if (file && (!first || strcmp(file->name, first->name) < 0)) {
            rival = first;
            first = file;
        } else if (file && (!rival || strcmp(file->name, rival->name) < 0)) {
            rival = file;
        }
    }
    if (!first)
        return 0;
    const struct file *end = rival ? first_after(first->volume, rival->name) : NULL;
    size_t count = 0;
    for (; first != end && count < capacity; first = file_next(first))
        out[count++] = (dynsa_file){first->name, length_now(first), first->tag};
    return count;
}

dynsa_status dynsa_workspace_files(const dynsa_workspace *workspace, const char *after,
                                   dynsa_file *out, size_t capacity, size_t *found) {
    if (!workspace || !found || (!out && capacity))
        return DYNSA_ERROR_ARGUMENT;
    size_t count = 0;
    for (size_t run = 1; run && count < capacity; count += run)
        run =
            list_run(workspace, count ? out[count - 1].name : after, out + count, capacity - count);
    *found = count;
    return DYNSA_OK;
}

dynsa_status dynsa_workspace_set_tag(dynsa_workspace *workspace, const char *name, uint64_t tag) {
    if (!workspace || !name)
        return DYNSA_ERROR_ARGUMENT;
    struct file *file = volumes_find_file(workspace, name);
    if (file)
        file->tag = tag;
    return file ? DYNSA_OK : DYNSA_NOT_FOUND;
}

/* Finds the text that has a range of a file, and where the file starts in it. */
static dynsa_status locate(const dynsa_workspace *workspace, const char *name, dynsa_match range,
                           const dynsa_text **text, size_t *start) {
    if (!workspace || !name)
        return DYNSA_ERROR_ARGUMENT;
    const struct file *file = volumes_find_file(workspace, name);
    if (!file)
        return DYNSA_NOT_FOUND;
    if (range.offset > length_now(file) || range.length > length_now(file) - range.offset)
        return DYNSA_ERROR_RANGE;
    *text = file->dirty ? file->opened->text : file->volume->text;
    *start = file->dirty ? 0 : file_start(file->volume, file);
    return DYNSA_OK;
}

dynsa_status dynsa_workspace_read(const dynsa_workspace *workspace, const char *name, size_t offset,
                                  size_t length, void *out) {
    const dynsa_text *text = NULL;
    size_t start = 0;
    const dynsa_status status =
        locate(workspace, name, (dynsa_match){offset, length}, &text, &start);
    return status == DYNSA_OK ? dynsa_text_read(text, start + offset, length, out) : status;
}

dynsa_status dynsa_workspace_line(const dynsa_workspace *workspace, const char *name, size_t offset,
                                  size_t *line) {
    const dynsa_text *text = NULL;
    size_t start = 0;
    size_t first = 0;
    size_t own = 0;
    dynsa_status status = line ? locate(workspace, name, (dynsa_match){offset, 0}, &text, &start)
                               : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        status = dynsa_text_line_of(text, start, &first);
    if (status == DYNSA_OK)
        status = dynsa_text_line_of(text, start + offset, &own);
    if (status == DYNSA_OK)
        *line = own - first;
    return status;
}
