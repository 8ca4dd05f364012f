#include "base/options.h"

#include "base/base.h"
#include "base/memory.h"

#include <string.h>

/* Every caller knows the fields up to `flags`, even one that left `size` at 0. */
#define FIRST_SIZE (offsetof(dynsa_options, flags) + sizeof(unsigned))

/* A program built against the first release passes the size of its struct, which includes padding
 * after `flags`. That padding may hold anything, so no later field may lie in it. */
_Static_assert(offsetof(dynsa_options, index_stride) == (FIRST_SIZE + _Alignof(dynsa_options) - 1) /
                                                            _Alignof(dynsa_options) *
                                                            _Alignof(dynsa_options),
               "no field may lie in the padding of the first release's options");

static bool unknown_fields_are_zero(const dynsa_options *given) {
    const unsigned char *bytes = (const unsigned char *)given;
    for (size_t at = sizeof *given; at < given->size; at++)
        if (bytes[at])
            return false;
    return true;
}

bool options_read(const dynsa_options *given, dynsa_options *out) {
    *out = (dynsa_options){0};
    if (given) {
        const size_t size = given->size ? given->size : FIRST_SIZE;
        if (size < FIRST_SIZE || !unknown_fields_are_zero(given))
            return false;
        memcpy(out, given, min_size(size, sizeof *out));
    }
    if (!out->allocator.allocate && !out->allocator.release)
        out->allocator = memory_default_allocator();
    return out->allocator.allocate && out->allocator.release &&
           !(out->flags & ~(DYNSA_NO_THREADS | DYNSA_BORROW | DYNSA_READ_WHOLE | DYNSA_INDEX_WORDS |
                            DYNSA_NO_MAPPING)) &&
           out->index_stride <= DYNSA_STRIDE_LIMIT;
}
