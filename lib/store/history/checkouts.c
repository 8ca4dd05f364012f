#include "store/history/checkouts.h"

#include <string.h>

/* In nanoseconds. A switch is taken to last the usual time if git's index no longer tells when it
 * began. */
static const int64_t USUAL_SWITCH = 1000000000;
static const int64_t LONGEST_SWITCH = 10000000000;

/* In a submodule or a second work tree, .git is a file that names the folder. */
static bool follow_git_file(const char *top, char git[PATH_BYTES]) {
    static const char LABEL[] = "gitdir: ";
    char line[PATH_BYTES] = "";
    if (system_read_file(git, line, sizeof line - 1) < 0 ||
        strncmp(line, LABEL, strlen(LABEL)) != 0)
        return false;
    const char *named = line + strlen(LABEL);
    line[strcspn(line, "\r\n")] = '\0';
    if (*named == '.')
        return path_join(git, top, named);
    (void)string_append(git, named);
    return true;
}

static bool find_git_folder(const char *path, char git[PATH_BYTES]) {
    char top[PATH_BYTES];
    (void)string_append(top, path);
    while (path_go_up(top) && path_join(git, top, ".git")) {
        const enum file_kind kind = path_stamp(git).kind;
        if (kind)
            return kind == FOLDER || follow_git_file(top, git);
    }
    return false;
}

static struct file_stamp stamp_in_git(const char *git, const char *name) {
    char path[PATH_BYTES];
    return path_join(path, git, name) ? path_stamp(path) : (struct file_stamp){0};
}

/* A line of the log is "OLD NEW AUTHOR TIME", a tab, and what was done. */
static bool log_ends_with_switch(const char *git, uint64_t size) {
    char path[PATH_BYTES];
    char end[1024] = "";
    const size_t length = size < sizeof end ? (size_t)size : sizeof end - 1;
    const system_file file =
        path_join(path, git, "logs/HEAD") ? system_open(path, TO_READ) : NO_FILE;
    const bool is_read =
        file != NO_FILE && length && system_read(file, end, length - 1, size - length) > 0;
    system_close(file);
    const char *line = strrchr(end, '\n') ? strrchr(end, '\n') + 1 : end;
    const size_t digits = strcspn(line, " ");
    return is_read && line[digits] && strncmp(line, line + digits + 1, digits) != 0 &&
           strstr(line, "\tcheckout: moving from ");
}

bool checkout_has_written(const char *path, const struct file_stamp *stamp) {
    char git[PATH_BYTES];
    if (!find_git_folder(path, git))
        return false;
    const struct file_stamp log = stamp_in_git(git, "logs/HEAD");
    if (log.kind != REGULAR_FILE || log.written < 0 || stamp->written > log.written)
        return false;
    const struct file_stamp index = stamp_in_git(git, "index");
    const int64_t start =
        index.born && index.written <= log.written ? index.born : log.written - USUAL_SWITCH;
    const bool is_old_file = stamp->kind == REGULAR_FILE && stamp->born && stamp->born < start;
    return stamp->written >= start && !is_old_file && log_ends_with_switch(git, log.size);
}

bool checkout_is_running(const char *path) {
    char git[PATH_BYTES];
    return find_git_folder(path, git) && stamp_in_git(git, "index.lock").written >
                                             1000 * system_time(CALENDAR_CLOCK) - LONGEST_SWITCH;
}
