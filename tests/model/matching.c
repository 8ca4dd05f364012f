#include "model/matching.h"

#include "model/oracle.h"

/* Only for simple folding, which has a test of its own against CaseFolding.txt. */
#include "unicode/unicode.h"

#include <utf8proc.h>

#define BY_CLUSTER (DYNSA_NORMALIZE | DYNSA_IGNORE_ACCENTS)
#define BY_CHARACTER (DYNSA_IGNORE_CASE | DYNSA_FULL_FOLD)
#define INSIDE SIZE_MAX

int32_t naive_decode(struct bytes text, size_t offset, size_t *length) {
    utf8proc_int32_t code = 0;
    const utf8proc_ssize_t read =
        utf8proc_iterate(text.data + offset, (utf8proc_ssize_t)(text.length - offset), &code);
    *length = read > 0 ? (size_t)read : 1;
    return read > 0 ? code : -1 - text.data[offset];
}

size_t naive_cluster_end(struct bytes text, size_t start) {
    size_t length = 0;
    utf8proc_int32_t state = 0;
    int32_t last = naive_decode(text, start, &length);
    for (start += length; start < text.length; start += length) {
        const int32_t next = naive_decode(text, start, &length);
        if (last < 0 || next < 0 || utf8proc_grapheme_break_stateful(last, next, &state))
            break;
        last = next;
    }
    return start;
}

/* A text as it compares. `offsets[i]` is where the unit that begins with key i starts, or INSIDE.
 */
struct keyed {
    int32_t *keys;
    size_t *offsets;
    size_t count;
};

/* Replaces each key from `first` on by what utf8proc makes of it. */
static void map(struct keyed *text, size_t first, utf8proc_option_t option) {
    for (size_t i = first; i < text->count;) {
        int32_t parts[8] = {text->keys[i]};
        int unused = 0;
        const size_t count =
            parts[0] < 0 ? 1 : (size_t)utf8proc_decompose_char(parts[0], parts, 8, option, &unused);
        memmove(text->keys + i + count, text->keys + i + 1, (text->count - i - 1) * sizeof *parts);
        memcpy(text->keys + i, parts, count * sizeof *parts);
        text->count += count - 1;
        i += count;
    }
}

static int class_of(int32_t code) {
    return code < 0 ? 0 : utf8proc_get_property(code)->combining_class;
}

static void reorder(struct keyed *text, size_t first) {
    int32_t *keys = text->keys;
    for (size_t i = first; i < text->count; i++) {
        const int32_t key = keys[i];
        size_t at = i;
        for (; at > first && class_of(key) && class_of(keys[at - 1]) > class_of(key); at--)
            keys[at] = keys[at - 1];
        keys[at] = key;
    }
}

static char category_of(int32_t code) {
    return utf8proc_category_string(code < 0 ? 0 : code)[0];
}

static void strip_accents(struct keyed *text, size_t first) {
    size_t kept = first;
    bool on_letter = false;
    for (size_t i = first; i < text->count; i++) {
        const int32_t code = text->keys[i];
        if (category_of(code) != 'M')
            on_letter = category_of(code) == 'L';
        if (!on_letter || code < 0x300 || code > 0x36F)
            text->keys[kept++] = code;
    }
    text->count = kept;
}

static void fold(struct keyed *text, size_t first, unsigned flags) {
    if (flags & DYNSA_FULL_FOLD)
        map(text, first, UTF8PROC_CASEFOLD);
    else if (flags & DYNSA_IGNORE_CASE)
        for (size_t i = first; i < text->count; i++)
            text->keys[i] = (int32_t)unicode_fold_simply((uint32_t)text->keys[i]);
}

static void transform(struct keyed *text, size_t first, unsigned flags) {
    if (!(flags & BY_CLUSTER)) {
        fold(text, first, flags);
        return;
    }
    map(text, first, UTF8PROC_DECOMPOSE);
    if (flags & DYNSA_IGNORE_ACCENTS)
        strip_accents(text, first);
    reorder(text, first);
    fold(text, first, flags);
    map(text, first, UTF8PROC_DECOMPOSE);
    reorder(text, first);
}

/* Returns the unit's end. */
static size_t add_unit(struct keyed *out, struct bytes text, size_t at, unsigned flags) {
    const size_t first = out->count;
    if (text.data[at] == '\r' && flags & DYNSA_ANY_NEWLINE) {
        out->keys[out->count++] = '\n';
        return naive_cluster_end(text, at);
    }
    if (text.data[at] == '\r' || !(flags & (BY_CLUSTER | BY_CHARACTER))) {
        out->keys[out->count++] = text.data[at];
        return at + 1;
    }
    const size_t end = flags & BY_CLUSTER ? naive_cluster_end(text, at) : at + 1;
    for (size_t length = 0; at < end; at += length)
        out->keys[out->count++] = naive_decode(text, at, &length);
    transform(out, first, flags);
    return at;
}

static struct keyed keys_of(struct bytes text, unsigned flags) {
    struct keyed out = {take(4 * text.length, sizeof(int32_t)),
                        take(4 * text.length, sizeof(size_t)), 0};
    for (size_t at = 0; at < text.length;) {
        size_t key = out.count;
        out.offsets[key] = at;
        at = add_unit(&out, text, at, flags);
        while (++key < out.count)
            out.offsets[key] = INSIDE;
    }
    out.offsets[out.count] = text.length;
    return out;
}

/* Whether the first or the last character of a range, taken as a text of its own, is of a word. */
static bool edge_is_word(struct bytes text, size_t from, size_t to, bool last) {
    int32_t code = -1;
    text.length = to;
    for (size_t at = last ? max_size(from, minus(to, 4)) : from, length = 0; at < to;
         at += length) {
        code = naive_decode(text, at, &length);
        if (!last)
            break;
    }
    return strchr("LMN", category_of(code)) ||
           (code >= 0 && utf8proc_category(code) == UTF8PROC_CATEGORY_PC);
}

static bool is_whole(struct bytes text, size_t from, size_t to) {
    return !(edge_is_word(text, from, to, false) && edge_is_word(text, 0, from, true)) &&
           !(edge_is_word(text, from, to, true) && edge_is_word(text, to, text.length, false));
}

struct matches naive_matches(struct bytes text, struct bytes pattern, unsigned flags) {
    if (flags & REGEX)
        return oracle_matches(text, pattern, flags);
    const struct keyed hay = keys_of(text, flags);
    const struct keyed needle = keys_of(pattern, flags);
    struct matches found = {take(text.length, sizeof(dynsa_match)), 0, false};
    for (size_t i = 0, free_from = 0; needle.count && i + needle.count <= hay.count; i++) {
        const size_t from = hay.offsets[i];
        const size_t to = hay.offsets[i + needle.count];
        if (hay.keys[i] != needle.keys[0] || from == INSIDE || to == INSIDE || from < free_from ||
            memcmp(hay.keys + i, needle.keys, needle.count * sizeof *hay.keys) != 0 ||
            (flags & DYNSA_WHOLE_WORD && !is_whole(text, from, to)))
            continue;
        found.at[found.count++] = (dynsa_match){from, to - from};
        free_from = flags & DYNSA_OVERLAPPING ? 0 : to;
    }
    free(hay.keys);
    free(hay.offsets);
    free(needle.keys);
    free(needle.offsets);
    return found;
}
