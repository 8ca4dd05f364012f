/* Keeping forgotten bytes out of a saved file.
 *
 * They may lie in the unused parts of a string and in bridges, and the symbols in a tree reveal
 * those of its strings. So each string with even one unused byte is replaced by a copy of just the
 * used ones, and the segments of the old strings are freed. That is too slow for dynsa_text_forget
 * itself, so it is done by the next save. */
#include "base/heapsort.h"
#include "text/text.h"

struct used_pieces {
    struct memory *memory;
    struct piece **at;
    size_t count, capacity;
};

static bool collect_piece(struct used_pieces *pieces, struct piece *piece) {
    struct piece **grown = memory_grow(pieces->memory, pieces->at, &pieces->capacity,
                                       pieces->count + 1, sizeof(struct piece *));
    if (!grown)
        return false;
    pieces->at = grown;
    grown[pieces->count++] = piece;
    return true;
}

static bool collect(struct used_pieces *pieces, struct rope *rope) {
    for (; rope && rope->stamp != SCRUB_STAMP; rope = rope->right) {
        if (!collect_piece(pieces, &rope->piece))
            return false;
        rope->stamp = SCRUB_STAMP;
        if (!collect(pieces, rope->left))
            return false;
    }
    return true;
}

static bool scrub_precedes(const void *first, const void *second) {
    const struct piece *a = *(struct piece *const *)first;
    const struct piece *b = *(struct piece *const *)second;
    return a->string != b->string ? (uintptr_t)a->string < (uintptr_t)b->string
                                  : a->offset < b->offset;
}

/* Returns how many bytes some sorted pieces of one string use. If `compacted` is not null, it also
 * copies them there and points the pieces at the copy. */
static uint32_t pack(struct piece *const *pieces, size_t count, struct string *compacted) {
    uint32_t used = 0;
    for (uint32_t covered_to = 0; count--; pieces++) {
        struct piece *piece = *pieces;
        const uint32_t from = (uint32_t)max_size(covered_to, piece->offset);
        const uint32_t added = (uint32_t)minus(piece->offset + piece->length, from);
        if (compacted) {
            string_fill(compacted, used, string_bytes(piece->string, from, added), added);
            string_release(piece->string);
            *piece = (struct piece){string_retain(compacted), used - (from - piece->offset),
                                    piece->length};
        }
        used += added;
        covered_to = from + added;
    }
    return used;
}

/* Notes how many bytes of each string are used, and moves the pieces of those with unused ones. */
static bool renew_strings(const struct string_owner *owner, const struct used_pieces *pieces) {
    for (size_t first = 0, end = 0; first < pieces->count; first = end) {
        struct string *string = pieces->at[first]->string;
        while (end < pieces->count && pieces->at[end]->string == string)
            end++;
        const uint32_t used = pack(pieces->at + first, end - first, NULL);
        text_string_of(string)->use.bytes = used;
        if (used == string->length)
            continue;
        struct string *compacted = string_reserve(owner, used);
        if (!compacted)
            return false;
        (void)pack(pieces->at + first, end - first, compacted);
        string_release(compacted);
    }
    return true;
}

static bool renew_pieces(dynsa_text *text) {
    const struct versions *versions = &text->versions;
    struct used_pieces pieces = {.memory = &text->memory};
    bool done = collect(&pieces, text->rope);
    for (size_t i = 0; done && i < KEPT_ROPES; i++)
        done = collect(&pieces, versions_kept_rope(versions, i));
    for (size_t i = 0; i < pieces.count; i++)
        CONTAINER_OF(pieces.at[i], struct rope, piece)->stamp = 0;
    for (size_t i = 0; i < versions->block_count; i++) {
        const struct log *log = &versions_block_at(versions, i)->log;
        for (size_t j = 0; done && j < log->lost_count; j++)
            done = collect_piece(&pieces, &log->lost[j].piece);
    }
    heapsort_items(pieces.at, pieces.count, sizeof(struct piece *), scrub_precedes);
    done = done && renew_strings(&text->strings, &pieces);
    memory_free(pieces.memory, pieces.at, pieces.capacity, sizeof(struct piece *));
    return done;
}

static bool has_dead_string(const struct segment *segment) {
    return segment->dead_parts > 0;
}

static struct string_use *use_of(const struct span *span) {
    return &text_string_of(&span->string->base)->use;
}

/* Drops the deletion records, the open bridge, and all spans but those of strings that are wholly
 * used. */
static void let_go(dynsa_text *text) {
    struct index *index = &text->index;
    for (size_t i = 0; i < text->versions.block_count; i++) {
        deletions_forget(&text->deletions, versions_block_at(&text->versions, i));
        deletions_queue(&text->deletions, versions_block_at(&text->versions, i));
    }
    index_drop_bridge(index);
    for (struct item *item = sequence_first(&index->cover.spans); item;) {
        struct span *span = span_in_text(item);
        item = sequence_next(item);
        if (span->string && use_of(span)->bytes < span->string->base.length)
            cover_remove_span(&index->cover, span);
    }
}

dynsa_status text_scrub(dynsa_text *text) {
    ASSERT(!text->snapshot);
    struct index *index = &text->index;
    gc_end(text);
    text_drop_recent(text);
    word_list_release_ropes(&text->words, text->rope);
    for (struct item *item = sequence_first(&index->cover.spans); item; item = sequence_next(item))
        if (span_in_text(item)->string)
            use_of(span_in_text(item))->bytes = 0;
    if (!renew_pieces(text) || text_is_damaged(text))
        return text_final_status(text, DYNSA_ERROR_MEMORY);
    while (sweep_step(&index->marker.sweep, &index->cover) == DYNSA_OK) {
    }
    let_go(text);
    segments_discard(&index->segments, has_dead_string);
    index->settled = false;
    text->saved.header.nonce = 0;
    text->forgot = false;
    return DYNSA_OK;
}
