#include "pattern/query/spellings.h"

#include "buffer/unicode/loose.h"
#include "buffer/unicode/ranges.h"
#include "buffer/unicode/unicode.h"

#include <string.h>

struct family_member {
    uint32_t root, code;
};

#include "spelling_tables.h"

_Static_assert(LARGEST_FAMILY + 2 <= MOST_SPELLINGS, "a family must fit a list of spellings");

unsigned long spellings_version(void) {
    return TABLES_UNICODE_VERSION;
}

static uint32_t family_root(unsigned flags, uint32_t code) {
    return flags & DYNSA_LOOSE ? loose_root(code)
           : flags & ANY_FORM  ? unicode_base_root(code)
                               : unicode_case_root(code);
}

static bool is_listed(const dynsa_query *query, uint32_t index, uint32_t code) {
    struct spelling spellings[MOST_SPELLINGS];
    uint8_t bytes[4] = {0};
    (void)utf8_write(code, bytes);
    for (size_t i = spellings_list(query, index, spellings); i-- > 0;)
        if (memcmp(spellings[i].bytes, bytes, sizeof bytes) == 0)
            return true;
    return false;
}

/* Whether a code point that is newer than the tables could be part of an occurrence without their
 * knowing. */
static bool is_unlisted_spelling(const dynsa_query *query, uint32_t code) {
    const uint32_t root = family_root(query->flags, code);
    for (uint32_t i = 0; root != code && i < query->length; i++)
        if (family_root(query->flags, query->tokens[i]) == root)
            return !is_listed(query, i, code);
    return query->flags & DYNSA_LOOSE && loose_is_ignorable(code);
}

bool spellings_are_complete(const dynsa_query *query) {
    enum { MOST_CHECKED_TOKENS = 4096 };
    ASSERT(query->tokens);
    if (!(query->flags & (ANY_CASE | DECOMPOSING)) || unicode_version() <= TABLES_UNICODE_VERSION)
        return true;
    for (const struct code_range *range = UNASSIGNED; range < UNASSIGNED + COUNT_OF(UNASSIGNED);
         range++)
        for (uint32_t code = range->first; code <= range->last; code++)
            if (unicode_is_assigned(code) &&
                (query->length > MOST_CHECKED_TOKENS || is_unlisted_spelling(query, code)))
                return false;
    return true;
}

static struct spelling spelling_of(uint32_t code) {
    struct spelling spelling = {{0}, 0};
    spelling.length = utf8_write(code, spelling.bytes);
    return spelling;
}

struct spelling spelling_of_ignorable(size_t number) {
    return number < COUNT_OF(IGNORABLE) ? spelling_of(IGNORABLE[number])
                                        : (struct spelling){{0}, 0};
}

static size_t list_family(const struct family_member *table, size_t size, uint32_t root,
                          struct spelling *out) {
    size_t low = 0;
    /* The commonest roots come first in their table, so the search gallops from its start. */
    size_t high = 16;
    while (high < size && table[high].root < root)
        high *= 4;
    for (high = min_size(high, size); low < high;) {
        const size_t middle = (low + high) / 2;
        if (table[middle].root < root)
            low = middle + 1;
        else
            high = middle;
    }
    size_t count = 0;
    for (; low < size && table[low].root == root; low++)
        out[count++] = spelling_of(table[low].code);
    if (!count)
        out[count++] = spelling_of(root);
    return count;
}

/* The Hangul syllables that the jamo from an index on compose to. Unicode defines those by
 * arithmetic. */
static size_t list_syllables(const dynsa_query *query, uint32_t index, struct spelling *out) {
    enum { LEADS = 19, VOWELS = 21, FINALS = 28 };
    const uint32_t left = query->length - index;
    const uint32_t lead = query->tokens[index] - 0x1100;
    const uint32_t vowel = left > 1 ? query->tokens[index + 1] - 0x1161 : VOWELS;
    const uint32_t tail = left > 2 ? query->tokens[index + 2] - 0x11A7 : 0;
    if (lead >= LEADS || vowel >= VOWELS)
        return 0;
    const uint32_t syllable = 0xAC00 + (lead * VOWELS + vowel) * FINALS;
    out[0] = spelling_of(syllable);
    if (!tail || tail >= FINALS)
        return 1;
    out[1] = spelling_of(syllable + tail);
    return 2;
}

/* Inserts the Hangul syllables that start at an index into a sorted list of spellings. Only
 * half-width forms come after them. */
static size_t add_syllables(const dynsa_query *query, uint32_t index, struct spelling *out,
                            size_t count) {
    struct spelling syllables[2];
    const size_t added = list_syllables(query, index, syllables);
    size_t at = count;
    for (; added && at && out[at - 1].bytes[0] > syllables[0].bytes[0]; at--)
        out[at - 1 + added] = out[at - 1];
    memcpy(out + at, syllables, added * sizeof *out);
    return count + added;
}

