#include "buffer/unicode/words.h"

#include "base/steps.h"
#include "buffer/unicode/clusters.h"
#include "buffer/unicode/ranges.h"
#include "buffer/unicode/unicode.h"

static bool is_joiner(uint32_t code) {
    return code == 0x200C || code == 0x200D;
}

static bool is_word(const dynsa_words *rule, uint32_t code, bool unspaced) {
    return word_rule_kind(rule, code) != NO_WORD_KIND || (unspaced && is_joiner(code));
}

/* Thai, Lao, Myanmar, Khmer, kana and Han. */
static bool is_unspaced(uint32_t code) {
    static const struct code_range SCRIPTS[] = {
        {0xE00, 0xEFF},   {0x1000, 0x109F}, {0x1780, 0x17FF},   {0x19E0, 0x19FF},
        {0x3005, 0x3007}, {0x3021, 0x3029}, {0x3031, 0x30FF},   {0x31F0, 0x31FF},
        {0x3400, 0x4DBF}, {0x4E00, 0x9FFF}, {0xA9E0, 0xA9FF},   {0xAA60, 0xAA7F},
        {0xF900, 0xFAFF}, {0xFF66, 0xFF9F}, {0x1AFF0, 0x1B16F}, {0x20000, 0x3FFFF}};
    return ranges_have(SCRIPTS, COUNT_OF(SCRIPTS), code);
}

/* Whether an offset between two word characters is a word's edge under DYNSA_UNSPACED_WORDS. Most
 * cases are decided without reading a cluster, which may be long. */
static bool is_beside_unspaced(struct reader *reader, size_t at, uint32_t before, uint32_t after) {
    if (unicode_combining_class(after) || is_joiner(after) ||
        !(is_unspaced(before) || is_unspaced(after) || unicode_is_mark(before) ||
          is_joiner(before)))
        return false;
    const struct cluster cluster = cluster_at(reader, at - 1, 0);
    return cluster.end == at &&
           (is_unspaced(after) || is_unspaced(utf8_read(reader, cluster.start).code));
}

/* Whether an offset has a word character on each side. One counts only if it lies wholly in [from,
 * to). */
static bool is_within_word(const dynsa_words *rule, struct reader *reader, size_t at, size_t from,
                           size_t to, bool unspaced) {
    const struct character after = utf8_read(reader, at);
    if (after.length > to - at || !is_word(rule, after.code, unspaced))
        return false;
    const size_t start = utf8_start(reader, at - 1);
    const struct character before = utf8_read(reader, start);
    return start >= from && before.length <= at - start && is_word(rule, before.code, unspaced) &&
           (word_rule_joins(rule, before.code, after.code) ||
            (unspaced && (is_joiner(before.code) || is_joiner(after.code)))) &&
           !(unspaced && is_beside_unspaced(reader, at, before.code, after.code));
}

bool words_is_whole(const dynsa_words *rule, struct reader *reader, size_t start, size_t end,
                    bool unspaced) {
    ASSERT(start < end && end <= reader->length);
    return !(start && is_within_word(rule, reader, start, 0, end, unspaced)) &&
           !(end < reader->length &&
             is_within_word(rule, reader, end, start, reader->length, unspaced));
}

bool words_is_inside(struct reader *reader, size_t offset) {
    return offset && offset < reader->length &&
           is_within_word(NULL, reader, offset, 0, reader->length, false);
}

/* The end of the run of characters from an offset on that are word characters, or that are not. */
SPECIALISED size_t end_of_word_run(struct reader *flat, size_t at, size_t limit, bool of_word) {
    while (at < limit) {
        const uint8_t byte = flat->bytes[at];
        const struct character next =
            byte < 0x80 ? (struct character){byte, 1} : utf8_read_long(flat, at);
        if ((byte < 0x80 ? words_is_ascii_word(byte) : unicode_is_word(next.code)) != of_word)
            break;
        at += next.length;
    }
    return at;
}

/* As end_of_word_run, by a host's rule, which also ends a word where the kind changes. */
static size_t end_of_ruled_run(const dynsa_words *rule, struct reader *flat, size_t at,
                               size_t limit, bool of_word) {
    uint32_t before = 0;
    for (uint32_t kind_before = NO_WORD_KIND; at < limit;) {
        const uint8_t byte = flat->bytes[at];
        const struct character next =
            byte < 0x80 ? (struct character){byte, 1} : utf8_read_long(flat, at);
        const uint32_t kind =
            byte < 0x80 ? rule->ascii_kinds[byte] : word_rule_kind(rule, next.code);
        if ((kind != NO_WORD_KIND) != of_word ||
            (kind_before != NO_WORD_KIND && kind != kind_before &&
             !word_rule_joins(rule, before, next.code)))
            break;
        before = next.code;
        kind_before = kind;
        at += next.length;
    }
    return at;
}

SPECIALISED size_t end_of_run_by(const dynsa_words *rule, struct reader *flat, size_t at,
                                 size_t limit, bool of_word) {
    return rule ? end_of_ruled_run(rule, flat, at, limit, of_word)
                : end_of_word_run(flat, at, limit, of_word);
}

void words_visit(const dynsa_words *rule, struct reader *reader, struct range starts,
                 word_visitor *visit, void *context) {
    enum { WINDOW_STARTS = TUNED(4096, 24) };
    uint8_t bytes[WORD_READS_BEFORE + WINDOW_STARTS + WORD_READS_AFTER];
    ASSERT(starts.to <= reader->length);
    COUNT_STEPS(scanned, minus(starts.to, starts.from));
    for (; starts.from < starts.to; starts.from += WINDOW_STARTS) {
        const size_t first = min_size(starts.from, WORD_READS_BEFORE);
        const size_t end = first + min_size(starts.to - starts.from, WINDOW_STARTS);
        const size_t base = starts.from - first;
        struct reader flat =
            reader_of_bytes(bytes, min_size(end + WORD_READS_AFTER, reader->length - base));
        reader_copy(reader, base, flat.length, bytes);
        for (size_t at = first ? utf8_start(&flat, first - 1) : 0;
             (at = end_of_run_by(rule, &flat, at, end, false)) < end;) {
            const size_t start = at;
            at = end_of_run_by(rule, &flat, at, flat.length, true);
            if (start >= first && at - start <= LONGEST_WORD)
                visit(context, (struct word){bytes + start, at - start});
        }
    }
}
