/* Memory, clocks and threads on POSIX systems. */
#include "base/system/system.h"

#ifndef _WIN32
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#ifdef __linux__
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#endif

enum { MICROSECONDS = 1000000 };

/* The index is read at random, so big blocks ask for huge pages, which spare most TLB misses. */
void *system_allocate(size_t size) {
#ifdef __linux__
    enum { HUGE_PAGE = 2 << 20 };
    if (size >= HUGE_PAGE) {
        void *block = NULL;
        if (posix_memalign(&block, HUGE_PAGE, size) != 0)
            return NULL;
        (void)madvise(block, size - size % HUGE_PAGE, MADV_HUGEPAGE);
        return block;
    }
#endif
    return malloc(size);
}

void system_release(void *block, size_t size) {
    (void)size;
    free(block);
}

int64_t system_time(enum system_clock clock) {
    const clockid_t id = clock == STEADY_CLOCK     ? CLOCK_MONOTONIC
                         : clock == CALENDAR_CLOCK ? CLOCK_REALTIME
                                                   : CLOCK_THREAD_CPUTIME_ID;
    struct timespec now;
    return clock_gettime(id, &now) == 0 ? (int64_t)now.tv_sec * MICROSECONDS + now.tv_nsec / 1000
                                        : 0;
}

static struct timespec timespec_of(uint64_t microseconds) {
    return (struct timespec){.tv_sec = (time_t)(microseconds / MICROSECONDS),
                             .tv_nsec = (long)(microseconds % MICROSECONDS) * 1000};
}

void system_sleep(uint32_t microseconds) {
    const struct timespec time = timespec_of(microseconds);
    (void)nanosleep(&time, NULL);
}

int32_t system_process(void) {
    return (int32_t)getpid();
}

#ifndef DYNSA_WITHOUT_THREADS
#include <signal.h>

size_t system_count_cores(void) {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (size_t)CPU_COUNT(&allowed);
#endif
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}

/* Makes this thread give way to the host's. The lowest priority would let other programs hold up a
 * save for good. Linux alone has a nice value for each thread. */
static void lower_own_priority(void) {
#if defined(__linux__)
    enum { NICER = 5 };
    int policy = 0;
    struct sched_param parameters;
    if (pthread_getschedparam(pthread_self(), &policy, &parameters) == 0 && policy != SCHED_IDLE)
        (void)pthread_setschedparam(pthread_self(), SCHED_BATCH, &(struct sched_param){0});
    (void)setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICER);
#elif defined(__APPLE__)
    (void)pthread_set_qos_class_self_np(QOS_CLASS_UTILITY, 0);
#endif
}

static void *run_posix_thread(void *argument) {
    const struct system_thread *thread = argument;
    lower_own_priority();
    thread->run(thread->context);
    return NULL;
}

/* SIGBUS and SIGSEGV stay unblocked: a host that maps its file may want to catch them. */
bool system_thread_start(struct system_thread *thread) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    (void)pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES);
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGBUS);
    sigdelset(&blocked, SIGSEGV);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    const bool started =
        pthread_create(&thread->handle, &attributes, run_posix_thread, thread) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

void system_thread_join(struct system_thread *thread) {
    pthread_join(thread->handle, NULL);
}

void system_mutex_init(system_mutex *mutex) {
    *mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
}

void system_mutex_destroy(system_mutex *mutex) {
    pthread_mutex_destroy(mutex);
}

void system_mutex_lock(system_mutex *mutex) {
    pthread_mutex_lock(mutex);
}

bool system_mutex_try_lock(system_mutex *mutex) {
    return pthread_mutex_trylock(mutex) == 0;
}

void system_mutex_unlock(system_mutex *mutex) {
    pthread_mutex_unlock(mutex);
}

/* Waits are timed by the steady clock, so that setting the date does not prolong them. macOS cannot
 * choose a clock, but can wait for a duration. */
#ifdef __APPLE__
bool system_condition_init(system_condition *condition) {
    return pthread_cond_init(condition, NULL) == 0;
}

static void wait_timed(system_condition *condition, system_mutex *mutex, uint64_t microseconds) {
    const struct timespec time = timespec_of(microseconds);
    (void)pthread_cond_timedwait_relative_np(condition, mutex, &time);
}
#else
bool system_condition_init(system_condition *condition) {
    pthread_condattr_t attributes;
    if (pthread_condattr_init(&attributes) != 0)
        return false;
    const bool made = pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC) == 0 &&
                      pthread_cond_init(condition, &attributes) == 0;
    pthread_condattr_destroy(&attributes);
    return made;
}

static void wait_timed(system_condition *condition, system_mutex *mutex, uint64_t microseconds) {
    const struct timespec time = timespec_of((uint64_t)system_time(STEADY_CLOCK) + microseconds);
    (void)pthread_cond_timedwait(condition, mutex, &time);
}
#endif

void system_condition_destroy(system_condition *condition) {
    pthread_cond_destroy(condition);
}

void system_condition_wake_all(system_condition *condition) {
    pthread_cond_broadcast(condition);
}

void system_condition_wait(system_condition *condition, system_mutex *mutex,
                           uint64_t microseconds) {
    if (microseconds == UINT64_MAX)
        pthread_cond_wait(condition, mutex);
    else /* at most a second, which any time_t can add */
        wait_timed(condition, mutex, microseconds < MICROSECONDS ? microseconds : MICROSECONDS);
}
#endif
#endif
