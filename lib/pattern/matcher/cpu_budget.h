/* The CPU time that a regular expression may use before it counts as a runaway.
 *
 * It has 0.4 s, plus 2 µs for each start that it has passed and 8 µs for each match, of which at
 * most 4 s can be saved up. A long try may also use 0.2 µs for each byte that it reads ahead. */
#ifndef DYNSA_PATTERN_MATCHER_CPU_BUDGET_H
#define DYNSA_PATTERN_MATCHER_CPU_BUDGET_H

#include "base/base.h"

/* Times are in microseconds. Zeroed, it is that of a new search. */
struct cpu_budget {
    int64_t saved;     /* earned less used */
    size_t read_ahead; /* bytes that were read past the last start */
    int64_t clock;     /* the thread's CPU time at the last charge; 0 if there was none */
};

void cpu_budget_credit(struct cpu_budget *budget, size_t starts, size_t matches);

static inline void cpu_budget_read_ahead(struct cpu_budget *budget, size_t bytes) {
    budget->read_ahead = max_size(budget->read_ahead, bytes);
}

/* Takes off the thread's CPU time since the last charge, and returns it. The first charge only
 * starts the clock. It costs a system call. */
int64_t cpu_budget_charge(struct cpu_budget *budget);

/* Charges, and stops the clock: what the thread does next is not the search's. */
void cpu_budget_suspend(struct cpu_budget *budget);

/* For a try that backtracks more than PCRE2 would allow by default. It cannot use what was saved.
 */
void cpu_budget_drop_savings(struct cpu_budget *budget);

/* Below 0, the search has run away. */
int64_t cpu_budget_left(const struct cpu_budget *budget);

#endif
