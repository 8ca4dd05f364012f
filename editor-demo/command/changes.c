#include "command/changes.h"

#include "common/home.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The length of the root with its slash. */
static size_t root_length(const struct changes *changes) {
    return changes->root[1] ? strlen(changes->root) + 1 : 1;
}

static void notice_event(void *context, const char *folder, const struct inotify_event *event) {
    struct changes *changes = context;
    const bool is_folder = event->mask & IN_ISDIR;
    const bool is_new = event->mask & (IN_CREATE | IN_MOVED_TO);
    const struct path_list *named = &changes->named;
    struct pathname path;
    changes->needs_check |= rules_name_bit(event->name) != 0;
    if ((is_folder && !is_new) ||
        !pathname_print(&path, "%s%s%s", folder, event->name, is_folder ? "/" : ""))
        return;
    if (!named->count || strcmp(named->at[named->count - 1], path.path) != 0)
        changes->needs_check |= !path_list_add(&changes->named, path.path);
}

/* Whether an event names a path; with `or_below`, or any that starts with it. */
static bool is_named(const struct path_list *named, const char *path, size_t length,
                     bool or_below) {
    size_t low = 0;
    for (size_t high = named->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (strncmp(named->at[middle], path, length) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low < named->count && strncmp(named->at[low], path, length) == 0 &&
           (or_below || !named->at[low][length]);
}

static bool is_in_new_folder(const struct changes *changes, const char *path) {
    for (const char *slash = strchr(path + root_length(changes), '/'); slash;
         slash = strchr(slash + 1, '/'))
        if (is_named(&changes->named, path, (size_t)(slash + 1 - path), false))
            return true;
    return false;
}

static bool list_folder(void *context, const char *path, struct listing *out) {
    struct changes *changes = context;
    struct stat status;
    *out = (struct listing){0};
    if (stat(path, &status) != 0)
        return true;
    const bool is_store =
        status.st_dev == changes->store.st_dev && status.st_ino == changes->store.st_ino;
    return is_store || folders_list(&changes->folders, path, out);
}

static bool list_if_named(void *context, const char *path, struct listing *out) {
    const struct changes *changes = context;
    *out = (struct listing){0};
    if (!is_named(&changes->named, path, strlen(path), true) && !is_in_new_folder(changes, path))
        return true;
    return list_folder(context, path, out);
}

static bool take_if_named(void *context, const struct walked *file) {
    struct changes *changes = context;
    if (is_named(&changes->named, file->real, strlen(file->real), false) ||
        is_in_new_folder(changes, file->real))
        changes->needs_check |=
            dynsa_recorder_changed(changes->recorder, file->shown->bytes) == DYNSA_ERROR_MEMORY;
    return true;
}

static struct walk walk_of(struct changes *changes) {
    return (struct walk){.choice = &changes->choice,
                         .real = changes->root,
                         .shown = "",
                         .prefix = "",
                         .lister = changes};
}

void changes_take_events(struct changes *changes) {
    struct path_list *named = &changes->named;
    struct folders *folders = &changes->folders;
    (void)folders_drain(folders);
    changes->needs_check |= folders->has_dropped;
    folders->has_dropped = false;
    path_list_sort(named);
    for (size_t i = 0; i < named->count; i++) {
        struct stat status;
        if (lstat(named->at[i], &status) != 0 || !S_ISREG(status.st_mode))
            changes->needs_check |=
                dynsa_recorder_removed(changes->recorder, named->at[i] + root_length(changes)) ==
                DYNSA_ERROR_MEMORY;
    }
    struct walk walk = walk_of(changes);
    walk.list = list_if_named;
    walk.take = take_if_named;
    walk.taker = changes;
    if (named->count && !walk_tree(&walk))
        changes->needs_check = true;
    path_list_free(named);
}

static bool add_file_path(void *context, const struct walked *file) {
    buffer_add(context, file->shown->bytes, file->shown->length + 1);
    return true;
}

static bool is_in_repository(const char *root) {
    struct pathname git;
    for (size_t length = strlen(root);; length--) {
        const bool is_folder = root[length] == '/' || !root[length];
        if (is_folder && pathname_print(&git, "%.*s/.git", (int)length, root) &&
            access(git.path, F_OK) == 0)
            return true;
        if (!length)
            return false;
    }
}

/* Outside a repository, the ignore files in the tree still hold. */
dynsa_status changes_check(struct changes *changes) {
    struct policy *policy = &changes->choice.policy;
    struct buffer paths = {0};
    size_t ignored = 0;
    policy->no_require_git = policy->no_parents = !is_in_repository(changes->root);
    struct walk walk = walk_of(changes);
    walk.list = list_folder;
    walk.take = add_file_path;
    walk.taker = &paths;
    walk.left_out = &ignored;
    changes->folders.unwatched = 0;
    const dynsa_status status =
        walk_tree(&walk) && !paths.failed
            ? dynsa_recorder_check(changes->recorder, paths.bytes, paths.length, ignored)
            : DYNSA_ERROR_MEMORY;
    changes->needs_check = status != DYNSA_OK;
    buffer_free(&paths);
    return status;
}

bool changes_open(struct changes *changes, dynsa_recorder *recorder, const char *store_folder) {
    static const char SKIPPED[] = "!.{git,jj,hg,svn}";
    *changes = (struct changes){
        .recorder = recorder,
        .root = dynsa_recorder_describe(recorder).folder,
        .choice = {.hidden = true, .policy.skips = {[RG_IGNORE] = true, [DOT_IGNORE] = true}}};
    (void)stat(store_folder, &changes->store);
    /* With no inotify, every folder counts as unwatched. */
    (void)folders_open(
        &changes->folders,
        (struct folders_owner){.root = changes->root, .notice = notice_event, .context = changes});
    return globs_add(&changes->choice.globs, SKIPPED, strlen(SKIPPED), false);
}

void changes_close(struct changes *changes) {
    folders_close(&changes->folders);
    choice_free(&changes->choice);
    path_list_free(&changes->named);
}
