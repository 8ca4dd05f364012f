/* Searching history: the occurrences in old versions that their outgoing steps break.
 *
 * The starts from the end of the previous change to the end of a change belong to that change. An
 * occurrence at one of them is broken if it reaches past the change's start.
 * text/versions/deletions.h shows how these starts are recorded. */
#include "search/history/records.h"

#include "base/steps.h"
#include "search/find/costs.h"
#include "search/history/broken.h"
#include "search/history/passages.h"
#include "search/history/prefilter.h"
#include "search/history/walk.h"

#include <math.h>

struct record_search {
    const dynsa_text *text;
    const dynsa_query *query;
    size_t wanted; /* a search in order can stop at this many */
    double budget; /* in nanoseconds; below 0, the search has given up */
    struct newest found;
    const struct version *version; /* that the scanner reads */
    struct scanner scanner;
    struct lookup lookup;
    struct history_prefilter prefilter;
};

/* In nanoseconds: seeking to an offset of a version, and testing one start in an edit context. */
#define VISIT_COST 300.0
#define START_COST 10.0

/* False if the budget does not allow it. */
static bool spend(struct record_search *search, double cost) {
    search->budget -= cost;
    return search->budget >= 0;
}

static bool goes_on(const struct record_search *search) {
    return search->budget >= 0 && search->found.count < search->wanted;
}

static struct reader *turn_to(struct record_search *search, const struct version *version) {
    if (search->version != version)
        scanner_use(&search->scanner, reader_of_rope(version->rope));
    search->version = version;
    return &search->scanner.reader;
}

/* Adds the occurrences that start in a range of a version and end after `cut`. */
static void scan_version(struct record_search *search, const struct version *version,
                         struct range range, size_t cut) {
    if (!spend(search, VISIT_COST + (double)minus(range.to, range.from) * byte_cost(search->query)))
        return;
    turn_to(search, version);
    broken_scan(&search->scanner, version->number, range, cut, &search->found, search->wanted);
}

static size_t first_start(struct record_search *search, struct outgoing_step outgoing,
                          size_t change) {
    return broken_first_start(search->query, turn_to(search, outgoing.version), outgoing, change);
}

/* Reads a version around each change, and all that the change removes. */
static void scan_outgoing_step(struct record_search *search, struct outgoing_step outgoing) {
    for (size_t i = 0; i < outgoing.changes.count && goes_on(search); i++) {
        const dynsa_match range = outgoing_range(outgoing, i);
        scan_version(search, outgoing.version,
                     (struct range){first_start(search, outgoing, i), range.offset + range.length},
                     range.offset);
    }
}

/* Adds an occurrence that a record has led to, if it ends after `cut`. A length of 0 means that it
 * must be verified in the version. */
static void add_start(struct record_search *search, const struct deletion_record *record,
                      dynsa_match match, size_t cut) {
    if (!match.length || search->query->flags & DYNSA_WHOLE_WORD)
        scan_version(search, deletion_record_version(record),
                     (struct range){match.offset, match.offset + 1}, cut);
    else
        newest_add(&search->found, (dynsa_past_match){deletion_record_version(record)->number,
                                                      match.offset, match.length});
}

static void add_start_in_passage(void *context, const struct deletion_record *record,
                                 size_t offset) {
    struct record_search *search = context;
    const size_t length =
        search->lookup.verify || search->query->tokens ? 0 : search->query->length;
    add_start(search, record, (dynsa_match){offset, length}, 0);
}

static void scan_passages(struct record_search *search) {
    const struct link *list = &search->text->deletions.with_passages;
    for (struct link *link = list->next; link != list && goes_on(search); link = link->next) {
        const struct deletion_record *record =
            CONTAINER_OF(link, struct deletion_record, with_passages);
        for (const struct passage *passage = record->passages;
             passage && deletion_record_is_current(record); passage = passage->next)
            scan_version(
                search, deletion_record_version(record),
                (struct range){passage->position, passage->position + passage->piece.length}, 0);
    }
}

static void try_start(struct record_search *search, const struct edit_context *context,
                      const uint8_t *bytes, size_t start) {
    size_t length = 0;
    if (spend(search, START_COST) && start < context->starts &&
        history_prefilter_may_start(&search->prefilter, bytes + start,
                                    min_size(context->length - start, KEY_BYTES), &length) &&
        (!length || start + length > context->before_change) &&
        deletion_record_is_current(context->record))
        add_start(
            search, context->record,
            (dynsa_match){context->position + start, search->prefilter.stands_alone ? length : 0},
            context->position + context->before_change);
}

