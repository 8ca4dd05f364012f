#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "grep/watch/watcher.h"

#include "common/seconds.h"
#include "grep/errors.h"
#include "grep/index/background.h"
#include "grep/index/refresh.h"
#include "grep/watch/watched_tree.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* In seconds: a refresh waits for so long a pause in the changes, but no longer than the second. */
static const double QUIET = 0.5;
static const double LONGEST_DELAY = 30;

/* After events, the next are left in the queue for so long, so that a busy writer does not wake it
 * each time. */
enum { REST_MILLISECONDS = 10 };

struct watcher {
    struct cache cache;
    struct watched_tree tree;
    int listener, signals, mounts;
    sigset_t blocked;
    bool has_changes; /* since the last refresh began */
    double first_change, last_change;
    pid_t refresher; /* 0 if none is running */
    size_t told_unwatched;
    bool ends;
};

static void note_change(struct watcher *watcher) {
    watcher->last_change = seconds_now();
    if (!watcher->has_changes)
        watcher->first_change = watcher->last_change;
    watcher->has_changes = true;
}

/* A file system that is mounted within the tree causes no event. */
static void drain(struct watcher *watcher) {
    const bool remounted =
        watcher->mounts >= 0 && poll(&(struct pollfd){watcher->mounts, POLLPRI, 0}, 1, 0) == 1;
    if (remounted)
        folders_drop_all(&watcher->tree.folders);
    if (folders_drain(&watcher->tree.folders) || remounted)
        note_change(watcher);
}

static void answer_searches(struct watcher *watcher) {
    for (int connection = -1;
         (connection = accept4(watcher->listener, NULL, NULL, SOCK_CLOEXEC)) >= 0;
         close(connection)) {
        const pid_t peer = snapshot_peer(connection);
        drain(watcher);
        const int snapshot = peer ? watched_tree_snapshot(&watcher->tree) : -1;
        if (snapshot >= 0)
            snapshot_send(connection, snapshot);
        /* No event tells of a change in a folder that is not watched. A search asks for a refresh,
         * but does not put off one that is due. */
        if (peer && peer != watcher->refresher && watcher->tree.folders.unwatched &&
            !watcher->has_changes)
            note_change(watcher);
    }
}

/* The child has the memory of the sorting, and gives it back by ending. */
static void start_refresh(struct watcher *watcher) {
    const pid_t parent = getpid();
    const pid_t child = fork();
    watcher->refresher = child > 0 ? child : 0;
    if (child != 0)
        return;
    close(watcher->listener); /* or searches would wait for a watcher that was killed */
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent) {
        (void)sigprocmask(SIG_UNBLOCK, &watcher->blocked, NULL);
        background_lower_priority();
        refresh_for_watcher(&watcher->cache);
    }
    _exit(0);
}

static void catch_up(struct watcher *watcher) {
    struct folders *folders = &watcher->tree.folders;
    struct stat root;
    if (stat(watcher->cache.root.path, &root) != 0) {
        errors_report_path(watcher->cache.root.path, errno);
        watcher->ends = true;
        return;
    }
    if (root.st_dev != watcher->tree.root.st_dev || root.st_ino != watcher->tree.root.st_ino)
        folders_drop_all(folders);
    watcher->tree.root = root;
    watcher->has_changes = false;
    watched_tree_walk(&watcher->tree);
    if (folders->unwatched && !watcher->told_unwatched)
        errors_note("%zu folders cannot be watched, and each search checks them; see "
                    "fs.inotify.max_user_watches",
                    folders->unwatched);
    watcher->told_unwatched = folders->unwatched;
    start_refresh(watcher);
}

static void take_signal(struct watcher *watcher) {
    struct signalfd_siginfo signal;
    if (read(watcher->signals, &signal, sizeof signal) != sizeof signal)
        return;
    watcher->ends |= signal.ssi_signo != SIGCHLD;
    if (!watcher->refresher || waitpid(watcher->refresher, NULL, WNOHANG) == 0)
        return;
    watcher->refresher = 0;
}

