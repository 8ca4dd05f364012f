/* Workers, jobs and strands. This also runs under ThreadSanitizer. */
#include "suite.h"

#include "base/system/pool.h"
#include "model/allocator.h"

#include <stdatomic.h>

enum { STRANDS = 3, JOBS = 8, STEPS = 2000 };

struct counting {
    struct job job;
    size_t
        steps[STRANDS]; /* not atomic, so two steps of one strand at once would be seen to race */
    size_t most;
    atomic_bool begun;
};

static bool count_step(void *context, unsigned strand) {
    struct counting *counting = context;
    atomic_store(&counting->begun, true);
    return ++counting->steps[strand] < counting->most;
}

static void start(dynsa_pool *pool, struct counting *counting, size_t most) {
    *counting = (struct counting){.job = {.step = count_step, .context = counting}, .most = most};
    assert_true(pool_start(pool, &counting->job, STRANDS));
}

TEST(each_strand_of_each_job_runs_to_its_end_on_a_few_workers) {
    dynsa_pool pool;
    struct counting jobs[JOBS];
    assert_true(pool_open(&pool, 4));
    for (size_t i = 0; i < JOBS; i++)
        start(&pool, &jobs[i], STEPS);
    for (size_t i = 0; i < JOBS; i++) {
        assert_true(pool_wait(&pool, &jobs[i].job, UINT64_MAX));
        for (size_t strand = 0; strand < STRANDS; strand++)
            assert_int_equal(jobs[i].steps[strand], STEPS);
    }
    assert_int_equal(pool.started, 4);
    pool_close(&pool);
}

TEST(an_endless_job_holds_up_no_other_and_can_be_cancelled) {
    dynsa_pool pool;
    struct counting endless;
    struct counting brief;
    assert_true(pool_open(&pool, 1));
    start(&pool, &endless, SIZE_MAX);
    while (!atomic_load(&endless.begun))
        system_sleep(0);
    start(&pool, &brief, STEPS);
    assert_true(pool_wait(&pool, &brief.job, UINT64_MAX));
    assert_false(pool_wait(&pool, &endless.job, 0));
    pool_cancel(&pool, &endless.job);
    assert_true(pool_wait(&pool, &endless.job, 0) && endless.steps[0]);
    pool_close(&pool);
}

TEST(the_options_cap_a_pool) {
    dynsa_options options = allocator_options();
    dynsa_pool *pool = NULL;
    options.thread_limit = 1;
    assert_ok(dynsa_pool_new(&options, &pool));
    assert_true(pool->size == 1 && !pool->started && allocator_state.bytes);
    dynsa_pool_free(pool);
    options.flags = DYNSA_NO_THREADS;
    assert_ok(dynsa_pool_new(&options, &pool));
    assert_false(pool_start(pool, &(struct job){.step = count_step}, 1));
    dynsa_pool_free(pool);
    assert_int_equal(allocator_state.bytes, 0);
    assert_int_equal(dynsa_pool_new(NULL, NULL), DYNSA_ERROR_ARGUMENT);
    allocator_state.fault = allocator_state.allocations + 1;
    assert_int_equal(ATTEMPT(dynsa_pool_new(&options, &pool)), DYNSA_ERROR_MEMORY);
}

#ifdef __linux__
#include <sched.h>
#include <sys/resource.h>

struct priority {
    int nice, policy;
};

static void note_priority(void *context) {
    struct priority *seen = context;
    struct sched_param unused;
    seen->nice = getpriority(PRIO_PROCESS, 0);
    (void)pthread_getschedparam(pthread_self(), &seen->policy, &unused);
}

TEST(workers_have_a_lower_priority_and_the_caller_keeps_its_own) {
    struct priority before;
    struct priority worker;
    struct priority after;
    struct system_thread thread = {.run = note_priority, .context = &worker};
    note_priority(&before);
    assert_true(system_thread_start(&thread));
    system_thread_join(&thread);
    note_priority(&after);
    assert_int_equal(worker.nice, before.nice > 14 ? 19 : before.nice + 5);
    assert_int_equal(worker.policy, before.policy == SCHED_IDLE ? SCHED_IDLE : SCHED_BATCH);
    assert_memory_equal(&before, &after, sizeof before);
}
#endif

int main(void) {
    const struct CMUnitTest tests[] = {
#ifdef __linux__
        cmocka_unit_test(workers_have_a_lower_priority_and_the_caller_keeps_its_own),
#endif
        cmocka_unit_test(each_strand_of_each_job_runs_to_its_end_on_a_few_workers),
        cmocka_unit_test(an_endless_job_holds_up_no_other_and_can_be_cancelled),
        cmocka_unit_test(the_options_cap_a_pool),
    };
    return RUN_TESTS(tests);
}
