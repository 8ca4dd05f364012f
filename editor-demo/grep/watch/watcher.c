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
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* In seconds: a refresh waits for a pause of QUIET in the changes, but no longer than
 * LONGEST_DELAY. */
static const double QUIET = 0.5;
static const double LONGEST_DELAY = 30;

/* In seconds: the tree is checked for changes that caused no event QUIET after a search, but no
 * more often than this. */
static const double BETWEEN_CHECKS = 5;

/* How long the queue is left unread after events, so that a busy writer does not wake the watcher
 * at each write. */
enum { REST_MILLISECONDS = 10 };

struct watcher {
    struct cache cache;
    struct watched_tree tree;
    int listener, signals, mounts;
    sigset_t blocked;
    bool has_changes; /* since the last refresh began */
    double first_change, last_change;
    bool has_served; /* a search, since the last check began */
    double check_at; /* the time for the next check, or before which there is none */
    pid_t refresher; /* 0 if none is running */
    int findings;    /* of the refresher's check, or -1 */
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

/* No event tells of a change in a folder that is not watched. A search then asks for a refresh, but
 * does not put off one that is due. */
static void note_search(struct watcher *watcher) {
    if (watcher->tree.folders.unwatched && !watcher->has_changes)
        note_change(watcher);
    if (!watcher->has_served && watcher->check_at < seconds_now() + QUIET)
        watcher->check_at = seconds_now() + QUIET;
    watcher->has_served = true;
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
        if (peer && peer != watcher->refresher)
            note_search(watcher);
    }
}

/* Refreshes the index in a child process, which can run at a low priority and frees all its memory
 * when it ends. */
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
        if (watcher->findings >= 0)
            watched_tree_check(&watcher->tree, watcher->findings);
        refresh_for_watcher(&watcher->cache);
    }
    _exit(0);
}

/* The refresh that follows the check also fills an index that a search has found damaged. */
static void start_check(struct watcher *watcher) {
    watcher->has_served = false;
    watcher->check_at = seconds_now() + BETWEEN_CHECKS;
    if (watcher->findings < 0)
        watcher->findings = memfd_create("dynsa-findings", MFD_CLOEXEC);
    start_refresh(watcher);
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
    if (watcher->findings < 0)
        return;
    if (watched_tree_take_findings(&watcher->tree, watcher->findings))
        note_change(watcher);
    close(watcher->findings);
    watcher->findings = -1;
}

static int milliseconds_until(double time) {
    const double left = time - seconds_now();
    return left > 0 ? (int)(left * 1000) + 1 : 0;
}

/* These give the milliseconds to wait, or -1 if nothing is due before something happens. */
static int time_to_refresh(const struct watcher *watcher) {
    const double quiet_at = watcher->last_change + QUIET;
    const double latest = watcher->first_change + LONGEST_DELAY;
    if (!watcher->has_changes || watcher->refresher)
        return -1;
    return milliseconds_until(quiet_at < latest ? quiet_at : latest);
}

static int time_to_check(const struct watcher *watcher) {
    return watcher->has_served && !watcher->refresher ? milliseconds_until(watcher->check_at) : -1;
}

static int time_to_wake(const struct watcher *watcher) {
    const int refresh = time_to_refresh(watcher);
    const int check = time_to_check(watcher);
    return refresh < 0 || (check >= 0 && check < refresh) ? check : refresh;
}

static void serve(struct watcher *watcher) {
    enum { LISTENER, SIGNALS, MOUNTS, INOTIFY, SOURCES };
    for (bool rests = false; !watcher->ends;) {
        struct pollfd sources[] = {{watcher->listener, POLLIN, 0},
                                   {watcher->signals, POLLIN, 0},
                                   {watcher->mounts, POLLPRI, 0},
                                   {watcher->tree.folders.inotify, POLLIN, 0}};
        (void)poll(sources, rests ? INOTIFY : SOURCES,
                   rests ? REST_MILLISECONDS : time_to_wake(watcher));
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
        if (!watcher->ends && time_to_check(watcher) == 0)
            start_check(watcher);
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

/* Locks a file, and returns its descriptor; or -1 with errno set. Unlike home_lock's, this lock
 * does not pass to a refresher, which can outlive a killed watcher for a while. A file that is
 * unlinked was its last holder's. */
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
    struct watcher watcher = {.findings = -1};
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
