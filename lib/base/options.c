#include "base/options.h"

#include "base/memory.h"

#define OPTION_FLAGS \
    (DYNSA_NO_THREADS | DYNSA_BORROW | DYNSA_READ_WHOLE | DYNSA_INDEX_WORDS | DYNSA_NO_MAPPING)

bool options_read(const dynsa_options *given, dynsa_options *out) {
    if (given && given->size && given->size != sizeof *given)
        return false;
    *out = given ? *given : (dynsa_options){0};
    if (!out->allocator.allocate && !out->allocator.release)
        out->allocator = memory_default_allocator();
    return out->allocator.allocate && out->allocator.release && !(out->flags & ~OPTION_FLAGS) &&
           out->index_stride <= DYNSA_STRIDE_LIMIT;
}