static void scan_page(struct record_search *search, const struct context_page *page) {
    const struct filter *filter = &search->prefilter.filter;
    const struct edit_context *context = page->contexts;
    const size_t end = filter_starts(filter, page->used);
    COUNT_STEPS(scanned, page->used);
    (void)spend(search, page->used * byte_cost(search->query));
    for (struct candidates found = filter_next(filter, page->bytes, 0, end); found.mask;
         found = filter_next(filter, page->bytes, found.first + FILTER_BLOCK, end))
        for (uint64_t rest = found.mask; rest; rest &= rest - 1) {
            const size_t at = found.first + lowest_bit(rest);
            while (at >= (size_t)context->offset + context->length)
                context++;
            try_start(search, context, page->bytes + context->offset, at - context->offset);
        }
}

/* Finds the long occurrences that start before a change's first edit context. Such an occurrence
 * includes all the bytes that the context has before the change. */
static void scan_before_contexts(struct record_search *search, const struct context_page *page) {
    for (const struct edit_context *context = page->contexts;
         context < page->contexts + page->count; context++) {
        if (context->before_change < KEY_BYTES - 1 ||
            !history_prefilter_may_be_inside(&search->prefilter, page->bytes + context->offset) ||
            !deletion_record_is_current(context->record))
            continue;
        const struct outgoing_step outgoing = outgoing_of_step(context->record->step);
        const size_t from =
            first_start(search, outgoing, outgoing_find(outgoing, context->position));
        scan_version(search, outgoing.version, (struct range){from, context->position},
                     context->position + context->before_change);
    }
}

static void use_records(struct record_search *search) {
    const dynsa_text *text = search->text;
    const struct deletions *deletions = &text->deletions;
    scan_outgoing_step(search, text_outgoing_step(text, text->versions.current));
    for (struct link *link = deletions->unrecorded.next;
         link != &deletions->unrecorded && goes_on(search); link = link->next)
        scan_outgoing_step(search,
                           outgoing_of_step(CONTAINER_OF(link, struct version, unrecorded)));
    history_prefilter_init(&search->prefilter, search->query);
    for (const struct link *link = deletions->pages.next;
         link != &deletions->pages && goes_on(search); link = link->next) {
        scan_page(search, (const struct context_page *)link);
        if (search->prefilter.may_be_long)
            scan_before_contexts(search, (const struct context_page *)link);
    }
    const double scan_cost = (double)deletions->passage_bytes * byte_cost(search->query);
    if (goes_on(search) &&
        passages_look_up(&search->lookup, text, search->query,
                         scan_cost < search->budget ? scan_cost : search->budget))
        passages_visit(&search->lookup, add_start_in_passage, search);
    else
        scan_passages(search);
}

/* Tries to find the wanted matches by reading the newest versions, for a small part of what the
 * records would cost. False if they have too few. */
static bool newest_suffice(struct record_search *search) {
    const struct versions *versions = &search->text->versions;
    const struct deletions *deletions = &search->text->deletions;
    const struct newest none = search->found;
    size_t budget = (deletions->context_count * 2 * KEY_BYTES + deletions->passage_bytes / 64) / 8;
    for (size_t i = versions->count; search->wanted < SIZE_MAX && i-- > 0;) {
        const struct outgoing_step outgoing =
            text_outgoing_step(search->text, versions_at(versions, i));
        for (size_t change = 0; budget && change < outgoing.changes.count; change++)
            budget = minus(budget, TUNED(8192, 2) + outgoing_range(outgoing, change).length);
        if (!budget)
            break;
        scan_outgoing_step(search, outgoing);
        if (search->found.count >= search->wanted)
            return true;
    }
    search->found = none;
    return false;
}

/* False if memory runs out. Otherwise the caller closes its scanner. */
static bool record_search_open(struct record_search *search, const dynsa_text *text,
                               const dynsa_query *query, double budget, size_t wanted,
                               struct newest found) {
    search->text = text;
    search->query = query;
    search->wanted = wanted;
    search->budget = budget;
    search->found = found;
    search->version = NULL;
    return scanner_open(&search->scanner, query, text->memory.allocator);
}

dynsa_status records_find_quickly(const dynsa_text *text, const dynsa_query *query, double budget,
                                  struct newest *found) {
    ASSERT(!query->regex && query->length > 0);
    struct record_search search;
    const bool damaged = index_is_damaged(&text->index);
    if (!record_search_open(&search, text, query, budget, found->capacity + 1, *found))
        return DYNSA_ERROR_MEMORY;
    use_records(&search);
    scanner_close(&search.scanner);
    if (!goes_on(&search) || index_is_damaged(&text->index) != damaged)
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
    scanner_close(&search.scanner);
    *found = search.found;
    return DYNSA_OK;
}

static dynsa_status search_history(const dynsa_text *text, const dynsa_query *query, size_t wanted,
                                   struct newest *found) {
    if (!text || !query)
        return DYNSA_ERROR_ARGUMENT;
    if (text_is_damaged(text))
        return text_status(text);
    const struct newest none = *found;
    dynsa_status status = DYNSA_OK;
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
