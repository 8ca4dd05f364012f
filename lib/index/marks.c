/* Paying debts by flipping marks. This is all that a deletion or its undo costs the arrays. */
#include "index/index.h"

enum { STEP_MARKS = TUNED(1024, 5) };

dynsa_status marks_clear(struct shards *shards) {
    if (link_is_alone(&shards->to_pay))
        return DYNSA_NOT_FOUND;
    struct string *string = string_in_queue(shards->to_pay.next);
    if (link_is_alone(&string->promises)) {
        link_remove(&string->queue);
        return DYNSA_OK;
    }
    /* The newest first, so that the rest of a long promise comes next and joins its start. */
    struct span *span = span_in_list(string->promises.previous);
    struct span *stale = span_from(&string->stale, span->offset);
    const bool unmarked = stale && stale->offset <= span->offset;
    uint32_t count = unmarked ? span->length : min_u32(span->length, STEP_MARKS);
    if (stale)
        count = min_u32(count, stale->offset + (unmarked ? stale->length : 0) - span->offset);
    if (!cover_prepare(shards->cover, span, count) ||
        (unmarked && !cover_cut_stale(shards->cover, stale, span->offset, count)))
        return DYNSA_ERROR_MEMORY;
    if (!unmarked)
        suffixes_set_live(&string->shard->array, string->member, span->offset, count, true);
    cover_keep(shards->cover, span);
    return DYNSA_OK;
}

dynsa_status marks_set(struct cover *cover) {
    if (link_is_alone(&cover->stale))
        return DYNSA_NOT_FOUND;
    struct span *span = span_in_list(cover->stale.next);
    const struct string *string = span->string;
    const uint32_t count = min_u32(span->length, STEP_MARKS);
    suffixes_set_live(&string->shard->array, string->member, span->offset, count, false);
    (void)cover_cut_stale(cover, span, span->offset, count);
    return DYNSA_OK;
}
