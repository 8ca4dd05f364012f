#include "pattern/regex/word_edges.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define USUAL_WORD_MEMBERS "\\p{L}\\p{M}\\p{N}\\p{Pc}"

/* Passed as a kind of word character, this stands for every kind. */
#define ANY_WORD_KIND UINT64_MAX

static void edges_put(struct word_edges *out, const char *string) {
    const size_t length = strlen(string);
    char *grown =
        memory_grow(out->memory, out->string, &out->capacity, out->length + length + 1, 1);
    out->failed |= !grown;
    if (!grown)
        return;
    out->string = grown;
    memcpy(grown + out->length, string, length + 1);
    out->length += length;
}

/* Writes the ranges that are of a kind, or those that are not. PCRE2 takes no surrogate for an end.
 */
static void edges_put_ranges(struct word_edges *out, const dynsa_words *rule, uint64_t kind,
                             bool of_kind) {
    enum { FIRST_SURROGATE = 0xD800, LAST_SURROGATE = 0xDFFF };
    for (size_t i = 0; i < rule->count; i++) {
        dynsa_word_range range = rule->ranges[i];
        char text[32];
        if (range.first >= FIRST_SURROGATE && range.first <= LAST_SURROGATE)
            range.first = LAST_SURROGATE + 1;
        if (range.last >= FIRST_SURROGATE && range.last <= LAST_SURROGATE)
            range.last = FIRST_SURROGATE - 1;
        const bool is_of_kind =
            kind == ANY_WORD_KIND ? range.kind != NO_WORD_KIND : range.kind == kind;
        if (is_of_kind != of_kind || range.first > range.last)
            continue;
        (void)snprintf(text, sizeof text, "\\x{%" PRIx32 "}-\\x{%" PRIx32 "}", range.first,
                       range.last);
        edges_put(out, text);
    }
}

/* Writes a pattern for one character of a kind. */
static void edges_put_kind(struct word_edges *out, const dynsa_words *rule, uint64_t kind) {
    edges_put(out, "(?![\\0\\n\\r");
    if (kind == ANY_WORD_KIND || kind == USUAL_WORD_KIND) {
        edges_put_ranges(out, rule, kind, false);
        edges_put(out, "])[" USUAL_WORD_MEMBERS);
    } else {
        edges_put(out, "])[\\0"); /* which keeps an empty class well formed */
    }
    edges_put_ranges(out, rule, kind, true);
    edges_put(out, "]");
}

/* Writes an assertion that fails between two characters of a kind, if they also pass `condition`.
 */
static void edges_put_not_between(struct word_edges *out, const dynsa_words *rule, uint64_t kind,
                                  const char *condition) {
    edges_put(out, "(?!");
    edges_put(out, condition);
    edges_put(out, "(?<=");
    edges_put_kind(out, rule, kind);
    edges_put(out, ")");
    edges_put_kind(out, rule, kind);
    edges_put(out, ")");
}

static bool is_first_of_kind(const dynsa_words *rule, size_t index) {
    for (size_t i = 0; i < index; i++)
        if (rule->ranges[i].kind == rule->ranges[index].kind)
            return false;
    return true;
}

void word_edges_write(struct word_edges *out, const dynsa_words *rule) {
    bool has_other_kinds = false;
    if (!rule) {
        edges_put(out, "(?!(?<=[" USUAL_WORD_MEMBERS "])[" USUAL_WORD_MEMBERS "])");
        return;
    }
    edges_put(out, "(?-i:");
    edges_put_not_between(out, rule, USUAL_WORD_KIND, "");
    for (size_t i = 0; i < rule->count; i++) {
        if (rule->ranges[i].kind <= USUAL_WORD_KIND || !is_first_of_kind(rule, i))
            continue;
        has_other_kinds = true;
        edges_put_not_between(out, rule, rule->ranges[i].kind, "");
    }
    if (has_other_kinds) {
        edges_put_not_between(out, rule, ANY_WORD_KIND, "(?=\\p{M})");
        edges_put(out, "(?:(?<=");
        edges_put_kind(out, rule, USUAL_WORD_KIND);
        edges_put(out, ")|");
        edges_put_not_between(out, rule, ANY_WORD_KIND, "(?<=\\p{M})");
        edges_put(out, ")");
    }
    edges_put(out, ")");
}
