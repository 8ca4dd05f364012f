/* Worker threads, which take short steps of the jobs that are queued, each job in turn.
 *
 * A job has a few strands. Steps of different strands run at the same time, and those of one strand
 * never do, so a strand can own scratch space. Workers take no signals, and never call the host's
 * allocator.
 *
 * The child of a fork has none of the workers. Its first use of the pool starts afresh, and jobs
 * that were under way are orphans: they may have stopped in the middle of a step. */
#ifndef DYNSA_BASE_SYSTEM_POOL_H
#define DYNSA_BASE_SYSTEM_POOL_H

#include "base/list.h"
#include "base/system/system.h"

#include <dynsa/pool.h>
#include <stdatomic.h>

enum { MOST_WORKERS = 64 };

/* Its address must not change while it is started. */
struct job {
    bool (*step)(void *context, unsigned strand); /* false when the strand has nothing left to do */
    void *context;
    int32_t process; /* the process that started it */

    /* The pool's lock protects the rest. */
    struct link in_queue;      /* in the queue while a strand is waiting */
    uint64_t waiting, running; /* a bit for each strand */
    bool cancelled;
};

/* Its address must not change once it is initialised. */
struct dynsa_pool {
    /* The process that the fields below belong to; negated while a forked child resets them. */
    _Atomic(int32_t) process;
    system_mutex lock;
    /* Signalled when a strand is waiting, and when a job has stopped. */
    system_condition work, stopped;
    struct link queue;
    unsigned size, started; /* how many workers it may have, and has */
    bool closing;
    atomic_size_t references;
    dynsa_allocator allocator; /* of a shared pool */
    struct system_thread workers[MOST_WORKERS];
};

/* How many workers the options allow on this machine. */
INTERNAL unsigned pool_size_for(const dynsa_options *options);

/* For a pool inside another object. False if the system refuses; then there is nothing to close. */
INTERNAL bool pool_open(dynsa_pool *pool, unsigned size);

/* Ends the workers. Every job must have stopped. */
INTERNAL void pool_close(dynsa_pool *pool);

/* Takes a reference to a shared pool, which dynsa_pool_free gives back. Null stays null. */
INTERNAL dynsa_pool *pool_retain(dynsa_pool *pool);

/* Queues the first `strands` strands of a job. False if the pool has no worker and cannot start
 * one. */
INTERNAL bool pool_start(dynsa_pool *pool, struct job *job, unsigned strands);

/* Whether a job was started by the parent of this process. Such a job counts as stopped. */
INTERNAL bool pool_job_is_orphan(const struct job *job);

/* Waits until a started job has stopped, or until a time of clock_steady. True if it has
 * stopped. */
INTERNAL bool pool_wait(dynsa_pool *pool, struct job *job, uint64_t deadline);

/* Stops a started job, and waits for the steps that are running. */
INTERNAL void pool_cancel(dynsa_pool *pool, struct job *job);

#endif
