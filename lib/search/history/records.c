/* Searching history: the occurrences in old versions that their outgoing steps break.
 *
 * The starts from the end of the previous change to the end of a change belong to that change. An
 * occurrence at one of them is broken if it reaches past the change's start.
 * text/versions/deletions.h shows how these starts are recorded. */
#include "search/history/records.h"

#include "search/history/indexed_ranges.h"
#include "search/history/record_search.h"
#include "search/history/walk.h"

#include <math.h>

/* In nanoseconds: mapping a range of a version, and copying it. */
#define COPY_COST 3000.0

static struct reader rewind_to(struct record_search *search, struct log_place place, size_t near) {
    const size_t copies = search->rewinder.copies;
    const struct reader version = rewinder_turn(&search->rewinder, place, near);
    if (search->rewinder.copies != copies)
        (void)record_search_spend(search, COPY_COST);
    return version;
}

/* Reads a version around each change, and all that the change removes. */
static void scan_outgoing_step(struct record_search *search, struct outgoing_step outgoing) {
    if (!outgoing.changes.count)
        return;
    scanner_use(&search->scanner,
                rewind_to(search, outgoing.place, outgoing_range(&outgoing, 0).offset));
    for (size_t i = 0; i < outgoing.changes.count && record_search_goes_on(search); i++) {
        const dynsa_match range = outgoing_range(&outgoing, i);
        const size_t from =
            broken_first_start(search->query, &search->scanner.reader, &outgoing, i);
        record_search_scan(search, outgoing.version,
                           (struct range){from, range.offset + range.length}, range.offset);
    }
}

/* Makes the edit context that a stretch would have in the records, and searches it. */
static void scan_unrecorded_stretch(struct record_search *search, const struct lost_steps *lost,
                                    struct stretch stretch) {
    uint8_t bytes[LONGEST_STRETCH + 2 * KEY_BYTES];
    struct reader longest =
        rewind_to(search, stretch_place(lost->block, stretch), stretch.range.offset);
    struct edit_context context = context_of_stretch(stretch, longest.length);
    const struct context_page page = {
        .contexts = &context, .bytes = bytes, .count = 1, .used = context.length};
    (void)record_search_spend(search, VISIT_COST);
    reader_copy(&longest, context.position, context.length, bytes);
    contexts_search(search, lost, &page, page_kind_of_stretch(stretch, lost->side));
}

static void scan_unrecorded(struct record_search *search, struct lost_steps lost) {
    for (size_t end = lost.steps.to; end > lost.steps.from && record_search_goes_on(search);) {
        const struct stretch stretch = stretch_last(&lost.block->log, lost.steps.from, end);
        if (stretch.kind == RUN_LISTED)
            scan_outgoing_step(search,
                               outgoing_of_step((struct version){lost.block, stretch.from}));
        else
            scan_unrecorded_stretch(search, &lost, stretch);
        end = stretch.from;
    }
}

static void scan_contexts(struct record_search *search, const struct deletion_records *records) {
    if (!records)
        return;
    const struct lost_steps lost = {records->block, records->side, records_current_steps(records)};
    if (lost.steps.from >= lost.steps.to)
        return;
    for (enum page_kind kind = 0; kind < PAGE_KINDS; kind++)
        for (const struct context_page *page = records->pages[kind];
             page && record_search_goes_on(search); page = page->next)
            contexts_search(search, &lost, page, kind);
}

/* Adds the occurrences that start in a range of an indexed range. */
static void scan_indexed_range(struct record_search *search, const struct indexed_range *indexed,
                               struct range range) {
    struct version_reader *past = &search->verifier;
    scanner_use(&search->scanner, version_reader_turn(past, step_place(indexed_range_step(indexed),
                                                                       indexed->records->side)));
    past->known = indexed->piece;
    past->known.length += KEY_BYTES - 1;
    past->known_start = indexed->position;
    record_search_scan(search, indexed_range_version(indexed), range, 0);
}

