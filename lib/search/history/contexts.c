/* Searching edit contexts.
 *
 * The context of a single change is scanned. The context of a stretch stands for one context per
 * step, and those are made only where they may have a match. An occurrence that such a step breaks
 * either lies on both sides of its version's hole, or is also in the longest version's bytes. The
 * first kind needs a part of the pattern at each edge of the hole, and one edge is the same for all
 * steps. */
#include "base/steps.h"
#include "search/history/record_search.h"

#include <string.h>

/* In nanoseconds: testing one start in an edit context, and one edge of a hole. */
#define START_COST 10.0
#define EDGE_COST 4.0

/* Points the scanner at the version that loses a step. Bytes inside the step's context are then
 * read from the context. */
static dynsa_version turn_to_context(struct record_search *search, const struct lost_steps *lost,
                                     const struct edit_context *context, const uint8_t *bytes) {
    const struct version step = {lost->block, context->step};
    scanner_use(&search->scanner,
                version_reader_turn(&search->verifier, step_place(step, lost->side)));
    search->verifier.source.copied[0] =
        (struct copied_range){bytes, context->position, context->length};
    return step_end(step, lost->side);
}

static bool is_searched(const struct lost_steps *lost, const struct edit_context *context) {
    return context->step >= lost->steps.from && context->step < lost->steps.to;
}

static void try_start(struct record_search *search, const struct lost_steps *lost,
                      const struct edit_context *context, const uint8_t *bytes, size_t start) {
    size_t length = 0;
    if (!record_search_spend(search, START_COST) || start >= context->starts ||
        !history_prefilter_may_start(&search->prefilter, bytes + start,
                                     min_size(context->length - start, KEY_BYTES), &length) ||
        (length && start + length <= context->before_change) || !is_searched(lost, context))
        return;
    const size_t offset = context->position + start;
    if (length && search->prefilter.stands_alone && !(search->query->flags & DYNSA_WHOLE_WORD)) {
        const struct version step = {lost->block, context->step};
        newest_add(&search->found, (dynsa_past_match){step_end(step, lost->side), offset, length});
        return;
    }
    record_search_scan(search, turn_to_context(search, lost, context, bytes),
                       (struct range){offset, offset + 1},
                       context->position + context->before_change);
    search->verifier.source.copied[0].size = 0;
}

/* A long occurrence that starts before a change's first edit context includes all the bytes that
 * the context has before the change. */
static bool may_start_before(const struct record_search *search, const struct edit_context *context,
                             const uint8_t *bytes) {
    return search->prefilter.may_be_long && context->before_change >= KEY_BYTES - 1 &&
           history_prefilter_may_be_inside(&search->prefilter, bytes);
}

static void scan_before_context(struct record_search *search, const struct lost_steps *lost,
                                const struct edit_context *context, const uint8_t *bytes) {
    if (!is_searched(lost, context))
        return;
    const struct outgoing_step outgoing =
        outgoing_of_step((struct version){lost->block, context->step});
    const dynsa_version version = turn_to_context(search, lost, context, bytes);
    const size_t from = broken_first_start(search->query, &search->scanner.reader, &outgoing,
                                           outgoing_find(&outgoing, context->position));
    record_search_scan(search, version, (struct range){from, context->position},
                       context->position + context->before_change);
    search->verifier.source.copied[0].size = 0;
}

/* The starts of a page that pass the filter, in their order. */
struct page_candidates {
    const struct filter *filter;
    const uint8_t *bytes;
    size_t end;
    struct candidates found;
};

static struct page_candidates page_candidates_of(struct record_search *search,
                                                 const struct context_page *page) {
    const struct filter *filter = &search->prefilter.filter;
    const size_t first = page->contexts->offset;
    const size_t end = max_size(first, filter_starts(filter, page->used));
    COUNT_STEPS(scanned, page->used - first);
    (void)record_search_spend(search, (double)(page->used - first) * byte_cost(search->query));
    return (struct page_candidates){filter, page->bytes, end,
                                    filter_next(filter, page->bytes, first, end)};
}

/* The next candidate, or SIZE_MAX if there is none. */
static size_t next_in_page(struct page_candidates *all) {
    if (!all->found.mask)
        return SIZE_MAX;
    const size_t at = all->found.first + lowest_bit(all->found.mask);
    all->found.mask &= all->found.mask - 1;
    if (!all->found.mask)
        all->found =
            filter_next(all->filter, all->bytes, all->found.first + FILTER_BLOCK, all->end);
    return at;
}

static void search_changes(struct record_search *search, const struct lost_steps *lost,
                           const struct context_page *page) {
    struct page_candidates all = page_candidates_of(search, page);
    const struct edit_context *context = page->contexts;
    for (size_t at = 0; (at = next_in_page(&all)) != SIZE_MAX;) {
        while (context + 1 < page->contexts + page->count &&
               at >= (size_t)context->offset + context->length)
            context++;
        try_start(search, lost, context, page->bytes + context->offset, at - context->offset);
    }
    for (context = page->contexts;
         search->prefilter.may_be_long && context < page->contexts + page->count; context++)
        if (may_start_before(search, context, page->bytes + context->offset))
            scan_before_context(search, lost, context, page->bytes + context->offset);
}

/* A version of a stretch, as the bytes of the stretch's context on both sides of its hole. */
struct holed_context {
    const uint8_t *before, *after;
    size_t position, before_size, after_size;
};

/* Makes the edit context of one step of a stretch, and searches it. A block of zeroes lies before
 * it, since the filter uses its vector code only where there is a whole block. */
