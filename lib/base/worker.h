/* A thread that repeats one short step until the step says stop, or it is cancelled. */
#ifndef DYNSA_BASE_WORKER_H
#define DYNSA_BASE_WORKER_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* Zeroed, it is idle. While `running`, the job belongs to the thread. */
struct worker {
    pthread_t thread;
    bool (*step)(void *job); /* true to go on */
    void *job;
    bool running;
    atomic_bool cancelled, finished;
};

/* False if no thread could be started. */
bool worker_start(struct worker *worker, bool (*step)(void *job), void *job);

/* Waits until the worker is idle, or until a time of clock_steady. True if it is idle. */
bool worker_wait(struct worker *worker, uint64_t deadline);

/* Makes the worker idle, after the step that it is in. */
void worker_cancel(struct worker *worker);

#endif
