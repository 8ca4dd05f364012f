/* How many threads the programs use, and that each share of the work is done. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "suite.h"

#include "common/buffer.h"
#include "common/parallel.h"

#include <sched.h>

/* As taskset and containers do it: by the process's affinity. */
TEST(there_is_a_thread_for_each_core_that_is_allowed) {
    cpu_set_t allowed;
    cpu_set_t some;
    assert_int_equal(sched_getaffinity(0, sizeof allowed, &allowed), 0);
    CPU_ZERO(&some);
    for (size_t core = 0; core < CPU_SETSIZE; core++) {
        if (!CPU_ISSET(core, &allowed))
            continue;
        CPU_SET(core, &some);
        assert_int_equal(sched_setaffinity(0, sizeof some, &some), 0);
        assert_int_equal(parallel_thread_count(), smaller((size_t)CPU_COUNT(&some), MOST_THREADS));
    }
    parallel_limit_threads(1);
    assert_int_equal(parallel_thread_count(), 1);
}

static void count_call(void *context, size_t number) {
    ((size_t *)context)[number]++;
}

TEST(each_number_is_run_once) {
    for (size_t count = 0; count <= MOST_THREADS; count++) {
        size_t calls[MOST_THREADS] = {0};
        parallel_run(count_call, calls, count);
        for (size_t number = 0; number < MOST_THREADS; number++)
            assert_int_equal(calls[number], number < count);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(there_is_a_thread_for_each_core_that_is_allowed),
        cmocka_unit_test(each_number_is_run_once),
    };
    return RUN_TESTS(tests);
}
