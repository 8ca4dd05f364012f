#include "model/invariants.h"
#include "text/text.h"

static unsigned check_balance(unsigned left, unsigned right, unsigned height) {
    CHECK(left <= right + 1 && right <= left + 1 && height == 1 + max_size(left, right));
    return height;
}

static unsigned check_rope(const struct rope *rope) {
    if (!rope)
        return 0;
    const struct piece piece = rope->piece;
    CHECK(rope->references && piece.string->references);
    CHECK(piece.length && piece.offset + piece.length <= piece.string->length);
    CHECK(rope->length == rope_length(rope->left) + piece.length + rope_length(rope->right));
    return check_balance(check_rope(rope->left), check_rope(rope->right), rope->height);
}

static unsigned check_items(const struct item *item, const struct item *parent) {
    if (!item)
        return 0;
    CHECK(item->parent == parent);
    return check_balance(check_items(item->child[0], item), check_items(item->child[1], item),
                         item->height);
}

/* For each packed segment, whether each of its keys is unmarked. */
struct liveness {
    const struct segment *segment;
    bool *keys;
    struct liveness *next;
};

static struct liveness *read_marks(const struct segments *segments) {
    struct liveness *list = NULL;
    for (struct link *link = segments->all.next; link != &segments->all; link = link->next) {
        const struct segment *segment = segment_in_list(link);
        const struct packed *tree = segment->tree.packed;
        if (!tree)
            continue;
        struct liveness *own = take(1, sizeof *own);
        *own = (struct liveness){segment, take(tree->grams.count, sizeof(bool)), list};
        for (uint32_t slot = 0; slot < tree->grams.count; slot++)
            own->keys[packed_key(tree, 0, slot)] = !marks_has(&tree->marks, slot);
        list = own;
    }
    return list;
}

static void free_marks(struct liveness *list) {
    for (struct liveness *next; list; list = next) {
        next = list->next;
        free(list->keys);
        free(list);
    }
}

static bool is_unmarked(const struct liveness *marks, const struct segment_part *part,
                        uint32_t offset) {
    const struct segment *segment = part->segment;
    const uint32_t key =
        segment->sources[part - segment->parts].first + (offset - part->from) / segment->stride;
    while (marks && marks->segment != segment)
        marks = marks->next;
    return marks && key < segment->packed.grams.count && marks->keys[key];
}

/* All keys of a span must be unmarked. Returns how many of them dense segments have. */
static size_t check_unmarked(const struct index *index, const struct liveness *marks,
                             const struct span *span) {
    const struct suffixes *array = &index->segments.array;
    const struct member *member = span->string->member;
    const uint32_t end = span->offset + span->length;
    CHECK(member ? span->offset >= member->first && end <= member->end
                 : end <= span->string->indexed_end);
    if (span->state == STALE && index->marker.sweep.segment)
        return 0;
    for (uint32_t at = span->offset; at < end; at++)
        CHECK(member ? tree_is_live(&array->tree, suffixes_place(array, member, at))
                     : is_unmarked(marks, segment_part_at(span->string, at), at));
    return string_is_dense(span->string) ? span->length : 0;
}

/* Each suffix of a span agrees with its position in KEY_BYTES bytes, or up to a common end. */
static void check_span(const struct span *span, const uint8_t *rest, size_t left) {
    const struct indexed_string *string = span->string;
    const size_t compared = min_size(span->length + KEY_BYTES - 1, left);
    CHECK(string->in_spans >= span->length && string->state < UNREFERENCED_IN_SORT);
    CHECK(span->length && span->length <= left && span_from(&string->spans, span->offset) == span);
    CHECK(min_size(span->length + KEY_BYTES - 1, string->base.length - span->offset) == compared);
    const struct blob_checker *checker = string->base.checker;
    uint8_t *stored = checker ? peek_stored(checker, span->offset, compared) : NULL;
    const bool same =
        memcmp(stored ? stored : string->base.bytes + span->offset, rest, compared) == 0;
    free(stored);
    CHECK(same);
    const struct span *stale = span_from(&string->stale, span->offset);
    CHECK(span->state == PENDING || !stale || stale->offset >= span->offset + span->length);
}

/* Returns the number of dense keys in live spans. */
static size_t check_spans(const struct index *index, const struct liveness *marks,
                          const uint8_t *bytes, size_t length) {
    const struct cover *cover = &index->cover;
    size_t keys = 0;
    size_t at = 0;
    size_t live = 0;
    size_t spans = 0;
    size_t unindexed = 0;
    check_items(cover->spans.root, NULL);
    for (struct item *item = sequence_first(&cover->spans); item; item = sequence_next(item)) {
        const struct span *span = span_in_text(item);
        CHECK(sequence_weight_before(item, EXTENT) == at &&
              sequence_weight_before(item, UNINDEXED) == at - live);
        at += span->gap;
        unindexed += span->gap || span->state == PENDING;
        if (span == &cover->end)
            break;
        check_span(span, bytes + at, length - at);
        keys += span->state == LIVE ? check_unmarked(index, marks, span) : 0;
        live += span->state == LIVE ? span->length : 0;
        at += span->length;
        spans++;
    }
    CHECK_EQUAL(at, length);
    CHECK_EQUAL(cover_total(cover, UNINDEXED), length - live);
    CHECK_EQUAL(cover->span_count, spans);
    CHECK_EQUAL(cover->unindexed_count, unindexed);
    return keys;
}

static size_t check_stale(const struct index *index, const struct liveness *marks) {
    const struct cover *cover = &index->cover;
    size_t keys = 0;
    size_t bytes = 0;
    size_t spans = 0;
    for (struct link *link = cover->stale.next; link != &cover->stale; link = link->next, spans++) {
        keys += check_unmarked(index, marks, span_in_list(link));
        bytes += span_in_list(link)->length;
    }
    CHECK_EQUAL(cover->stale_count, spans);
    CHECK_EQUAL(cover->stale_bytes, bytes);
    return keys;
}

