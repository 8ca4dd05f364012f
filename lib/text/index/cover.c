#include "text/index/cover.h"

/* An edit leaves no shorter span beside it. Keeping one would cost more than covering its positions
 * again, and would keep its whole string in memory. */
enum { SHORTEST_SPAN = TUNED(48, 3) };

static struct span *span_in_string(struct item *item) {
    return item ? CONTAINER_OF(item, struct span, in_string) : NULL;
}

static uint32_t span_end(const struct span *span) {
    return span->offset + span->length;
}

static size_t span_unindexed(const struct span *span) {
    return span->gap + (span->state == PENDING ? span->length : 0);
}

/* Every change to a span in the text goes through here, which keeps the counts and weights in
 * step. */
static void reshape(struct cover *cover, struct span *span, size_t gap, uint32_t length,
                    enum span_state state) {
    ASSERT(span->state != STALE && state != STALE);
    cover->unindexed_count -= span_unindexed(span) > 0;
    if (span->string)
        span->string->in_spans += length - span->length;
    span->gap = gap;
    span->length = length;
    span->state = state;
    cover->unindexed_count += span_unindexed(span) > 0;
    sequence_set_weights(&span->in_text,
                         (struct weights){{gap + length, span_unindexed(span), gap}});
}

static void set_gap(struct cover *cover, struct span *span, size_t gap) {
    reshape(cover, span, gap, span->length, span->state);
}

void cover_init(struct cover *cover, struct memory *memory) {
    *cover = (struct cover){.memory = memory, .end = {.state = LIVE}};
    link_init(&cover->stale);
    link_init(&cover->pending);
    string_states_init(&cover->strings);
    sequence_insert(&cover->spans, &cover->end.in_text, NULL);
}

struct span *cover_alloc_span(struct cover *cover) {
    return memory_alloc(cover->memory, 1, sizeof(struct span));
}

void cover_free_span(struct cover *cover, struct span *span) {
    memory_free(cover->memory, span, 1, sizeof *span);
}

bool cover_alloc_spans(struct cover *cover, struct link *list, size_t count) {
    for (struct span *span = NULL; count && (span = cover_alloc_span(cover)); count--)
        list_append(list, &span->link);
    while (count && !link_is_alone(list)) {
        struct span *span = span_in_list(list->next);
        link_remove(&span->link);
        cover_free_span(cover, span);
    }
    return !count;
}

struct span *span_from(const struct sequence *spans, uint32_t offset) {
    struct span *found = NULL;
    for (struct item *item = spans->root; item;) {
        const bool ends_after = span_end(span_in_string(item)) > offset;
        if (ends_after)
            found = span_in_string(item);
        item = item->child[!ends_after];
    }
    return found;
}

static void insert_in_string(struct sequence *spans, struct span *span) {
    struct span *next = span_from(spans, span->offset);
    sequence_insert(spans, &span->in_string, next ? &next->in_string : NULL);
}

static void drop_stale(struct cover *cover, struct span *span) {
    sequence_remove(&span->string->stale, &span->in_string);
    link_remove(&span->link);
    cover->stale_count--;
    cover->stale_bytes -= span->length;
    cover_free_span(cover, span);
}

void cover_add_stale(struct cover *cover, struct span *span, struct indexed_string *string,
                     uint32_t offset, uint32_t length) {
    ASSERT(length > 0 && (string->parts || string->member));
    *span = (struct span){.string = string, .offset = offset, .length = length, .state = STALE};
    for (struct span *other = span_from(&string->stale, offset - (offset > 0));
         other && other->offset <= span_end(span); other = span_from(&string->stale, offset)) {
        const uint32_t end = (uint32_t)max_size(span_end(span), span_end(other));
        span->offset = min_u32(span->offset, other->offset);
        span->length = end - span->offset;
        drop_stale(cover, other);
    }
    insert_in_string(&string->stale, span);
    list_append(&cover->stale, &span->link);
    cover->stale_count++;
    cover->stale_bytes += span->length;
}

void cover_drop_stale(struct cover *cover, struct indexed_string *string) {
    while (string->stale.root)
        drop_stale(cover, span_in_string(string->stale.root));
}

bool cover_cut_stale(struct cover *cover, struct span *span, uint32_t offset, uint32_t length) {
    ASSERT(span->state == STALE);
    ASSERT(offset >= span->offset && offset + length <= span_end(span));
    const uint32_t before = offset - span->offset;
    const uint32_t after = span->length - before - length;
    struct span *rest = before && after ? cover_alloc_span(cover) : NULL;
    if (before && after && !rest)
        return false;
    const uint32_t kept = before ? before : after;
    cover->stale_bytes -= span->length - kept;
    span->offset += before ? 0 : length;
    span->length = kept;
    if (rest)
        cover_add_stale(cover, rest, span->string, offset + length, after);
    else if (!kept)
        drop_stale(cover, span);
    return true;
}

/* Fills in a span from cover_alloc_span like the model, and inserts it before `next` with no
 * gap. */
