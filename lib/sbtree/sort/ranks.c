#include "sbtree/sort/ranks.h"

/* One round of a radix sort of offsets by their symbols. */
static void sort_by_byte(dynsa_alphabet alphabet, struct symbols string, unsigned shift,
                         const uint32_t *from, uint32_t *to) {
    uint32_t next[257] = {0};
    for (uint32_t i = 0; i < string.length; i++)
        next[(symbol_at(alphabet, string, i) >> shift & 0xFF) + 1]++;
    for (size_t byte = 1; byte < 256; byte++)
        next[byte] += next[byte - 1];
    for (uint32_t i = 0; i < string.length; i++)
        to[next[symbol_at(alphabet, string, from[i]) >> shift & 0xFF]++] = from[i];
}

uint32_t ranks_of_symbols(dynsa_alphabet alphabet, struct symbols string, uint32_t *ranks,
                          uint32_t *scratch) {
    for (uint32_t i = 0; i < string.length; i++)
        scratch[i] = i;
    for (unsigned shift = 0; shift < 8 * symbol_width(alphabet); shift += 16) {
        sort_by_byte(alphabet, string, shift, scratch, ranks);
        sort_by_byte(alphabet, string, shift + 8, ranks, scratch);
    }
    uint32_t distinct = 0;
    for (uint32_t i = 0; i < string.length; i++) {
        distinct += !i || symbol_at(alphabet, string, scratch[i]) !=
                              symbol_at(alphabet, string, scratch[i - 1]);
        ranks[scratch[i]] = distinct - 1;
    }
    return distinct;
}