/* The milliseconds until the next refresh; -1 if none is due before something happens. */
static int time_to_refresh(const struct watcher *watcher) {
    const double quiet_at = watcher->last_change + QUIET;
    const double latest = watcher->first_change + LONGEST_DELAY;
    const double left = (quiet_at < latest ? quiet_at : latest) - seconds_now();
    return !watcher->has_changes || watcher->refresher ? -1 : left > 0 ? (int)(left * 1000) + 1 : 0;
}

static void serve(struct watcher *watcher) {
    enum { LISTENER, SIGNALS, MOUNTS, INOTIFY, SOURCES };
    for (bool rests = false; !watcher->ends;) {
        struct pollfd sources[] = {{watcher->listener, POLLIN, 0},
                                   {watcher->signals, POLLIN, 0},
                                   {watcher->mounts, POLLPRI, 0},
                                   {watcher->tree.folders.inotify, POLLIN, 0}};
        (void)poll(sources, rests ? INOTIFY : SOURCES,
                   rests ? REST_MILLISECONDS : time_to_refresh(watcher));
        rests = sources[INOTIFY].revents;
        if (sources[MOUNTS].revents) {
            folders_drop_all(&watcher->tree.folders);
            note_change(watcher);
        }
        drain(watcher);
        if (sources[LISTENER].revents)
            answer_searches(watcher);
        if (sources[SIGNALS].revents)
            take_signal(watcher);
        if (!watcher->ends && time_to_refresh(watcher) == 0)
            catch_up(watcher);
    }
}

/* Gives 0 or an errno. */
static int watch(struct watcher *watcher) {
    static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP, SIGCHLD};
    (void)sigemptyset(&watcher->blocked);
    for (size_t i = 0; i < LENGTH_OF(SIGNALS); i++)
        (void)sigaddset(&watcher->blocked, SIGNALS[i]);
    int error = watched_tree_open(&watcher->tree, &watcher->cache);
    if (!error &&
        (sigprocmask(SIG_BLOCK, &watcher->blocked, NULL) != 0 ||
         (watcher->signals = signalfd(-1, &watcher->blocked, SFD_CLOEXEC | SFD_NONBLOCK)) < 0 ||
         (watcher->listener = snapshot_listen(&watcher->cache)) < 0))
        error = errno;
    if (!error) {
        watcher->mounts = open("/proc/self/mounts", O_RDONLY | O_CLOEXEC);
        catch_up(watcher);
        note_change(watcher); /* the first refresh may meet files that are too new to be trusted */
        errors_note("watching %zu folders in %s", folders_count(&watcher->tree.folders),
                    watcher->cache.root.path);
        serve(watcher);
    }
    if (watcher->refresher && kill(watcher->refresher, SIGKILL) == 0)
        (void)waitpid(watcher->refresher, NULL, 0);
    watched_tree_close(&watcher->tree);
    return error;
}

/* A descriptor, or -1 with errno set. Unlike home_lock's, this lock does not pass to a refresher,
 * which can outlive a killed watcher for a while. A file that is unlinked was its last holder's. */
static int lock_for_process(const char *path) {
    for (;;) {
        struct stat status;
        const int lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, S_IRUSR | S_IWUSR);
        if (lock < 0)
            return -1;
        const bool held = lockf(lock, F_TLOCK, 0) == 0 && fstat(lock, &status) == 0;
        if (held && status.st_nlink)
            return lock;
        const int error = errno == EACCES ? EWOULDBLOCK : errno;
        close(lock);
        errno = error;
        if (!held)
            return -1;
    }
}

void watcher_run(const char *path) {
    struct watcher watcher = {0};
    struct pathname socket;
    struct pathname lock_file;
    struct message problem;
    if (!cache_prepare(&watcher.cache, path))
        return;
    const int lock = pathname_print(&socket, "%s" SOCKET_ENDING, watcher.cache.file.path) &&
                             pathname_print(&lock_file, "%s.lock", socket.path)
                         ? lock_for_process(lock_file.path)
                         : -1;
    const int error = lock < 0 ? errno : watch(&watcher);
    if (lock >= 0) {
        (void)unlink(socket.path);
        (void)unlink(lock_file.path);
        close(lock);
    }
    message_set(&problem, "%s has a watcher already", path);
    if (lock < 0 && error == EWOULDBLOCK)
        errors_report(&problem);
    else if (error)
        errors_report_path(path, error);
}
