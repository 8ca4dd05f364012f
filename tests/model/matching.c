#include "model/matching.h"

#include "model/oracle.h"

/* Only for simple folding, which has a test of its own against CaseFolding.txt. */
#include "buffer/unicode/unicode.h"

#include <utf8proc.h>
#include <wchar.h>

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
    size_t *ends; /* of the unit that ends before key i */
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

static bool is_turkic(unsigned flags) {
    return flags & DYNSA_TURKIC && flags & BY_CHARACTER;
}

/* Composes each I with a dot that is its first mark above. */
static void dot_capitals(struct keyed *text, size_t first) {
    for (size_t i = first; i < text->count; i++) {
        size_t at = i + 1;
        while (at < text->count && class_of(text->keys[at]) % 230)
            at++;
        if (text->keys[i] != 'I' || at == text->count || text->keys[at] != 0x307)
            continue;
        text->keys[i] = 0x130;
        memmove(text->keys + at, text->keys + at + 1, (--text->count - at) * sizeof *text->keys);
    }
}

static void fold(struct keyed *text, size_t first, unsigned flags) {
    for (size_t i = first; is_turkic(flags) && i < text->count; i++)
        text->keys[i] = text->keys[i] == 'I' ? 0x131 : text->keys[i] == 0x130 ? 'i' : text->keys[i];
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
    if (is_turkic(flags))
        dot_capitals(text, first);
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

static bool is_optional(int32_t code) {
    return category_of(code) == 'M' &&
           (code <= 0x36F || (code >= 0x590 && code < 0x700) || code == 0xFB1E);
}

/* Appends what is seen of a character. */
static void add_seen(struct keyed *out, int32_t code) {
    static const wchar_t FROM[] = L"ĐđŁłØøĦħ‘’‚‛“”„‟‐‒–—―−";
    int32_t parts[18] = {code};
    int unused = 0;
    const utf8proc_ssize_t count =
        code < 0 ? 1
                 : utf8proc_decompose_char(code, parts, 18, UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT,
                                           &unused);
    for (const int32_t *part = parts; part < parts + count; part++) {
        const wchar_t *known = *part > 0 && *part <= 0xFFFF ? wcschr(FROM, (wchar_t)*part) : NULL;
        const bool ignorable =
            *part > 0 && utf8proc_category(*part) != UTF8PROC_CATEGORY_CN &&
            utf8proc_decompose_char(*part, NULL, 0, UTF8PROC_IGNORE, &unused) == 0;
        if (!ignorable && *part != 0x640)
            out->keys[out->count++] = known ? "DdLlOoHh''''\"\"\"\"------"[known - FROM] : *part;
    }
}

/* Whether the row of accents from an offset on has a dot as its first mark above. */
static bool dot_comes(struct bytes text, size_t at) {
    for (size_t length = 0; at < text.length; at += length) {
        const int32_t code = naive_decode(text, at, &length);
        if (code == 0x307 || code < 0x300 || code > 0x36F || class_of(code) % 230 == 0)
            return code == 0x307;
    }
    return false;
}

/* The keys from `first` on are of one character, which ends at `next`. Returns whether an optional
 * mark after it is dropped. */
static bool loosen(struct keyed *out, size_t first, struct bytes text, size_t next, unsigned flags,
                   bool dropping) {
    const size_t count = out->count - first;
    int32_t *parts = copy_of(out->keys + first, count * sizeof *parts);
    out->count = first;
    for (size_t i = 0; i < count; i++) {
        size_t mark = i + 1;
        while (mark < count && class_of(parts[mark]) % 230)
            mark++;
        const bool dotted = mark < count ? parts[mark] == 0x307 : dot_comes(text, next);
        if (is_optional(parts[i]) && dropping)
            continue;
        out->keys[out->count++] = parts[i] == 'I' && dotted && is_turkic(flags) ? 0x130 : parts[i];
        if (is_optional(parts[i]))
            continue;
        dropping = strchr("LM", category_of(parts[i]));
        fold(out, out->count - 1, flags);
    }
    free(parts);
    return dropping;
}

/* A pattern is read as if a letter came before it. */
static void add_loosely(struct keyed *out, struct bytes text, unsigned flags, bool dropping) {
    for (size_t at = 0, length = 0; at < text.length; at += length) {
        const size_t first = out->count;
        int32_t code = naive_decode(text, at, &length);
        if (code == '\r' && flags & DYNSA_ANY_NEWLINE) {
            code = '\n';
            length = naive_cluster_end(text, at) - at;
        }
        add_seen(out, code);
        const bool is_mark = out->count > first || category_of(code) == 'M';
        dropping = loosen(out, first, text, at + length, flags, dropping);
        for (size_t key = first; key < out->count; key++) {
            out->offsets[key] = key == first ? at : INSIDE;
            out->ends[key + 1] = INSIDE;
        }
        if (is_mark)
            out->ends[out->count] = at + length;
    }
}

static struct keyed keys_of(struct bytes text, unsigned flags, bool is_pattern) {
    struct keyed out = {take(6 * text.length, sizeof(int32_t)),
                        take(6 * text.length, sizeof(size_t)),
                        take(6 * text.length, sizeof(size_t)), 0};
    if (flags & DYNSA_LOOSE) {
        add_loosely(&out, text, flags, is_pattern);
        return out;
    }
    for (size_t at = 0; at < text.length;) {
        size_t key = out.count;
        out.offsets[key] = at;
        at = add_unit(&out, text, at, flags);
        while (++key < out.count)
            out.offsets[key] = out.ends[key] = INSIDE;
        out.ends[key] = at;
    }
    return out;
}

static void free_keys(struct keyed text) {
    free(text.keys);
    free(text.offsets);
    free(text.ends);
}

/* Whether the first or the last character of a range, taken as a text of its own, is of a word. */
static bool edge_is_word(struct bytes text, size_t from, size_t to, bool last, unsigned flags) {
    int32_t code = -1;
    text.length = to;
    for (size_t at = last ? max_size(from, minus(to, 4)) : from, length = 0; at < to;
         at += length) {
        code = naive_decode(text, at, &length);
        if (!last)
            break;
    }
    return strchr("LMN", category_of(code)) ||
           (flags & DYNSA_UNSPACED_WORDS && code >> 1 == 0x200C >> 1) ||
           (code >= 0 && utf8proc_category(code) == UTF8PROC_CATEGORY_PC);
}

static bool is_unspaced(int32_t code) {
    static const int32_t EDGES[] = {
        0xE00,  0xF00,  0x1000, 0x10A0, 0x1780, 0x1800, 0x19E0,  0x1A00,  0x3005,  0x3008, 0x3021,
        0x302A, 0x3031, 0x3100, 0x31F0, 0x3200, 0x3400, 0x4DC0,  0x4E00,  0xA000,  0xA9E0, 0xAA00,
        0xAA60, 0xAA80, 0xF900, 0xFB00, 0xFF66, 0xFFA0, 0x1AFF0, 0x1B170, 0x20000, 0x40000};
    bool inside = false;
    for (size_t i = 0; i < COUNT_OF(EDGES); i++)
        inside ^= code >= EDGES[i];
    return inside;
}

/* For each offset, whether a word may begin and end there whatever its neighbours are. */
static bool *free_edges(struct bytes text, unsigned flags) {
    bool *edges = take(text.length + 1, sizeof *edges);
    for (size_t at = 0, end = 0; flags & DYNSA_UNSPACED_WORDS && at < text.length; at = end) {
        end = naive_cluster_end(text, at);
        if (is_unspaced(naive_decode(text, at, &(size_t){0})))
            edges[at] = edges[end] = true;
    }
    return edges;
}

static bool is_whole(struct bytes text, size_t from, size_t to, unsigned flags, const bool *edges) {
    return (edges[from] || !edge_is_word(text, from, to, false, flags) ||
            !edge_is_word(text, 0, from, true, flags)) &&
           (edges[to] || !edge_is_word(text, from, to, true, flags) ||
            !edge_is_word(text, to, text.length, false, flags));
}

struct matches naive_matches(struct bytes text, struct bytes pattern, unsigned flags) {
    if (flags & ANY_APPROXIMATE)
        return naive_near_matches(text, pattern, flags);
    if (flags & REGEX)
        return oracle_matches(text, pattern, flags);
    if (flags & DYNSA_TYPOS)
        return naive_matches(text, pattern, naive_flags_for_typos(pattern, flags));
    const struct keyed literal = keys_of(pattern, flags, true);
    if (flags & DYNSA_LOOSE && !literal.count) {
        free_keys(literal);
        return naive_matches(text, pattern, flags & ~(DYNSA_LOOSE | BY_CLUSTER | BY_CHARACTER));
    }
    const struct keyed hay = keys_of(text, flags, false);
    bool *edges = free_edges(text, flags);
    struct matches found = {take(text.length, sizeof(dynsa_match)), 0, false};
    for (size_t i = 0, free_from = 0; literal.count && i + literal.count <= hay.count; i++) {
        const size_t from = hay.offsets[i];
        const size_t to = hay.ends[i + literal.count];
        if (hay.keys[i] != literal.keys[0] || from == INSIDE || to == INSIDE || from < free_from ||
            memcmp(hay.keys + i, literal.keys, literal.count * sizeof *hay.keys) != 0 ||
            (flags & DYNSA_WHOLE_WORD && !is_whole(text, from, to, flags, edges)))
            continue;
        found.at[found.count++] = (dynsa_match){from, to - from};
        free_from = flags & DYNSA_OVERLAPPING ? 0 : to;
    }
    free_keys(hay);
    free_keys(literal);
    free(edges);
    return found;
}
