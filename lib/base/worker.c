#include "base/worker.h"

#include "base/clock.h"

#include <signal.h>

/* Naps keep to the steady clock on every system, which a timed condition wait does not. */
enum { NAP_MICROSECONDS = 500 };

static void *run(void *argument) {
    struct worker *worker = argument;
    while (!atomic_load(&worker->cancelled) && worker->step(worker->job)) {
    }
    atomic_store(&worker->finished, true);
    return NULL;
}

bool worker_start(struct worker *worker, bool (*step)(void *job), void *job) {
    worker->step = step;
    worker->job = job;
    atomic_store(&worker->cancelled, false);
    atomic_store(&worker->finished, false);

    /* The thread inherits this mask, so the host's signals never land on it. Faults stay open:
     * a host that maps its file may want to catch SIGBUS. */
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGBUS);
    sigdelset(&blocked, SIGSEGV);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    worker->running = pthread_create(&worker->thread, NULL, run, worker) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return worker->running;
}

bool worker_wait(struct worker *worker, uint64_t deadline) {
    if (!worker->running)
        return true;
    while (deadline != UINT64_MAX && !atomic_load(&worker->finished)) {
        const uint64_t now = clock_steady();
        if (now >= deadline)
            return false;
        const uint64_t nap = deadline - now < NAP_MICROSECONDS ? deadline - now : NAP_MICROSECONDS;
        nanosleep(&(struct timespec){.tv_nsec = (long)nap * 1000}, NULL);
    }
    pthread_join(worker->thread, NULL);
    worker->running = false;
    return true;
}

void worker_cancel(struct worker *worker) {
    atomic_store(&worker->cancelled, true);
    worker_wait(worker, UINT64_MAX);
}
