#include "sbtree/sort/merger.h"

#include "base/steps.h"
#include "sbtree/sort/gram_key.h"
#include "sbtree/sort/number_set.h"

enum {
    WINDOW_GRAMS = TUNED(128, 5),
    STEP_GRAMS = GRAM_LISTS * WINDOW_GRAMS,
    MERGER_AHEAD = 24,
    FEW_EQUALS = TUNED(48, 3), /* up to this many are sorted by comparing */
    RANKED_AT_ONCE = 4
};

struct merger {
    struct gram_key keys[STEP_GRAMS]; /* the windows, one after another */
    uint32_t key_numbers[STEP_GRAMS];
    /* Offsets of keys, in bytes. Each round moves them to the other side. */
    uint32_t orders[2][STEP_GRAMS];
    uint32_t upcoming[STEP_GRAMS]; /* the grams that enter the windows in the next step */
    uint32_t numbers[STEP_GRAMS];
    uint8_t lcps[STEP_GRAMS + 1], symbols[STEP_GRAMS];

    const struct grams *grams;
    struct gram_list rest[GRAM_LISTS]; /* of the part */
    enum { MERGING_WINDOWS, COLLECTING_REPEATS, GIVING_REPEATS } state;
    struct gram_key given;    /* the last gram that a step gave */
    struct gram_key repeated; /* the gram whose numbers are in the set */
    struct number_set set;
    uint64_t set_words[];
};

static size_t merger_bytes(const struct grams *grams) {
    return sizeof(struct merger) + number_set_words(grams->count) * sizeof(uint64_t);
}

struct merger *merger_new(struct memory *memory, const struct grams *grams) {
    ASSERT(induction_suits(grams));
    struct merger *merger = memory_alloc(memory, 1, merger_bytes(grams));
    if (!merger)
        return NULL;
    merger->grams = grams;
    merger->state = MERGING_WINDOWS;
    merger->given = (struct gram_key){{0}};
    merger->set = number_set_in(merger->set_words, grams->count);
    return merger;
}

void merger_free(struct merger *merger, struct memory *memory) {
    if (merger)
        memory_free(memory, merger, 1, merger_bytes(merger->grams));
}

