/* The public calls of live searches. */
#include "search/search.h"
#include "base/system/clock.h"
#include "search/live/blocks.h"
#include "search/live/direct.h"

#include <dynsa/search.h>

struct dynsa_search {
    struct listener listener;
    dynsa_text *text;
    const dynsa_query *query;
    dynsa_status status; /* OK, PENDING or LIMIT */
    struct counter_state counting;
    struct blocks blocks;
    struct direct_counts direct; /* answers if the status is OK, and no block is counted */
    bool is_edited;
};

static void live_search_notice(struct listener *listener, size_t offset, size_t old_length,
                               size_t new_length) {
    dynsa_search *search = (dynsa_search *)listener;
    search->status = DYNSA_PENDING;
    search->is_edited = true;
    search->counting = (struct counter_state){0};
    blocks_edit(&search->blocks, offset, old_length, new_length);
}

dynsa_status dynsa_search_new(dynsa_text *text, const dynsa_query *query, dynsa_search **out) {
    if (!text || !query || !out)
        return DYNSA_ERROR_ARGUMENT;
    dynsa_search *search = memory_alloc(&text->memory, 1, sizeof *search);
    if (!search)
        return DYNSA_ERROR_MEMORY;
    *search = (dynsa_search){.listener.notice = live_search_notice,
                             .text = text,
                             .query = query,
                             .status = DYNSA_PENDING};
    list_append(&text->listeners, &search->listener.link);
    if (!blocks_init(&search->blocks, &text->memory, rope_length(text->rope))) {
        dynsa_search_free(search);
        return DYNSA_ERROR_MEMORY;
    }
    *out = search;
    return DYNSA_OK;
}

void dynsa_search_free(dynsa_search *search) {
    if (!search)
        return;
    link_remove(&search->listener.link);
    blocks_free(&search->blocks);
    memory_free(&search->text->memory, search, 1, sizeof *search);
}

static size_t total_of(const dynsa_search *search, unsigned kind) {
    return sequence_subtree_weight(search->blocks.all.root, kind);
}

dynsa_status dynsa_search_advance(dynsa_search *search, uint64_t microseconds) {
    if (!search)
        return DYNSA_ERROR_ARGUMENT;
    if (text_is_damaged(search->text))
        return text_status(search->text);
    const bool is_divided = search->blocks.all.root->height > 1;
    if (search->status == DYNSA_PENDING && !is_divided &&
        direct_counts_begin(&search->direct, search->text, search->query, microseconds,
                            search->is_edited))
        search->status = DYNSA_OK;
    if (search->status != DYNSA_PENDING)
        return text_final_status(search->text, search->status);
    const uint64_t deadline = clock_deadline(microseconds);
    struct counter counter;
    if (!counter_open(&counter, search->text, search->query))
        return DYNSA_ERROR_MEMORY;
    counter_resume(&counter, &search->counting, deadline);
    dynsa_status status = DYNSA_OK;
    do
        status = blocks_step(&search->blocks, &counter, SIZE_MAX);
    while (status == DYNSA_OK && !clock_has_passed(deadline));
    counter_suspend(&counter, &search->counting);
    counter_close(&counter);
    if (status == DYNSA_ERROR_LIMIT || !total_of(search, UNCOUNTED))
        search->status = status == DYNSA_ERROR_LIMIT ? status : DYNSA_OK;
    return text_final_status(search->text, status == DYNSA_ERROR_MEMORY ? status : search->status);
}

/* The matches that start before an offset. In a block that is not counted, none are known. */
static dynsa_status count_before(const dynsa_search *search, size_t offset, size_t *out) {
    size_t start = 0;
    const struct block *block = block_of(sequence_at(&search->blocks.all, STARTS, offset, &start));
    *out = block ? sequence_weight_before(&block->item, MATCHES) : total_of(search, MATCHES);
    if (!block || block->state != COUNTED || !link_is_alone(&search->blocks.edited))
        return DYNSA_OK;
    struct count count = {.carry = block->carry};
    if (offset > start && block->matches) {
        struct counter counter;
        if (!counter_open(&counter, search->text, search->query))
            return DYNSA_ERROR_MEMORY;
        const dynsa_status status =
            counter_count(&counter, (struct range){start, offset}, block->carry, &count);
        counter_close(&counter);
        if (status != DYNSA_OK)
            return status;
    } else {
        count.carry.late = minus(count.carry.late, offset - start);
    }
    *out = minus(*out + count.matches, count.carry.late > 0);
    return DYNSA_OK;
}

