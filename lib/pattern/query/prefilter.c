/* Making the prefilter of some required literals.
 *
 * The scanner tests bytes at fixed distances, but the characters of a class can differ in length.
 * So a literal's alternative has only the shortest characters of each class. The first two bytes of
 * all longer characters make one more alternative, which is seldom met in a text of the shorter
 * ones. */
#include "pattern/query/spellings.h"

#include <string.h>

struct literal_bytes {
    struct byte_set longer[2];
    bool has_longer_class; /* whose second bytes are not known */
    struct byte_set sets[4 * LITERAL_LENGTH];
    uint32_t length;
};

/* Appends the byte sets of a class. False if its characters have no common length, so that nothing
 * can be appended after it. */
static bool add_class_bytes(struct literal_bytes *bytes, const struct class *class) {
    struct byte_set *sets = bytes->sets + bytes->length;
    memset(sets, 0, 4 * sizeof *sets);
    if (class->code == NO_CODE) {
        struct byte_set leads = class->first;
        memcpy(sets->row, leads.row, sizeof leads.row / 2);
        memset(&leads, 0, sizeof leads / 2);
        const bool has_ascii = byte_set_weight(sets) > 0;
        byte_set_join(has_ascii ? bytes->longer : sets, &leads);
        bytes->has_longer_class |= has_ascii && byte_set_weight(&leads) > 0;
        bytes->length++;
        return has_ascii;
    }
    struct spelling cases[MOST_SPELLINGS];
    const size_t count = class->caseless ? spellings_of_cases((uint32_t) class->code, cases) : 1;
    if (!class->caseless)
        cases->length = utf8_write((uint32_t) class->code, cases->bytes);
    for (const struct spelling *one = cases; one < cases + count; one++) {
        const bool is_shortest = one->length == cases->length; /* those come first */
        for (uint32_t i = 0; i < (is_shortest ? one->length : 2); i++)
            byte_set_add(is_shortest ? &sets[i] : &bytes->longer[i], one->bytes[i]);
    }
    bytes->length += cases->length;
    return true;
}

/* Sets the byte sets of a literal. Once it is rare enough, it stops before a class with wide
 * characters, whose first bytes would add more hits than the class rules out. */
static void add_literal_bytes(struct literal_bytes *bytes, const struct regex *regex,
                              const struct literal *literal) {
    double probability = 1;
    bytes->length = 0;
    for (size_t at = 0; at < literal->length; at++) {
        const struct class *class = &regex->classes[literal->classes[at]];
        if ((probability < 1e-4 && class->code == NO_CODE && class_is_wide(class)) ||
            !add_class_bytes(bytes, class))
            return;
        probability *= class_probability(class);
    }
}

/* Where the rarest CLASSES_LENGTH consecutive sets start. */
static uint32_t rarest_window(const struct literal_bytes *bytes) {
    uint32_t best = 0;
    int32_t least = 0;
    for (uint32_t at = 1, sum = 0; at + CLASSES_LENGTH <= bytes->length; at++) {
        sum += highest_bit(byte_set_weight(&bytes->sets[at + CLASSES_LENGTH - 1]) | 1) -
               highest_bit(byte_set_weight(&bytes->sets[at - 1]) | 1);
        if ((int32_t)sum < least) {
            least = (int32_t)sum;
            best = at;
        }
    }
    return best;
}

/* Adds an alternative, or widens the one at that index: with too many literals, several share
 * one. */
static void add_alternative(struct prefilter *prefilter, uint32_t index,
                            const struct byte_set *sets, uint32_t length) {
    ASSERT(index <= prefilter->count && index < MOST_ALTERNATIVES && length <= CLASSES_LENGTH);
    struct byte_classes *classes = &prefilter->alternatives[index];
    if (index == prefilter->count) {
        prefilter->count++;
        *classes = (struct byte_classes){.length = length};
    }
    classes->length = min_u32(classes->length, length);
    for (uint32_t i = 0; i < classes->length; i++)
        byte_set_join(&classes->sets[i], &sets[i]);
}

void prefilter_make(struct regex *regex) {
    struct prefilter *prefilter = &regex->prefilter;
    const struct literal_list *literals = &regex->required->literals;
    struct literal_bytes bytes = {.length = 0};
    prefilter->count = prefilter->slack = 0;
    for (uint32_t i = 0; regex->required_count && i < literals->count; i++) {
        const struct literal *literal = &literals->at[i];
        add_literal_bytes(&bytes, regex, literal);
        const uint32_t from = rarest_window(&bytes);
        add_alternative(prefilter, i % (MOST_ALTERNATIVES - 1), bytes.sets + from,
                        min_u32(bytes.length, CLASSES_LENGTH));
        prefilter->slack = (uint32_t)max_size(prefilter->slack,
                                              byte_set_weight(bytes.longer) ? bytes.length : from);
    }
    if (byte_set_weight(bytes.longer))
        add_alternative(prefilter, prefilter->count, bytes.longer, bytes.has_longer_class ? 1 : 2);
    if (prefilter->count)
        filter_of_alternatives(&prefilter->filter, prefilter->alternatives, prefilter->count);
}
