#include "text/versions/deletions.h"

#include "buffer/reader.h"
#include "text/text_string.h"

enum { SHORTEST_PASSAGE = TUNED(256, 6), LONGEST_CONTEXT = TUNED(1024, 16) };

_Static_assert(LONGEST_CONTEXT + KEY_BYTES <= PAGE_BYTES, "an edit context must fit a page");

void deletions_init(struct deletions *deletions, struct memory *memory) {
    *deletions = (struct deletions){.memory = memory};
    link_init(&deletions->pages);
    link_init(&deletions->unrecorded);
    link_init(&deletions->with_passages);
}

static void set_unrecorded(struct deletions *deletions, struct version *step, bool unrecorded) {
    deletions->unrecorded_count -= !link_is_alone(&step->unrecorded);
    link_remove(&step->unrecorded);
    if (unrecorded)
        list_append(&deletions->unrecorded, &step->unrecorded);
    deletions->unrecorded_count += unrecorded;
}

void deletions_queue_step(struct deletions *deletions, struct version *step) {
    ASSERT(step->parent);
    const struct deletion_record *record = step->record[step_lost_side(step)];
    set_unrecorded(deletions, step, !record || record == deletions->unfinished);
}

static size_t bins_size(const struct text_string *string) {
    return sizeof(struct passage_bins) +
           divide_up(string->indexed.base.length, BIN_BYTES) * sizeof(struct link);
}

static bool open_bins(struct deletions *deletions, struct text_string *string) {
    string->passages = memory_alloc(deletions->memory, 1, bins_size(string));
    if (!string->passages)
        return false;
    string->passages->passages = 0;
    for (size_t i = 0; i < divide_up(string->indexed.base.length, BIN_BYTES); i++)
        link_init(&string->passages->bin[i]);
    return true;
}

static dynsa_status add_passage(struct deletions *deletions, struct deletion_record *record,
                                struct piece piece) {
    struct text_string *string = text_string_of(piece.string);
    struct passage *passage = memory_alloc(deletions->memory, 1, sizeof *passage);
    if (!passage || (!string->passages && !open_bins(deletions, string))) {
        memory_free(deletions->memory, passage, 1, sizeof *passage);
        return DYNSA_ERROR_MEMORY;
    }
    piece.length = min_u32(piece.length, BIN_BYTES - piece.offset % BIN_BYTES);
    *passage = (struct passage){
        .next = record->passages, .record = record, .piece = piece, .position = record->position};
    list_append(&string->passages->bin[piece.offset / BIN_BYTES], &passage->link);
    string->passages->passages++;
    (void)string_retain(piece.string);
    if (piece.offset + piece.length > string->indexed.required_end)
        indexed_string_set_required_end(&string->indexed, piece.offset + piece.length);
    if (!record->passages)
        list_append(&deletions->with_passages, &record->with_passages);
    deletions->passage_bytes += piece.length;
    record->passages = passage;
    record->position += piece.length;
    return DYNSA_OK;
}

static void drop_passages(struct deletions *deletions, struct deletion_record *record) {
    if (record->passages)
        link_remove(&record->with_passages);
    while (record->passages) {
        struct passage *passage = record->passages;
        struct text_string *string = text_string_of(passage->piece.string);
        record->passages = passage->next;
        link_remove(&passage->link);
        deletions->passage_bytes -= passage->piece.length;
        memory_free(deletions->memory, passage, 1, sizeof *passage);
        if (!--string->passages->passages) {
            memory_free(deletions->memory, string->passages, 1, bins_size(string));
            string->passages = NULL;
            indexed_string_set_required_end(&string->indexed, 0);
        }
        string_release(&string->indexed.base);
    }
}

static struct context_page *page_with_room(struct deletions *deletions, size_t length) {
    struct context_page *page = (struct context_page *)deletions->pages.previous;
    if (!link_is_alone(&deletions->pages) && page->count < PAGE_CONTEXTS &&
        page->used + length <= PAGE_BYTES)
        return page;
    page = memory_alloc(deletions->memory, 1, sizeof *page);
    if (page) {
        page->used = page->count = page->in_use = 0;
        list_append(&deletions->pages, &page->link);
    }
    return page;
}

static dynsa_status add_context(struct deletions *deletions, struct deletion_record *record,
                                const struct rope *rope, size_t starts, size_t before_change) {
    ASSERT(starts <= LONGEST_CONTEXT && record->position + starts <= rope->length);
    const size_t length = min_size(starts + KEY_BYTES - 1, rope->length - record->position);
    struct context_page *page = page_with_room(deletions, length);
    if (!page)
        return DYNSA_ERROR_MEMORY;
    if (!record->context_count++) {
        record->first_page = page;
        record->first_context = page->count;
    }
    struct reader reader = reader_of_rope(rope);
    reader_copy(&reader, record->position, length, page->bytes + page->used);
    page->contexts[page->count++] =
        (struct edit_context){record,           record->position, page->used,
                              (uint16_t)length, (uint16_t)starts, (uint16_t)before_change};
    page->used = (uint16_t)(page->used + length);
    page->in_use++;
    deletions->context_count++;
    record->position += starts;
    return DYNSA_OK;
}