static void search_step_of_stretch(struct record_search *search, const struct lost_steps *lost,
                                   size_t step, dynsa_match range, struct holed_context version) {
    uint8_t bytes[FILTER_BLOCK + LONG_PIECE + 2 * KEY_BYTES];
    const size_t position = minus(range.offset, KEY_BYTES - 1);
    const size_t skipped = position - version.position;
    const size_t starts = range.offset + range.length - position;
    const size_t before = version.before_size - skipped;
    const size_t after = min_size(starts + KEY_BYTES - 1 - before, version.after_size);
    memset(bytes, 0, FILTER_BLOCK);
    memcpy(bytes + FILTER_BLOCK, version.before + skipped, before);
    memcpy(bytes + FILTER_BLOCK + before, version.after, after);
    struct edit_context context = {.position = position,
                                   .offset = FILTER_BLOCK,
                                   .length = (uint16_t)(before + after),
                                   .starts = (uint16_t)starts,
                                   .before_change = (uint16_t)(range.offset - position),
                                   .step = (uint16_t)step,
                                   .steps = 1,
                                   .kind = RUN_LISTED};
    search_changes(search, lost,
                   &(struct context_page){.contexts = &context,
                                          .bytes = bytes,
                                          .count = 1,
                                          .used = FILTER_BLOCK + before + after});
}

static bool hole_may_be_crossed(const struct history_prefilter *prefilter,
                                struct holed_context version, enum run_kind kind) {
    if (kind == RUN_DELETING)
        return history_prefilter_may_pass_seam(prefilter, version.after, version.after_size);
    return history_prefilter_may_reach_seam(prefilter, version.before, version.before_size);
}

/* Searches the steps of a stretch: all of them, or those whose holes an occurrence may cross. */
static void search_stretch(struct record_search *search, const struct lost_steps *lost,
                           const struct edit_context *context, const uint8_t *bytes, bool all) {
    const enum run_kind kind = (enum run_kind)context->kind;
    const size_t end = (size_t)context->step + context->steps;
    const struct range searched = {max_size(context->step, lost->steps.from),
                                   min_size(end, lost->steps.to)};
    if (searched.from >= searched.to || !record_search_spend(search, EDGE_COST * context->steps))
        return;
    const size_t longest = place_length(
        stretch_place(lost->block, (struct stretch){context->step, end, kind, {0, 0}}));
    const struct log *log = &lost->block->log;
    const struct step_run *run = &log->runs[log_find_run(log, searched.from)];
    COUNT_STEPS(scanned, searched.to - searched.from);
    for (size_t step = searched.from; step < searched.to; step++) {
        run += step == (size_t)run->first + run->steps;
        const size_t done = step - run->first;
        const dynsa_match range = change_side(run_change(run, done, done + 1), lost->side);
        const size_t hole =
            range.offset + (kind == RUN_DELETING ? 0 : range.length) - context->position;
        const size_t hole_end =
            hole + longest - run_length_at(run, done + (lost->side == NEW_SIDE));
        const struct holed_context version = {bytes, bytes + hole_end, context->position, hole,
                                              context->length - hole_end};
        if (all || hole_may_be_crossed(&search->prefilter, version, kind))
            search_step_of_stretch(search, lost, step, range, version);
    }
}

/* Whether an occurrence may cross the hole of any step of a stretch, judged by the edge that all
 * its holes share. */
static bool holes_may_be_crossed(const struct history_prefilter *prefilter,
                                 const struct edit_context *context, const uint8_t *bytes) {
    if (context->kind == RUN_DELETING)
        return history_prefilter_may_reach_seam(prefilter, bytes, context->before_change);
    return history_prefilter_may_pass_seam(prefilter, bytes + context->starts,
                                           (size_t)context->length - context->starts);
}

static void search_added_stretches(struct record_search *search, const struct lost_steps *lost,
                                   const struct context_page *page) {
    COUNT_STEPS(scanned, page->count);
    for (const struct edit_context *context = page->contexts;
         context < page->contexts + page->count; context++)
        if (holes_may_be_crossed(&search->prefilter, context, page->bytes + context->offset))
            search_stretch(search, lost, context, page->bytes + context->offset, false);
}

/* Whether an occurrence that a step breaks may start at a candidate of the longest version. That
 * version's bytes can rule this out only for a query that stands alone. */
static bool may_start_in_stretch(const struct record_search *search,
                                 const struct edit_context *context, const uint8_t *bytes,
                                 size_t start) {
    size_t length = 0;
    if (start >= context->starts || !search->prefilter.stands_alone)
        return start < context->starts;
    return history_prefilter_may_start(&search->prefilter, bytes + start,
                                       min_size(context->length - start, KEY_BYTES), &length) &&
           (!length || start + length > context->before_change);
}

static void search_removed_stretches(struct record_search *search, const struct lost_steps *lost,
                                     const struct context_page *page) {
    struct page_candidates all = page_candidates_of(search, page);
    size_t at = next_in_page(&all);
    for (const struct edit_context *context = page->contexts;
         context < page->contexts + page->count; context++) {
        const uint8_t *bytes = page->bytes + context->offset;
        bool may_match = may_start_before(search, context, bytes);
        for (; at < (size_t)context->offset + context->length; at = next_in_page(&all))
            may_match =
                may_match || may_start_in_stretch(search, context, bytes, at - context->offset);
        if (may_match || holes_may_be_crossed(&search->prefilter, context, bytes))
            search_stretch(search, lost, context, bytes, may_match);
    }
}

void contexts_search(struct record_search *search, const struct lost_steps *lost,
                     const struct context_page *page, enum page_kind kind) {
    if (!page->count)
        return;
    if (kind == CHANGE_CONTEXTS) {
        search_changes(search, lost, page);
        return;
    }
    (void)record_search_spend(search, EDGE_COST * (double)page->count);
    if (kind == ADDED_STRETCHES)
        search_added_stretches(search, lost, page);
    else
        search_removed_stretches(search, lost, page);
}
