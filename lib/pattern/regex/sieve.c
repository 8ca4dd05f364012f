/* The scanner tests bytes at fixed distances, but the characters of a class can differ in length.
 * So a needle's mesh has only the shortest characters of each class. The first bytes of all longer
 * ones make one more mesh, which is seldom met in a text of the shorter ones. */
#include "pattern/query/spellings.h"
#include "pattern/regex/analysis.h"

#include <string.h>

struct weaving {
    struct byte_set longer;
    struct byte_set sets[4 * NEEDLE_LENGTH];
    uint32_t length;
};

/* False if what follows has no fixed distance. */
static bool weave_class(struct weaving *weaving, const struct class *class) {
    struct byte_set *sets = weaving->sets + weaving->length;
    memset(sets, 0, 4 * sizeof *sets);
    if (class->code == NO_CODE) {
        struct byte_set leads = class->first;
        memcpy(sets->row, leads.row, sizeof leads.row / 2);
        memset(&leads, 0, sizeof leads / 2);
        const bool has_ascii = byte_set_weight(sets) > 0;
        byte_set_join(has_ascii ? &weaving->longer : sets, &leads);
        weaving->length++;
        return has_ascii;
    }
    struct spelling cases[MOST_SPELLINGS];
    const size_t count = class->caseless ? spellings_of_cases((uint32_t) class->code, cases) : 1;
    if (!class->caseless)
        cases->length = utf8_write((uint32_t) class->code, cases->bytes);
    for (const struct spelling *one = cases; one < cases + count;
         one++) /* the shortest come first */
        for (uint32_t i = 0; i < (one->length == cases->length ? one->length : 1); i++)
            byte_set_add(one->length == cases->length ? &sets[i] : &weaving->longer, one->bytes[i]);
    weaving->length += cases->length;
    return true;
}

/* A needle that is rare already ends before a wide class, whose mesh would cost more than it saves.
 */
static void weave_needle(struct weaving *weaving, const struct regex *regex,
                         const struct needle *needle) {
    double odds = 1;
    weaving->length = 0;
    for (size_t at = 0; at < needle->length; at++) {
        const struct class *class = &regex->classes[needle->classes[at]];
        if ((odds < 1e-4 && class->code == NO_CODE && class_is_wide(class)) ||
            !weave_class(weaving, class))
            return;
        odds *= class_odds(class);
    }
}

/* Where the rarest row of a mesh's length starts. */
static uint32_t rarest_row(const struct weaving *weaving) {
    uint32_t best = 0;
    int32_t least = 0;
    for (uint32_t at = 1, sum = 0; at + ROW_SETS <= weaving->length; at++) {
        sum += highest_bit(byte_set_weight(&weaving->sets[at + ROW_SETS - 1]) | 1) -
               highest_bit(byte_set_weight(&weaving->sets[at - 1]) | 1);
        if ((int32_t)sum < least) {
            least = (int32_t)sum;
            best = at;
        }
    }
    return best;
}

/* Past the most meshes, needles share them. */
static void add_mesh(struct sieve *sieve, uint32_t index, const struct byte_set *sets,
                     uint32_t length) {
    struct row_of_sets *mesh = &sieve->meshes[index];
    if (index == sieve->count) {
        sieve->count++;
        *mesh = (struct row_of_sets){.length = length};
    }
    mesh->length = min_u32(mesh->length, length);
    for (uint32_t i = 0; i < mesh->length; i++)
        byte_set_join(&mesh->sets[i], &sets[i]);
}

void sieve_make(struct regex *regex) {
    struct sieve *sieve = &regex->sieve;
    const struct needles *needles = &regex->clues->needles;
    struct weaving weaving = {.length = 0};
    sieve->count = sieve->slack = 0;
    for (uint32_t i = 0; regex->clue_count && i < needles->count; i++) {
        const struct needle *needle = &needles->at[i];
        weave_needle(&weaving, regex, needle);
        const uint32_t from = rarest_row(&weaving);
        add_mesh(sieve, i % (MOST_ROWS - 1), weaving.sets + from,
                 min_u32(weaving.length, ROW_SETS));
        sieve->slack = (uint32_t)max_size(sieve->slack,
                                          byte_set_weight(&weaving.longer) ? weaving.length : from);
    }
    if (byte_set_weight(&weaving.longer))
        add_mesh(sieve, sieve->count, &weaving.longer, 1);
    if (sieve->count)
        filter_of_rows(&sieve->filter, sieve->meshes, sieve->count);
}
