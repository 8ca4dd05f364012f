#include "unicode/units.h"

#include "unicode/clusters.h"
#include "unicode/unicode.h"

static void put(struct tokens *tokens, uint32_t token) {
    if (tokens->count < tokens->capacity)
        tokens->token[tokens->count] = token;
    tokens->count++;
}

static void put_folded(unsigned flags, struct tokens *tokens, uint32_t code) {
    if (flags & DYNSA_FULL_FOLD) {
        const struct expansion folded = unicode_fold_fully(code);
        for (uint32_t i = 0; i < folded.count; i++)
            put(tokens, folded.codes[i]);
    } else {
        put(tokens, flags & DYNSA_IGNORE_CASE ? unicode_fold_simply(code) : code);
    }
}

/* Puts a row of marks in canonical order, by one pass for each combining class that it has. Folding
 * comes after, since it makes a letter of the iota subscript. */
static void put_marks(unsigned flags, struct tokens *tokens, size_t count) {
    enum { NONE = 256 };
    if (count > tokens->capacity) {
        tokens->count += count;
        return;
    }
    for (unsigned class = 0; count && class != NONE;) {
        unsigned next = NONE;
        for (size_t i = 0; i < count; i++) {
            const unsigned own = unicode_combining_class(tokens->marks[i]);
            if (own == class)
                put_folded(flags, tokens, tokens->marks[i]);
            else if (own > class && own < next)
                next = own;
        }
        class = next;
    }
}

static bool is_accent(uint32_t code) {
    return code >= 0x300 && code <= 0x36F;
}

static void put_cluster(unsigned flags, struct reader *reader, size_t at, size_t end,
                        struct tokens *tokens) {
    size_t marks = 0;
    bool strip = false;
    while (at < end) {
        const struct character character = utf8_read(reader, at);
        const struct expansion parts = unicode_decompose(character.code);
        for (uint32_t i = 0; i < parts.count; i++) {
            const uint32_t code = parts.codes[i];
            if (strip && is_accent(code))
                continue;
            if (unicode_combining_class(code)) {
                if (marks < tokens->capacity)
                    tokens->marks[marks] = code;
                marks++;
                continue;
            }
            put_marks(flags, tokens, marks);
            marks = 0;
            put_folded(flags, tokens, code);
            if (flags & DYNSA_IGNORE_ACCENTS && !unicode_is_mark(code))
                strip = unicode_is_letter(code);
        }
        at += character.length;
    }
    put_marks(flags, tokens, marks);
}

size_t unit_read(unsigned flags, struct reader *reader, size_t start, struct tokens *tokens) {
    const uint8_t first = reader_byte(reader, start);
    if (first == '\r' && flags & DYNSA_ANY_NEWLINE) {
        put(tokens, '\n');
        return start + 1 + reader_splits_crlf(reader, start + 1);
    }
    if (flags & ANY_FORM) {
        const size_t end = cluster_end(reader, start);
        put_cluster(flags, reader, start, end, tokens);
        return end;
    }
    const struct character character =
        flags & ANY_CASE ? utf8_read(reader, start) : (struct character){first, 1};
    put_folded(flags, tokens, character.code);
    return start + character.length;
}

size_t unit_align(unsigned flags, struct reader *reader, size_t offset, size_t floor) {
    if (flags & DYNSA_ANY_NEWLINE && reader_splits_crlf(reader, offset))
        return offset + 1;
    if (flags & ANY_FORM) {
        const struct cluster cluster = cluster_at(reader, offset, floor);
        return cluster.start == offset ? offset : cluster.end;
    }
    const size_t start = flags & ANY_CASE ? utf8_start(reader, offset) : offset;
    return start == offset ? offset : start + utf8_read(reader, start).length;
}

size_t unit_reach_back(unsigned flags, struct reader *reader, size_t offset, size_t units) {
    if (!(flags & ANY_FORM))
        return minus(offset, units * (flags & ANY_CASE ? 4 : 2));
    for (; offset && units; units--) {
        offset = cluster_anchor(reader, offset - 1, 0);
        offset -= reader_splits_crlf(reader, offset);
    }
    return offset;
}

static bool is_word_at(struct reader *reader, size_t start, size_t limit) {
    const struct character character = utf8_read(reader, start);
    return character.length <= limit - start && unicode_is_word(character.code);
}

static bool is_word_before(struct reader *reader, size_t end, size_t limit) {
    const size_t start = utf8_start(reader, end - 1);
    return start >= limit && is_word_at(reader, start, end);
}

bool is_whole_word(struct reader *reader, size_t start, size_t end) {
    return !(start && is_word_at(reader, start, end) && is_word_before(reader, start, 0)) &&
           !(end < reader->length && is_word_before(reader, end, start) &&
             is_word_at(reader, end, reader->length));
}
