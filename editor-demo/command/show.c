/* dynsa show and dynsa diff. */
#include "command/diff.h"
#include "command/files.h"
#include "command/output.h"
#include "common/passages.h"

enum exit_status command_show(const struct request *request) {
    const bool is_id = is_passage_id(request->operands[0]);
    struct open_file file;
    dynsa_past_match passage;
    dynsa_version version = 0;
    enum exit_status result = is_id ? file_open_for_id(request, true, &file, &passage)
                                    : file_open_for_version(request, true, &file, &version);
    if (result == SUCCEEDED) {
        struct buffer bytes = {0};
        const dynsa_status status = is_id ? passage_read(file.text, passage, &bytes)
                                          : text_read_whole_version(file.text, version, &bytes);
        if (status == DYNSA_OK)
            output_contents(NO_COLOUR, bytes.bytes, bytes.length);
        else
            result = fail_for_path(file.info.path, status);
        buffer_free(&bytes);
    }
    file_close(&file);
    return result;
}

static dynsa_status print_diff_from(const struct open_file *file, dynsa_version version) {
    struct buffer old = {0};
    struct buffer new = {0};
    dynsa_status status =
        version == DYNSA_NO_VERSION ? DYNSA_OK : text_read_whole_version(file->text, version, &old);
    if (status == DYNSA_OK)
        status = text_read_whole_version(file->text, file->info.saved, &new);
    if (status == DYNSA_OK)
        status = diff_print(file->info.path, &old, &new);
    buffer_free(&old);
    buffer_free(&new);
    return status;
}

static enum exit_status diff_folder(const struct request *request, const struct path_list *paths) {
    enum exit_status result =
        request->at ? SUCCEEDED : fail("%s: a folder needs --at", request->operands[0]);
    for (size_t i = 0; request->at && i < paths->count; i++) {
        struct open_file file;
        dynsa_status status = file_open(request->store, paths->at[i], true, &file);
        if (status == DYNSA_OK)
            status = print_diff_from(&file, file_version_at(&file, request->at));
        if (status != DYNSA_OK)
            result = fail_for_path(paths->at[i], status);
        file_close(&file);
    }
    return result;
}

/* Compares a file with a passage or an old version. With no --at, it shows the file's last change.
 */
static enum exit_status diff_file(const struct request *request, bool is_id) {
    struct open_file file;
    dynsa_past_match passage;
    dynsa_version version = 0;
    enum exit_status result = is_id ? file_open_for_id(request, true, &file, &passage)
                                    : file_open_for_version(request, true, &file, &version);
    if (result == SUCCEEDED) {
        dynsa_status status = is_id ? passage_restore(file.text, passage) : DYNSA_OK;
        if (is_id)
            version = dynsa_text_version(file.text, NULL);
        else if (!request->at && version == file.info.saved &&
                 text_version_info(file.text, version).parent != DYNSA_NO_VERSION)
            version = text_version_info(file.text, version).parent;
        if (status == DYNSA_OK)
            status = print_diff_from(&file, version);
        if (status != DYNSA_OK)
            result = fail_for_path(file.info.path, status);
    }
    file_close(&file);
    return result;
}

enum exit_status command_diff(const struct request *request) {
    const char *operand = request->operands[0];
    if (is_passage_id(operand))
        return diff_file(request, true);
    struct path_list paths;
    bool is_folder = false;
    const dynsa_status status = files_under(request->store, operand, &paths, &is_folder);
    const enum exit_status result =
        status == DYNSA_OK && is_folder ? diff_folder(request, &paths) : diff_file(request, false);
    path_list_free(&paths);
    return result;
}
