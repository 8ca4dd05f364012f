/* Searching history: the occurrences in old versions that their steps break.
 *
 * A change owns the starts from the end of the change before it to its own end. An occurrence there
 * is broken if it reaches past the change's start. text/versions/deletions.h tells how these are
 * recorded. */
#include "search/history/lost.h"

#include "base/steps.h"
#include "search/find/costs.h"
#include "search/history/broken.h"
#include "search/history/glimpse.h"
#include "search/history/passages.h"
#include "search/history/walk.h"

#include <math.h>

struct dig {
    const dynsa_text *text;
    const dynsa_query *query;
    size_t wanted; /* a search in order can stop at this many */
    double budget; /* in nanoseconds; below 0, the search has given up */
    struct newest found;
    const struct version *version; /* that the scanner is on */
    struct scanner scanner;
    struct lookup lookup;
    struct glimpse glimpse;
};

/* In nanoseconds: getting to an offset of a version, and a look at one start in an edit context. */
#define VISIT_COST 300.0
#define START_COST 10.0

/* False if the budget does not allow it. */
static bool spend(struct dig *dig, double cost) {
    dig->budget -= cost;
    return dig->budget >= 0;
}

static bool goes_on(const struct dig *dig) {
    return dig->budget >= 0 && dig->found.count < dig->wanted;
}

static struct reader *turn_to(struct dig *dig, const struct version *version) {
    if (dig->version != version)
        scanner_use(&dig->scanner, reader_of_rope(version->rope));
    dig->version = version;
    return &dig->scanner.reader;
}

/* Adds the occurrences that start in a range of a version and end after `cut`. */
static void scan_version(struct dig *dig, const struct version *version, struct range range,
                         size_t cut) {
    if (!spend(dig, VISIT_COST + (double)minus(range.to, range.from) * byte_cost(dig->query)))
        return;
    turn_to(dig, version);
    scan_broken(&dig->scanner, version->number, range, cut, &dig->found, dig->wanted);
}

static size_t first_start(struct dig *dig, struct outgoing_step outgoing, size_t change) {
    return first_broken_start(dig->query, turn_to(dig, outgoing.version), outgoing, change);
}

/* Reads a version around each change, and all that the change removes. */
static void scan_outgoing_step(struct dig *dig, struct outgoing_step outgoing) {
    for (size_t i = 0; i < outgoing.changes.count && goes_on(dig); i++) {
        const dynsa_match range = outgoing_range(outgoing, i);
        scan_version(dig, outgoing.version,
                     (struct range){first_start(dig, outgoing, i), range.offset + range.length},
                     range.offset);
    }
}

/* An occurrence that the record has told of, if it ends after `cut`. Its length is 0 if only the
 * version can tell whether it is one. */
static void add_start(struct dig *dig, const struct deletion_record *record, dynsa_match match,
                      size_t cut) {
    if (!match.length || dig->query->flags & DYNSA_WHOLE_WORD)
        scan_version(dig, deletion_record_version(record),
                     (struct range){match.offset, match.offset + 1}, cut);
    else
        newest_add(&dig->found, (dynsa_past_match){deletion_record_version(record)->number,
                                                   match.offset, match.length});
}

static void add_start_in_passage(void *context, const struct deletion_record *record,
                                 size_t offset) {
    struct dig *dig = context;
    const size_t length = dig->lookup.verify || dig->query->tokens ? 0 : dig->query->length;
    add_start(dig, record, (dynsa_match){offset, length}, 0);
}

static void scan_passages(struct dig *dig) {
    const struct link *list = &dig->text->deletions.with_passages;
    for (struct link *link = list->next; link != list && goes_on(dig); link = link->next) {
        const struct deletion_record *record =
            CONTAINER_OF(link, struct deletion_record, with_passages);
        for (const struct passage *passage = record->passages;
             passage && deletion_record_is_current(record); passage = passage->next)
            scan_version(
                dig, deletion_record_version(record),
                (struct range){passage->position, passage->position + passage->piece.length}, 0);
    }
}

