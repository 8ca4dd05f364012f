/* dynsa restore. It stores what it overwrites, and never removes a file. */
#include "command/files.h"
#include "command/output.h"
#include "command/when.h"
#include "common/passages.h"
#include "disk/disk.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static const char BYTE_ORDER_MARK[] = "\xEF\xBB\xBF";

struct contents {
    const dynsa_text *text;
    bool adds_mark;
};

static bool pour_contents(const void *context, struct sink sink) {
    const struct contents *contents = context;
    return (!contents->adds_mark ||
            sink.take(sink.context, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK))) &&
           sink_write_text(contents->text, 0, dynsa_text_length(contents->text), sink);
}

/* Whether the file has a byte order mark that its history lacks, as one that an editor stored does.
 */
static bool lacks_mark_of_file(const struct open_file *file) {
    char own[sizeof BYTE_ORDER_MARK] = "";
    (void)dynsa_text_read(file->text, 0, strlen(BYTE_ORDER_MARK), own);
    const size_t saved = text_version_info(file->text, file->info.saved).length;
    return disk_stamp(file->info.path).size == saved + strlen(BYTE_ORDER_MARK) &&
           strcmp(own, BYTE_ORDER_MARK) != 0;
}

/* Stores the file's present text before it is overwritten. Fails with a message if that is not
 * possible. */
static enum exit_status store_present(const struct open_file *file) {
    const char *path = file->info.path;
    const bool has_bytes = disk_stamp(path).size > 0;
    if (*path != '/')
        return fail("%s: that is no file on this machine; \"dynsa show\" prints the text", path);
    if (file->info.is_undecoded)
        return fail("%s: the file is not UTF-8; restore it in an editor", path);
    if (file->info.private_reason && has_bytes)
        return fail("%s: its present text cannot be stored first, because %s; \"dynsa show\" "
                    "prints the old one",
                    path, dynsa_private_reason_text(file->info.private_reason));
    const dynsa_status status = dynsa_document_store(file->document);
    if (status != DYNSA_OK && has_bytes)
        return fail("%s: its present text cannot be stored first: %s", path, status_words(status));
    return SUCCEEDED;
}

/* Writes the text's current version. A change since the file was read is stored first. */
static enum exit_status write_file(struct open_file *file, unsigned mode) {
    struct pathname path;
    struct message problem;
    (void)pathname_print(&path, "%s", file->info.path);
    const struct contents contents = {file->text, lacks_mark_of_file(file)};
    const dynsa_status status = dynsa_document_overwriting(file->document, NULL, NULL);
    if (status != DYNSA_OK)
        return fail_for_path(path.path, status);
    if (!disk_make_folders(path.path, &problem) ||
        !disk_write(path.path, (struct stream){pour_contents, &contents}, file->info.private_reason,
                    &problem))
        return fail("%s: %s", path.path, problem.text);
    if (mode)
        (void)chmod(path.path, (mode_t)mode);
    (void)dynsa_document_saved(file->document, NULL);
    return SUCCEEDED;
}

static void tell(const char *verb, const char *path) {
    printf("%s ", verb);
    output_string(OF_PATH, path);
    putchar('\n');
}

static unsigned mode_if_removed(const struct open_file *file) {
    return disk_stamp(file->info.path).inode ? 0 : file->info.mode;
}

static enum exit_status restore_passage(const struct request *request) {
    struct open_file file;
    dynsa_past_match passage;
    enum exit_status result = file_open_for_id(request, request->is_dry_run, &file, &passage);
    if (result == SUCCEEDED && !request->is_dry_run)
        result = store_present(&file);
    if (result == SUCCEEDED && !request->is_dry_run) {
        const dynsa_status status = passage_restore(file.text, passage);
        result = status == DYNSA_OK ? write_file(&file, mode_if_removed(&file))
                                    : fail_for_path(file.info.path, status);
    }
    if (result == SUCCEEDED)
        tell(request->is_dry_run ? "would restore the passage in" : "restored the passage in",
             file.info.path);
    file_close(&file);
    return result;
}

/* What a file is to become. */
struct old_file {
    struct pathname path;
    struct buffer bytes;
    unsigned mode; /* 0 if it is not known */
};

/* Reads a version, with the file's name and mode at that time. A failure is reported; the caller
 * frees the bytes even then. */
