#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): CPU_COUNT \
                     */
#include "base/system/pool.h"

#include "base/base.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/system/clock.h"

#include <sched.h>
#include <signal.h>
#include <unistd.h>

/* The stack of a worker. The default of 8 MB would count against a limit on the address space. */
enum { STACK_BYTES = 1 << 20 };

static size_t count_cores(void) {
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (size_t)CPU_COUNT(&allowed);
#endif
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}

unsigned pool_size_for(const dynsa_options *options) {
    if (options->flags & DYNSA_NO_THREADS)
        return 0;
    const size_t most = options->pool ? options->pool->size : min_size(count_cores(), MOST_WORKERS);
    return (unsigned)(options->thread_limit ? min_size(options->thread_limit, most) : most);
}

/* Waits are timed by the steady clock where the system can do that. */
#if defined(_POSIX_CLOCK_SELECTION) && _POSIX_CLOCK_SELECTION > 0
#define WAITING_CLOCK CLOCK_MONOTONIC

static bool open_timed(pthread_cond_t *condition) {
    pthread_condattr_t attributes;
    if (pthread_condattr_init(&attributes) != 0)
        return false;
    const bool opened = pthread_condattr_setclock(&attributes, WAITING_CLOCK) == 0 &&
                        pthread_cond_init(condition, &attributes) == 0;
    pthread_condattr_destroy(&attributes);
    return opened;
}
#else
#define WAITING_CLOCK CLOCK_REALTIME

static bool open_timed(pthread_cond_t *condition) {
    return pthread_cond_init(condition, NULL) == 0;
}
#endif

static bool begin_without_workers(dynsa_pool *pool) {
    pool->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    pool->work = pool->stopped = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    pool->started = 0;
    link_init(&pool->queue);
    return open_timed(&pool->stopped);
}

bool pool_open(dynsa_pool *pool, unsigned size) {
    ASSERT(size <= MOST_WORKERS);
    *pool = (dynsa_pool){.process = getpid(), .size = size, .references = 1};
    return begin_without_workers(pool);
}

/* Takes the lock. In the child of a fork, the lock may be held by a worker that no longer exists.
 * So the first thread to come here initialises the pool again, while any others spin. */
static void enter(dynsa_pool *pool) {
    const pid_t own = getpid();
    for (pid_t seen = 0; (seen = atomic_load(&pool->process)) != own;) {
        if (seen != -own && atomic_compare_exchange_strong(&pool->process, &seen, -own)) {
            (void)begin_without_workers(pool);
            atomic_store(&pool->process, own);
        }
    }
    pthread_mutex_lock(&pool->lock);
}

bool pool_job_is_orphan(const struct job *job) {
    return job->process != getpid();
}

void pool_close(dynsa_pool *pool) {
    enter(pool);
    ASSERT(link_is_alone(&pool->queue));
    pool->closing = true;
    pthread_cond_broadcast(&pool->work);
    pthread_mutex_unlock(&pool->lock);
    for (unsigned i = 0; i < pool->started; i++)
        pthread_join(pool->workers[i], NULL);
    pthread_cond_destroy(&pool->stopped);
    pthread_cond_destroy(&pool->work);
    pthread_mutex_destroy(&pool->lock);
}

static void requeue(dynsa_pool *pool, struct job *job) {
    link_remove(&job->in_queue);
    if (job->waiting)
        list_append(&pool->queue, &job->in_queue);
}

/* Runs one step of the first job in the queue. The caller holds the lock, which is released during
 * the step. */
static void run_next_step(dynsa_pool *pool) {
    struct job *job = CONTAINER_OF(pool->queue.next, struct job, in_queue);
    ASSERT(!(job->waiting & job->running));
    const unsigned strand = lowest_bit(job->waiting);
    job->waiting ^= bit(strand);
    job->running ^= bit(strand);
    requeue(pool, job);
    pthread_mutex_unlock(&pool->lock);
    const bool more = job->step(job->context, strand);
    pthread_mutex_lock(&pool->lock);
    job->running ^= bit(strand);
    if (more && !job->cancelled)
        job->waiting |= bit(strand);
    requeue(pool, job);
    if (!job->waiting && !job->running)
        pthread_cond_broadcast(&pool->stopped);
}

