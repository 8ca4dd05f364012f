/* Finding a tree's matches without backtracking.
 *
 * The steps of a simulation are remembered as a deterministic automaton, which is built as it is
 * needed. That finds where the first match ends, at a table lookup for each ASCII byte. The
 * simulation then reads only the last stretch, from where no thread was alive. */
#ifndef DYNSA_GREP_PATTERN_AUTOMATON_H
#define DYNSA_GREP_PATTERN_AUTOMATON_H

#include "grep/pattern/simulation.h"

/* One thread may use it at a time. A zeroed struct is empty. */
struct automaton {
    struct simulation simulation;
    struct dfa_state *states;
    uint32_t state_count;
    uint32_t *table;  /* a hash table of the states' numbers */
    uint32_t *places; /* those of the states' threads, one list after another */
    size_t place_count, place_capacity;
};

/* Errors: those of program_compile. Close it either way. */
dynsa_status automaton_open(struct automaton *automaton, const struct tree *tree, bool joined);
void automaton_close(struct automaton *automaton);

/* Finds the first match that starts at or after an offset. O(bytes read * the program's length). */
bool automaton_find(struct automaton *automaton, struct haystack haystack, size_t from,
                    dynsa_match *out);

#endif