static enum exit_status read_old_file(const struct request *request, const struct open_file *file,
                                      dynsa_version version, struct old_file *out) {
    out->mode = dynsa_document_file_at(file->document, request->at ? request->at : INT64_MAX,
                                       out->path.path);
    const dynsa_status status = text_read_whole_version(file->text, version, &out->bytes);
    return status == DYNSA_OK ? SUCCEEDED : fail_for_path(file->info.path, status);
}

static enum exit_status restore_old_file(struct open_file *file, const struct old_file *old) {
    if (store_present(file) != SUCCEEDED)
        return FAILED;
    const dynsa_status status = dynsa_text_update(file->text, 0, dynsa_text_length(file->text),
                                                  old->bytes.bytes, old->bytes.length);
    return status == DYNSA_OK ? write_file(file, old->mode)
                              : fail_for_path(file->info.path, status);
}

static bool is_as_old_file(const struct open_file *file, const struct old_file *old) {
    struct buffer now = {0};
    const bool is_same = !file_was_missing(file, file->info.saved) && !file->info.is_undecoded &&
                         (!old->mode || old->mode == file->info.mode) &&
                         text_read_whole_version(file->text, file->info.saved, &now) == DYNSA_OK &&
                         old->bytes.length == now.length &&
                         memcmp(buffer_string(&old->bytes), now.bytes, now.length) == 0;
    buffer_free(&now);
    return is_same;
}

static enum exit_status restore_file(const struct request *request) {
    struct open_file file;
    struct old_file old = {0};
    dynsa_version version = 0;
    enum exit_status result = file_open_for_version(request, request->is_dry_run, &file, &version);
    if (result == SUCCEEDED)
        result = read_old_file(request, &file, version, &old);
    if (result == SUCCEEDED && is_as_old_file(&file, &old)) {
        if (request->at)
            tell("nothing to change in", file.info.path);
        else
            result = fail("%s: the file is there; give --at, or the ID of a passage",
                          request->operands[0]);
    } else if (result == SUCCEEDED) {
        result = request->is_dry_run ? SUCCEEDED : restore_old_file(&file, &old);
        if (result == SUCCEEDED)
            tell(request->is_dry_run ? "would restore" : "restored", file.info.path);
    }
    buffer_free(&old.bytes);
    file_close(&file);
    return result;
}

/* The version to restore for one file of a folder, or DYNSA_NO_VERSION to leave the file as it is.
 */
static dynsa_version version_to_restore(const struct request *request,
                                        const struct open_file *file) {
    if (!request->at && (!file_was_missing(file, file->info.saved) || file->info.is_elsewhere))
        return DYNSA_NO_VERSION;
    if (!request->at)
        return file->info.removed == DYNSA_NO_VERSION ? file->info.saved : file->info.removed;
    struct pathname path;
    if (file->info.mode && !dynsa_document_file_at(file->document, request->at, path.path))
        return DYNSA_NO_VERSION;
    const dynsa_version version = file_version_at(file, request->at);
    return version == DYNSA_NO_VERSION || file_was_missing(file, version) ? DYNSA_NO_VERSION
                                                                          : version;
}

/* A stored path has no link in it. One that has gained a link may lead out of the folder. */
static bool has_gained_link(const char *path) {
    struct pathname part;
    struct stat about;
    (void)pathname_print(&part, "%s", path);
    for (char *end = part.path + strlen(part.path); end && end > part.path;
         end = strrchr(part.path, '/')) {
        *end = '\0';
        if (lstat(part.path, &about) == 0 && S_ISLNK(about.st_mode))
            return true;
    }
    return false;
}

/* Opens the path that will be written. It need not have a history: a file that moved away took its
 * history along. */
static dynsa_status open_target(const struct request *request, const char *path, bool is_read_only,
                                struct open_file *out) {
    const dynsa_status status = file_open(request->store, path, is_read_only, out);
    return status == DYNSA_NOT_FOUND && out->document ? DYNSA_OK : status;
}

/* Writes an old file, or with `is_plan` only says that it would. FOUND_NOTHING if the file already
 * has those contents. */
