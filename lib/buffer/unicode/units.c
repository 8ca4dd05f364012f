#include "buffer/unicode/units.h"

#include "buffer/unicode/clusters.h"
#include "buffer/unicode/loose.h"
#include "buffer/unicode/unicode.h"

static void put(struct tokens *tokens, uint32_t token) {
    if (tokens->count < tokens->capacity)
        tokens->token[tokens->count] = token;
    tokens->count++;
}

static void put_folded(unsigned flags, struct tokens *tokens, uint32_t code) {
    if (flags & DYNSA_TURKIC && (code == 'I' || code == DOTTED_CAPITAL_I)) {
        put(tokens, code == 'I' ? DOTLESS_I : 'i');
    } else if (flags & DYNSA_FULL_FOLD) {
        const struct expansion folded = unicode_fold_fully(code);
        for (uint32_t i = 0; i < folded.count; i++)
            put(tokens, folded.codes[i]);
    } else {
        put(tokens, flags & DYNSA_IGNORE_CASE ? unicode_fold_simply(code) : code);
    }
}

/* Puts a run of combining marks in canonical order, by one pass for each combining class that it
 * has. Folding comes after, since it makes a letter of the iota subscript. */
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

/* With DYNSA_TURKIC, a capital I whose first mark above is a dot folds to i. `*capital` is one more
 * than the index of the token of an I that a dot may still follow, or 0. True if this code is that
 * dot. */
static bool dots_capital(unsigned flags, struct tokens *tokens, uint32_t code, size_t *capital) {
    enum { ABOVE = 230 };
    if (!*capital || !(flags & DYNSA_TURKIC))
        return false;
    const unsigned class = unicode_combining_class(code);
    if (code == DOT_ABOVE && *capital <= tokens->capacity)
        tokens->token[*capital - 1] = 'i';
    if (!class || class == ABOVE)
        *capital = 0;
    return code == DOT_ABOVE;
}

static void put_cluster(unsigned flags, struct reader *reader, size_t at, size_t end,
                        struct tokens *tokens) {
    size_t marks = 0;
    size_t capital = 0;
    bool strip = false;
    while (at < end) {
        const struct character character = utf8_read(reader, at);
        const struct expansion parts = unicode_decompose(character.code);
        for (uint32_t i = 0; i < parts.count; i++) {
            const uint32_t code = parts.codes[i];
            if (dots_capital(flags, tokens, code, &capital) || (strip && is_accent(code)))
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
            capital = code == 'I' ? tokens->count : 0;
            if (flags & DYNSA_IGNORE_ACCENTS && !unicode_is_mark(code))
                strip = unicode_is_letter(code);
        }
        at += character.length;
    }
    put_marks(flags, tokens, marks);
}

/* What a loose unit has read so far. */
struct loose {
    bool on_letter;
    size_t capital;
};

static void put_loose_form(unsigned flags, struct tokens *tokens, const struct loose_form *form,
                           struct loose *loose) {
    for (uint32_t i = 0; i < form->count; i++) {
        const uint32_t code = form->codes[i];
        if (!is_accent(code))
            loose->capital = 0;
        (void)dots_capital(flags, tokens, code, &loose->capital);
        if (!loose_is_optional_mark(code)) {
            put_folded(flags, tokens, code);
            *loose = (struct loose){unicode_is_letter(code) || unicode_is_mark(code),
                                    code == 'I' ? tokens->count : 0};
        } else if (!loose->on_letter) {
            put(tokens, code);
        }
    }
}

/* Extends a unit over the ignorable characters from an offset on: over all of them for a unit that
 * has no token, and otherwise up to the last combining mark. Returns the unit's end. */
static size_t pass_ignorable(unsigned flags, struct reader *reader, size_t at,
                             struct tokens *tokens, struct loose loose, bool all) {
    size_t end = at;
    while (at < reader->length && reader_byte(reader, at) >= 0x80) {
        const struct character next = utf8_read(reader, at);
        const struct loose_form form = loose_form_of(next.code);
        if (form.count && !(loose.on_letter && loose_is_optional_mark(form.codes[0])))
            break;
        loose.capital = form.count ? loose.capital : 0;
        put_loose_form(flags, tokens, &form, &loose);
        at += next.length;
        end = all || form.count || unicode_is_mark(next.code) ? at : end;
    }
    return end;
}

static size_t read_loosely(unsigned flags, struct reader *reader, size_t start,
                           struct tokens *tokens) {
    const struct character character = utf8_read(reader, start);
    const struct loose_form form = loose_form_of(character.code);
    struct loose loose = {false, 0};
    put_loose_form(flags, tokens, &form, &loose);
    return pass_ignorable(flags, reader, start + character.length, tokens, loose, !form.count);
}

size_t unit_read(unsigned flags, struct reader *reader, size_t start, struct tokens *tokens) {
    ASSERT(start < reader->length);
    const uint8_t first = reader_byte(reader, start);
    if (first == '\r' && flags & DYNSA_ANY_NEWLINE) {
        const size_t end = start + 1 + reader_splits_crlf(reader, start + 1);
        put(tokens, '\n');
        return flags & DYNSA_LOOSE
                   ? pass_ignorable(flags, reader, end, tokens, (struct loose){false, 0}, false)
                   : end;
    }
    if (flags & DYNSA_LOOSE)
        return read_loosely(flags, reader, start, tokens);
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
    ASSERT(floor <= offset && offset < reader->length);
    if (flags & DYNSA_ANY_NEWLINE && reader_splits_crlf(reader, offset))
        return offset + 1;
    if (flags & ANY_FORM) {
        const struct cluster cluster = cluster_at(reader, offset, floor);
        return cluster.start == offset ? offset : cluster.end;
    }
    const size_t start = flags & (ANY_CASE | DYNSA_LOOSE) ? utf8_start(reader, offset) : offset;
    return start == offset ? offset : start + utf8_read(reader, start).length;
}

size_t unit_earliest_start(unsigned flags, struct reader *reader, size_t offset, size_t units) {
    while (flags & DYNSA_LOOSE && offset && units) {
        offset = utf8_start(reader, offset - 1);
        units -= !loose_is_ignorable(utf8_read(reader, offset).code) &&
                 !reader_splits_crlf(reader, offset);
    }
    if (!(flags & ANY_FORM))
        return minus(offset, units * (flags & ANY_CASE ? 4 : 2));
    for (; offset && units; units--) {
        offset = cluster_safe_boundary(reader, offset - 1, 0);
        offset -= reader_splits_crlf(reader, offset);
    }
    return offset;
}
