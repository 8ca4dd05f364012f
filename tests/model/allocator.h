/* An allocator that keeps accounts, and fails when it is told to. */
#ifndef DYNSA_TESTS_MODEL_ALLOCATOR_H
#define DYNSA_TESTS_MODEL_ALLOCATOR_H

#include "model/play.h"

struct allocator_state {
    size_t bytes; /* held now */
    size_t peak;
    size_t allocations;      /* asked for so far */
    size_t failures;         /* how many of those failed */
    size_t fault;            /* the number, from 1, of the allocation that fails; 0 for none */
    bool lasting;            /* the ones after it fail too, until that call returns */
    bool fired;              /* a fault has struck in the current call */
    bool swept;              /* a test, not the script, chooses the faults */
    const char *failed_call; /* the last call that one struck */
};

extern struct allocator_state allocator_state;

dynsa_options allocator_options(void);

/* In a play, sometimes plans a fault for one of the next allocations, unless `swept` is set. */
void allocator_maybe_fail(struct script *script);

/* Wraps each call that may allocate. It may give DYNSA_ERROR_MEMORY only if a fault struck it. */
#define ATTEMPT(call) allocator_check_status(#call, call)
dynsa_status allocator_check_status(const char *call, dynsa_status status);

/* Whether it ran out of memory. Any other status must be the one expected. */
#define REFUSED(call, expected) allocator_refused(__FILE__, __LINE__, #call, call, expected)
bool allocator_refused(const char *file, int line, const char *call, dynsa_status status,
                       dynsa_status expected);

#endif
