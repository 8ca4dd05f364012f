#include "pattern/matcher/cpu_budget.h"

#include "base/system/system.h"

enum {
    FIRST_MICROSECONDS = 400000,
    MOST_SAVED = 4000000,
    MICROSECONDS_PER_START = 2,
    MICROSECONDS_PER_MATCH = 8,
    BYTES_READ_PER_MICROSECOND = 5
};

void cpu_budget_credit(struct cpu_budget *budget, size_t starts, size_t matches) {
    budget->saved +=
        MICROSECONDS_PER_START * (int64_t)starts + MICROSECONDS_PER_MATCH * (int64_t)matches;
    budget->read_ahead = minus(budget->read_ahead, starts);
}

int64_t cpu_budget_charge(struct cpu_budget *budget) {
    const int64_t now = system_time(THREAD_CLOCK);
    const int64_t used = budget->clock ? now - budget->clock : 0;
    budget->clock = now;
    budget->saved -= used;
    if (budget->saved > MOST_SAVED)
        budget->saved = MOST_SAVED;
    return used;
}

void cpu_budget_suspend(struct cpu_budget *budget) {
    if (budget->clock)
        (void)cpu_budget_charge(budget);
    budget->clock = 0;
}

void cpu_budget_drop_savings(struct cpu_budget *budget) {
    if (budget->saved > 0)
        budget->saved = 0;
}

int64_t cpu_budget_left(const struct cpu_budget *budget) {
    return FIRST_MICROSECONDS + budget->saved +
           (int64_t)(budget->read_ahead / BYTES_READ_PER_MICROSECOND);
}
