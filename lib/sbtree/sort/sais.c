/* A suffix is of type S if it is smaller than the next one, and L otherwise; an LMS suffix is an S
 * after an L. Sorted LMS suffixes induce the order of all others in two sweeps. The same sweeps,
 * from unsorted LMS suffixes, sort the substrings between them; their ranks, or names, are the
 * text of the next level. */
#include "sbtree/sort/sais.h"

#include <string.h>

/* On an entry of `order`: the suffix before this one is of type S. An entry of 0 is empty, or the
 * first suffix, from which nothing is induced either. */
#define AFTER_S UINT32_C(0x80000000)

enum { SAIS_AHEAD = 48 };

/* What a pass works on, copied so that the compiler can keep it in registers. */
struct view {
    const void *text;
    uint32_t *order, *counts, *next;
    uint32_t length, alphabet, lms_count;
    bool wide;
};

SPECIALISED const void *address(struct view v, uint32_t index) {
    return (const char *)v.text + (size_t)index * (v.wide ? 4 : 1);
}

SPECIALISED uint32_t symbol(struct view v, uint32_t index) {
    return v.wide ? ((const uint32_t *)v.text)[index] : ((const uint8_t *)v.text)[index];
}

/* `*is_s` comes in as the type of the suffix at `index` > 0, and goes out as that of the suffix
 * before. Returns whether the one at `index` is LMS. */
SPECIALISED bool step_type(struct view v, uint32_t index, bool *is_s) {
    const bool was_s = *is_s;
    *is_s = symbol(v, index - 1) < symbol(v, index) + was_s;
    return was_s & !*is_s;
}

/* Writes the LMS positions among those from `from` to `to` before the end, last first, and returns
 * their number. It does not branch on the text. */
SPECIALISED uint32_t find_lms(struct view v, uint32_t from, uint32_t to, bool *is_s,
                              uint32_t *out) {
    uint32_t found = 0;
    for (uint32_t i = from; i < min_u32(to, v.length - 1); i++) {
        out[found] = v.length - 1 - i;
        found += step_type(v, v.length - 1 - i, is_s);
    }
    return found;
}

SPECIALISED void count_symbols(struct view v) {
    memset(v.counts, 0, v.alphabet * sizeof *v.counts);
    for (uint32_t i = 0; i < v.length; i++) {
        if (v.wide && i + SAIS_AHEAD < v.length)
            PREFETCH(&v.counts[symbol(v, i + SAIS_AHEAD)]);
        v.counts[symbol(v, i)]++;
    }
}

enum edge { HEADS, TAILS };

SPECIALISED void find_edges(struct view v, enum edge edge) {
    for (uint32_t i = 0, sum = 0; i < v.alphabet; sum += v.counts[i++])
        v.next[i] = edge == TAILS ? sum + v.counts[i] : sum;
}

/* Puts L suffix `index` at the head of its bucket. */
SPECIALISED void place_l(struct view v, uint32_t index) {
    const uint32_t own = symbol(v, index);
    v.order[v.next[own]++] = index | (symbol(v, index - (index > 0)) < own ? AFTER_S : 0);
}

/* Prefetches the text for a far entry and the bucket for a nearer one, if the sweep will use
 * them. */
SPECIALISED void fetch_ahead(struct view v, uint32_t far, uint32_t near, uint32_t wanted) {
    far ^= wanted;
    near ^= wanted;
    PREFETCH(address(v, (int32_t)far > 0 ? far - 1 : 0));
    if (v.wide)
        PREFETCH(&v.next[symbol(v, (int32_t)near > 0 ? near - 1 : 0)]);
}

/* Unless `keep`, this sweep and the next clear the entries that they have used, so that only the
 * LMS suffixes remain. */
SPECIALISED void induce_l(struct view v, bool keep) {
    find_edges(v, HEADS);
    place_l(v, v.length - 1);
    for (uint32_t i = 0; i < v.length; i++) {
        if (i + 2 * SAIS_AHEAD < v.length)
            fetch_ahead(v, v.order[i + 2 * SAIS_AHEAD], v.order[i + SAIS_AHEAD], 0);
        const uint32_t entry = v.order[i];
        if ((int32_t)entry <= 0)
            continue;
        if (!keep)
            v.order[i] = 0;
        place_l(v, entry - 1);
    }
}

SPECIALISED void induce_s(struct view v, bool keep) {
    find_edges(v, TAILS);
    for (uint32_t i = v.length; i-- > 0;) {
        if (i >= 2 * SAIS_AHEAD)
            fetch_ahead(v, v.order[i - 2 * SAIS_AHEAD], v.order[i - SAIS_AHEAD], AFTER_S);
        const uint32_t entry = v.order[i];
        if (!(entry & AFTER_S))
            continue;
        v.order[i] = keep ? entry & ~AFTER_S : 0;
        const uint32_t index = (entry & ~AFTER_S) - 1;
        const uint32_t own = symbol(v, index);
        const bool after_s = (index > 0) & (symbol(v, index - (index > 0)) <= own);
        v.order[--v.next[own]] = index | (after_s ? AFTER_S : 0);
    }
}

