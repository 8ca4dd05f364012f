/* Approximate matching as docs/matching.md has it, with the usual table of distances at each
 * start. */
#include "model/matching.h"

#include "buffer/unicode/unicode.h"

#include <utf8proc.h>

struct characters {
    int32_t *codes;
    bool *are_words;
    size_t *offsets; /* one more, for the end */
    size_t count;
};

static struct characters characters_of(struct bytes text, unsigned flags) {
    struct characters all = {take(text.length, sizeof(int32_t)), take(text.length, sizeof(bool)),
                             take(text.length + 1, sizeof(size_t)), 0};
    for (size_t at = 0, length = 0; at < text.length; at += length) {
        const int32_t code = naive_decode(text, at, &length);
        const utf8proc_category_t category = utf8proc_category(code);
        all.codes[all.count] = code >= 0 && flags & DYNSA_IGNORE_CASE
                                   ? (int32_t)unicode_fold_simply((uint32_t)code)
                                   : code;
        all.are_words[all.count] =
            code >= 0 && category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_PC;
        all.offsets[++all.count] = at + length;
    }
    return all;
}

static void free_characters(struct characters all) {
    free(all.codes);
    free(all.are_words);
    free(all.offsets);
}

dynsa_status naive_approximate_status(struct bytes pattern, unsigned flags) {
    const struct characters all = characters_of(pattern, 0);
    free_characters(all);
    return all.count <= (size_t)2 * edits_in(flags) ? DYNSA_ERROR_ARGUMENT
           : all.count > 256                        ? DYNSA_ERROR_LIMIT
                                                    : DYNSA_OK;
}

unsigned naive_flags_for_typos(struct bytes pattern, unsigned flags) {
    const struct characters all = characters_of(pattern, 0);
    free_characters(all);
    if (all.count < 4 || all.count > 256)
        return flags & ~DYNSA_TYPOS;
    return APPROXIMATE(1 + (all.count >= 8) + (all.count >= 16)) | (flags & DYNSA_WHOLE_WORD) |
           (flags & (DYNSA_IGNORE_CASE | DYNSA_FULL_FOLD) ? DYNSA_IGNORE_CASE : 0);
}

static bool has_break(const int32_t *codes, size_t count) {
    while (count && codes[count - 1] != '\n' && codes[count - 1] != '\r')
        count--;
    return count;
}

static bool passes(struct characters text, size_t from, size_t to, struct characters pattern,
                   unsigned flags) {
    const bool *words = text.are_words;
    const bool is_in_word =
        (from && words[from - 1] && words[from]) || (to < text.count && words[to - 1] && words[to]);
    return (words[from] || !pattern.are_words[0]) &&
           (words[to - 1] || !pattern.are_words[pattern.count - 1]) &&
           !(flags & DYNSA_WHOLE_WORD && is_in_word) &&
           (has_break(pattern.codes, pattern.count) || !has_break(text.codes + from, to - from));
}

/* Fills in the column for a text of j characters, where that is within `edits` of the diagonal.
 * Gives its least distance. */
static size_t fill_column(size_t (*table)[257], const int32_t *text, size_t j,
                          struct characters pattern, size_t edits) {
    size_t *column = table[j % 3];
    const size_t *last = table[(j + 2) % 3];
    const size_t *second_last = table[(j + 1) % 3];
    size_t least = SIZE_MAX;
    for (size_t i = minus(j, edits + 2); i <= min_size(pattern.count, j + edits + 2); i++) {
        size_t own = max_size(minus(i, j), minus(j, i));
        if (i && j && own <= edits) {
            own = min_size(last[i - 1] + (pattern.codes[i - 1] != text[j - 1]),
                           min_size(last[i], column[i - 1]) + 1);
            if (i > 1 && j > 1 && pattern.codes[i - 1] == text[j - 2] &&
                pattern.codes[i - 2] == text[j - 1])
                own = min_size(own, second_last[i - 2] + 1);
        }
        column[i] = own;
        least = min_size(least, own);
    }
    return least;
}

struct occurrence {
    size_t from, to, errors;
};