static void try_start(struct dig *dig, const struct edit_context *context, const uint8_t *bytes,
                      size_t start) {
    size_t length = 0;
    if (spend(dig, START_COST) && start < context->starts &&
        glimpse_start(&dig->glimpse, bytes + start, min_size(context->length - start, KEY_BYTES),
                      &length) &&
        (!length || start + length > context->before_change) &&
        deletion_record_is_current(context->record))
        add_start(dig, context->record,
                  (dynsa_match){context->position + start, dig->glimpse.stands_alone ? length : 0},
                  context->position + context->before_change);
}

static void scan_page(struct dig *dig, const struct context_page *page) {
    const struct filter *filter = &dig->glimpse.filter;
    const struct edit_context *context = page->contexts;
    const size_t end = filter_starts(filter, page->used);
    COUNT_STEPS(scanned, page->used);
    (void)spend(dig, page->used * byte_cost(dig->query));
    for (struct candidates found = filter_next(filter, page->bytes, 0, end); found.mask;
         found = filter_next(filter, page->bytes, found.first + FILTER_BLOCK, end))
        for (uint64_t rest = found.mask; rest; rest &= rest - 1) {
            const size_t at = found.first + lowest_bit(rest);
            while (at >= (size_t)context->offset + context->length)
                context++;
            try_start(dig, context, page->bytes + context->offset, at - context->offset);
        }
}

/* An occurrence that starts before a change's first edit context takes in all of its intact
 * bytes. */
static void scan_before_contexts(struct dig *dig, const struct context_page *page) {
    for (const struct edit_context *context = page->contexts;
         context < page->contexts + page->count; context++) {
        if (context->before_change < KEY_BYTES - 1 ||
            !glimpse_inside(&dig->glimpse, page->bytes + context->offset) ||
            !deletion_record_is_current(context->record))
            continue;
        const struct outgoing_step outgoing = outgoing_of_step(context->record->step);
        const size_t from = first_start(dig, outgoing, outgoing_find(outgoing, context->position));
        scan_version(dig, outgoing.version, (struct range){from, context->position},
                     context->position + context->before_change);
    }
}

static void use_records(struct dig *dig) {
    const dynsa_text *text = dig->text;
    const struct deletions *deletions = &text->deletions;
    scan_outgoing_step(dig, text_outgoing_step(text, text->versions.current));
    for (struct link *link = deletions->unrecorded.next;
         link != &deletions->unrecorded && goes_on(dig); link = link->next)
        scan_outgoing_step(dig, outgoing_of_step(CONTAINER_OF(link, struct version, unrecorded)));
    glimpse_init(&dig->glimpse, dig->query);
    for (const struct link *link = deletions->pages.next; link != &deletions->pages && goes_on(dig);
         link = link->next) {
        scan_page(dig, (const struct context_page *)link);
        if (dig->glimpse.may_be_long)
            scan_before_contexts(dig, (const struct context_page *)link);
    }
    const double scan_cost = (double)deletions->passage_bytes * byte_cost(dig->query);
    if (goes_on(dig) && passages_look_up(&dig->lookup, text, dig->query,
                                         scan_cost < dig->budget ? scan_cost : dig->budget))
        passages_visit(&dig->lookup, add_start_in_passage, dig);
    else
        scan_passages(dig);
}

/* Reading the versions in order stops early if the newest have enough matches. So that is tried
 * first, for a small part of what the records would cost. */
static bool newest_suffice(struct dig *dig) {
    const struct versions *versions = &dig->text->versions;
    const struct deletions *deletions = &dig->text->deletions;
    const struct newest none = dig->found;
    size_t budget = (deletions->context_count * 2 * KEY_BYTES + deletions->passage_bytes / 64) / 8;
    for (size_t i = versions->count; dig->wanted < SIZE_MAX && i-- > 0;) {
        const struct outgoing_step outgoing =
            text_outgoing_step(dig->text, versions_at(versions, i));
        for (size_t change = 0; budget && change < outgoing.changes.count; change++)
            budget = minus(budget, TUNED(8192, 2) + outgoing_range(outgoing, change).length);
        if (!budget)
            break;
        scan_outgoing_step(dig, outgoing);
        if (dig->found.count >= dig->wanted)
            return true;
    }
    dig->found = none;
    return false;
}

