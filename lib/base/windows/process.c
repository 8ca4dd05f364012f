/* Memory, clocks and threads on Windows. */
#include "base/system/system.h"
#include "base/windows/api.h"

#ifdef _WIN32
#include <process.h>
#include <stdlib.h>

void *system_allocate(size_t size) {
    return malloc(size);
}

void system_release(void *block, size_t size) {
    (void)size;
    free(block);
}

static int64_t steady_time(void) {
    LARGE_INTEGER ticks;
    LARGE_INTEGER rate;
    if (!QueryPerformanceCounter(&ticks) || !QueryPerformanceFrequency(&rate))
        return 0;
    return ticks.QuadPart / rate.QuadPart * 1000000 +
           ticks.QuadPart % rate.QuadPart * 1000000 / rate.QuadPart;
}

/* It adds 1, since a thread has used no time before the first tick. */
static int64_t thread_time(void) {
    const FILETIME none = {0, 0};
    FILETIME created;
    FILETIME ended;
    FILETIME kernel;
    FILETIME user;
    if (!GetThreadTimes(GetCurrentThread(), &created, &ended, &kernel, &user))
        return 0;
    return 1 + windows_unix_time(kernel) + windows_unix_time(user) - 2 * windows_unix_time(none);
}

int64_t system_time(enum system_clock clock) {
    if (clock != CALENDAR_CLOCK)
        return clock == STEADY_CLOCK ? steady_time() : thread_time();
    FILETIME now;
    GetSystemTimeAsFileTime(&now);
    return windows_unix_time(now);
}

/* Windows ends an ordinary wait only at a tick of its clock, and those can be this far apart. */
enum { TICK_MICROSECONDS = 16000 };

/* Before Windows 10 there are no precise timers, and it only gives way to other threads. */
void system_sleep(uint32_t microseconds) {
    enum { HIGH_RESOLUTION = 2 };
    const LARGE_INTEGER due = {.QuadPart = -10 * (LONGLONG)microseconds};
    HANDLE timer = CreateWaitableTimerExW(NULL, NULL, HIGH_RESOLUTION, TIMER_ALL_ACCESS);
    if (timer && SetWaitableTimer(timer, &due, 0, NULL, NULL, FALSE))
        (void)WaitForSingleObject(timer, INFINITE);
    else
        Sleep(microseconds < TICK_MICROSECONDS ? 0 : microseconds / 1000);
    if (timer)
        (void)CloseHandle(timer);
}

int32_t system_process(void) {
    return (int32_t)(GetCurrentProcessId() & INT32_MAX);
}

#ifndef DYNSA_WITHOUT_THREADS
_Static_assert(sizeof(SRWLOCK) == sizeof(system_mutex) &&
                   sizeof(CONDITION_VARIABLE) == sizeof(system_condition),
               "each is one pointer");

size_t system_count_cores(void) {
    DWORD_PTR allowed = 0;
    DWORD_PTR all = 0;
    return GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all) && allowed
               ? count_bits(allowed)
               : 1;
}

static unsigned __stdcall run_windows_thread(void *argument) {
    const struct system_thread *thread = argument;
    (void)SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_BELOW_NORMAL);
    thread->run(thread->context);
    return 0;
}

bool system_thread_start(struct system_thread *thread) {
    thread->handle = (HANDLE)_beginthreadex(NULL, THREAD_STACK_BYTES, run_windows_thread, thread,
                                            STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    return thread->handle != NULL;
}

void system_thread_join(struct system_thread *thread) {
    (void)WaitForSingleObject(thread->handle, INFINITE);
    (void)CloseHandle(thread->handle);
}

void system_mutex_init(system_mutex *mutex) {
    InitializeSRWLock((SRWLOCK *)mutex);
}

void system_mutex_destroy(system_mutex *mutex) {
    (void)mutex;
}

void system_mutex_lock(system_mutex *mutex) {
    AcquireSRWLockExclusive((SRWLOCK *)mutex);
}

bool system_mutex_try_lock(system_mutex *mutex) {
    return TryAcquireSRWLockExclusive((SRWLOCK *)mutex);
}

void system_mutex_unlock(system_mutex *mutex) {
    ReleaseSRWLockExclusive((SRWLOCK *)mutex);
}

bool system_condition_init(system_condition *condition) {
    InitializeConditionVariable((CONDITION_VARIABLE *)condition);
    return true;
}

void system_condition_destroy(system_condition *condition) {
    (void)condition;
}

void system_condition_wake_all(system_condition *condition) {
    WakeAllConditionVariable((CONDITION_VARIABLE *)condition);
}

/* A short wait polls, so that a budget of a millisecond does not last for a tick. */
void system_condition_wait(system_condition *condition, system_mutex *mutex,
                           uint64_t microseconds) {
    if (microseconds / 2 >= TICK_MICROSECONDS) {
        (void)SleepConditionVariableSRW(
            (CONDITION_VARIABLE *)condition, (SRWLOCK *)mutex,
            microseconds == UINT64_MAX ? INFINITE : TICK_MICROSECONDS / 1000, 0);
        return;
    }
    system_mutex_unlock(mutex);
    system_sleep(min_u32((uint32_t)microseconds, 500));
    system_mutex_lock(mutex);
}
#endif
#endif