/* The three uses of the list of LMS positions. */
enum lms_use { SEED, MEASURE, LIST };

SPECIALISED void use_lms(struct view v, enum lms_use use) {
    enum { BATCH = 1024 };
    uint32_t found[BATCH];
    uint32_t carry = v.length;
    bool is_s = false;
    for (uint32_t from = 0; from < v.length; from += BATCH) {
        const uint32_t count = find_lms(v, from, from + BATCH, &is_s, found);
        for (uint32_t i = 0; i < count; i++) {
            const uint32_t index = found[i];
            if (use == SEED) { /* into the tail of its bucket */
                if (v.wide && i + SAIS_AHEAD < count)
                    PREFETCH(&v.next[symbol(v, found[i + SAIS_AHEAD])]);
                v.order[--v.next[symbol(v, index)]] = index;
            } else if (use == MEASURE) { /* the length of its substring, with both ends */
                v.order[v.lms_count + index / 2] = carry - index + 1;
                carry = index;
            } else { /* into the end of `order`, in text order */
                v.order[--carry] = index;
            }
        }
    }
}

/* Moves the sorted LMS suffixes to the front, clears the rest, and returns their number. */
SPECIALISED uint32_t gather_lms(struct view v) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < v.length; i++) {
        const uint32_t entry = v.order[i];
        v.order[i] = 0;
        v.order[count] = entry;
        count += entry != 0;
    }
    return count;
}

/* Replaces each substring's length by its name, from 1, and returns the last name. The last
 * substring reaches past the text, and equals no other. */
SPECIALISED uint32_t name_substrings(struct view v) {
    uint32_t *slots = v.order + v.lms_count;
    uint32_t names = 0;
    for (uint32_t i = 0, last_length = 0; i < v.lms_count; i++) {
        if (i + SAIS_AHEAD < v.lms_count) {
            PREFETCH(&slots[v.order[i + SAIS_AHEAD] / 2]);
            PREFETCH(address(v, v.order[i + SAIS_AHEAD]));
        }
        const uint32_t index = v.order[i];
        const uint32_t length = index + slots[index / 2] > v.length ? 0 : slots[index / 2];
        names += !length || length != last_length ||
                 memcmp(address(v, index), address(v, v.order[i - 1]),
                        (size_t)length * (v.wide ? 4 : 1)) != 0;
        slots[index / 2] = names;
        last_length = length;
    }
    return names;
}

/* Packs the names, in text order and from 0, into the end of `order`. */
SPECIALISED void gather_names(struct view v) {
    for (uint32_t i = 0, count = 0; i < v.length - v.lms_count; i++) {
        const uint32_t name = v.order[v.length - 1 - i];
        v.order[v.length - 1 - count] = name - 1;
        count += name != 0;
    }
}

/* Sorts the LMS suffixes, whose substrings are sorted, into the start of `order`. */
SPECIALISED void sort_lms(struct view v) {
    use_lms(v, MEASURE);
    const uint32_t names = name_substrings(v);
    const uint32_t *rest = v.order + v.length - v.lms_count; /* the names, and then the positions */
    gather_names(v);
    if (names < v.lms_count)
        sais_sort(rest, true, v.lms_count, names, v.order, v.counts);
    else
        for (uint32_t i = 0; i < v.lms_count; i++)
            v.order[rest[i]] = i;
    use_lms(v, LIST);
    for (uint32_t i = 0; i < v.lms_count; i++) {
        if (i + SAIS_AHEAD < v.lms_count)
            PREFETCH(&rest[v.order[i + SAIS_AHEAD]]);
        v.order[i] = rest[v.order[i]];
    }
}

/* Moves the sorted LMS suffixes to the tails of their buckets. */
SPECIALISED void spread_lms(struct view v) {
    memset(v.order + v.lms_count, 0, (v.length - v.lms_count) * sizeof *v.order);
    find_edges(v, TAILS);
    for (uint32_t i = v.lms_count; i-- > 0;) {
        if (i >= SAIS_AHEAD)
            PREFETCH(address(v, v.order[i - SAIS_AHEAD]));
        const uint32_t index = v.order[i];
        v.order[i] = 0;
        v.order[--v.next[symbol(v, index)]] = index;
    }
}

SPECIALISED void sais_sort_level(struct view v, bool wide) {
    v.wide = wide;
    count_symbols(v);
    memset(v.order, 0, v.length * sizeof *v.order);
    find_edges(v, TAILS);
    use_lms(v, SEED);
    induce_l(v, false);
    induce_s(v, false);
    v.lms_count = gather_lms(v);
    sort_lms(v);
    count_symbols(v); /* the recursion has overwritten the counts */
    spread_lms(v);
    induce_l(v, true);
    induce_s(v, true);
}

void sais_sort(const void *text, bool wide, uint32_t length, uint32_t alphabet, uint32_t *order,
               uint32_t *scratch) {
    ASSERT(length > 0 && length <= INT32_MAX);
    struct view v = {.text = text, .length = length, .alphabet = alphabet};
    v.order = order;
    v.counts = scratch;
    v.next = scratch + alphabet;
    if (wide)
        sais_sort_level(v, true);
    else
        sais_sort_level(v, false);
}
