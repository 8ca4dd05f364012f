#include "search/passages/sameness.h"

#include <string.h>

enum {
    /* The word that is looked up is the longest among so many bytes, cut to this length. */
    ANCHOR_REACH = TUNED(2048, 40),
    LONGEST_ANCHOR = KEY_BYTES,
    MOST_PARAGRAPHS = 16
};

struct digest sameness_digest(struct reader *reader, struct range range) {
    uint8_t block[TUNED(4096, 24)] = {0}; /* starts with the digest of the earlier bytes */
    size_t used = sizeof(struct digest);
    bool after_word = false;
    bool after_white = false;
    for (size_t at = range.from, size = 0; at < range.to; at += size) {
        const uint8_t *bytes = reader_chunk(reader, at, &size);
        size = min_size(size, range.to - at);
        for (size_t i = 0; i < size; i++) {
            if (is_white_byte(bytes[i])) {
                after_white = true;
                continue;
            }
            if (used + 2 > sizeof block) {
                const struct digest earlier = checksum_digest(block, used);
                memcpy(block, &earlier, used = sizeof earlier);
            }
            const bool is_word = is_wordlike_byte(bytes[i]);
            if (after_white && after_word && is_word)
                block[used++] = ' ';
            block[used++] = bytes[i];
            after_word = is_word;
            after_white = false;
        }
    }
    return checksum_digest(block, used);
}

/* One side of a comparison that goes outwards from a word. */
struct outward {
    struct reader *reader;
    size_t at, end; /* reading goes backwards if `end` is before `at` */
};

/* The next byte that is no white space, or -1. `skipped` tells whether any came before it. */
static int next_solid_byte(struct outward *side, bool *skipped) {
    for (*skipped = false; side->at != side->end; *skipped = true) {
        const uint8_t byte =
            reader_byte(side->reader, side->at < side->end ? side->at++ : --side->at);
        if (!is_white_byte(byte))
            return byte;
    }
    return -1;
}

struct containment {
    const dynsa_text *text;
    struct reader *version, current;
    bool may_be_partial; /* a word at an end of the range may go on in the text, unless that end is
                            a digit */
    size_t budget;       /* how many more bytes may be compared */
};

/* Whether the current text continues as the old range does, apart from white space. `last` is the
 * byte that both sides have just passed. */
static bool goes_on_alike(struct containment *job, struct outward old, struct outward now,
                          uint8_t last) {
    const size_t start = now.at;
    bool alike = true;
    for (int byte = 0; alike && byte >= 0; last = (uint8_t)byte) {
        bool skipped[2];
        byte = next_solid_byte(&old, &skipped[0]);
        const int other = next_solid_byte(&now, &skipped[1]);
        const bool joins_words =
            other >= 0 && is_wordlike_byte(last) && is_wordlike_byte((uint8_t)other);
        if (byte < 0)
            alike =
                !joins_words || skipped[1] || (job->may_be_partial && (last < '0' || last > '9'));
        else
            alike = byte == other && (!joins_words || skipped[0] == skipped[1]);
    }
    job->budget = minus(job->budget, max_size(start, now.at) - min_size(start, now.at));
    return alike;
}

/* The longest word near the start of a range, or else its first byte. */
static struct range choose_anchor(struct reader *reader, struct range range) {
    struct range best = {range.from, range.from + 1};
    const size_t end = min_size(range.to, range.from + ANCHOR_REACH);
    for (size_t at = range.from, start = at; at < end && best.to - best.from < LONGEST_ANCHOR;) {
        if (!is_wordlike_byte(reader_byte(reader, at++)))
            start = at;
        else if (at - start > best.to - best.from)
            best = (struct range){start, at};
    }
    return best;
}

static bool is_there_at(struct containment *job, struct range range, struct range anchor,
                        size_t offset) {
    const size_t end = offset + anchor.to - anchor.from;
    return goes_on_alike(job, (struct outward){job->version, anchor.from, range.from},
                         (struct outward){&job->current, offset, 0},
                         reader_byte(job->version, anchor.from)) &&
           goes_on_alike(job, (struct outward){job->version, anchor.to, range.to},
                         (struct outward){&job->current, end, job->current.length},
                         reader_byte(job->version, anchor.to - 1));
}

