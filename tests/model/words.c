#include "model/words.h"

#include "sbtree/sort/symbols.h"

/* What a symbol sorts by. For a parameter that is the distance back to its last use. */
static uint32_t value_at(dynsa_alphabet alphabet, struct naive_string word, size_t index) {
    const uint32_t symbol = word.symbols[index];
    if (alphabet != DYNSA_SYMBOLS_PARAMETERIZED || symbol < DYNSA_PARAMETER(0))
        return symbol;
    for (size_t back = 1; back <= index; back++)
        if (word.symbols[index - back] == symbol)
            return DYNSA_PARAMETER(back);
    return DYNSA_PARAMETER(0);
}

size_t word_lcp(dynsa_alphabet alphabet, struct naive_string a, struct naive_string b) {
    size_t at = 0;
    while (at < a.length && at < b.length && value_at(alphabet, a, at) == value_at(alphabet, b, at))
        at++;
    return at;
}

int naive_compare(dynsa_alphabet alphabet, struct naive_string a, struct naive_string b) {
    const size_t lcp = word_lcp(alphabet, a, b);
    if (lcp == a.length || lcp == b.length)
        return (lcp < a.length) - (lcp < b.length);
    return value_at(alphabet, a, lcp) < value_at(alphabet, b, lcp) ? -1 : 1;
}

/* The extremes, and symbols that share their low byte. */
static uint32_t symbol_of(dynsa_alphabet alphabet, size_t index) {
    static const uint32_t SYMBOLS[] = {0, UINT32_MAX, 0x80000100, 1, 0x80010001, 0x7FFFFFFF, 0x100};
    const uint32_t symbol =
        index < COUNT_OF(SYMBOLS) ? SYMBOLS[index] : (uint32_t)(index * 0x9E3779B1U);
    return symbol & (uint32_t)bits_below(8 * (unsigned)symbol_width(alphabet));
}

struct naive_string choose_word(struct script *script, dynsa_alphabet alphabet,
                                struct naive_string model, size_t longest) {
    static const size_t KINDS[] = {1, 2, 2, 3, 5, 7, 40, 5000};
    const size_t kinds = KINDS[choose(script, COUNT_OF(KINDS))];
    const size_t length = choose_length(script, longest);
    const size_t from = one_in(script, 2) ? 0 : choose(script, model.length + 1);
    const size_t borrowed = one_in(script, 3) ? 0 : min_size(length, model.length - from);
    const size_t period = one_in(script, 4) ? 1 + choose(script, 9) : SIZE_MAX;
    uint64_t state = choose(script, 256);
    const struct naive_string word = {take(length, sizeof(uint32_t)), length};
    for (size_t i = 0; i < length; i++)
        word.symbols[i] = i < borrowed  ? model.symbols[from + i]
                          : i >= period ? word.symbols[i - period]
                                        : symbol_of(alphabet, random_below(&state, kinds));
    if (length && one_in(script, 3))
        word.symbols[choose(script, length)] = symbol_of(alphabet, choose(script, 16));
    return word;
}

void *word_pack(dynsa_alphabet alphabet, struct naive_string word) {
    const size_t width = symbol_width(alphabet);
    void *packed = malloc(max_size(word.length * width, 1));
    CHECK(packed);
    for (size_t i = 0; i < word.length; i++) {
        if (width == 1)
            ((uint8_t *)packed)[i] = (uint8_t)word.symbols[i];
        else if (width == 2)
            ((uint16_t *)packed)[i] = (uint16_t)word.symbols[i];
        else
            ((uint32_t *)packed)[i] = word.symbols[i];
    }
    say_bytes("symbols", packed, word.length * width);
    return packed;
}