/* Returns the number of unmarked keys in dense segments. */
static size_t check_segments(const struct segments *segments) {
    size_t keys = 0;
    size_t packed = 0;
    for (struct link *link = segments->all.next; link != &segments->all; link = link->next) {
        const struct segment *segment = segment_in_list(link);
        if (segment->tree.linked)
            check_tree(segment->tree.linked);
        else
            check_packed(&segment->packed);
        for (uint32_t i = 0; i < segment->part_count; i++) {
            const struct segment_part *part = &segment->parts[i];
            CHECK(part == segment_part_at(part->string, part->from) &&
                  part->from % segment->stride == 0 &&
                  part->to + KEY_BYTES - 1 <= part->string->base.length);
        }
        packed += !segment->tree.linked;
        keys += segment->stride == 1 ? segment_keys(segment, LIVE_KEYS) : 0;
    }
    CHECK_EQUAL(segments->count, packed);
    return keys;
}

static void check_string(const struct segments *segments, const struct indexed_string *string) {
    const enum string_state state = string->state;
    CHECK(!string->base.references == (state >= UNREFERENCED_IN_SORT));
    CHECK(!string->parts || !string->member);
    CHECK(string->base.references || !string->required_end);
    if (state == INDEXED)
        CHECK(string->starts && string->indexed_end == string->starts);
    if (state >= AWAITING_INSERT && state <= SORTING)
        CHECK(string->indexed_end < string->starts && !string->base.open);
    if (state == SORTING || state == UNREFERENCED_IN_SORT)
        CHECK(segments->sorter && !segments->merge.count);
    if (state == AWAITING_REMOVAL || state == AWAITING_MERGE)
        CHECK(state == AWAITING_REMOVAL ? !!string->member : !!string->parts);
}

static void check_strings(const struct segments *segments) {
    size_t lacking_keys = 0;
    for (enum string_state state = 0; state < STRING_STATES; state++)
        for (const struct indexed_string *string = segments_first_string(segments, state); string;
             string = indexed_string_next(string)) {
            CHECK_EQUAL(string->state, state);
            check_string(segments, string);
            lacking_keys += string->indexed_end < string->required_end;
        }
    CHECK_EQUAL(segments->cover->strings.lacking_keys, lacking_keys);
}

/* Returns the length of the text after the block. */
static size_t check_log(const struct log *log, size_t length) {
    size_t step = 0;
    uint64_t lost = 0;
    for (size_t index = 0; index < log->run_count; index++) {
        const struct step_run *run = &log->runs[index];
        const struct patches patches = run_patches(run, 0, run->steps);
        CHECK(run->first == step && run_length_at(run, 0) == length);
        CHECK(run->lost == lost);
        for (size_t i = 0; i < patches.ranges.count; i++)
            lost += changes_at(patches.ranges, i).old_length;
        step += run->kind == RUN_MOVING ? 0 : run->steps;
        length = run_length(run);
    }
    CHECK(step == log->step_count && lost == log_lost_length(log));
    return length;
}

static void check_versions(const struct versions *versions) {
    size_t kept = 0;
    size_t on_path = 0;
    size_t owed = 0;
    size_t length = place_length((struct log_place){versions_block_at(versions, 0), 0, 0});
    for (size_t i = 0; i < versions->block_count; i++) {
        const struct log_block *block = versions_block_at(versions, i);
        const struct log_block *before = i ? versions_block_at(versions, i - 1) : NULL;
        const struct range unrecorded = deletions_unrecorded(block);
        CHECK(!before || (block->serial == before->serial + 1 &&
                          block->first >= before->first + before->log.step_count &&
                          block->lost_start >= before->lost_start + log_lost_length(&before->log)));
        CHECK(block->log.run_count || i + 1 == versions->block_count);
        CHECK(block->path_end <= block->to && block->to <= block->log.step_count);
        CHECK(!block->parent.block == (block == versions->oldest.block || !block->to));
        CHECK(link_is_alone(&block->unrecorded) == (unrecorded.from == unrecorded.to));
        length = check_log(&block->log, length);
        kept += block->to - block->from;
        on_path += minus(block->path_end, block->from);
        owed += block->owed_steps;
    }
    for (struct version at = versions->current; at.block; at = version_parent(at), on_path--)
        CHECK(version_is_on_path(at) && (version_equals(at, versions->oldest) ||
                                         version_equals(version_redo(version_parent(at)), at)));
    CHECK(kept == versions->count && !on_path && owed == versions->deletions->owed_steps);
    CHECK(length == rope_length(versions->anchor_rope));
    CHECK_EQUAL(versions->now.number, version_number(versions->current));
    check_rope(versions->now.rope);
}

void check_text(const dynsa_text *text) {
    const struct index *index = &text->index;
    const size_t length = dynsa_text_length(text);
    uint8_t *bytes = take(length, 1);
    check_rope(text->rope);
    CHECK_OK(dynsa_text_read(text, 0, length, bytes));
    const size_t unmarked = check_segments(&index->segments);
    struct liveness *marks = read_marks(&index->segments);
    const size_t accounted = check_spans(index, marks, bytes, length) + check_stale(index, marks);
    free_marks(marks);
    CHECK(unmarked == accounted || index->marker.sweep.segment);
    CHECK(index->memory.used <= index->memory.limit);
    CHECK(!index_is_damaged(index) && !text_is_damaged(text));
    check_strings(&index->segments);
    if (!atomic_load(&text->unread))
        check_versions(&text->versions);
    free(bytes);
}
