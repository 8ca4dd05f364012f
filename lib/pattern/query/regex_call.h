/* Calling PCRE2: its allocator, and one thread's scratch space. Only the code that compiles
 * patterns includes this. The calls that run a compiled pattern are declared in regex.h. */
#ifndef DYNSA_PATTERN_QUERY_REGEX_CALL_H
#define DYNSA_PATTERN_QUERY_REGEX_CALL_H

#include "pattern/query/regex.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

/* PCRE2's allocator. `memory` is a struct memory. */
INTERNAL void *regex_allocate(size_t size, void *memory);
INTERNAL void regex_release(void *block, void *memory);

/* PCRE2's JIT compiler crashes when an allocation fails. So if the host's allocator refuses, this
 * takes the block from calloc. */
INTERNAL void *regex_allocate_for_jit(size_t size, void *memory);

struct regex_scratch {
    struct memory *memory;
    pcre2_general_context *general;
    pcre2_match_context *context;
    pcre2_match_data *data;
    size_t *groups; /* in `data` */
    size_t last;    /* the limits that `context` has */
    uint32_t match_limit;
    pcre2_jit_stack *stack; /* null until PCRE2's default stack has proved too small */
};

#endif