static void drop_contexts(struct deletions *deletions, const struct deletion_record *record) {
    struct context_page *page = record->first_page;
    for (size_t left = record->context_count, at = record->first_context; left; at = 0) {
        struct context_page *next = (struct context_page *)page->link.next;
        for (; left && at < page->count; at++, left--) {
            page->contexts[at].record = NULL;
            page->in_use--;
        }
        if (!page->in_use) {
            link_remove(&page->link);
            memory_free(deletions->memory, page, 1, sizeof *page);
        }
        page = next;
    }
    deletions->context_count -= record->context_count;
}

void deletions_forget(struct deletions *deletions, struct version *step) {
    set_unrecorded(deletions, step, false);
    for (size_t side = 0; side < COUNT_OF(step->record); side++) {
        struct deletion_record *record = step->record[side];
        if (!record)
            continue;
        if (record == deletions->unfinished)
            deletions->unfinished = NULL;
        drop_passages(deletions, record);
        drop_contexts(deletions, record);
        memory_free(deletions->memory, record, 1, sizeof *record);
        step->record[side] = NULL;
    }
}

void deletions_redo_one(struct deletions *deletions, const struct text_string *string,
                        size_t *bin) {
    ASSERT(string->passages);
    while (link_is_alone(&string->passages->bin[*bin]))
        ++*bin;
    struct version *step = ((struct passage *)string->passages->bin[*bin].next)->record->step;
    deletions_forget(deletions, step);
    deletions_queue_step(deletions, step);
}

/* The starts from `at` to the end of its piece, or to `end`. If they are enough for a passage, the
 * result has a string, and leaves out the last KEY_BYTES - 1 of the piece. */
static struct piece find_passage(const struct rope *rope, size_t at, size_t end) {
    size_t start = 0;
    const struct piece piece = rope_piece_at(rope, at, &start);
    const size_t rest = start + piece.length - at;
    const size_t deep = min_size(minus(rest, KEY_BYTES - 1), end - at);
    if (deep < SHORTEST_PASSAGE)
        return (struct piece){.length = (uint32_t)min_size(rest, end - at)};
    return (struct piece){piece.string, piece.offset + (uint32_t)(at - start), (uint32_t)deep};
}

static dynsa_status record_range(struct deletions *deletions, struct segments *segments,
                                 struct deletion_record *record, dynsa_match range) {
    const struct rope *rope = step_end(record->step, record->side)->rope;
    const size_t from = record->position;
    const size_t end = range.offset + range.length;
    const size_t limit = min_size(end, from + LONGEST_CONTEXT);
    struct piece run = {0};
    size_t at = max_size(from, range.offset);
    for (; at < limit && !(run = find_passage(rope, at, end)).string;)
        at += run.length;
    if (at > from || !run.string)
        return add_context(deletions, record, rope, min_size(at, limit) - from,
                           minus(range.offset, from));
    struct indexed_string *string = indexed_string_of(run.string);
    if (run.offset < string->indexed_end) {
        run.length = min_u32(run.length, string->indexed_end - run.offset);
        return add_passage(deletions, record, run);
    }
    const bool asked = string->state != NOT_REQUESTED;
    segments_request(segments, string);
    return asked ? DYNSA_NOT_FOUND : DYNSA_OK;
}

static dynsa_status begin_record(struct deletions *deletions) {
    if (link_is_alone(&deletions->unrecorded))
        return DYNSA_NOT_FOUND;
    struct version *step = CONTAINER_OF(deletions->unrecorded.next, struct version, unrecorded);
    struct deletion_record *record = memory_alloc(deletions->memory, 1, sizeof *record);
    if (!record)
        return DYNSA_ERROR_MEMORY;
    *record = (struct deletion_record){.step = step, .side = step_lost_side(step)};
    deletions->unfinished = step->record[record->side] = record;
    return DYNSA_OK;
}

dynsa_status deletions_record_some(struct deletions *deletions, struct segments *segments) {
    struct deletion_record *record = deletions->unfinished;
    if (!record)
        return begin_record(deletions);
    if (record->change == record->step->change_count) {
        deletions->unfinished = NULL;
        deletions_queue_step(deletions, record->step);
        return DYNSA_OK;
    }
    const dynsa_match range = change_side(record->step->changes[record->change], record->side);
    record->position = max_size(record->position, minus(range.offset, KEY_BYTES - 1));
    if (record->position < range.offset + range.length)
        return record_range(deletions, segments, record, range);
    record->change++;
    return DYNSA_OK;
}