/* How many grams of a list come before a part. The longest list is divided evenly. */
static uint32_t grams_before_part(const struct grams *grams, struct gram_list list,
                                  struct gram_list longest, uint32_t part, uint32_t parts) {
    if (part == parts || !list.count)
        return list.count;
    const uint8_t *least =
        gram_bytes(grams, longest.numbers[(uint64_t)longest.count * part / parts]);
    uint32_t low = 0;
    for (uint32_t high = part ? list.count : 0; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        if (memcmp(gram_bytes(grams, list.numbers[middle]), least, KEY_BYTES) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

uint32_t merger_begin(struct merger *merger, const struct gram_list lists[GRAM_LISTS],
                      uint32_t part, uint32_t parts) {
    ASSERT(part < parts && number_set_is_empty(&merger->set));
    struct gram_list longest = lists[0];
    for (unsigned list = 1; list < GRAM_LISTS; list++)
        longest = lists[list].count > longest.count ? lists[list] : longest;
    uint32_t before = 0;
    for (unsigned list = 0; list < GRAM_LISTS; list++) {
        const uint32_t from = grams_before_part(merger->grams, lists[list], longest, part, parts);
        const uint32_t to = grams_before_part(merger->grams, lists[list], longest, part + 1, parts);
        merger->rest[list] = (struct gram_list){lists[list].numbers + from, to - from};
        before += from;
    }
    return before;
}

bool merger_is_done(const struct merger *merger) {
    uint32_t left = 0;
    for (unsigned list = 0; list < GRAM_LISTS; list++)
        left += merger->rest[list].count;
    return !left && merger->state == MERGING_WINDOWS;
}

static uint32_t window_size(const struct merger *merger, unsigned list) {
    return min_u32(merger->rest[list].count, WINDOW_GRAMS);
}

SPECIALISED void prefetch_gram(const uint8_t *bytes) {
    PREFETCH(bytes);
    PREFETCH(bytes + KEY_BYTES - 1);
}

static void load_windows(struct merger *merger) {
    const uint8_t *bytes = gram_bytes(merger->grams, 0);
    for (unsigned list = 0; list < GRAM_LISTS; list++) {
        const struct gram_list rest = merger->rest[list];
        const size_t first = (size_t)list * WINDOW_GRAMS;
        const size_t size = window_size(merger, list);
        memcpy(merger->key_numbers + first, rest.numbers, size * sizeof *rest.numbers);
        for (size_t i = 0; i < size; i++) {
            prefetch_gram(bytes + rest.numbers[min_size(i + MERGER_AHEAD, rest.count - 1)]);
            gram_key_load(&merger->keys[first + i], bytes + rest.numbers[i]);
        }
    }
}

/* The least last key of the windows whose lists go on. Null if none does. */
static const struct gram_key *least_window_end(const struct merger *merger) {
    const struct gram_key *least = NULL;
    for (unsigned list = 0; list < GRAM_LISTS; list++) {
        const struct gram_key *last = &merger->keys[(list + 1) * WINDOW_GRAMS - 1];
        if (merger->rest[list].count > WINDOW_GRAMS && (!least || gram_key_is_less(last, least)))
            least = last;
    }
    return least;
}

/* Removes from a list the grams of its window that are below a bound, or with `equal_too` not above
 * it. With no bound, it removes the whole window. Returns how many that were. */
static uint32_t take_from_window(struct merger *merger, unsigned list, const struct gram_key *bound,
                                 bool equal_too) {
    const struct gram_key *keys = &merger->keys[(size_t)list * WINDOW_GRAMS];
    uint32_t high = window_size(merger, list);
    for (uint32_t low = 0; bound && low < high;) {
        const uint32_t middle = (low + high) / 2;
        if (equal_too ? !gram_key_is_less(bound, &keys[middle])
                      : gram_key_is_less(&keys[middle], bound))
            low = middle + 1;
        else
            high = middle;
    }
    merger->rest[list].numbers += high;
    merger->rest[list].count -= high;
    return high;
}

static inline const struct gram_key *key_at(const struct merger *merger, uint32_t offset) {
    return (const void *)((const char *)merger->keys + offset);
}

/* Moves the lesser front of two runs to the front of the output, without a branch. */
static inline void merge_front(const struct merger *merger, const uint32_t **a, const uint32_t **b,
                               uint32_t **out) {
    const uint32_t of_a = **a;
    const uint32_t of_b = **b;
    const size_t from_b = gram_key_is_less(key_at(merger, of_b), key_at(merger, of_a));
    *(*out)++ = of_a ^ ((of_a ^ of_b) & -(uint32_t)from_b);
    *a += 1 - from_b;
    *b += from_b;
}

/* Moves the greater back of two runs to the back of the output. These pointers are past the ends.
 */
static inline void merge_back(const struct merger *merger, const uint32_t **a, const uint32_t **b,
                              uint32_t **out) {
    const uint32_t of_a = (*a)[-1];
    const uint32_t of_b = (*b)[-1];
    const size_t from_a = gram_key_is_less(key_at(merger, of_b), key_at(merger, of_a));
    *--*out = of_b ^ ((of_a ^ of_b) & -(uint32_t)from_a);
    *a -= from_a;
    *b -= 1 - from_a;
}

/* Merges [a, b) with [b, b_end). It works from both ends at once, so that two comparisons overlap.
 * Neither end can pass a run's other end in as many turns as the shorter run is long.
 *
 * Unless `upcoming` is null, it prefetches every other gram of those, one for each turn. */
static void merge_runs(const struct merger *merger, const uint32_t *a, const uint32_t *b,
                       const uint32_t *b_end, uint32_t *out, const uint32_t *upcoming) {
    const uint8_t *bytes = gram_bytes(merger->grams, 0);
    const uint32_t *a_end = b;
    uint32_t *out_end = out + (b_end - a);
    while (a < a_end && b < b_end) {
        for (size_t turns = min_size((size_t)(a_end - a), (size_t)(b_end - b)); turns; turns--) {
            if (upcoming) {
                prefetch_gram(bytes + *upcoming);
                upcoming += 2;
            }
            merge_front(merger, &a, &b, &out);
            merge_back(merger, &a_end, &b_end, &out_end);
        }
    }
    memcpy(out, a < a_end ? a : b, (size_t)(out_end - out) * sizeof *out);
}

/* Each number's place is how many are below it. Counting them has no branch to mispredict. */
static void sort_few_numbers(uint32_t *numbers, uint32_t count) {
    ASSERT(count <= FEW_EQUALS);
    int32_t copies[FEW_EQUALS + RANKED_AT_ONCE];
    memset(copies + count, 0, RANKED_AT_ONCE * sizeof *copies);
    for (uint32_t i = 0; i < count; i++)
        copies[i] = (int32_t)numbers[i];
    for (size_t first = 0; first < count; first += RANKED_AT_ONCE) {
        int32_t below[RANKED_AT_ONCE] = {0};
        for (size_t other = 0; other < count; other++)
            for (size_t i = 0; i < RANKED_AT_ONCE; i++)
                below[i] += copies[other] < copies[first + i];
        for (size_t i = 0; i < RANKED_AT_ONCE && first + i < count; i++)
            numbers[below[i]] = (uint32_t)copies[first + i];
    }
}

static void sort_numbers(const struct number_set *set, uint32_t *numbers, uint32_t count) {
    if (count == 2) {
        const uint32_t least = min_u32(numbers[0], numbers[1]);
        numbers[1] ^= numbers[0] ^ least;
        numbers[0] = least;
    } else if (count <= FEW_EQUALS) {
        sort_few_numbers(numbers, count);
    } else {
        for (uint32_t i = 0; i < count; i++)
            number_set_add(set, numbers[i]);
        for (uint32_t i = 0; i < count; i++)
            numbers[i] = number_set_take_least(set);
    }
}

/* First lists the first and the last gram of each run of equals, which takes no branch. */
static void sort_equals(struct merger *merger, uint32_t count) {
    uint32_t *edges = merger->orders[0];
    size_t edge_count = 0;
    bool inside = false;
    merger->lcps[count] = 0;
    for (uint32_t i = 0; i < count; i++) {
        const bool goes_on = merger->lcps[i + 1] == KEY_BYTES;
        edges[edge_count] = i;
        edge_count += goes_on != inside;
        inside = goes_on;
    }
    for (size_t edge = 0; edge < edge_count; edge += 2)
        sort_numbers(&merger->set, merger->numbers + edges[edge],
                     edges[edge + 1] - edges[edge] + 1);
}

static void write_merged(struct merger *merger, const uint32_t *order, uint32_t count) {
    const struct gram_key *before = &merger->given;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t offset = order[i];
        merger->numbers[i] = merger->key_numbers[offset / sizeof(struct gram_key)];
        gram_key_branch(before, key_at(merger, offset), &merger->lcps[i], &merger->symbols[i]);
        before = key_at(merger, offset);
    }
    merger->given = *before;
    sort_equals(merger, count);
}

/* Lists the last `count` grams of a list's next window. Gram 0 stands in for those that it lacks.
 */
static void list_upcoming(struct gram_list rest, uint32_t count, uint32_t *out) {
    if (rest.count >= WINDOW_GRAMS)
        memcpy(out, rest.numbers + WINDOW_GRAMS - count, count * sizeof *out);
    else
        memset(out, 0, count * sizeof *out);
}

static uint32_t merge_windows(struct merger *merger) {
    const struct gram_key *bound = least_window_end(merger);
    uint32_t starts[GRAM_LISTS + 1] = {0};
    for (unsigned list = 0; list < GRAM_LISTS; list++) {
        const uint32_t taken = take_from_window(merger, list, bound, false);
        for (uint32_t i = 0; i < taken; i++)
            merger->orders[0][starts[list] + i] =
                (list * WINDOW_GRAMS + i) * (uint32_t)sizeof(struct gram_key);
        list_upcoming(merger->rest[list], taken, merger->upcoming + starts[list]);
        starts[list + 1] = starts[list] + taken;
    }
    const uint32_t count = starts[GRAM_LISTS];
    if (!count) {
        merger->repeated = *bound;
        merger->state = COLLECTING_REPEATS;
        return 0;
    }
    unsigned side = 0;
    for (unsigned width = 1; width < GRAM_LISTS; width *= 2, side = !side) {
        const uint32_t *from = merger->orders[side];
        for (unsigned list = 0; list < GRAM_LISTS; list += 2 * width)
            merge_runs(merger, from + starts[list], from + starts[list + width],
                       from + starts[list + 2 * width], merger->orders[!side] + starts[list],
                       width >= GRAM_LISTS / 4 ? merger->upcoming + starts[list] + side : NULL);
    }
    write_merged(merger, merger->orders[side], count);
    return count;
}

static void collect_repeats(struct merger *merger) {
    merger->state = GIVING_REPEATS;
    for (unsigned list = 0; list < GRAM_LISTS; list++) {
        const uint32_t taken = take_from_window(merger, list, &merger->repeated, true);
        for (uint32_t i = 0; i < taken; i++)
            number_set_add(&merger->set, merger->key_numbers[list * WINDOW_GRAMS + i]);
        if (taken == WINDOW_GRAMS)
            merger->state = COLLECTING_REPEATS;
    }
}

static uint32_t give_repeats(struct merger *merger) {
    uint32_t count = 0;
    while (count < STEP_GRAMS && !number_set_is_empty(&merger->set))
        merger->numbers[count++] = number_set_take_least(&merger->set);
    memset(merger->lcps, KEY_BYTES, count);
    memset(merger->symbols, 0, count);
    gram_key_branch(&merger->given, &merger->repeated, merger->lcps, merger->symbols);
    merger->given = merger->repeated;
    if (number_set_is_empty(&merger->set))
        merger->state = MERGING_WINDOWS;
    return count;
}

struct sorted_grams merger_step(struct merger *merger) {
    ASSERT(!merger_is_done(merger));
    uint32_t count = 0;
    if (merger->state == GIVING_REPEATS) {
        count = give_repeats(merger);
    } else {
        load_windows(merger);
        if (merger->state == MERGING_WINDOWS)
            count = merge_windows(merger);
        if (merger->state == COLLECTING_REPEATS)
            collect_repeats(merger);
    }
    COUNT_STEPS(merged, count);
    return (struct sorted_grams){merger->numbers, merger->lcps, merger->symbols, count};
}