static enum exit_status put_old_file(const struct request *request, const struct old_file *old,
                                     bool is_plan) {
    const char *path = old->path.path;
    if (has_gained_link(path))
        return fail("%s: not restored, because a symbolic link has taken its place or its folder's",
                    path);
    struct open_file file;
    const dynsa_status status = open_target(request, path, is_plan, &file);
    enum exit_status result = SUCCEEDED;
    if (status != DYNSA_OK)
        result = fail_for_path(path, status);
    else if (is_as_old_file(&file, old))
        result = FOUND_NOTHING;
    else if (is_plan)
        tell(file_was_missing(&file, file.info.saved) ? "bring back" : "change    ", path);
    else
        result = restore_old_file(&file, old);
    file_close(&file);
    return result;
}

static bool is_under(const char *path, const char *folder) {
    const size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || length == 1);
}

/* A file that has moved comes back under its old name, if that lies in `folder`. */
static enum exit_status restore_member(const struct request *request, const char *folder,
                                       const char *path, bool is_plan) {
    if (has_gained_link(path))
        return fail("%s: not restored, because a symbolic link has taken its place or its folder's",
                    path);
    struct open_file file;
    struct old_file old = {0};
    const dynsa_status status = file_open(request->store, path, true, &file);
    const dynsa_version version =
        status == DYNSA_OK ? version_to_restore(request, &file) : DYNSA_NO_VERSION;
    enum exit_status result = status == DYNSA_OK ? FOUND_NOTHING : fail_for_path(path, status);
    if (version != DYNSA_NO_VERSION)
        result = read_old_file(request, &file, version, &old);
    file_close(&file);
    if (!is_under(old.path.path, folder))
        (void)pathname_print(&old.path, "%s", path);
    if (result == SUCCEEDED)
        result = put_old_file(request, &old, is_plan);
    buffer_free(&old.bytes);
    return result;
}

/* Sleeps until the next second begins, and returns the one that has ended. --at takes whole
 * seconds, and that one then names the state before the restore. */
static int64_t wait_for_next_second(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_REALTIME, &now);
    /* The times of files may lag by a tick. */
    const struct timespec next = {now.tv_sec + 1, 20000000};
    (void)clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &next, NULL);
    return (int64_t)now.tv_sec * 1000000;
}

/* Asks for confirmation on a terminal. With --yes, or with no terminal, the answer is yes. */
static bool is_agreed(const struct request *request, size_t count) {
    char answer[16] = "";
    if (request->is_confirmed || !output_is_terminal() || !isatty(STDIN_FILENO))
        return true;
    printf("Restore %zu file%s? What is overwritten is stored first. [y/N] ", count,
           count == 1 ? "" : "s");
    return fflush(stdout) == 0 && fgets(answer, sizeof answer, stdin) && (*answer | 0x20) == 'y';
}

static enum exit_status restore_folder(const struct request *request,
                                       const struct path_list *paths) {
    struct path_list plan = {0};
    struct pathname folder;
    enum exit_status result = SUCCEEDED;
    if (!realpath(request->operands[0], folder.path))
        (void)pathname_print(&folder, "%s", request->operands[0]);
    for (size_t i = 0; i < paths->count; i++) {
        const enum exit_status own = restore_member(request, folder.path, paths->at[i], true);
        if (own == FAILED || (own == SUCCEEDED && !path_list_add(&plan, paths->at[i])))
            result = FAILED;
    }
    size_t restored = 0;
    const bool goes_on = plan.count && !request->is_dry_run && is_agreed(request, plan.count);
    const int64_t before = goes_on ? wait_for_next_second() : 0;
    for (size_t i = 0; goes_on && i < plan.count; i++)
        restored += restore_member(request, folder.path, plan.at[i], false) != FAILED;
    printf("restored %zu of %zu file%s\n", restored, plan.count, plan.count == 1 ? "" : "s");
    if (restored)
        printf("to undo the changes, restore with --at '%s'\n", when_text(before, false).text);
    if (goes_on && restored < plan.count)
        result = FAILED;
    path_list_free(&plan);
    return result;
}

enum exit_status command_restore(const struct request *request) {
    const char *operand = request->operands[0];
    if (dynsa_history_is_turned_off() && !request->is_dry_run)
        return fail("DYNSA_NO_HISTORY is set, so what would be overwritten cannot be stored");
    if (is_passage_id(operand))
        return restore_passage(request);
    struct path_list paths;
    bool is_folder = false;
    const dynsa_status status = files_under(request->store, operand, &paths, &is_folder);
    const enum exit_status result =
        status == DYNSA_OK && is_folder ? restore_folder(request, &paths) : restore_file(request);
    path_list_free(&paths);
    return result;
}