static void add_span(struct cover *cover, struct span *span, struct item *next, struct span model) {
    (void)string_retain(&model.string->base);
    *span = (struct span){.string = model.string, .offset = model.offset};
    link_init(&span->link);
    if (model.state == PENDING)
        list_append(&cover->pending, &span->link);
    insert_in_string(&model.string->spans, span);
    sequence_insert(&cover->spans, &span->in_text, next);
    reshape(cover, span, 0, model.length, model.state);
    cover->span_count++;
}

/* Takes a live or pending span out of all lists. The caller must release its reference to the
 * string. */
static void unlink_span(struct cover *cover, struct span *span) {
    cover->unindexed_count -= span_unindexed(span) > 0;
    cover->span_count--;
    span->string->in_spans -= span->length;
    sequence_remove(&cover->spans, &span->in_text);
    sequence_remove(&span->string->spans, &span->in_string);
    link_remove(&span->link);
}

/* Makes all but the first `length` positions a span of their own. */
static bool split(struct cover *cover, struct span *span, uint32_t length) {
    ASSERT(length > 0 && length < span->length);
    struct span *rest = cover_alloc_span(cover);
    if (!rest)
        return false;
    const struct span model = {.string = span->string,
                               .offset = span->offset + length,
                               .length = span->length - length,
                               .state = span->state};
    reshape(cover, span, span->gap, length, span->state);
    add_span(cover, rest, sequence_next(&span->in_text), model);
    return true;
}

/* About half of a bridge is the bytes after its last positions, which are in no span. So one counts
 * as underused below a fifth. */
static bool is_underused(const struct cover *cover, const struct indexed_string *string) {
    return cover_is_bridge(cover, string) && string->base.length >= TUNED(4096, 60) &&
           !string->base.open && string->in_spans < string->base.length / 5;
}

/* Returns the next span, whose gap now includes these positions. */
static struct span *remove_span(struct cover *cover, struct span *span) {
    ASSERT(span != &cover->end && span->state != STALE);
    struct span *next = span_in_text(sequence_next(&span->in_text));
    struct indexed_string *string = span->string;
    unlink_span(cover, span);
    set_gap(cover, next, span->gap + span->length + next->gap);
    if (span->state == LIVE)
        cover_add_stale(cover, span, string, span->offset, span->length);
    else
        cover_free_span(cover, span);
    if ((string->state == INDEXED || string->state == NOT_REQUESTED) && is_underused(cover, string))
        indexed_string_set_state(string, UNDERUSED);
    string_release(&string->base);
    return next;
}

void cover_remove_span(struct cover *cover, struct span *span) {
    cover->deferred = (struct range){0, 0};
    (void)remove_span(cover, span);
}

void cover_remove_spans_of(struct cover *cover, struct indexed_string *string) {
    (void)string_retain(&string->base);
    while (string->spans.root)
        cover_remove_span(cover, span_from(&string->spans, 0));
    string_release(&string->base);
}

/* Removing the last span releases the bridge, which then leaves this state. */
bool cover_evict(struct cover *cover) {
    const struct indexed_string *bridge = string_states_first(&cover->strings, UNDERUSED);
    if (!bridge)
        return false;
    cover_remove_span(cover, span_in_string(bridge->spans.root));
    return true;
}

void cover_suspend(struct cover *cover, struct indexed_string *string) {
    cover_drop_stale(cover, string);
    for (struct item *item = sequence_first(&string->spans); item; item = sequence_next(item)) {
        struct span *span = span_in_string(item);
        reshape(cover, span, span->gap, span->length, PENDING);
        link_remove(&span->link);
        list_append(&string->pending, &span->link);
    }
}

void cover_note_keys(struct cover *cover, struct indexed_string *string, uint32_t end) {
    indexed_string_set_indexed_end(string, end);
    list_take_over(&cover->pending, &string->pending);
    if (end >= string->starts && string->base.references)
        indexed_string_set_state(string, INDEXED);
}

void cover_edit(struct cover *cover, size_t offset, size_t old_length, size_t new_length) {
    ASSERT(offset + old_length <= cover_total(cover, EXTENT));
    const size_t from = minus(offset, KEY_BYTES - 1);
    const size_t to = offset + old_length;
    cover->deferred = (struct range){0, 0};
    size_t start = 0;
    struct span *span = span_in_text(sequence_at(&cover->spans, EXTENT, from, &start));
    if (!span)
        span = &cover->end;
    while (span != &cover->end && start + span->gap < to) {
        const size_t body = start + span->gap;
        if (body + SHORTEST_SPAN <= from && split(cover, span, (uint32_t)(from - body))) {
            span = span_in_text(sequence_next(&span->in_text));
            start = from;
            continue;
        }
        if (body + span->length >= to + SHORTEST_SPAN)
            (void)split(cover, span, (uint32_t)(to - body));
        span = remove_span(cover, span);
    }
    set_gap(cover, span, span->gap - old_length + new_length);
}

