/* Running a program over bytes, with all of its threads in step: Pike's virtual machine.
 *
 * The threads are kept in the order of their priority, and no two at one instruction. So a step
 * costs at most the program's length, and the match that wins is the one that backtracking would
 * prefer. */
#ifndef DYNSA_GREP_PATTERN_SIMULATION_H
#define DYNSA_GREP_PATTERN_SIMULATION_H

#include "grep/pattern/program.h"

/* The bytes that matches lie in, and that assertions see. */
struct haystack {
    const char *bytes;
    size_t length;
    bool follows_line; /* its start is that of a line, but not that of the text */
};

#define UNSET SIZE_MAX

struct thread {
    /* Four times its instruction, plus how many bytes of a character it has yet to pass. */
    uint32_t place;
    size_t start;                /* of its match */
    size_t group_from, group_to; /* of the one group that is asked for, or UNSET */
};

enum { KNOWN_MEMBERS = 1 << 12 };

/* One thread of the process may use it at a time. A zeroed struct is empty. */
struct simulation {
    struct program program;
    struct thread *threads, *next, *stack;
    size_t count;      /* of `threads` */
    uint64_t *visited; /* for each instruction, the last step in which a thread got to it */
    uint64_t step;
    uint32_t group;
    uint64_t *known; /* a cache of which characters beyond ASCII are in which classes */
};

/* Errors: those of program_compile. Close it either way. */
dynsa_status simulation_open(struct simulation *simulation, const struct tree *tree, bool joined);
void simulation_close(struct simulation *simulation);

/* Moves all threads past the byte at an offset, which may be the haystack's end. With `starts`, it
 * first adds one that starts there. True if a thread accepts at that offset: it is then written to
 * `winner`, and those of a lower priority are dropped. */
bool simulation_step(struct simulation *simulation, struct haystack haystack, size_t at,
                     bool starts, struct thread *winner);

/* Finds the first match that starts at or after an offset, and where one group lies in it. A group
 * that took no part has the offset UNSET. */
bool simulation_find(struct simulation *simulation, struct haystack haystack, size_t from,
                     uint32_t group, dynsa_match *match, dynsa_match *captured);

#endif
