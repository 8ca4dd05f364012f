#include "grep/print/replacing.h"

#include <stdio.h>
#include <string.h>

#define NAME_BYTES "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

struct expansion {
    const dynsa_query *query;
    const struct marked *lines;
    dynsa_text *text; /* of the lines, made when a group is first asked for */
    struct buffer *out;
};

/* A group that the pattern lacks is empty. */
static void add_group(struct expansion *expansion, dynsa_match match, const char *name,
                      size_t length) {
    const dynsa_options options = {.size = sizeof options,
                                   .flags = DYNSA_BORROW | DYNSA_NO_THREADS};
    const struct marked *lines = expansion->lines;
    struct buffer *out = expansion->out;
    char template[256];
    size_t total = match.length;
    if (length == 1 && *name == '0') {
        buffer_add(out, lines->bytes + match.offset, match.length);
        return;
    }
    if (!expansion->text &&
        dynsa_text_new(&options, lines->bytes, lines->length, &expansion->text) != DYNSA_OK)
        out->failed = true;
    (void)snprintf(template, sizeof template, "${%.*s}", (int)length, name);
    /* A group in a lookaround can be longer than its match, and then needs a second round. */
    for (size_t room = 0; !out->failed && room <= total && buffer_room(out, room = total + 1);) {
        const dynsa_status status =
            dynsa_text_expand(expansion->text, expansion->query, match, template, strlen(template),
                              out->bytes + out->length, room, &total);
        out->failed = status == DYNSA_ERROR_MEMORY;
        total = status == DYNSA_OK ? total : 0;
    }
    if (!out->failed)
        buffer_resize(out, out->length + total);
}

static void add_replacement(struct expansion *expansion, dynsa_match match, const char *at) {
    while (*at) {
        const bool braced = at[0] == '$' && at[1] == '{';
        const char *name = at + 1 + braced;
        const size_t length = *at == '$' ? strspn(name, NAME_BYTES) : 0;
        if (length && (!braced || name[length] == '}')) {
            add_group(expansion, match, name, length);
            at = name + length + braced;
        } else {
            buffer_add(expansion->out, at, 1);
            at += at[0] == '$' && at[1] == '$' ? 2 : 1;
        }
    }
}

bool replacing_apply(struct replacing *replacing, const dynsa_query *query, const char *replacement,
                     const struct marked *lines, struct marked *out) {
    struct buffer *bytes = &replacing->bytes;
    struct expansion expansion = {query, lines, NULL, bytes};
    size_t done = 0;
    buffer_resize(bytes, 0);
    buffer_resize(&replacing->spans, 0);
    for (size_t i = 0; i < lines->count; i++) {
        const dynsa_match match = lines->spans[i];
        buffer_add(bytes, lines->bytes + done, match.offset - done);
        const size_t start = bytes->length;
        add_replacement(&expansion, match, replacement);
        buffer_add(&replacing->spans, &(dynsa_match){start, bytes->length - start}, sizeof match);
        done = match.offset + match.length;
    }
    buffer_add(bytes, lines->bytes + done, lines->length - done);
    dynsa_text_free(expansion.text);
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
