#include "base/system/pool.h"

#include "base/base.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/system/clock.h"

unsigned pool_size_for(const dynsa_options *options) {
    if (options->flags & DYNSA_NO_THREADS)
        return 0;
    const size_t most =
        options->pool ? options->pool->size : min_size(system_count_cores(), MOST_WORKERS);
    return (unsigned)(options->thread_limit ? min_size(options->thread_limit, most) : most);
}

static bool begin_without_workers(dynsa_pool *pool) {
    system_mutex_init(&pool->lock);
    pool->started = 0;
    link_init(&pool->queue);
    if (!system_condition_init(&pool->work))
        return false;
    if (system_condition_init(&pool->stopped))
        return true;
    system_condition_destroy(&pool->work);
    return false;
}

bool pool_open(dynsa_pool *pool, unsigned size) {
    ASSERT(size <= MOST_WORKERS);
    *pool = (dynsa_pool){.process = system_process(), .size = size, .references = 1};
    return begin_without_workers(pool);
}

/* Takes the lock. In the child of a fork, the lock may be held by a worker that no longer exists.
 * So the first thread to come here initialises the pool again, while any others spin. */
static void enter_pool(dynsa_pool *pool) {
    const int32_t own = system_process();
    for (int32_t seen = 0; (seen = atomic_load(&pool->process)) != own;) {
        if (seen != -own && atomic_compare_exchange_strong(&pool->process, &seen, -own)) {
            (void)begin_without_workers(pool);
            atomic_store(&pool->process, own);
        }
    }
    system_mutex_lock(&pool->lock);
}

bool pool_job_is_orphan(const struct job *job) {
    return job->process != system_process();
}

void pool_close(dynsa_pool *pool) {
    enter_pool(pool);
    ASSERT(link_is_alone(&pool->queue));
    pool->closing = true;
    system_condition_wake_all(&pool->work);
    system_mutex_unlock(&pool->lock);
    for (unsigned i = 0; i < pool->started; i++)
        system_thread_join(&pool->workers[i]);
    system_condition_destroy(&pool->stopped);
    system_condition_destroy(&pool->work);
    system_mutex_destroy(&pool->lock);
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
    system_mutex_unlock(&pool->lock);
    const bool more = job->step(job->context, strand);
    system_mutex_lock(&pool->lock);
    job->running ^= bit(strand);
    if (more && !job->cancelled)
        job->waiting |= bit(strand);
    requeue(pool, job);
    if (!job->waiting && !job->running)
        system_condition_wake_all(&pool->stopped);
}

static void work(void *argument) {
    dynsa_pool *pool = argument;
    system_mutex_lock(&pool->lock);
    while (!pool->closing)
        if (link_is_alone(&pool->queue))
            system_condition_wait(&pool->work, &pool->lock, UINT64_MAX);
        else
            run_next_step(pool);
    system_mutex_unlock(&pool->lock);
}

static void start_workers(dynsa_pool *pool, unsigned wanted) {
    for (; pool->started < wanted; pool->started++) {
        pool->workers[pool->started] = (struct system_thread){.run = work, .context = pool};
        if (!system_thread_start(&pool->workers[pool->started]))
            return;
    }
}

bool pool_start(dynsa_pool *pool, struct job *job, unsigned strands) {
    ASSERT(strands >= 1 && strands <= MOST_WORKERS);
    enter_pool(pool);
    job->process = system_process();
    start_workers(pool, min_u32(pool->started + strands, pool->size));
    const bool has_workers = pool->started > 0;
    link_init(&job->in_queue);
    job->waiting = has_workers ? bits_below(strands) : 0;
    job->running = 0;
    job->cancelled = false;
    requeue(pool, job);
    system_condition_wake_all(&pool->work);
    system_mutex_unlock(&pool->lock);
    return has_workers;
}

bool pool_wait(dynsa_pool *pool, struct job *job, uint64_t deadline) {
    if (pool_job_is_orphan(job))
        return true;
    system_mutex_lock(&pool->lock);
    for (uint64_t left = 0; (job->waiting || job->running) && (left = clock_time_left(deadline));)
        system_condition_wait(&pool->stopped, &pool->lock, left);
    const bool stopped = !job->waiting && !job->running;
    system_mutex_unlock(&pool->lock);
    return stopped;
}

void pool_cancel(dynsa_pool *pool, struct job *job) {
    if (pool_job_is_orphan(job))
        return;
    system_mutex_lock(&pool->lock);
    job->cancelled = true;
    job->waiting = 0;
    requeue(pool, job);
    system_mutex_unlock(&pool->lock);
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
    if (pool)
        atomic_fetch_add(&pool->references, 1);
    return pool;
}

void dynsa_pool_free(dynsa_pool *pool) {
    if (!pool || atomic_fetch_sub(&pool->references, 1) > 1)
        return;
    pool_close(pool);
    pool->allocator.release(pool->allocator.context, pool, sizeof *pool);
}
