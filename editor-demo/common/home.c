#include "common/home.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

bool pathname_print(struct pathname *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t length = (size_t)vsnprintf(out->path, sizeof out->path, format, arguments);
    va_end(arguments);
    if (length >= sizeof out->path)
        errno = ENAMETOOLONG;
    return length < sizeof out->path;
}

bool home_folder(struct pathname *out) {
    const char *named = getenv("XDG_CACHE_HOME");
    const char *user = getenv("HOME");
    if (named && named[0] == '/')
        return pathname_print(out, "%s/dynsa", named);
    if (user && user[0] == '/')
        return pathname_print(out, "%s/.cache/dynsa", user);
    (void)pathname_print(out, "$HOME");
    errno = ENOENT;
    return false;
}

bool home_make(const struct pathname *folder) {
    struct pathname part = *folder;
    for (char *slash = part.path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        (void)mkdir(part.path, S_IRWXU);
        *slash = '/';
    }
    return mkdir(folder->path, S_IRWXU) == 0 || errno == EEXIST;
}

bool home_stem(const struct pathname *folder, const char *subject, struct pathname *out) {
    static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    char name[33] = "";
    const char *last = strrchr(subject, '/') + 1;
    for (size_t i = 0; last[i] && i + 1 < sizeof name; i++)
        name[i] = (char)(strchr(PLAIN, last[i]) ? last[i] : '_');
    uint64_t hash = 0xCBF29CE484222325; /* FNV-1a */
    for (const char *at = subject; *at; at++)
        hash = (hash ^ (uint8_t)*at) * 0x100000001B3;
    return pathname_print(out, "%s/%s-%016" PRIx64, folder->path, name, hash);
}

/* Whether a link names a process of this host that has ended. */
static bool names_dead_process(const char *link, const char *host) {
    char owner[320] = "";
    if (readlink(link, owner, sizeof owner - 1) < 0)
        return false;
    char *rest = NULL;
    const long process = strtol(owner, &rest, 10);
    return process > 0 && *rest == '@' && strcmp(rest + 1, host) == 0 &&
           kill((pid_t)process, 0) != 0 && errno == ESRCH;
}

/* Where the file system has no locks, a symbolic link to PROCESS@HOST stands for one. */
static bool take_owner_link(const char *path) {
    struct pathname link;
    struct pathname owner;
    char host[256] = "";
    (void)gethostname(host, sizeof host - 1);
    if (!pathname_print(&link, "%s.owner", path) ||
        !pathname_print(&owner, "%ld@%s", (long)getpid(), host))
        return false;
    if (names_dead_process(link.path, host))
        (void)unlink(link.path);
    const bool taken = symlink(owner.path, link.path) == 0;
    errno = !taken && errno == EEXIST ? EWOULDBLOCK : errno;
    return taken;
}

/* The previous holder removes the lock file when it ends. If the file that was locked here no
 * longer has that name, this starts again. */
int home_lock(const char *path) {
    struct pathname name;
    while (pathname_print(&name, "%s.lock", path)) {
        struct stat status;
        const int lock =
            open(name.path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, S_IRUSR | S_IWUSR);
        if (lock < 0)
            break;
        const bool held = flock(lock, LOCK_EX | LOCK_NB) == 0 && fstat(lock, &status) == 0;
        if (held ? status.st_nlink : errno != EWOULDBLOCK && take_owner_link(path))
            return lock;
        const int error = errno;
        close(lock);
        errno = error;
        if (!held)
            break;
    }
    return -1;
}

void home_unlock(const char *path, int lock) {
    struct pathname name;
    if (pathname_print(&name, "%s.lock", path))
        (void)unlink(name.path);
    if (pathname_print(&name, "%s.owner", path))
        (void)unlink(name.path);
    close(lock);
}