void cover_free(struct cover *cover) {
    for (struct span *span = span_in_text(sequence_first(&cover->spans)); span != &cover->end;) {
        reshape(cover, span, span->gap, span->length, PENDING);
        span = remove_span(cover, span);
    }
    while (!link_is_alone(&cover->stale))
        drop_stale(cover, span_in_list(cover->stale.next));
}

struct span *cover_find_gap(const struct cover *cover, size_t skipped, struct range *gap) {
    struct span *span = span_in_text(sequence_at(&cover->spans, GAP, skipped, &skipped));
    if (span) {
        gap->from = sequence_weight_before(&span->in_text, EXTENT);
        gap->to = gap->from + span->gap;
    }
    return span;
}

bool cover_add_pending(struct cover *cover, struct span *next, struct indexed_string *string,
                       uint32_t offset, uint32_t length) {
    ASSERT(length > 0 && length <= next->gap);
    ASSERT(!span_from(&string->spans, offset) ||
           span_from(&string->spans, offset)->offset >= offset + length);
    struct span *span = cover_alloc_span(cover);
    if (!span)
        return false;
    add_span(cover, span, &next->in_text,
             (struct span){.string = string, .offset = offset, .length = length, .state = PENDING});
    set_gap(cover, next, next->gap - length);
    cover->deferred = (struct range){0, 0};
    return true;
}

bool cover_split_pending(struct cover *cover, struct span *span, uint32_t length) {
    ASSERT(span->state == PENDING && length <= span->length);
    return length == span->length || split(cover, span, length);
}

static void merge_if_adjacent(struct cover *cover, struct span *left, struct span *right) {
    if (!left || left->state != LIVE || right->state != LIVE || right->gap ||
        left->string != right->string || span_end(left) != right->offset)
        return;
    unlink_span(cover, right);
    reshape(cover, left, left->gap, left->length + right->length, LIVE);
    string_release(&right->string->base);
    cover_free_span(cover, right);
}

void cover_make_live(struct cover *cover, struct span *span) {
    ASSERT(span->state == PENDING && span_end(span) <= span->string->indexed_end);
    link_remove(&span->link);
    reshape(cover, span, span->gap, span->length, LIVE);
    merge_if_adjacent(cover, span, span_in_text(sequence_next(&span->in_text)));
    merge_if_adjacent(cover, span_in_text(sequence_previous(&span->in_text)), span);
}

bool cover_restore(struct cover *cover, struct span *stale, uint32_t offset, uint32_t length,
                   size_t gap) {
    ASSERT(gap + length <= cover->end.gap);
    const struct span model = {
        .string = stale->string, .offset = offset, .length = length, .state = LIVE};
    struct span *span = cover_alloc_span(cover);
    if (!span || !cover_cut_stale(cover, stale, offset, length)) {
        cover_free_span(cover, span);
        return false;
    }
    add_span(cover, span, &cover->end.in_text, model);
    set_gap(cover, span, gap);
    set_gap(cover, &cover->end, cover->end.gap - gap - length);
    return true;
}

const struct span *span_next_in_string(const struct span *span) {
    return span_in_string(sequence_next(&span->in_string));
}

const struct span *span_live_at(const struct indexed_string *string, uint32_t offset) {
    const struct span *span = span_from(&string->spans, offset);
    return span && span->state == LIVE && span->offset <= offset ? span : NULL;
}

size_t span_position(const struct span *span, uint32_t offset) {
    ASSERT(span->state != STALE && offset >= span->offset && offset < span_end(span));
    return sequence_weight_before(&span->in_text, EXTENT) + span->gap + (offset - span->offset);
}

static bool is_indexed_from(const struct span *span, size_t start, size_t from) {
    return span && span->state == LIVE && from >= start + span->gap;
}

bool cover_next_unindexed(const struct cover *cover, size_t from, struct range *unindexed) {
    if (cover_total(cover, UNINDEXED) == cover->deferred.to - cover->deferred.from) {
        *unindexed = (struct range){max_size(from, cover->deferred.from), cover->deferred.to};
        return unindexed->from < unindexed->to;
    }
    size_t start = 0;
    const struct span *span = span_in_text(sequence_at(&cover->spans, EXTENT, from, &start));
    /* With many unindexed ranges, the next is likely to be a few spans on, which is quicker than a
     * search. */
    for (unsigned hops = 0; hops < 3 && is_indexed_from(span, start, from); hops++) {
        from = start += span->gap + span->length;
        span = span_in_text(sequence_next(&span->in_text));
    }
    if (is_indexed_from(span, start, from)) {
        const size_t passed = sequence_weight_before(&span->in_text, UNINDEXED) + span->gap;
        span = span_in_text(sequence_at(&cover->spans, UNINDEXED, passed, &start));
        from = start = span ? sequence_weight_before(&span->in_text, EXTENT) : 0;
    }
    if (span)
        *unindexed = (struct range){from, start + span_unindexed(span)};
    return span != NULL;
}