static void add_start_in_indexed_range(void *context, const struct indexed_range *indexed,
                                       size_t offset) {
    struct record_search *search = context;
    const dynsa_query *query = search->query;
    if (search->lookup.verify || query->tokens || query->flags & DYNSA_WHOLE_WORD)
        scan_indexed_range(search, indexed, (struct range){offset, offset + 1});
    else
        newest_add(&search->found,
                   (dynsa_past_match){indexed_range_version(indexed), offset, query->length});
}

static void scan_indexed_ranges(struct record_search *search,
                                const struct deletion_records *records) {
    for (const struct indexed_range *indexed = records ? records->ranges : NULL;
         indexed && record_search_goes_on(search); indexed = indexed->next)
        if (indexed_range_is_current(indexed))
            scan_indexed_range(
                search, indexed,
                (struct range){indexed->position, indexed->position + indexed->piece.length});
}

static void search_indexed_ranges(struct record_search *search) {
    const dynsa_text *text = search->text;
    const double scan_cost = (double)text->deletions.indexed_bytes * byte_cost(search->query);
    if (!text->deletions.indexed_bytes || !record_search_goes_on(search))
        return;
    if (indexed_ranges_look_up(&search->lookup, text, search->query,
                               scan_cost < search->budget ? scan_cost : search->budget)) {
        indexed_ranges_visit(&search->lookup, add_start_in_indexed_range, search);
        return;
    }
    for (size_t i = 0; i < text->versions.block_count; i++) {
        scan_indexed_ranges(search, versions_block_at(&text->versions, i)->records[OLD_SIDE]);
        scan_indexed_ranges(search, versions_block_at(&text->versions, i)->records[NEW_SIDE]);
    }
}

static void use_records(struct record_search *search) {
    const struct versions *versions = &search->text->versions;
    history_prefilter_init(&search->prefilter, search->query);
    scan_outgoing_step(search, text_outgoing_step(search->text, versions->current));
    for (size_t i = versions->block_count; i-- > 0 && record_search_goes_on(search);) {
        struct log_block *block = versions_block_at(versions, i);
        const struct range unrecorded = deletions_unrecorded(block);
        const size_t split = max_size(block->path_end, unrecorded.from);
        scan_unrecorded(search, (struct lost_steps){block, NEW_SIDE, {split, unrecorded.to}});
        scan_unrecorded(search, (struct lost_steps){block, OLD_SIDE, {unrecorded.from, split}});
        scan_contexts(search, block->records[NEW_SIDE]);
        scan_contexts(search, block->records[OLD_SIDE]);
    }
    search_indexed_ranges(search);
}

/* Tries to find the wanted matches by reading the newest versions, for a small part of what the
 * records would cost. False if those versions have too few matches. */
static bool newest_suffice(struct record_search *search) {
    const struct versions *versions = &search->text->versions;
    const struct deletions *deletions = &search->text->deletions;
    const struct newest none = search->found;
    size_t budget = (deletions->context_count * 2 * KEY_BYTES + deletions->indexed_bytes / 64) / 8;
    for (struct version version = versions_up_to(versions, DYNSA_NO_VERSION);
         search->wanted < SIZE_MAX && version.block; version = versions_before(versions, version)) {
        const struct outgoing_step outgoing = text_outgoing_step(search->text, version);
        for (size_t change = 0; budget && change < outgoing.changes.count; change++)
            budget = minus(budget, TUNED(8192, 2) + outgoing_range(&outgoing, change).length);
        if (!budget)
            break;
        scan_outgoing_step(search, outgoing);
        if (search->found.count >= search->wanted)
            return true;
    }
    search->found = none;
    return false;
}

/* False if memory runs out; then there is nothing to close. */
static bool record_search_open(struct record_search *search, const dynsa_text *text,
                               const dynsa_query *query, double budget, size_t wanted,
                               struct newest found) {
    search->text = text;
    search->query = query;
    search->wanted = wanted;
    search->budget = budget;
    search->found = found;
    search->scratch = memory_open(text->memory.allocator);
    rewinder_open(&search->rewinder, &text->versions, &search->scratch);
    version_reader_open(&search->verifier, &text->versions, &search->scratch);
    return scanner_open(&search->scanner, query, text->memory.allocator);
}