/* The ranks of the matches in a range. */
static dynsa_status rank(const dynsa_search *search, size_t from, size_t to, struct range *ranks) {
    dynsa_status status =
        search_check_range(search->text, search->query, &(struct range){from, to});
    if (status == DYNSA_OK && search->status == DYNSA_ERROR_LIMIT)
        return DYNSA_ERROR_LIMIT;
    if (status == DYNSA_OK)
        status = count_before(search, from, &ranks->from);
    if (status == DYNSA_OK)
        status = count_before(search, to, &ranks->to);
    return text_final_status(search->text, status == DYNSA_OK ? search->status : status);
}

dynsa_status dynsa_search_count(const dynsa_search *search, size_t from, size_t to, size_t *count) {
    if (!search || !count)
        return DYNSA_ERROR_ARGUMENT;
    if (search->status == DYNSA_OK && total_of(search, UNCOUNTED))
        return direct_counts_get(&search->direct, (struct range){from, to}, count);
    struct range ranks = {0, 0};
    const dynsa_status status = rank(search, from, to, &ranks);
    if (status == DYNSA_OK || status == DYNSA_PENDING)
        *count = minus(ranks.to, ranks.from);
    return status;
}

static dynsa_status list(const dynsa_search *search, struct range ranks, dynsa_match *out) {
    struct counter counter;
    if (!counter_open(&counter, search->text, search->query))
        return DYNSA_ERROR_MEMORY;
    dynsa_status status = DYNSA_OK;
    for (size_t next = ranks.from, before = 0; next < ranks.to && status == DYNSA_OK;) {
        const struct block *block =
            block_of(sequence_at(&search->blocks.all, MATCHES, next, &before));
        const size_t start = sequence_weight_before(&block->item, STARTS);
        counter.out = out + (next - ranks.from);
        counter.skipped = next - before;
        counter.wanted = ranks.to - next;
        status = counter_count(&counter, (struct range){start, start + block->length}, block->carry,
                               &(struct count){0});
        next = before + block->matches;
    }
    counter_close(&counter);
    return text_final_status(search->text, status);
}

dynsa_status dynsa_search_find(const dynsa_search *search, size_t from, size_t to, dynsa_match *out,
                               size_t capacity, size_t *found) {
    if (!search || !found || (!out && capacity))
        return DYNSA_ERROR_ARGUMENT;
    if (search->status == DYNSA_OK && !search->query->regex)
        return dynsa_text_find(search->text, search->query, from, to, out, capacity, found);
    struct range ranks = {0, 0};
    dynsa_status status =
        search->status == DYNSA_OK ? rank(search, from, to, &ranks) : search->status;
    ranks.to = ranks.from + min_size(capacity, ranks.to - ranks.from);
    if (status == DYNSA_OK && ranks.from < ranks.to)
        status = list(search, ranks, out);
    if (status == DYNSA_OK || status == DYNSA_PENDING)
        *found = ranks.to - ranks.from;
    return status;
}

dynsa_status dynsa_search_find_last(const dynsa_search *search, size_t from, size_t to,
                                    dynsa_match *out) {
    if (!search || !out)
        return DYNSA_ERROR_ARGUMENT;
    if (search->status == DYNSA_OK && !search->query->regex)
        return dynsa_text_find_last(search->text, search->query, from, to, out);
    struct range ranks = {0, 0};
    const dynsa_status status =
        search->status == DYNSA_OK ? rank(search, from, to, &ranks) : search->status;
    if (status != DYNSA_OK || ranks.from == ranks.to)
        return status == DYNSA_OK ? DYNSA_NOT_FOUND : status;
    return list(search, (struct range){ranks.to - 1, ranks.to}, out);
}
