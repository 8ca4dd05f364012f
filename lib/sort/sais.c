/* A suffix is of type S if it is smaller than the next one, and L otherwise; an LMS suffix is an S
 * after an L. Sorted LMS suffixes induce the order of all others in two sweeps. The same sweeps,
 * from unsorted LMS suffixes, sort the substrings between them; their ranks, or names, are the
 * text of the next level.
 *
 * Each pass handles items [from, to) of its range; one that runs backwards counts from the end. */
#include "sort/sais.h"

#include "base/tuning.h"

#include <string.h>

/* On an entry of `order`: the suffix before this one is of type S. An entry of 0 is empty, or the
 * first suffix, from which nothing is induced either. */
#define AFTER_S UINT32_C(0x80000000)

enum { STEP_ITEMS = TUNED(1 << 14, 16), AHEAD = 48 };

/* What a pass works on, copied so that the compiler can keep it in registers. */
struct view {
    const void *text;
    uint32_t *order, *counts, *next;
    uint32_t length, lms_count;
    bool wide;
};

SPECIALISED struct view view_of(const struct sais *sais, bool wide) {
    const struct sais_level *level = &sais->levels[sais->depth];
    return (struct view){
        level->text,   sais->order,      sais->buckets, sais->buckets + level->alphabet,
        level->length, level->lms_count, wide};
}

static struct sais_level *level_of(struct sais *sais) {
    return &sais->levels[sais->depth];
}

SPECIALISED const void *address(struct view v, uint32_t index) {
    return (const char *)v.text + (size_t)index * (v.wide ? 4 : 1);
}

SPECIALISED uint32_t symbol(struct view v, uint32_t index) {
    return v.wide ? ((const uint32_t *)v.text)[index] : ((const uint8_t *)v.text)[index];
}

/* Given the type of the suffix at `index` > 0, moves it to the suffix before, and tells whether
 * the one at `index` is LMS. */
SPECIALISED bool step_type(struct view v, uint32_t index, bool *is_s) {
    const bool was_s = *is_s;
    *is_s = symbol(v, index - 1) < symbol(v, index) + was_s;
    return was_s & !*is_s;
}

/* Writes the LMS positions among the items, last first, and returns their number. It does not
 * branch on the text. */
SPECIALISED uint32_t find_lms(struct sais *sais, struct view v, uint32_t from, uint32_t to,
                              uint32_t *out) {
    bool is_s = from && sais->is_s;
    uint32_t found = 0;
    for (uint32_t i = from; i < min_u32(to, v.length - 1); i++) {
        out[found] = v.length - 1 - i;
        found += step_type(v, v.length - 1 - i, &is_s);
    }
    sais->is_s = is_s;
    return found;
}

SPECIALISED void count_symbols(struct view v, uint32_t from, uint32_t to) {
    for (uint32_t i = from; i < to; i++) {
        if (v.wide && i + AHEAD < v.length)
            PREFETCH(&v.counts[symbol(v, i + AHEAD)]);
        v.counts[symbol(v, i)]++;
    }
}

SPECIALISED void find_bucket_edges(struct sais *sais, struct view v, uint32_t from, uint32_t to,
                                   bool ends) {
    uint32_t sum = sais->carry;
    for (uint32_t i = from; i < to; i++) {
        v.next[i] = ends ? sum + v.counts[i] : sum;
        sum += v.counts[i];
    }
    sais->carry = sum;
}

/* Puts L suffix `index` at the head of its bucket. */
SPECIALISED void place_l(struct view v, uint32_t index) {
    const uint32_t own = symbol(v, index);
    v.order[v.next[own]++] = index | (symbol(v, index - (index > 0)) < own ? AFTER_S : 0);
}

/* Fetches the text for a far entry and the bucket for a nearer one, if the sweep will use them. */
SPECIALISED void fetch_ahead(struct view v, uint32_t far, uint32_t near, uint32_t wanted) {
    far ^= wanted;
    near ^= wanted;
    PREFETCH(address(v, (int32_t)far > 0 ? far - 1 : 0));
    if (v.wide)
        PREFETCH(&v.next[symbol(v, (int32_t)near > 0 ? near - 1 : 0)]);
}

/* Unless `keep`, the two sweeps clear what they have used, which leaves the LMS suffixes alone. */
SPECIALISED void induce_l(struct view v, uint32_t from, uint32_t to, bool keep) {
    if (!from)
        place_l(v, v.length - 1);
    for (uint32_t i = from; i < to; i++) {
        if (i + 2 * AHEAD < v.length)
            fetch_ahead(v, v.order[i + 2 * AHEAD], v.order[i + AHEAD], 0);
        const uint32_t entry = v.order[i];
        if ((int32_t)entry <= 0)
            continue;
        if (!keep)
            v.order[i] = 0;
        place_l(v, entry - 1);
    }
}

