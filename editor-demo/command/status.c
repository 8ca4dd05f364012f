/* dynsa status. */
#include "command/files.h"
#include "command/output.h"
#include "command/when.h"
#include "common/passages.h"

#include <inttypes.h>

struct summary {
    size_t files, removed, versions;
    uint64_t bytes;
    int64_t newest;
    struct path_list private, unsaved, damaged;
};

static bool add_private(struct path_list *list, const dynsa_stored_file *file) {
    struct buffer line = {0};
    buffer_print(&line, "%s, because %s", file->path,
                 dynsa_private_reason_text(file->private_reason));
    const bool is_added = path_list_add(list, buffer_string(&line));
    buffer_free(&line);
    return is_added;
}

static bool add_to_summary(void *context, const dynsa_stored_file *file) {
    struct summary *summary = context;
    dynsa_statistics statistics;
    summary->bytes += file->size;
    if (!file->text)
        return path_list_add(&summary->damaged, file->path);
    (void)dynsa_text_statistics(file->text, &statistics, sizeof statistics);
    summary->files++;
    summary->removed += file->is_removed;
    summary->versions += statistics.versions;
    summary->newest = file->time > summary->newest ? file->time : summary->newest;
    return (!file->has_work || path_list_add(&summary->unsaved, file->path)) &&
           (!file->private_reason || add_private(&summary->private, file));
}

static void print_list(const char *heading, struct path_list *list) {
    path_list_sort(list);
    if (list->count)
        printf("\n%s\n", heading);
    for (size_t i = 0; i < list->count; i++) {
        (void)fputs("    ", stdout);
        output_string(NO_COLOUR, list->at[i]);
        putchar('\n');
    }
    path_list_free(list);
}

static void print_recorder(void *context, const dynsa_recorder_info *info) {
    (void)context;
    (void)fputs(info->is_running ? "\nwatching   " : "\nwatched    ", stdout);
    output_string(OF_PATH, info->folder);
    printf("\n    recorded: %zu, of which %zu change too often for every state to be kept\n",
           info->recorded, info->busy);
    printf("    left out: %zu ignored, %zu private, %zu binary, %zu too large (over %d MiB), %zu "
           "unreadable\n",
           info->ignored, info->private_files, info->binary, info->large,
           DYNSA_RECORDED_LIMIT >> 20, info->unreadable);
}

enum exit_status command_status(const struct request *request) {
    struct summary summary = {0};
    dynsa_status status = dynsa_store_list(request->store, NULL, add_to_summary, &summary);
    if (summary.private.pointers.failed || summary.unsaved.pointers.failed ||
        summary.damaged.pointers.failed)
        status = DYNSA_ERROR_MEMORY;
    const enum exit_status result = status <= DYNSA_NOT_FOUND
                                        ? SUCCEEDED
                                        : fail("cannot read the store: %s", status_words(status));
    (void)fputs("store      ", stdout);
    output_string(OF_PATH, dynsa_store_folder(request->store));
    printf("\nhistories  %zu, with %zu versions; %zu of the files are removed\n", summary.files,
           summary.versions, summary.removed);
    printf("size       %.1f MB (%" PRIu64 " bytes)\n", (double)summary.bytes / 1e6, summary.bytes);
    if (summary.files)
        printf("newest     %s\n", when_text(summary.newest, false).text);
    if (dynsa_history_is_turned_off())
        puts("Nothing new is stored, because DYNSA_NO_HISTORY is set.");
    (void)dynsa_store_list_recorders(request->store, print_recorder, NULL);
    print_list("Unsaved work, which dynsa-edit offers:", &summary.unsaved);
    print_list("Private now, which \"dynsa forget --private\" erases:", &summary.private);
    print_list("Damaged or too new, which you may remove:", &summary.damaged);
    return result;
}
