/* Reading an editing trace: each edit is "OFFSET REMOVED INSERTED:", the bytes, and a newline. */
#ifndef TESTS_TRACE_H
#define TESTS_TRACE_H

#include <stdbool.h>
#include <stdlib.h>

static const char *const TRACES[] = {"automerge-paper", "seph-blog1", "rustcode",
                                     "sveltecomponent"};

/* Start with `rest` and `end` set, a NUL at `end`, and all else zero. */
struct trace {
    const char *rest, *end;
    size_t offset, removed, inserted;
    const char *bytes;
    bool jumps; /* the edit does not go on from where the last one ended */
};

static inline bool trace_next(struct trace *trace) {
    if (trace->rest >= trace->end)
        return false;
    const size_t cursor = trace->offset + trace->inserted;
    char *at = NULL;
    trace->offset = strtoul(trace->rest, &at, 10);
    trace->removed = strtoul(at, &at, 10);
    trace->inserted = strtoul(at, &at, 10);
    trace->bytes = at + 1;
    trace->rest = trace->bytes + trace->inserted + 1;
    trace->jumps = cursor != trace->offset && cursor != trace->offset + trace->removed;
    return trace->rest <= trace->end;
}

#endif