/* In the order of their starts, and then of their ends. */
static size_t list_occurrences(struct characters text, struct characters pattern, unsigned flags,
                               struct occurrence *out) {
    size_t table[3][257];
    const size_t edits = edits_in(flags);
    size_t count = 0;
    for (size_t from = 0; from < text.count; from++)
        for (size_t j = 0; from + j <= text.count &&
                           fill_column(table, text.codes + from, j, pattern, edits) <= edits;
             j++)
            if (j + edits >= pattern.count && table[j % 3][pattern.count] <= edits &&
                passes(text, from, from + j, pattern, flags))
                out[count++] = (struct occurrence){from, from + j, table[j % 3][pattern.count]};
    return count;
}

struct matches naive_near_matches(struct bytes text, struct bytes pattern, unsigned flags) {
    struct matches found = {take(text.length, sizeof(dynsa_match)), 0,
                            naive_approximate_status(pattern, flags) != DYNSA_OK};
    if (found.unknown)
        return found;
    const struct characters hay = characters_of(text, flags);
    const struct characters needle = characters_of(pattern, flags);
    struct occurrence *all = take(7 * hay.count, sizeof *all);
    const size_t count = list_occurrences(hay, needle, flags, all);
    /* For each character, how many errors the best occurrence that has it is below 4. */
    uint8_t *merits = take(hay.count, 1);
    for (const struct occurrence *own = all; own < all + count; own++)
        for (size_t at = own->from; at < own->to; at++)
            merits[at] = (uint8_t)max_size(merits[at], 4 - own->errors);
    struct occurrence kept = {0, 0, 0};
    for (const struct occurrence *own = all; own < all + count; own++) {
        const bool is_longer = found.count && own->from == kept.from;
        size_t at = own->from;
        while ((is_longer || own->from >= kept.to) && at < own->to && merits[at] == 4 - own->errors)
            at++;
        if (at < own->to)
            continue;
        kept = *own;
        found.count += !is_longer;
        found.at[found.count - 1] =
            (dynsa_match){hay.offsets[own->from], hay.offsets[own->to] - hay.offsets[own->from]};
    }
    free(merits);
    free(all);
    free_characters(hay);
    free_characters(needle);
    return found;
}

struct bytes choose_misspelt(struct script *script, struct bytes text) {
    const struct characters all = characters_of(text, 0);
    const size_t first = choose(script, all.count + 1);
    const size_t wanted = one_in(script, 12) ? 230 + choose(script, 30) : 3 + choose(script, 22);
    size_t count = min_size(wanted, all.count - first);
    size_t chosen[264];
    for (size_t i = 0; i < count; i++)
        chosen[i] = first + i;
    for (size_t errors = choose(script, 4); errors-- && count > 1;) {
        const size_t at = choose(script, count - 1);
        const size_t kind = choose(script, 4);
        const size_t own = chosen[at];
        if (kind == 0) {
            chosen[at] = chosen[at + 1];
            chosen[at + 1] = own;
        } else if (kind == 1) {
            memmove(chosen + at, chosen + at + 1, (--count - at) * sizeof *chosen);
        } else {
            if (kind == 2)
                memmove(chosen + at + 1, chosen + at, (count++ - at) * sizeof *chosen);
            chosen[at] = choose(script, all.count);
        }
    }
    struct bytes pattern = {take(4 * count, 1), 0};
    for (size_t i = 0; i < count; i++)
        for (size_t at = all.offsets[chosen[i]]; at < all.offsets[chosen[i] + 1]; at++)
            pattern.data[pattern.length++] = text.data[at];
    free_characters(all);
    return pattern;
}

unsigned choose_approximate_flags(struct script *script) {
    static const unsigned EDITS[] = {1, 2, 3, 1, 2, 0};
    const unsigned edits = EDITS[choose(script, COUNT_OF(EDITS))];
    const unsigned any_case = one_in(script, 2) ? DYNSA_IGNORE_CASE : 0;
    return APPROXIMATE(edits) | any_case | (one_in(script, 5) ? DYNSA_WHOLE_WORD : 0);
}