/* Looks up a word of a range, which starts with no white space, and compares around each hit. */
static dynsa_status text_has_range(struct containment *job, struct range range, bool *out) {
    const struct range anchor = choose_anchor(job->version, range);
    uint8_t word[LONGEST_ANCHOR];
    dynsa_match hits[TUNED(256, 2)];
    dynsa_query *query = NULL;
    reader_copy(job->version, anchor.from, anchor.to - anchor.from, word);
    dynsa_status status =
        dynsa_query_new(&(dynsa_options){.allocator = job->text->memory.allocator}, word,
                        anchor.to - anchor.from, DYNSA_OVERLAPPING, &query);
    *out = false;
    /* A page of hits grows, since a frequent word is mostly found soon or not at all. */
    for (size_t from = 0, found = 2, capacity = 2;
         status == DYNSA_OK && found == capacity && !*out && job->budget;) {
        capacity = min_size(4 * capacity, COUNT_OF(hits));
        status = dynsa_text_find(job->text, query, from, DYNSA_END, hits, capacity, &found);
        for (size_t i = 0; status == DYNSA_OK && i < found && !*out && job->budget; i++) {
            *out = is_there_at(job, range, anchor, hits[i].offset);
            from = hits[i].offset + 1;
        }
    }
    dynsa_query_free(query);
    return status;
}

/* Gives how many paragraphs a range has, or 0 if they are too many. */
static size_t split_at_blank_lines(struct reader *reader, struct range rest,
                                   struct range out[MOST_PARAGRAPHS]) {
    size_t count = 0;
    for (; rest.from < rest.to; count++) {
        if (count == MOST_PARAGRAPHS)
            return 0;
        out[count] = (struct range){rest.from, find_blank_line(reader, rest)};
        rest = trim_white(reader, (struct range){out[count].to, rest.to});
    }
    return count;
}

dynsa_status text_still_has(const dynsa_text *text, struct reader *version,
                            const struct passage *passage, bool *out) {
    enum { LEAST_BUDGET = 1 << 22, BUDGET_PER_BYTE = 8 };
    const size_t length = rope_length(text->rope);
    struct containment job = {text, version, reader_of_rope(text->rope), passage->may_be_partial,
                              LEAST_BUDGET + min_size(length, SIZE_MAX / 16) * BUDGET_PER_BYTE};
    struct range paragraphs[MOST_PARAGRAPHS];
    const struct range core = trim_white(version, passage->core);
    size_t count = split_at_blank_lines(version, core, paragraphs);
    if (!count && core.from < core.to)
        paragraphs[count++] = core;
    dynsa_status status = DYNSA_OK;
    *out = true;
    for (size_t i = 0; i < count && *out && status == DYNSA_OK; i++)
        status = text_has_range(&job, paragraphs[i], out);
    return status;
}

/* The slot that has a digest, or the empty one that would. Digests are kept with their lowest bit
 * set. */
static struct digest *digest_slot(const struct digest_set *set, struct digest digest) {
    size_t at = (size_t)digest.high & (set->capacity - 1);
    while (set->slots[at].low &&
           (set->slots[at].high != digest.high || set->slots[at].low != (digest.low | 1)))
        at = (at + 1) & (set->capacity - 1);
    return &set->slots[at];
}

bool digest_set_has(const struct digest_set *set, struct digest digest) {
    return set->count && digest_slot(set, digest)->low;
}

bool digest_set_add(struct digest_set *set, struct memory *memory, struct digest digest) {
    if (2 * set->count >= set->capacity) {
        struct digest_set grown = {NULL, set->count, max_size(2 * set->capacity, TUNED(64, 2))};
        grown.slots = memory_alloc_zeroed(memory, grown.capacity, sizeof *grown.slots);
        if (!grown.slots)
            return false;
        for (size_t i = 0; i < set->capacity; i++)
            if (set->slots[i].low)
                *digest_slot(&grown, set->slots[i]) = set->slots[i];
        digest_set_free(set, memory);
        *set = grown;
    }
    *digest_slot(set, digest) = (struct digest){digest.high, digest.low | 1};
    set->count++;
    return true;
}

void digest_set_free(struct digest_set *set, struct memory *memory) {
    memory_free(memory, set->slots, set->capacity, sizeof *set->slots);
    *set = (struct digest_set){0};
}
