/* dynsa watch: the loop that waits for events, and gives a recorder its time. */
#include "command/changes.h"
#include "common/passages.h"
#include "common/seconds.h"

#include <errno.h>
#include <malloc.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

/* In seconds: how long the queue is left unread after events, so that a busy writer does not wake
 * the process at each write. */
static const double REST = 0.03;
/* The delay before a check of the tree, since git takes an ignore file away for a moment. */
static const double BEFORE_CHECK = 0.1;
/* The least interval between checks while some folders are unwatched. Checks take at most a tenth
 * of the time. */
static const double BETWEEN_CHECKS = 0.25;

enum { SLICE_MICROSECONDS = 20000 };

struct watch {
    struct changes changes;
    int signals;
    double next_run, next_check, end_of_rest; /* INFINITY for never */
    double check_began, check_took;           /* the first is 0 once the check has ended */
    bool has_begun, has_told_unwatched;
    dynsa_status failure; /* the last that was reported */
};

/* Prints a failure, unless it repeats the last one. */
static void tell_failure(struct watch *watch, dynsa_status status) {
    if (status != DYNSA_OK && status != watch->failure)
        (void)fail("changes are not being stored: %s; trying again every ten seconds",
                   status_words(status));
    if (status != DYNSA_OK || watch->next_run == INFINITY)
        watch->failure = status;
}

/* A folder that has gone may come back, as with a new clone. Until then its files are not taken for
 * removed, since it may have moved. */
static void check_tree(struct watch *watch) {
    struct changes *changes = &watch->changes;
    struct stat status;
    watch->next_check = INFINITY;
    if (stat(changes->root, &status) != 0) {
        watch->next_check = seconds_now() + BETWEEN_CHECKS;
        return;
    }
    if (changes->folders.has_overflowed)
        (void)fail("the queue of events was full, so the whole tree is checked");
    changes->folders.has_overflowed = false;
    watch->check_began = watch->next_run = seconds_now();
    tell_failure(watch, changes_check(changes));
}

static void plan_check(struct watch *watch) {
    const struct changes *changes = &watch->changes;
    const size_t unwatched = changes->folders.unwatched;
    if (unwatched && !watch->has_told_unwatched)
        (void)fail("%zu folders cannot be watched, so the whole tree is checked again and again; "
                   "see fs.inotify.max_user_watches",
                   unwatched);
    watch->has_told_unwatched = unwatched > 0;
    if (watch->next_check != INFINITY)
        return;
    if (changes->needs_check)
        watch->next_check = seconds_now() + BEFORE_CHECK + 2 * watch->check_took;
    else if (unwatched && watch->check_began == 0)
        watch->next_check = seconds_now() + BETWEEN_CHECKS + 10 * watch->check_took;
}

static void tell_beginning(const dynsa_recorder_info *info) {
    (void)fprintf(stderr, "watching %zu file%s in ", info->recorded,
                  info->recorded == 1 ? "" : "s");
    print_safely(stderr, info->folder, strlen(info->folder));
    (void)fputc('\n', stderr);
}

static void run_recorder(struct watch *watch) {
    uint64_t wait = 0;
    const dynsa_status status =
        dynsa_recorder_run(watch->changes.recorder, SLICE_MICROSECONDS, &wait);
    watch->next_run = wait == DYNSA_UNTIL_DONE ? INFINITY : seconds_now() + (double)wait / 1e6;
    tell_failure(watch, status);
    const dynsa_recorder_info info = dynsa_recorder_describe(watch->changes.recorder);
    if (watch->check_began > 0 && !info.is_checking) {
        /* The first check stores files, and tells nothing of how long another takes. */
        watch->check_took = watch->has_begun ? seconds_now() - watch->check_began : 0;
        watch->check_took = watch->check_took < 1 ? watch->check_took : 1;
        watch->check_began = 0;
        if (!watch->has_begun)
            tell_beginning(&info);
        watch->has_begun = true;
    }
#ifdef __GLIBC__
    if (wait == DYNSA_UNTIL_DONE)
        (void)malloc_trim(0);
#endif
}

/* Sleeps until there are events or work is due, and takes the events. False once a signal has come.
 */
static bool wait_for_events(struct watch *watch) {
    const double now = seconds_now();
    const bool rests = now < watch->end_of_rest;
    double until = watch->next_run < watch->next_check ? watch->next_run : watch->next_check;
    if (rests && watch->end_of_rest < until)
        until = watch->end_of_rest;
    const double seconds = until - now < 3600 ? until - now : 3600;
    const int timeout = seconds > 0 ? (int)(seconds * 1000) + 1 : 0;
    struct pollfd sources[] = {{watch->signals, POLLIN, 0},
                               {watch->changes.folders.inotify, POLLIN, 0}};
    (void)poll(sources, rests ? 1 : 2, until == INFINITY ? -1 : timeout);
    if (sources[1].revents) {
        changes_take_events(&watch->changes);
        watch->next_run = seconds_now();
        watch->end_of_rest = watch->next_run + REST;
    }
    return !sources[0].revents;
}

/* A signalfd for the signals that end the watcher. Under nohup, SIGHUP stays ignored. */
static int open_signals(void) {
    struct sigaction hangup;
    sigset_t ending;
    (void)signal(SIGPIPE, SIG_IGN);
    (void)sigemptyset(&ending);
    (void)sigaddset(&ending, SIGINT);
    (void)sigaddset(&ending, SIGTERM);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        (void)sigaddset(&ending, SIGHUP);
    return sigprocmask(SIG_BLOCK, &ending, NULL) == 0 ? signalfd(-1, &ending, SFD_CLOEXEC) : -1;
}

static enum exit_status watch_until_signal(dynsa_store *store, dynsa_recorder *recorder) {
    struct watch watch = {.signals = open_signals(), .next_run = INFINITY};
    if (watch.signals < 0)
        return fail("cannot wait for signals: %s", status_words(DYNSA_ERROR_IO));
    const bool is_open = changes_open(&watch.changes, recorder, dynsa_store_folder(store));
    while (is_open && wait_for_events(&watch)) {
        if (seconds_now() >= watch.next_check)
            check_tree(&watch);
        if (seconds_now() >= watch.next_run)
            run_recorder(&watch);
        plan_check(&watch);
    }
    changes_close(&watch.changes);
    close(watch.signals);
    return is_open ? SUCCEEDED : fail("out of memory");
}

enum exit_status command_watch(const struct request *request) {
    const char *folder = request->operands[0];
    struct stat about;
    if (stat(folder, &about) != 0)
        return fail_for_path(folder, DYNSA_ERROR_IO);
    if (!S_ISDIR(about.st_mode))
        return fail("%s: that is no folder", folder);
    dynsa_recorder *recorder = NULL;
    const dynsa_status status = dynsa_recorder_new(request->store, folder, &recorder);
    if (status == DYNSA_NOT_FOUND)
        return fail("DYNSA_NO_HISTORY is set, so nothing can be recorded");
    if (status == DYNSA_ERROR_IO && errno == EBUSY)
        return fail("%s has a watcher already", folder);
    if (status != DYNSA_OK)
        return fail("cannot use the store: %s", status_words(status));
    const enum exit_status result = watch_until_signal(request->store, recorder);
    dynsa_recorder_free(recorder);
    return result;
}
