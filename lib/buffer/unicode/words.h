/* Words: their edges, and reading them. A null rule is the default one. */
#ifndef DYNSA_BUFFER_UNICODE_WORDS_H
#define DYNSA_BUFFER_UNICODE_WORDS_H

#include "base/bytes.h"
#include "buffer/reader.h"
#include "buffer/unicode/word_rule.h"

/* Whether a range passes DYNSA_WHOLE_WORD, with or without DYNSA_UNSPACED_WORDS. */
INTERNAL bool words_is_whole(const dynsa_words *rule, struct reader *reader, size_t start,
                             size_t end, bool unspaced);

/* Whether an offset lies inside a word, by the default rule. */
INTERNAL bool words_is_inside(struct reader *reader, size_t offset);

/* Longer words are not read. */
enum { LONGEST_WORD = 127 };

/* Whether a word starts at an offset, and which, depends only on this many bytes before the offset
 * and from it on. */
enum { WORD_READS_BEFORE = 4, WORD_READS_AFTER = LONGEST_WORD + 4 };

struct word {
    const uint8_t *bytes;
    size_t length;
};

static inline int word_compare(struct word a, struct word b) {
    const size_t same = common_prefix(a.bytes, b.bytes, min_size(a.length, b.length));
    if (same < a.length && same < b.length)
        return a.bytes[same] - b.bytes[same];
    return (a.length > b.length) - (a.length < b.length);
}

static inline bool word_has_prefix(struct word word, struct word prefix) {
    return word.length >= prefix.length &&
           common_prefix(word.bytes, prefix.bytes, prefix.length) == prefix.length;
}

/* Shows the words that start in a range. Their bytes last for the call of the visitor. */
typedef void word_visitor(void *context, struct word word);
INTERNAL void words_visit(const dynsa_words *rule, struct reader *reader, struct range starts,
                          word_visitor *visit, void *context);

static inline bool words_is_ascii_word(uint8_t byte) {
    return ((unsigned)(byte | 0x20) - 'a' < 26) | ((unsigned)byte - '0' < 10) | (byte == '_');
}

/* A shortcut that needs no table. If three bytes begin with one of the commonest Latin, Greek,
 * Cyrillic, kana or Han letters beyond ASCII, it gives that letter's length, and otherwise 0. */
static inline unsigned words_common_letter(const uint8_t *bytes) {
    const uint32_t two = (uint32_t)bytes[0] << 8 | bytes[1];
    const uint32_t three = two << 8 | bytes[2];
    if (!is_continuation(bytes[1]))
        return 0;
    if (bytes[0] < 0xE0)
        return ((two >= 0xD080) & (two <= 0xD1BF)) | ((two >= 0xCEA3) & (two <= 0xCF8E)) |
                       ((two >= 0xC398) & (two <= 0xC3B6))
                   ? 2
                   : 0;
    return is_continuation(bytes[2]) & (((three >= 0xE38181) & (three <= 0xE38296)) |
                                        ((three >= 0xE382A1) & (three <= 0xE383BA)) |
                                        ((three >= 0xE4B880) & (three <= 0xE9BEA5)))
               ? 3
               : 0;
}

#endif