/* DYNSA_OK, or DYNSA_ERROR_MEMORY if a version could not be read. */
static dynsa_status record_search_close(struct record_search *search) {
    scanner_close(&search->scanner);
    version_reader_close(&search->verifier);
    rewinder_close(&search->rewinder);
    return version_reader_status(&search->verifier,
                                 version_reader_status(&search->rewinder.past, DYNSA_OK));
}

dynsa_status records_find_quickly(const dynsa_text *text, const dynsa_query *query, double budget,
                                  struct newest *found) {
    ASSERT(!query->regex && query->length > 0);
    struct record_search search;
    const bool damaged = index_is_damaged(&text->index);
    if (!record_search_open(&search, text, query, budget, found->capacity + 1, *found))
        return DYNSA_ERROR_MEMORY;
    use_records(&search);
    if (record_search_close(&search) != DYNSA_OK)
        return DYNSA_ERROR_MEMORY;
    if (!record_search_goes_on(&search) || index_is_damaged(&text->index) != damaged)
        return DYNSA_NOT_FOUND;
    *found = search.found;
    return DYNSA_OK;
}

/* Reads the versions in order. The records cannot serve a regular expression, whose matches depend
 * on what comes before them. */
static dynsa_status walk_history(const dynsa_text *text, const dynsa_query *query, size_t wanted,
                                 struct newest *found) {
    struct memory scratch = memory_open(text->memory.allocator);
    struct history_walk walk;
    struct counter counter;
    struct history_range starts;
    if (!counter_open(&counter, text, query))
        return DYNSA_ERROR_MEMORY;
    /* A deadline that never comes. With any deadline the matcher reads less far ahead, so that a
     * step outdates fewer blocks. */
    counter_resume(&counter, &(struct counter_state){0}, UINT64_MAX - 1);
    history_walk_begin(&walk, &scratch, text, query, INFINITY);
    dynsa_status status = DYNSA_OK;
    while (status == DYNSA_OK && found->count < wanted)
        status = history_walk_step(&walk, &counter, found, wanted, &starts);
    history_walk_end(&walk);
    counter_close(&counter);
    return status == DYNSA_NOT_FOUND ? DYNSA_OK : status;
}

static dynsa_status search_once(const dynsa_text *text, const dynsa_query *query, size_t wanted,
                                struct newest *found) {
    if (!query->regex && !query->length)
        return DYNSA_OK;
    if (query->regex || query->route == BY_SCAN)
        return walk_history(text, query, wanted, found);
    struct record_search search;
    if (!record_search_open(&search, text, query, INFINITY, wanted, *found))
        return DYNSA_ERROR_MEMORY;
    if (!newest_suffice(&search)) {
        search.wanted = SIZE_MAX; /* the records give them in no order */
        use_records(&search);
    }
    *found = search.found;
    return record_search_close(&search);
}

static dynsa_status search_history(const dynsa_text *text, const dynsa_query *query, size_t wanted,
                                   struct newest *found) {
    if (!text || !query)
        return DYNSA_ERROR_ARGUMENT;
    dynsa_status status = text_history_status(text);
    if (status != DYNSA_OK)
        return status;
    const struct newest none = *found;
    for (struct attempts attempts = {0}; index_attempt(&text->index, &attempts);) {
        *found = none;
        status = search_once(text, query, wanted, found);
    }
    return text_final_status(text, status);
}

dynsa_status dynsa_text_find_history(const dynsa_text *text, const dynsa_query *query,
                                     dynsa_past_match *out, size_t capacity, size_t *found) {
    struct newest newest = {.out = out, .capacity = capacity};
    const dynsa_status status = found && (out || !capacity)
                                    ? search_history(text, query, capacity, &newest)
                                    : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        *found = newest_sort(&newest);
    return status;
}

dynsa_status dynsa_text_count_history(const dynsa_text *text, const dynsa_query *query,
                                      size_t *count) {
    struct newest newest = {0};
    const dynsa_status status =
        count ? search_history(text, query, SIZE_MAX, &newest) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        *count = newest.count;
    return status;
}
