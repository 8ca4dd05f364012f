#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "common/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <unistd.h>

struct worker {
    void (*work)(void *context, size_t number);
    void *context;
    size_t number;
    pthread_t thread;
    bool started;
};

static size_t most_threads = MOST_THREADS;

void parallel_limit_threads(size_t most) {
    most_threads = most && most < MOST_THREADS ? most : MOST_THREADS;
}

static long count_cores(void) {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
}

size_t parallel_thread_count(void) {
    const long cores = count_cores();
    return cores < 1 ? 1 : (size_t)cores > most_threads ? most_threads : (size_t)cores;
}

static void *run(void *context) {
    const struct worker *worker = context;
    worker->work(worker->context, worker->number);
    return NULL;
}

/* Starts a thread on a core other than the caller's. Linux may otherwise leave it on that core for
 * longer than all the work takes. */
static bool start(struct worker *worker) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
#ifdef __GLIBC__
    cpu_set_t others;
    const int own = sched_getcpu();
    if (own >= 0 && sched_getaffinity(0, sizeof others, &others) == 0 && CPU_COUNT(&others) > 1) {
        CPU_CLR((size_t)own, &others);
        (void)pthread_attr_setaffinity_np(&attributes, sizeof others, &others);
    }
#endif
    const bool started = pthread_create(&worker->thread, &attributes, run, worker) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

void parallel_run(void (*work)(void *context, size_t number), void *context, size_t count) {
    struct worker workers[MOST_THREADS];
    for (size_t i = count; i-- > 0;) {
        workers[i] = (struct worker){.work = work, .context = context, .number = i};
        workers[i].started = i && start(&workers[i]);
        if (!workers[i].started)
            work(context, i);
    }
    for (size_t i = 0; i < count; i++)
        if (workers[i].started)
            pthread_join(workers[i].thread, NULL);
}
