#include "model/random_text.h"

/* clang-format off */
static const char *const FRAGMENTS[PALETTES][12] = {
    {"a", "b"},
    {"a", "a", "a", "a", "a", "a", "a", "A", " "},
    {"a", "b", "\n", "\r", "\r\n", " "},
    {"cat", "Cat", "s", " ", "_", "(", "dog", "0", "\n", "x", "e", "-"},
    /* Folds that change a length, or make several characters. */
    {"s", "S", "\u00DF", "\u1E9E", "\u017F", "k", "\u212A", "\uFB06", "t", "\uFB05", " "},
    {"i", "I", "\u0130", "\u0131", "\u0307", "\u03C3", "\u03C2", "\u03A3", "\u023A", "\u2C65"},
    /* Marks in every order, on letters and on other things. */
    {"e", "\u00E9", "\u00C9", "\u0301", "\u0323", "\u1EB9", "\u1EC7", "\u0302", "=", "\u2260",
     "\u0338", "\u034F"},
    {"\u03B1", "\u0345", "\u0301", "\u1FB4", "\u0391", "\u03B9", "\u0390", "\u0344", "\u0308",
     "\u1FBC", "\u1FBE", "\n"},
    {"\u304B", "\u304C", "\u3099", "\u0915", "\u093C", "\u0958", "\u0F73", "\u0F71", "\u0F72",
     "\u09C7", "\u09BE", "\u09CB"},
    {"\u1112", "\u1161", "\u11AB", "\uD55C", "\uD558", " ", "\u0301"},
    /* Clusters that depend on what came earlier. */
    {"\U0001F1E9", "\U0001F1EA", "\U0001F469", "\u200D", "\U0001F3FD", "\u0600", "a", "\r", "\n"},
    /* Parts of characters, overlong forms and surrogates. */
    {"\xC3", "\xA9", "\x89", "\xE2\x84", "\xAA", "k", "\xED\xA0\x80", "\xC0\x80", "\xF4\x90", "\xCC",
     "\x81", "\xFF"},
    {"\u043A", "\u041A", "\u043E", "\u1C82", "\u0451", "\u0435", "\u0308", " ", "\U00010400",
     "\U00010428", "\u203F"},
    {"a", "A", "\u00E5", "\u212B", "\u030A", "\u0105", "\u05B0", "\u20D0", "\r", "\n", " ", "\x80"},
    /* What looks alike, or is not seen. */
    {"f", "i", "\uFB01", "\uFF29", "\u00AD", "\u200D", "\uFE0F", "\u0301", "\u00B4", " ", "\u00A0",
     "\U000E0101"},
    {"\u0644", "\u0627", "\uFEFB", "\u0640", "\u064E", "\u0623", "\uFE71", "\uFDFA", " ", "\u05E9",
     "\u05C1", "\uFB2A"},
    {"I", "i", "\u0130", "\u0131", "\u0307", "\u0323", "\u1ECA", "\u0302", "\u00CE", "\u2161", "\u200B"},
    {"d", "\u0110", "'", "\u2019", "-", "\u2014", "\u3131", "\uFFA1", "\uAC00", "\u1161", "\u01FF", "o"},
    /* Scripts without spaces. */
    {"\u5317", "a", "\u0E19", "\u0E49", "\u0E33", "\u0301", "\u200C", " ", "\uFF76", "\uFF9E", "\u1780",
     "\u17B6"},
};
/* clang-format on */

static struct bytes choose_literal(struct script *script, size_t longest) {
    const size_t length = choose(script, min_size(longest, 16) + 1);
    const struct bytes bytes = {take(length, 1), length};
    for (size_t i = 0; i < length; i++)
        bytes.data[i] = (uint8_t)choose(script, 256);
    return bytes;
}

struct bytes choose_text(struct script *script, size_t palette, size_t longest) {
    if (one_in(script, 16))
        return choose_literal(script, longest);
    const char *const *fragments =
        FRAGMENTS[one_in(script, 16) ? choose(script, PALETTES) : palette];
    size_t kinds = 1;
    while (kinds < COUNT_OF(FRAGMENTS[0]) && fragments[kinds])
        kinds++;
    const size_t wanted = choose_length(script, longest);
    const size_t period = one_in(script, 6) ? 1 + choose(script, 8) : SIZE_MAX;
    const uint64_t seed = choose(script, 256);
    uint64_t state = seed;
    struct bytes bytes = {take(wanted + 4, 1), 0};
    for (size_t i = 0; bytes.length < wanted; i++) {
        state = i % period ? state : seed;
        const char *fragment = fragments[random_below(&state, kinds)];
        while (*fragment)
            bytes.data[bytes.length++] = (uint8_t)*fragment++;
    }
    return bytes;
}

struct bytes choose_excerpt(struct script *script, size_t palette, struct bytes source,
                            size_t longest) {
    if (!source.length || one_in(script, 3))
        return choose_text(script, palette, min_size(longest, 8));
    size_t from = choose(script, source.length);
    size_t to = from + 1 + choose_length(script, min_size(longest, source.length - from - 1));
    const bool whole = !one_in(script, 4);
    while (whole && from && (source.data[from] & 0xC0) == 0x80)
        from--;
    while (whole && to < source.length && (source.data[to] & 0xC0) == 0x80)
        to++;
    return (struct bytes){copy_of(source.data + from, to - from), to - from};
}
