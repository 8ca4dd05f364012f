#include "pattern/matcher/cpu_budget.h"

#include "base/system/system.h"

enum {
    FIRST_MICROSECONDS = 400000,
    MOST_SAVED = 4000000,
    MICROSECONDS_PER_START = 2,
    MICROSECONDS_PER_MATCH = 8,
    BYTES_READ_PER_MICROSECOND = 5,
    STEPS_PER_MICROSECOND = 1000
};

void cpu_budget_credit(struct cpu_budget *budget, size_t starts, size_t matches) {
    budget->saved +=
        MICROSECONDS_PER_START * (int64_t)starts + MICROSECONDS_PER_MATCH * (int64_t)matches;
    budget->read_ahead = minus(budget->read_ahead, starts);
}

void cpu_budget_estimate(struct cpu_budget *budget, uint64_t count) {
    budget->estimate += (int64_t)(count / STEPS_PER_MICROSECOND);
}

static int64_t time_between(int64_t before, int64_t now, int64_t otherwise) {
    return before && now ? now - before : otherwise;
}

int64_t cpu_budget_charge(struct cpu_budget *budget) {
    const int64_t cpu_time = system_time(THREAD_CLOCK);
    const int64_t steady_time = system_time(STEADY_CLOCK);
    const int64_t elapsed = time_between(budget->steady_time, steady_time,
                                         cpu_time || steady_time ? 0 : budget->estimate);
    const int64_t used = time_between(budget->cpu_time, cpu_time, elapsed);
    budget->cpu_time = cpu_time;
    budget->steady_time = steady_time;
    budget->estimate = 0;
    budget->saved -= used;
    if (budget->saved > MOST_SAVED)
        budget->saved = MOST_SAVED;
    return THREAD_CLOCK_IS_COARSE && steady_time ? elapsed : used;
}

void cpu_budget_suspend(struct cpu_budget *budget) {
    if (budget->cpu_time || budget->steady_time || budget->estimate)
        (void)cpu_budget_charge(budget);
    budget->cpu_time = budget->steady_time = 0;
}

void cpu_budget_drop_savings(struct cpu_budget *budget) {
    if (budget->saved > 0)
        budget->saved = 0;
}

int64_t cpu_budget_left(const struct cpu_budget *budget) {
    return FIRST_MICROSECONDS + budget->saved +
           (int64_t)(budget->read_ahead / BYTES_READ_PER_MICROSECOND);
}
