#include "grep/print/replacing.h"

#include <string.h>

#define NAME_BYTES "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

static void add_replacement(struct finder *finder, struct haystack haystack, dynsa_match match,
                            struct buffer *out) {
    const char *at = finder->request->replacement;
    while (*at) {
        const bool braced = at[0] == '$' && at[1] == '{';
        const char *name = at + 1 + braced;
        const size_t length = *at == '$' ? strspn(name, NAME_BYTES) : 0;
        if (length && (!braced || name[length] == '}')) {
            finder_add_group(finder, haystack, match, name, length, out);
            at = name + length + braced;
        } else {
            buffer_add(out, at, 1);
            at += at[0] == '$' && at[1] == '$' ? 2 : 1;
        }
    }
}

bool replacing_apply(struct replacing *replacing, struct finder *finder, struct haystack haystack,
                     const struct marked *lines, struct marked *out) {
    struct buffer *bytes = &replacing->bytes;
    size_t done = 0;
    buffer_resize(bytes, 0);
    buffer_resize(&replacing->spans, 0);
    for (size_t i = 0; i < lines->count; i++) {
        const dynsa_match match = lines->spans[i];
        buffer_add(bytes, lines->bytes + done, match.offset - done);
        const size_t start = bytes->length;
        add_replacement(finder, haystack, match, bytes);
        buffer_add(&replacing->spans, &(dynsa_match){start, bytes->length - start}, sizeof match);
        done = match.offset + match.length;
    }
    buffer_add(bytes, lines->bytes + done, lines->length - done);
    if (bytes->failed || replacing->spans.failed)
        return false;
    *out = (struct marked){buffer_string(bytes), bytes->length,
                           (const void *)replacing->spans.bytes, lines->count};
    return true;
}

void replacing_free(struct replacing *replacing) {
    buffer_free(&replacing->bytes);
    buffer_free(&replacing->spans);
}