SPECIALISED void induce_s(struct view v, uint32_t from, uint32_t to, bool keep) {
    for (uint32_t i = v.length - from; i-- > v.length - to;) {
        if (i >= 2 * AHEAD)
            fetch_ahead(v, v.order[i - 2 * AHEAD], v.order[i - AHEAD], AFTER_S);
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

SPECIALISED void use_lms(struct sais *sais, struct view v, uint32_t from, uint32_t to,
                         enum lms_use use) {
    enum { BATCH = 1024 };
    uint32_t found[BATCH];
    uint32_t carry = use != SEED && !from ? v.length : sais->carry;
    for (; from < to; from += BATCH) {
        const uint32_t count = find_lms(sais, v, from, min_u32(to, from + BATCH), found);
        for (uint32_t i = 0; i < count; i++) {
            const uint32_t index = found[i];
            if (use == SEED) { /* into the tail of its bucket */
                if (v.wide && i + AHEAD < count)
                    PREFETCH(&v.next[symbol(v, found[i + AHEAD])]);
                v.order[--v.next[symbol(v, index)]] = index;
            } else if (use == MEASURE) { /* the length of its substring, with both ends */
                v.order[v.lms_count + index / 2] = carry - index + 1;
                carry = index;
            } else { /* into the end of `order`, in text order */
                v.order[--carry] = index;
            }
        }
    }
    sais->carry = carry;
}

/* Moves the sorted LMS suffixes to the front, and clears the rest. */
SPECIALISED void gather_lms(struct sais *sais, struct view v, uint32_t from, uint32_t to) {
    uint32_t count = v.lms_count;
    for (uint32_t i = from; i < to; i++) {
        const uint32_t entry = v.order[i];
        v.order[i] = 0;
        v.order[count] = entry;
        count += entry != 0;
    }
    level_of(sais)->lms_count = count;
}

/* Replaces each substring's length by its name, from 1. The last one reaches past the text, and
 * equals no other. */
SPECIALISED void name_substrings(struct sais *sais, struct view v, uint32_t from, uint32_t to) {
    uint32_t *slots = v.order + v.lms_count;
    uint32_t names = level_of(sais)->names;
    uint32_t last_length = sais->carry;
    for (uint32_t i = from; i < to; i++) {
        if (i + AHEAD < v.lms_count) {
            PREFETCH(&slots[v.order[i + AHEAD] / 2]);
            PREFETCH(address(v, v.order[i + AHEAD]));
        }
        const uint32_t index = v.order[i];
        const uint32_t length = index + slots[index / 2] > v.length ? 0 : slots[index / 2];
        names += !length || length != last_length ||
                 memcmp(address(v, index), address(v, v.order[i - 1]),
                        (size_t)length * (v.wide ? 4 : 1)) != 0;
        slots[index / 2] = names;
        last_length = length;
    }
    level_of(sais)->names = names;
    sais->carry = last_length;
}

/* Packs the names, in text order and from 0, into the end of `order`. */
SPECIALISED void gather_names(struct sais *sais, struct view v, uint32_t from, uint32_t to) {
    uint32_t count = sais->carry;
    for (uint32_t i = from; i < to; i++) {
        const uint32_t name = v.order[v.length - 1 - i];
        v.order[v.length - 1 - count] = name - 1;
        count += name != 0;
    }
    sais->carry = count;
}

/* Where all names differ, they are the ranks, and no further level is needed. */
SPECIALISED void invert_names(struct view v, uint32_t from, uint32_t to) {
    const uint32_t *names = v.order + v.length - v.lms_count;
    for (uint32_t i = from; i < to; i++)
        v.order[names[i]] = i;
}

/* Turns the suffix array of the level below into positions of this one. */
SPECIALISED void map_back(struct view v, uint32_t from, uint32_t to) {
    const uint32_t *positions = v.order + v.length - v.lms_count;
    for (uint32_t i = from; i < to; i++) {
        if (i + AHEAD < v.lms_count)
            PREFETCH(&positions[v.order[i + AHEAD]]);
        v.order[i] = positions[v.order[i]];
    }
}

/* Moves the sorted LMS suffixes to the tails of their buckets. */
SPECIALISED void spread_lms(struct view v, uint32_t from, uint32_t to) {
    for (uint32_t i = v.lms_count - from; i-- > v.lms_count - to;) {
        if (i >= AHEAD)
            PREFETCH(address(v, v.order[i - AHEAD]));
        const uint32_t index = v.order[i];
        v.order[i] = 0;
        v.order[--v.next[symbol(v, index)]] = index;
    }
}

enum pass {
    CLEAR_COUNTS,
    COUNT,
    CLEAR_ALL,
    CLEAR_REST,
    HEADS,
    TAILS,
    SEED_LMS,
    SUBSTRINGS_L,
    SUBSTRINGS_S,
    GATHER_LMS,
    MEASURE_LMS,
    NAME,
    GATHER_NAMES,
    SORT_NAMES,
    LIST_LMS,
    MAP_BACK,
    SPREAD_LMS,
    SUFFIXES_L,
    SUFFIXES_S
};

/* clang-format off */
static const enum pass PROGRAM[] = {
    /* Sort the LMS substrings. */
    CLEAR_COUNTS, COUNT, CLEAR_ALL, TAILS, SEED_LMS, HEADS, SUBSTRINGS_L, TAILS, SUBSTRINGS_S,
    /* Sort the LMS suffixes, by the names of their substrings. */
    GATHER_LMS, MEASURE_LMS, NAME, GATHER_NAMES, SORT_NAMES, LIST_LMS, MAP_BACK,
    /* Sort all suffixes. The levels below have used the buckets. */
    CLEAR_COUNTS, COUNT, CLEAR_REST, TAILS, SPREAD_LMS, HEADS, SUFFIXES_L, TAILS, SUFFIXES_S};
/* clang-format on */

static uint32_t items_of(const struct sais_level *level, enum pass pass) {
    switch (pass) {
    case CLEAR_COUNTS:
    case HEADS:
    case TAILS:
        return level->alphabet;
    case NAME:
    case SORT_NAMES:
    case MAP_BACK:
    case SPREAD_LMS:
        return level->lms_count;
    case CLEAR_REST:
    case GATHER_NAMES:
        return level->length - level->lms_count;
    default:
        return level->length;
    }
}

static void clear(uint32_t *words, uint32_t from, uint32_t to) {
    memset(words + from, 0, (to - from) * sizeof *words);
}

SPECIALISED void run(struct sais *sais, enum pass pass, uint32_t from, uint32_t to, bool wide) {
    const struct view v = view_of(sais, wide);
    /* clang-format off */
    switch (pass) {
    case CLEAR_COUNTS: clear(v.counts, from, to); break;
    case COUNT:        count_symbols(v, from, to); break;
    case CLEAR_ALL:    clear(v.order, from, to); break;
    case CLEAR_REST:   clear(v.order + v.lms_count, from, to); break;
    case HEADS:        find_bucket_edges(sais, v, from, to, false); break;
    case TAILS:        find_bucket_edges(sais, v, from, to, true); break;
    case SEED_LMS:     use_lms(sais, v, from, to, SEED); break;
    case SUBSTRINGS_L: induce_l(v, from, to, false); break;
    case SUBSTRINGS_S: induce_s(v, from, to, false); break;
    case GATHER_LMS:   gather_lms(sais, v, from, to); break;
    case MEASURE_LMS:  use_lms(sais, v, from, to, MEASURE); break;
    case NAME:         name_substrings(sais, v, from, to); break;
    case GATHER_NAMES: gather_names(sais, v, from, to); break;
    case SORT_NAMES:   invert_names(v, from, to); break;
    case LIST_LMS:     use_lms(sais, v, from, to, LIST); break;
    case MAP_BACK:     map_back(v, from, to); break;
    case SPREAD_LMS:   spread_lms(v, from, to); break;
    case SUFFIXES_L:   induce_l(v, from, to, true); break;
    case SUFFIXES_S:   induce_s(v, from, to, true); break;
    }
    /* clang-format on */
}

void sais_begin(struct sais *sais, const void *text, bool wide, uint32_t length, uint32_t alphabet,
                uint32_t *order, uint32_t *scratch) {
    *sais = (struct sais){0};
    sais->order = order;
    sais->buckets = scratch;
    sais->levels[0] =
        (struct sais_level){.text = text, .wide = wide, .length = length, .alphabet = alphabet};
}

static void enter_next_level(struct sais *sais) {
    struct sais_level *level = level_of(sais);
    level->pass++;
    sais->levels[++sais->depth] =
        (struct sais_level){.text = sais->order + level->length - level->lms_count,
                            .wide = true,
                            .length = level->lms_count,
                            .alphabet = level->names};
}

bool sais_step(struct sais *sais) {
    struct sais_level *level = level_of(sais);
    const enum pass pass = PROGRAM[level->pass];
    if (pass == SORT_NAMES && level->names < level->lms_count) {
        enter_next_level(sais);
        return false;
    }
    const uint32_t items = items_of(level, pass);
    const uint32_t to = min_u32(items, sais->done + STEP_ITEMS);
    if (level->wide)
        run(sais, pass, sais->done, to, true);
    else
        run(sais, pass, sais->done, to, false);
    sais->work += to - sais->done;
    sais->done = to;
    if (to < items)
        return false;
    sais->done = sais->carry = 0;
    if (++level->pass < COUNT_OF(PROGRAM))
        return false;
    if (!sais->depth)
        return true;
    sais->depth--;
    return false;
}
