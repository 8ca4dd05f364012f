#include "command/files.h"

#include "command/when.h"
#include "common/home.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool path_list_add(struct path_list *list, const char *path) {
    char *copy = buffer_room(&list->pointers, sizeof copy) ? strdup(path) : NULL;
    list->pointers.failed |= !copy;
    if (copy)
        buffer_add(&list->pointers, &copy, sizeof copy);
    list->at = (void *)list->pointers.bytes;
    list->count = list->pointers.length / sizeof copy;
    return !list->pointers.failed;
}

static int compare_paths(const void *first, const void *second) {
    return strcmp(*(char *const *)first, *(char *const *)second);
}

void path_list_sort(struct path_list *list) {
    if (list->count)
        qsort(list->at, list->count, sizeof *list->at, compare_paths);
}

void path_list_free(struct path_list *list) {
    for (size_t i = 0; i < list->count; i++)
        free(list->at[i]);
    buffer_free(&list->pointers);
    *list = (struct path_list){0};
}

static bool add_stored_path(void *context, const dynsa_stored_file *file) {
    const bool has_file = file->text && file->path[strlen(file->path) - 1] != '/';
    return !has_file || path_list_add(context, file->path);
}

dynsa_status files_under(dynsa_store *store, const char *path, struct path_list *out,
                         bool *is_folder) {
    struct stat about;
    struct open_file file = {0};
    *out = (struct path_list){0};
    *is_folder = stat(path, &about) == 0 && S_ISDIR(about.st_mode);
    dynsa_status status = *is_folder ? DYNSA_NOT_FOUND : file_open(store, path, true, &file);
    if (status == DYNSA_OK)
        (void)path_list_add(out, file.info.path);
    file_close(&file);
    *is_folder = status == DYNSA_NOT_FOUND;
    if (*is_folder)
        status = dynsa_store_list(store, path, add_stored_path, out);
    path_list_sort(out);
    return out->pointers.failed ? DYNSA_ERROR_MEMORY : status;
}

dynsa_status file_open(dynsa_store *store, const char *path, bool is_read_only,
                       struct open_file *out) {
    const dynsa_document_options options = {.reads_file = true, .is_read_only = is_read_only};
    *out = (struct open_file){0};
    const dynsa_status status = dynsa_store_open(store, path, &options, &out->text, &out->document);
    out->info = dynsa_document_describe(out->document);
    errno = out->info.error ? out->info.error : errno;
    if (status != DYNSA_OK || out->info.error)
        return status == DYNSA_OK ? DYNSA_ERROR_IO : status;
    if (!out->info.has_past)
        return out->info.was_damaged ? DYNSA_ERROR_FORMAT : DYNSA_NOT_FOUND;
    return DYNSA_OK;
}

void file_close(struct open_file *file) {
    (void)dynsa_document_close(file->document, true);
    dynsa_text_free(file->text);
    *file = (struct open_file){0};
}

bool file_was_missing(const struct open_file *file, dynsa_version version) {
    if (dynsa_document_version_kind(file->document, version) == DYNSA_VERSION_REMOVED)
        return true;
    return version == file->info.saved && *file->info.path == '/' &&
           access(file->info.path, F_OK) != 0;
}

/* After its last version, the file may have gone back to an earlier one by an undo. */
dynsa_version file_version_at(const struct open_file *file, int64_t time) {
    dynsa_version_info best = {.version = DYNSA_NO_VERSION, .time = INT64_MIN};
    bool has_later = false;
    for (dynsa_version_info info = text_version_info(file->text, 0);
         info.version != DYNSA_NO_VERSION; info = text_version_info(file->text, info.version + 1)) {
        has_later |= info.time > time;
        if (info.time <= time && info.time >= best.time)
            best = info;
    }
    return has_later ? best.version : file->info.saved;
}

bool is_passage_id(const char *operand) {
    return strlen(operand) == DYNSA_ID_LENGTH &&
           strspn(operand, "0123456789abcdef") == DYNSA_ID_LENGTH && access(operand, F_OK) != 0;
}

enum exit_status file_open_for_id(const struct request *request, bool is_read_only,
                                  struct open_file *out, dynsa_past_match *passage) {
    const char *id = request->operands[0];
    struct pathname path;
    *out = (struct open_file){0};
    if (request->at)
        return fail("--at goes with a path, and not with an ID");
    dynsa_status status = dynsa_store_path_of(request->store, id, path.path);
    if (status == DYNSA_OK)
        status = file_open(request->store, path.path, is_read_only, out);
    if (status == DYNSA_OK)
        status = dynsa_document_find(out->document, id, passage);
    if (status == DYNSA_NOT_FOUND)
        return fail("%s: no deleted passage has this ID; it may be back in its file", id);
    return status == DYNSA_OK ? SUCCEEDED : fail_for_path(id, status);
}

enum exit_status file_open_for_version(const struct request *request, bool is_read_only,
                                       struct open_file *out, dynsa_version *version) {
    const char *path = request->operands[0];
    const dynsa_status status = file_open(request->store, path, is_read_only, out);
    if (status == DYNSA_NOT_FOUND && access(path, F_OK) != 0)
        return fail("%s: that is no ID of a passage, and no path with a stored history", path);
    if (status != DYNSA_OK)
        return fail_for_path(path, status);
    *version = request->at ? file_version_at(out, request->at) : out->info.saved;
    if (*version == DYNSA_NO_VERSION)
        return fail("%s: its history begins at %s", path,
                    when_text(text_version_info(out->text, 0).time, false).text);
    if (request->at && file_was_missing(out, *version))
        return fail("%s: there was no such file at %s", path, when_text(request->at, false).text);
    if (!request->at && out->info.removed != DYNSA_NO_VERSION)
        *version = out->info.removed;
    return SUCCEEDED;
}
