/* dynsa log: the versions of a file, or the changes in a folder. */
#include "command/files.h"
#include "command/output.h"
#include "command/when.h"
#include "common/home.h"

#include <stdlib.h>
#include <string.h>

/* Changes in a folder that follow one another within so many microseconds are one event. */
enum { EVENT_GAP = 2000000 };

enum change_kind { CHANGED, CREATED, REMOVED, MOVED, FIRST_STORED };

static const char *const KIND_WORDS[] = {"changed", "created", "removed", "moved", "first stored"};

struct logged_change {
    int64_t time;
    dynsa_version version;
    size_t file; /* its index in the list of paths */
    enum change_kind kind;
    size_t added, removed; /* bytes */
};

static dynsa_status count_bytes(const dynsa_text *text, const dynsa_version_info *info,
                                struct logged_change *out) {
    struct listed_changes changes;
    const dynsa_status status = text_list_changes(text, info->parent, info->version, &changes);
    for (size_t i = 0; i < changes.count; i++) {
        out->added += changes.at[i].new_length;
        out->removed += changes.at[i].old_length;
    }
    free(changes.at);
    return status;
}

static enum change_kind kind_of(const struct open_file *file, const dynsa_version_info *info) {
    const dynsa_version_kind kind = dynsa_document_version_kind(file->document, info->version);
    if (kind == DYNSA_VERSION_REMOVED)
        return REMOVED;
    if (info->parent == DYNSA_NO_VERSION)
        return kind == DYNSA_VERSION_CREATED ? CREATED : FIRST_STORED;
    return file_was_missing(file, info->parent) ? CREATED : CHANGED;
}

/* The time from which the file has had its present name, or 0 if it has had no other. */
static int64_t time_of_last_move(const struct open_file *file) {
    struct pathname then;
    int64_t low = 0;
    for (int64_t high = INT64_MAX; low < high;) {
        const int64_t middle = low + (high - low) / 2;
        (void)dynsa_document_file_at(file->document, middle, then.path);
        if (strcmp(then.path, file->info.path) != 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_in_period(const struct request *request, int64_t time) {
    return (!request->since || time >= request->since) &&
           (!request->until || time <= request->until);
}

static dynsa_status add_changes(const struct request *request, const char *path, size_t index,
                                struct buffer *out) {
    struct open_file file;
    dynsa_status status = file_open(request->store, path, true, &file);
    for (dynsa_version_info info = text_version_info(file.text, 0);
         status == DYNSA_OK && info.version != DYNSA_NO_VERSION;
         info = text_version_info(file.text, info.version + 1)) {
        struct logged_change change = {info.time, info.version, index, kind_of(&file, &info), 0, 0};
        if (!is_in_period(request, info.time))
            continue;
        if (info.parent == DYNSA_NO_VERSION)
            change.added = info.length;
        else
            status = count_bytes(file.text, &info, &change);
        buffer_add(out, &change, sizeof change);
    }
    const struct logged_change move = {
        .time = status == DYNSA_OK ? time_of_last_move(&file) : 0, .file = index, .kind = MOVED};
    if (move.time && is_in_period(request, move.time))
        buffer_add(out, &move, sizeof move);
    file_close(&file);
    return out->failed ? DYNSA_ERROR_MEMORY : status;
}

static int compare_times(const void *first, const void *second) {
    const struct logged_change *a = first;
    const struct logged_change *b = second;
    if (a->time != b->time)
        return a->time > b->time ? -1 : 1;
    return (a->version < b->version) - (a->version > b->version);
}

static int compare_files(const void *first, const void *second) {
    const struct logged_change *a = first;
    const struct logged_change *b = second;
    return a->file != b->file ? (a->file > b->file) - (a->file < b->file) : compare_times(a, b);
}

static void print_version(const struct logged_change *change) {
    output_string(OF_ID, when_text(change->time, false).text);
    printf("  %-12s  +%zu -%zu bytes\n", KIND_WORDS[change->kind], change->added, change->removed);
}

/* Keeps each file's newest change, or its creation unless it is removed again. Gives how many. */
static size_t one_for_each_file(struct logged_change *changes, size_t count) {
    size_t kept = 0;
    qsort(changes, count, sizeof *changes, compare_files);
    for (size_t i = 0; i < count; i++) {
        if (!kept || changes[kept - 1].file != changes[i].file)
            changes[kept++] = changes[i];
        else if (changes[kept - 1].kind == CHANGED && changes[i].kind == CREATED)
            changes[kept - 1].kind = CREATED;
    }
    return kept;
}

static void print_event(struct logged_change *changes, size_t count,
                        const struct path_list *paths) {
    size_t counts[LENGTH_OF(KIND_WORDS)] = {0};
    output_string(OF_ID, when_text(changes[count - 1].time, false).text);
    count = one_for_each_file(changes, count);
    for (size_t i = 0; i < count; i++)
        counts[changes[i].kind]++;
    bool is_first = true;
    for (size_t kind = 0; kind < LENGTH_OF(counts); kind++) {
        const char *noun = counts[kind] == 1 ? " file" : " files";
        if (counts[kind])
            printf(", %zu%s %s", counts[kind], is_first ? noun : "", KIND_WORDS[kind]);
        is_first &= !counts[kind];
    }
    putchar('\n');
    for (size_t i = 0; i < count; i++) {
        printf("    %-12s  ", KIND_WORDS[changes[i].kind]);
        output_string(OF_PATH, paths->at[changes[i].file]);
        putchar('\n');
    }
}

/* Drops each file's first stored version, whose time is that of the file and not of an event. Gives
 * how many changes are left. */
static size_t drop_first_versions(struct logged_change *changes, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (changes[i].kind != FIRST_STORED)
            changes[kept++] = changes[i];
    return kept;
}

static void print_log(struct logged_change *changes, size_t count, const struct path_list *paths,
                      bool is_folder) {
    const size_t all = count;
    if (is_folder)
        count = drop_first_versions(changes, count);
    if (!changes)
        return;
    qsort(changes, count, sizeof *changes, compare_times);
    for (size_t from = 0, to = 1; from < count; from = to++) {
        while (is_folder && to < count &&
               (uint64_t)changes[to - 1].time - (uint64_t)changes[to].time <= EVENT_GAP)
            to++;
        if (is_folder)
            print_event(changes + from, to - from, paths);
        else
            print_version(&changes[from]);
    }
    if (all > count)
        printf("before that, %zu file%s first stored\n", all - count, all - count == 1 ? "" : "s");
}

enum exit_status command_log(const struct request *request) {
    const char *path = request->operand_count ? request->operands[0] : ".";
    struct path_list paths;
    struct buffer changes = {0};
    bool is_folder = false;
    const dynsa_status status = files_under(request->store, path, &paths, &is_folder);
    enum exit_status result = status == DYNSA_OK ? SUCCEEDED : fail_for_path(path, status);
    for (size_t i = 0; status == DYNSA_OK && i < paths.count; i++) {
        const dynsa_status own = add_changes(request, paths.at[i], i, &changes);
        if (own != DYNSA_OK && own != DYNSA_NOT_FOUND)
            result = fail_for_path(paths.at[i], own);
    }
    print_log((void *)changes.bytes, changes.length / sizeof(struct logged_change), &paths,
              is_folder);
    buffer_free(&changes);
    path_list_free(&paths);
    return result;
}