static void *work(void *argument) {
    dynsa_pool *pool = argument;
    pthread_mutex_lock(&pool->lock);
    while (!pool->closing)
        if (link_is_alone(&pool->queue))
            pthread_cond_wait(&pool->work, &pool->lock);
        else
            run_next_step(pool);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* Workers start with all signals blocked, so that the host's signals never land on them. SIGBUS and
 * SIGSEGV stay unblocked: a host that maps its file may want to catch them. */
static void start_workers(dynsa_pool *pool, unsigned wanted) {
    pthread_attr_t attributes;
    if (pool->started >= wanted || pthread_attr_init(&attributes) != 0)
        return;
    (void)pthread_attr_setstacksize(&attributes, STACK_BYTES);
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGBUS);
    sigdelset(&blocked, SIGSEGV);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    while (pool->started < wanted &&
           pthread_create(&pool->workers[pool->started], &attributes, work, pool) == 0)
        pool->started++;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
}

bool pool_start(dynsa_pool *pool, struct job *job, unsigned strands) {
    ASSERT(strands >= 1 && strands <= MOST_WORKERS);
    enter(pool);
    job->process = getpid();
    start_workers(pool, min_u32(pool->started + strands, pool->size));
    const bool has_workers = pool->started > 0;
    link_init(&job->in_queue);
    job->waiting = has_workers ? bits_below(strands) : 0;
    job->running = 0;
    job->cancelled = false;
    requeue(pool, job);
    pthread_cond_broadcast(&pool->work);
    pthread_mutex_unlock(&pool->lock);
    return has_workers;
}

/* Waits for a job to stop, for at most a second. The caller holds the lock. False if the deadline
 * has passed. */
static bool wait_once(dynsa_pool *pool, uint64_t deadline) {
    enum { SECOND = 1000000 };
    const uint64_t now = clock_steady();
    if (now >= deadline)
        return false;
    const int64_t until =
        clock_read(WAITING_CLOCK) + (deadline - now < SECOND ? (int64_t)(deadline - now) : SECOND);
    const struct timespec time = {(time_t)(until / SECOND), (long)(until % SECOND) * 1000};
    (void)pthread_cond_timedwait(&pool->stopped, &pool->lock, &time);
    return true;
}

bool pool_wait(dynsa_pool *pool, struct job *job, uint64_t deadline) {
    if (pool_job_is_orphan(job))
        return true;
    pthread_mutex_lock(&pool->lock);
    while ((job->waiting || job->running) && wait_once(pool, deadline)) {
    }
    const bool stopped = !job->waiting && !job->running;
    pthread_mutex_unlock(&pool->lock);
    return stopped;
}

void pool_cancel(dynsa_pool *pool, struct job *job) {
    if (pool_job_is_orphan(job))
        return;
    pthread_mutex_lock(&pool->lock);
    job->cancelled = true;
    job->waiting = 0;
    requeue(pool, job);
    pthread_mutex_unlock(&pool->lock);
    (void)pool_wait(pool, job, UINT64_MAX);
}

dynsa_status dynsa_pool_new(const dynsa_options *options, dynsa_pool **out) {
    dynsa_options settings;
    if (!out || !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    settings.pool = NULL;
    struct memory memory = memory_open(settings.allocator);
    dynsa_pool *pool = memory_alloc(&memory, 1, sizeof *pool);
    if (!pool || !pool_open(pool, pool_size_for(&settings))) {
        memory_free(&memory, pool, 1, sizeof *pool);
        return DYNSA_ERROR_MEMORY;
    }
    pool->allocator = settings.allocator;
    *out = pool;
    return DYNSA_OK;
}

dynsa_pool *pool_retain(dynsa_pool *pool) {
    if (pool) {
        enter(pool);
        pool->references++;
        pthread_mutex_unlock(&pool->lock);
    }
    return pool;
}

void dynsa_pool_free(dynsa_pool *pool) {
    if (!pool)
        return;
    enter(pool);
    const bool last = !--pool->references;
    pthread_mutex_unlock(&pool->lock);
    if (!last)
        return;
    pool_close(pool);
    pool->allocator.release(pool->allocator.context, pool, sizeof *pool);
}