size_t spellings_list(const dynsa_query *query, uint32_t index, struct spelling *out) {
    ASSERT(query->tokens && index < query->length);
    static const struct spelling BREAKS[] = {{"\n", 1}, {"\r", 1}, {"\r\n", 2}};
    const uint32_t token = query->tokens[index];
    if (token == '\n' && query->flags & DYNSA_ANY_NEWLINE) {
        memcpy(out, BREAKS, sizeof BREAKS);
        return COUNT_OF(BREAKS);
    }
    if (query->flags & DYNSA_LOOSE)
        return add_syllables(query, index, out,
                             list_family(FAMILIES_BY_LOOSE_FORM, COUNT_OF(FAMILIES_BY_LOOSE_FORM),
                                         loose_root(token), out));
    if (query->flags & ANY_FORM)
        return add_syllables(query, index, out,
                             list_family(FAMILIES_BY_BASE, COUNT_OF(FAMILIES_BY_BASE),
                                         unicode_base_root(token), out));
    if (query->flags & ANY_CASE)
        return list_family(FAMILIES_BY_CASE, COUNT_OF(FAMILIES_BY_CASE), unicode_case_root(token),
                           out);
    out[0] = (struct spelling){{(uint8_t)token}, 1};
    return 1;
}

size_t spellings_of_cases(uint32_t code, struct spelling *out) {
    const size_t all =
        list_family(FAMILIES_BY_CASE, COUNT_OF(FAMILIES_BY_CASE), unicode_case_root(code), out);
    size_t count = 0;
    for (size_t i = 0; i < all; i++) {
        struct reader reader = reader_of_bytes(out[i].bytes, out[i].length);
        if (unicode_fold_simply(utf8_read(&reader, 0).code) == unicode_fold_simply(code))
            out[count++] = out[i];
    }
    return count;
}

static bool is_mark_at(const dynsa_query *query, uint32_t index) {
    return query->flags & ANY_FORM && index < query->length &&
           unicode_combining_class(query->tokens[index]);
}

struct fit spelling_fit(const dynsa_query *query, uint32_t index, const struct spelling *spelling) {
    ASSERT(query->tokens && index < query->length && spelling->length > 0);
    /* ASCII that is listed for an ASCII token differs from it only in case, or is a line break. */
    if (query->flags & ANY_CASE && !(query->flags & DYNSA_TURKIC) &&
        (spelling->bytes[0] | query->tokens[index]) < 0x80 && !is_mark_at(query, index + 1))
        return (struct fit){1, WHOLE};
    uint32_t own[LONGEST_LOOSE_FORM];
    uint32_t marks[COUNT_OF(own)];
    struct tokens tokens = {.token = own, .marks = marks, .capacity = COUNT_OF(own)};
    struct reader reader = reader_of_bytes(spelling->bytes, spelling->length);
    unit_read(query->flags, &reader, 0, &tokens);
    struct fit fit = {0, MISFIT};
    while (fit.tokens < tokens.count && index + fit.tokens < query->length &&
           own[fit.tokens] == query->tokens[index + fit.tokens])
        fit.tokens++;
    /* With DYNSA_TURKIC, a capital I matches i if a combining dot follows. */
    if (query->flags & DYNSA_TURKIC && query->flags & DECOMPOSING && fit.tokens < tokens.count &&
        index + fit.tokens < query->length && own[fit.tokens] == DOTLESS_I &&
        query->tokens[index + fit.tokens] == 'i')
        return (struct fit){fit.tokens + 1, NEEDS_MARKS};
    if (fit.tokens && fit.tokens == tokens.count && !is_mark_at(query, index + fit.tokens))
        fit.kind = WHOLE;
    for (uint32_t i = 1; fit.kind == MISFIT && i <= fit.tokens; i++)
        if (is_mark_at(query, index + i))
            fit.kind = NEEDS_MARKS;
    return fit;
}

bool spellings_of_symbol(const dynsa_query *query, uint32_t index, struct cases *out) {
    ASSERT(query->simple && index < query->length);
    out->count = 0;
    if (!query->tokens) {
        out->at[out->count++] = (struct spelling){{query->bytes[index]}, 1};
        return true;
    }
    struct spelling spellings[MOST_SPELLINGS];
    const size_t count = spellings_list(query, index, spellings);
    for (size_t i = 0; i < count; i++) {
        const struct fit fit = spelling_fit(query, index, &spellings[i]);
        if (fit.kind == MISFIT)
            continue;
        if (fit.tokens != 1 || out->count == MOST_CASES)
            return false;
        out->at[out->count++] = spellings[i];
    }
    return out->count > 0;
}

