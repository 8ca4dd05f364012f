/* The public calls that find passages at once, and the line that stands for one. */
#include "search/passages/passage_walk.h"

static bool comes_after(const dynsa_text *text, dynsa_past_match passage,
                        const dynsa_past_match *after) {
    return !after || passage_rank(text, passage.version) < passage_rank(text, after->version) ||
           (passage.version == after->version && passage.offset > after->offset);
}

static dynsa_status collect_passages(const dynsa_text *text, const dynsa_query *query,
                                     const dynsa_past_match *after, dynsa_past_match *out,
                                     size_t capacity, size_t *found) {
    if (!text || !found || (!out && capacity))
        return DYNSA_ERROR_ARGUMENT;
    dynsa_status status = text_history_status(text);
    if (status != DYNSA_OK)
        return status;
    const dynsa_past_match last = after ? *after : (dynsa_past_match){0}; /* it may lie in `out` */
    struct memory scratch = memory_open(text->memory.allocator);
    struct passage_walk walk;
    size_t count = 0;
    if (!passage_walk_open(&walk, &scratch, text, &query, query != NULL))
        status = DYNSA_ERROR_MEMORY;
    while (count < capacity && (status == DYNSA_OK || status == DYNSA_PENDING)) {
        dynsa_past_match passage;
        status = passage_walk_step(&walk, &passage);
        if (status == DYNSA_OK && comes_after(text, passage, after ? &last : NULL))
            out[count++] = passage;
    }
    passage_walk_close(&walk);
    status = text_final_status(text, status == DYNSA_NOT_FOUND ? DYNSA_OK : status);
    if (status == DYNSA_OK)
        *found = count;
    return status;
}

dynsa_status dynsa_text_find_passages(const dynsa_text *text, const dynsa_query *query,
                                      const dynsa_past_match *after, dynsa_past_match *out,
                                      size_t capacity, size_t *found) {
    return query ? collect_passages(text, query, after, out, capacity, found)
                 : DYNSA_ERROR_ARGUMENT;
}

dynsa_status dynsa_text_list_passages(const dynsa_text *text, const dynsa_past_match *after,
                                      dynsa_past_match *out, size_t capacity, size_t *found) {
    return collect_passages(text, NULL, after, out, capacity, found);
}

/* The first byte of a word that the version's outgoing step removes from a passage; or else the
 * passage's first byte that is no white space. */
static size_t first_removed_word(const dynsa_text *text, struct version version,
                                 struct reader *reader, struct range passage) {
    enum { MOST_LOOKED_AT = 4096 };
    const struct outgoing_step outgoing = text_outgoing_step(text, version);
    const dynsa_match erased = erasure_from(text, version).range;
    size_t left = MOST_LOOKED_AT;
    for (size_t i = outgoing_find(&outgoing, passage.from); i < outgoing.changes.count && left;
         i++) {
        const dynsa_match range = erased.length ? erased : outgoing_range(&outgoing, i);
        const size_t end = min_size(range.offset + range.length, passage.to);
        for (size_t at = max_size(range.offset, passage.from); at < end && --left; at++)
            if (is_wordlike_byte(reader_byte(reader, at)))
                return at;
        if (range.offset >= passage.to)
            break;
    }
    return trim_white(reader, passage).from;
}

/* Sets `out` to the first match, if there is one. */
static dynsa_status find_in_passage(const dynsa_text *text, const dynsa_query *query,
                                    struct reader passage, dynsa_match *out) {
    struct counter counter;
    dynsa_match match;
    if (!counter_open(&counter, text, query))
        return DYNSA_ERROR_MEMORY;
    const dynsa_status status = find_first_match(&counter, passage, &match);
    counter_close(&counter);
    if (status == DYNSA_OK)
        *out = match;
    return status == DYNSA_NOT_FOUND ? DYNSA_OK : status;
}

dynsa_status dynsa_text_passage_line(const dynsa_text *text, dynsa_past_match passage,
                                     const dynsa_query *query, dynsa_past_match *out,
                                     dynsa_match *match) {
    enum { BEFORE = 60, AFTER = 240 };
    struct version version = {0};
    dynsa_status status =
        out ? text_find_past_range(text, passage, &version) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    struct memory scratch = memory_open(text->memory.allocator);
    struct version_reader past;
    version_reader_open(&past, &text->versions, &scratch);
    struct reader whole = version_reader_turn(&past, version_place(version));
    struct reader own = reader_of_part(&whole, passage.offset, passage.length);
    const struct range all = {passage.offset, passage.offset + passage.length};
    dynsa_match first = {first_removed_word(text, version, &whole, all) - passage.offset, 0};
    if (query)
        status = find_in_passage(text, query, own, &first);
    /* A match may start with the break before its line. */
    const size_t at =
        trim_white(&own, (struct range){first.offset, first.offset + first.length}).from;
    const struct range near = version_line_at(&own, at, AFTER);
    const size_t start = at - near.from > (size_t)2 * BEFORE ? at - BEFORE : near.from;
    const struct range line =
        trim_white(&own, widen_to_characters(&own, (struct range){start, near.to}));
    version_reader_close(&past);
    status = text_final_status(text, version_reader_status(&past, status));
    if (status != DYNSA_OK)
        return status;
    *out = (dynsa_past_match){passage.version, passage.offset + line.from, line.to - line.from};
    if (match)
        *match = (dynsa_match){passage.offset + first.offset, first.length};
    return DYNSA_OK;
}
