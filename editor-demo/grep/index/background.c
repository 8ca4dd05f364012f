#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "grep/index/background.h"

#include "grep/index/refresh.h"
#include "grep/index/saved_listings.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* What the search writes to the pipe, if anything. */
enum { NOTHING_CHANGED = 'n', SEARCH_WAITS = 'w' };

/* A refresh within all of these is quick. */
enum { FEW_FILES = 2000, FEW_CHANGES = 64, FEW_BYTES = 1 << 20 };

void background_lower_priority(void) {
    (void)sched_setscheduler(0, SCHED_IDLE, &(struct sched_param){0});
}

/* A client waits until the pipes that it gave the search are closed. This makes one descriptor the
 * standard input, and gives up all others. */
static void keep_only(int kept) {
    const int nothing = open("/dev/null", O_WRONLY);
    (void)dup2(kept, STDIN_FILENO);
    (void)dup2(nothing, STDOUT_FILENO);
    (void)dup2(nothing, STDERR_FILENO);
    DIR *stream = opendir("/proc/self/fd");
    for (const struct dirent *entry = NULL; stream && (entry = readdir(stream));) {
        const int file = (int)strtol(entry->d_name, NULL, 10);
        if (file > STDERR_FILENO && file != dirfd(stream))
            close(file);
    }
    if (stream)
        closedir(stream);
}

static _Noreturn void run_background(const int ends[2], const struct cache *cache) {
    char told = 0;
    (void)setsid();
    close(ends[1]);
    keep_only(ends[0]);
    while (read(STDIN_FILENO, &told, 1) < 0 && errno == EINTR) {
    }
    if (!told)
        background_lower_priority();
    if (told != NOTHING_CHANGED)
        refresh_after_search(cache);
    _exit(0);
}

void background_start(struct background *background, const struct cache *cache) {
    int ends[2];
    *background = (struct background){0};
    if (pipe2(ends, O_CLOEXEC) != 0)
        return;
    const pid_t process = fork();
    if (process == 0)
        run_background(ends, cache);
    close(ends[0]);
    if (process < 0) {
        close(ends[1]);
        return;
    }
    /* The search's group may be killed before the child has had the time to leave it. */
    (void)setpgid(process, process);
    *background = (struct background){process, ends[1]};
}

static bool is_quick(const struct file_list *file_list, size_t changes) {
    struct buffer path = {0};
    struct stat status;
    uint64_t bytes = 0;
    if (file_list->place->prefix.length || file_list->index_files > FEW_FILES ||
        changes > FEW_CHANGES)
        return false;
    for (const struct entry *entry = file_list->entries;
         entry < file_list->entries + file_list->count; entry++)
        if (entry->state == CHANGED &&
            fstatat(file_list->place->folder, file_list_path(file_list, entry, &path), &status,
                    0) == 0)
            bytes += (uint64_t)status.st_size;
    buffer_free(&path);
    return bytes <= FEW_BYTES;
}

void background_conclude(struct background *background, const struct file_list *file_list,
                         bool may_wait) {
    const size_t changes = file_list_changes(file_list);
    const struct cache *cache = &file_list->place->cache;
    const bool is_stale = changes || !cache->index || cache->is_damaged ||
                          saved_listings_need_refresh(file_list->place);
    const char told = is_stale ? SEARCH_WAITS : NOTHING_CHANGED;
    if (!background->process ||
        (told == SEARCH_WAITS &&
         !(changes && may_wait && !cache->is_damaged && is_quick(file_list, changes))))
        return;
    if (write(background->pipe, &told, 1) == 1)
        (void)waitpid(background->process, NULL, 0);
    close(background->pipe);
}