/* No probe lies past KEY_BYTES, which is all that a key or an edit context is sure to have. */
enum { DEEPEST = KEY_BYTES < 12 ? KEY_BYTES : 12, DEEPEST_FORM = 4 };

/* The set of bytes that an occurrence can have at each of its first offsets. */
struct outline {
    struct byte_set sets[DEEPEST];
    uint32_t depth; /* past this, an occurrence may have ended or have any byte */
    uint32_t starts[2 * DEEPEST + LONGEST_LOOSE_FORM +
                    1]; /* for each token, a bit for each offset that it can start at */
};

static void add_bytes(struct outline *outline, uint32_t offset, unsigned first, unsigned last) {
    for (unsigned byte = first; offset < outline->depth && byte <= last; byte++)
        byte_set_add(&outline->sets[offset], (uint8_t)byte);
}

static void add_any_marks(struct outline *outline, uint32_t offset) {
    add_bytes(outline, offset, FIRST_ACCENT_LEAD, 0xF4);
    outline->depth = min_u32(outline->depth, offset + 1);
}

static void add_accents(struct outline *outline, uint32_t *starts) {
    for (uint32_t offset = 0; offset < outline->depth; offset++) {
        if (!(*starts >> offset & 1))
            continue;
        add_bytes(outline, offset, FIRST_ACCENT_LEAD, LAST_ACCENT_LEAD);
        add_bytes(outline, offset + 1, 0x80, 0xBF);
        *starts |= 1U << (offset + 2);
    }
}

/* Lets ignorable characters follow at each offset in `starts`. They have two to four bytes. */
static void add_ignorable(struct outline *outline, uint32_t *starts) {
    static const uint8_t LEADS[] = {0xC2, 0xCC, 0xCD, 0xD6, 0xD7, 0xD8, 0xD9,
                                    0xDB, 0xE1, 0xE2, 0xE3, 0xEF, 0xF0, 0xF3};
    for (uint32_t offset = 0; offset < outline->depth; offset++) {
        if (!(*starts >> offset & 1))
            continue;
        for (size_t i = 0; i < COUNT_OF(LEADS); i++)
            add_bytes(outline, offset, LEADS[i], LEADS[i]);
        for (uint32_t i = 1; i < 4; i++)
            add_bytes(outline, offset + i, 0x80, 0xBF);
        *starts |= 7U << (offset + 2);
    }
}

static void add_token(struct outline *outline, const dynsa_query *query, uint32_t index) {
    struct spelling spellings[MOST_SPELLINGS];
    const size_t count = spellings_list(query, index, spellings);
    const uint32_t starts = outline->starts[index] & (uint32_t)bits_below(outline->depth);
    for (const struct spelling *spelling = spellings; spelling < spellings + count; spelling++) {
        const struct fit fit = spelling_fit(query, index, spelling);
        for (uint32_t rest = fit.kind == MISFIT ? 0 : starts; rest; rest &= rest - 1) {
            const uint32_t start = lowest_bit(rest);
            for (uint32_t i = 0; i < spelling->length; i++)
                add_bytes(outline, start + i, spelling->bytes[i], spelling->bytes[i]);
            if (fit.kind == WHOLE)
                outline->starts[index + fit.tokens] |= 1U << (start + spelling->length);
            else
                add_any_marks(outline, start + spelling->length);
        }
    }
}

void spellings_make_filter(const dynsa_query *query, struct filter *filter) {
    ASSERT(query->tokens && query->length > 0);
    struct outline outline = {.depth = query->flags & DECOMPOSING ? DEEPEST_FORM : DEEPEST,
                              .starts = {1}};
    if (!query->spelled) {
        add_bytes(&outline, 0, 0, 0xFF);
        outline.depth = 1;
        outline.starts[0] = 0;
    } else if (is_mark_at(query, 0)) {
        add_any_marks(&outline, 0);
    }
    for (uint32_t index = 0; index <= min_u32(query->length, 2 * DEEPEST); index++) {
        uint32_t *starts = &outline.starts[index];
        if (!(*starts & bits_below(outline.depth)))
            continue;
        if (index == query->length) {
            outline.depth = lowest_bit(*starts);
            break;
        }
        if (index && query->flags & DYNSA_IGNORE_ACCENTS)
            add_accents(&outline, starts);
        if (index && query->flags & DYNSA_LOOSE)
            add_ignorable(&outline, starts);
        add_token(&outline, query, index);
    }
    filter_of_sets(filter, outline.sets, outline.depth);
}
