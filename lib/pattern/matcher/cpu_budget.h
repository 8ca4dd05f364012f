/* The CPU time that a regular expression may use before it counts as a runaway.
 *
 * The budget is 0.4 s, plus 2 µs for each start that is passed and 8 µs for each match. At most 4 s
 * of that can be left unspent. A long try may also use 0.2 µs for each byte that it reads ahead.
 *
 * If the thread's clock fails, the steady clock takes its place. If both fail, a call with raised
 * limits is charged as if it had used them up. Calls with the usual limits cannot run away. */
#ifndef DYNSA_PATTERN_MATCHER_CPU_BUDGET_H
#define DYNSA_PATTERN_MATCHER_CPU_BUDGET_H

#include "base/base.h"

/* Times are in microseconds. A zeroed struct is the budget of a new search. */
struct cpu_budget {
    int64_t saved;     /* what was credited, less what was used */
    size_t read_ahead; /* bytes that were read past the last start */
    int64_t cpu_time,
        steady_time;  /* at the last charge; 0 if there was none, or the clock failed */
    int64_t estimate; /* of the time since then */
};

INTERNAL void cpu_budget_credit(struct cpu_budget *budget, size_t starts, size_t matches);

static inline void cpu_budget_read_ahead(struct cpu_budget *budget, size_t bytes) {
    budget->read_ahead = max_size(budget->read_ahead, bytes);
}

/* Notes that a call may have taken so many of PCRE2's steps. */
INTERNAL void cpu_budget_estimate(struct cpu_budget *budget, uint64_t count);

/* Subtracts the thread's CPU time since the last charge, and returns it. The first charge only
 * starts the clock. It costs a system call. */
INTERNAL int64_t cpu_budget_charge(struct cpu_budget *budget);

/* Charges, and stops the clock, so that the host's own work between two slices is not charged. */
INTERNAL void cpu_budget_suspend(struct cpu_budget *budget);

/* Discards what is unspent. This is for a try that backtracks more than PCRE2 allows by default,
 * which should fail soon. */
INTERNAL void cpu_budget_drop_savings(struct cpu_budget *budget);

/* Below 0, the search has run away. */
INTERNAL int64_t cpu_budget_left(const struct cpu_budget *budget);

#endif