/* False without memory. Otherwise its scanner is to be closed. */
static bool dig_open(struct dig *dig, const dynsa_text *text, const dynsa_query *query,
                     double budget, size_t wanted, struct newest found) {
    dig->text = text;
    dig->query = query;
    dig->wanted = wanted;
    dig->budget = budget;
    dig->found = found;
    dig->version = NULL;
    return scanner_open(&dig->scanner, query, text->memory.allocator);
}

dynsa_status lost_find_quickly(const dynsa_text *text, const dynsa_query *query, double budget,
                               struct newest *found) {
    struct dig dig;
    const bool damaged = index_is_damaged(&text->index);
    if (!dig_open(&dig, text, query, budget, found->capacity + 1, *found))
        return DYNSA_ERROR_MEMORY;
    use_records(&dig);
    scanner_close(&dig.scanner);
    if (!goes_on(&dig) || index_is_damaged(&text->index) != damaged)
        return DYNSA_NOT_FOUND;
    *found = dig.found;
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
    /* With a deadline, though it never comes, windows are tighter. So a step spoils fewer blocks.
     */
    counter_resume(&counter, &(struct counter_state){0}, UINT64_MAX - 1);
    history_walk_begin(&walk, &scratch, text, query, INFINITY);
    dynsa_status status = DYNSA_OK;
    while (status == DYNSA_OK && found->count < wanted)
        status = history_walk_step(&walk, &counter, found, wanted, &starts);
    history_walk_end(&walk);
    counter_close(&counter);
    return status == DYNSA_NOT_FOUND ? DYNSA_OK : status;
}

static dynsa_status dig_once(const dynsa_text *text, const dynsa_query *query, size_t wanted,
                             struct newest *found) {
    if (!query->regex && !query->length)
        return DYNSA_OK;
    if (query->regex || query->route == BY_SCAN)
        return walk_history(text, query, wanted, found);
    struct dig dig;
    if (!dig_open(&dig, text, query, INFINITY, wanted, *found))
        return DYNSA_ERROR_MEMORY;
    if (!newest_suffice(&dig)) {
        dig.wanted = SIZE_MAX; /* the records give them in no order */
        use_records(&dig);
    }
    scanner_close(&dig.scanner);
    *found = dig.found;
    return DYNSA_OK;
}

static dynsa_status dig_up(const dynsa_text *text, const dynsa_query *query, size_t wanted,
                           struct newest *found) {
    if (!text || !query)
        return DYNSA_ERROR_ARGUMENT;
    if (text_check_all(text) != DYNSA_OK)
        return DYNSA_ERROR_FORMAT;
    const struct newest none = *found;
    dynsa_status status = DYNSA_OK;
    for (struct attempts attempts = {0}; index_attempt(&text->index, &attempts);) {
        *found = none;
        status = dig_once(text, query, wanted, found);
    }
    return text_final_status(text, status);
}

dynsa_status dynsa_text_find_history(const dynsa_text *text, const dynsa_query *query,
                                     dynsa_past_match *out, size_t capacity, size_t *found) {
    struct newest newest = {.out = out, .capacity = capacity};
    const dynsa_status status =
        found && (out || !capacity) ? dig_up(text, query, capacity, &newest) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        *found = newest_sort(&newest);
    return status;
}

dynsa_status dynsa_text_count_history(const dynsa_text *text, const dynsa_query *query,
                                      size_t *count) {
    struct newest newest = {0};
    const dynsa_status status =
        count ? dig_up(text, query, SIZE_MAX, &newest) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        *count = newest.count;
    return status;
}
