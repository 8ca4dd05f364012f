#include "pattern/grams/needed_grams.h"

#include "pattern/query/query.h"

#include <string.h>

/* Without plain grams, several queries share the list, and a literal gets less of it. */
enum { MOST_FOLDED_GRAMS = 32, MOST_PAIRS_IN_TERM = 8, MOST_BYTES_IN_TERM = 64 };

/* Lists the grams of one literal. */
struct gram_lister {
    struct needed_grams *needed;
    size_t start, end; /* of its room in the list */
    struct gram_stream stream;
};

static struct gram_lister begin_literal(struct needed_grams *needed, size_t room) {
    room = min_size(room, needed->takes_plain ? MOST_NEEDED_GRAMS : MOST_FOLDED_GRAMS);
    return (struct gram_lister){
        needed, needed->count, min_size(needed->count + room, MOST_NEEDED_GRAMS), {0}};
}

/* False if the literal has no gram so far. */
static bool end_grams(const struct gram_lister *lister, enum gram_ending ending) {
    struct needed_grams *needed = lister->needed;
    if (needed->count > lister->start)
        needed->at[needed->count - 1].ending = ending;
    return needed->count > lister->start;
}

static void list_term(const struct gram_lister *lister, const uint32_t *grams, size_t count) {
    struct needed_grams *needed = lister->needed;
    if (count > lister->end - needed->count)
        return;
    for (size_t i = 0; i < count; i++, needed->count++) {
        needed->at[needed->count].gram = grams[i];
        needed->at[needed->count].ending = i + 1 < count ? ENDS_NOTHING : ENDS_TERM;
    }
}

static void list_gram(void *lister, uint32_t gram, bool is_gram) {
    list_term(lister, &gram, is_gram);
}

static void list_folded(struct gram_lister *lister, uint32_t code) {
    uint8_t folded[LONGEST_FOLDED];
    const size_t count = gram_fold_to_bytes(code, folded);
    for (size_t i = 0; i < count; i++)
        gram_stream_add(&lister->stream, folded[i], list_gram, lister);
}

/* Writes a set's members and returns their number, or 0 if there are more than `most`. */
static size_t members_of_set(const struct byte_set *set, uint8_t *out, size_t most) {
    size_t count = 0;
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
        if (!byte_set_has(set, (uint8_t)byte))
            continue;
        if (count == most)
            return 0;
        out[count++] = (uint8_t)byte;
    }
    return count;
}

/* Lists the term of two classes in a row, if each pair of their members is a gram. */
static void list_pairs(const struct gram_lister *lister, const struct class *first,
                       const struct class *second) {
    uint8_t firsts[MOST_PAIRS_IN_TERM];
    uint8_t seconds[MOST_PAIRS_IN_TERM];
    uint32_t grams[MOST_PAIRS_IN_TERM];
    const size_t width = members_of_set(&second->first, seconds, MOST_PAIRS_IN_TERM);
    if (!width)
        return;
    const size_t count = width * members_of_set(&first->first, firsts, MOST_PAIRS_IN_TERM / width);
    for (size_t i = 0; i < count; i++) {
        grams[i] = gram_of_pair(firsts[i / width], seconds[i % width]);
        if (!grams[i])
            return;
    }
    list_term(lister, grams, count);
}

/* Lists the term of a class's first bytes, if none of them is ASCII. */
static void list_first_bytes(const struct gram_lister *lister, const struct class *class) {
    uint8_t bytes[MOST_BYTES_IN_TERM];
    uint32_t grams[MOST_BYTES_IN_TERM];
    const size_t count = members_of_set(&class->first, bytes, MOST_BYTES_IN_TERM);
    for (size_t i = 0; i < count; i++) {
        if (bytes[i] < 0x80)
            return;
        grams[i] = BYTE_GRAM | bytes[i];
    }
    list_term(lister, grams, count);
}

static void list_classes(struct gram_lister *lister, const struct regex *regex,
                         const struct literal *literal) {
    _Static_assert((int)LITERAL_LENGTH <= (int)GRAM_CHARACTERS, "all of a literal counts");
    for (size_t i = 0; i < literal->length; i++) {
        const struct class *class = &regex->classes[literal->classes[i]];
        list_folded(lister, class->code == NO_CODE ? ' ' : (uint32_t) class->code);
        if (lister->needed->takes_plain && i)
            list_pairs(lister, &regex->classes[literal->classes[i - 1]], class);
        if (lister->needed->takes_plain)
            list_first_bytes(lister, class);
        if (byte_set_has(&class->first, '\n'))
            (void)end_grams(lister, ENDS_LINE);
    }
}

static void list_required_set(struct needed_grams *needed, const struct regex *regex,
                              const struct literal_list *literals) {
    const size_t start = needed->count;
    for (uint32_t i = 0; i < literals->count; i++) {
        struct gram_lister lister =
            begin_literal(needed, (MOST_NEEDED_GRAMS - needed->count) / (literals->count - i));
        list_classes(&lister, regex, &literals->at[i]);
        if (!end_grams(&lister, i + 1 < literals->count ? ENDS_LITERAL : ENDS_SET)) {
            needed->count = start;
            return;
        }
    }
}

static void list_exact(struct gram_lister *lister, const uint8_t *bytes, size_t length) {
    struct reader reader = reader_of_bytes(bytes, length);
    for (size_t at = 0, count = 0; at < length && count < GRAM_CHARACTERS; count++) {
        const struct character next = utf8_read(&reader, at);
        list_folded(lister, next.code);
        for (const size_t end = at + next.length; at < end; at++) {
            const uint32_t gram = bytes[at] >= 0x80
                                      ? BYTE_GRAM | bytes[at]
                                      : gram_of_pair(at ? bytes[at - 1] : 0, bytes[at]);
            list_gram(lister, gram, gram && lister->needed->takes_plain);
        }
        if (next.code == '\n')
            (void)end_grams(lister, ENDS_LINE);
    }
    lister->needed->spans_lines |= memchr(bytes, '\n', length) != NULL;
}

static void list_tokens(struct gram_lister *lister, const dynsa_query *query) {
    /* With neither of these flags, a token is a byte. */
    const uint32_t most = query->flags & (ANY_CASE | DECOMPOSING) ? UINT32_MAX : 0x7F;
    for (size_t i = 0; i < query->length; i++) {
        const uint32_t token = query->tokens[i];
        if (i < GRAM_CHARACTERS)
            list_folded(lister, token <= most ? token : ' ');
        if (token == '\n')
            (void)end_grams(lister, ENDS_LINE);
        lister->needed->spans_lines |= token == '\n';
    }
}

void needed_grams_init(struct needed_grams *needed, bool takes_plain) {
    needed->takes_plain = takes_plain;
    needed->spans_lines = false;
    needed->count = 0;
}

void needed_grams_add(struct needed_grams *needed, const dynsa_query *query) {
    const struct regex *regex = query->regex;
    if (regex) {
        needed->spans_lines |= byte_set_has(&regex->reach.set, '\n');
        for (uint32_t i = 0; i < regex->required_count; i++)
            list_required_set(needed, regex, &regex->required[i].literals);
        return;
    }
    struct gram_lister lister = begin_literal(needed, MOST_NEEDED_GRAMS);
    if (query->tokens)
        list_tokens(&lister, query);
    else
        list_exact(&lister, query->bytes, query->length);
    (void)end_grams(&lister, ENDS_SET);
}
