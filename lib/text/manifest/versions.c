/* The undo tree in a manifest.
 *
 * Changes of a step that lie close together, or in one piece, are saved as one patch: the pieces of
 * the lost side from the first of them to the last. */
#include "buffer/batch.h"
#include "text/manifest/manifest.h"

enum { CHANGES_AT_ONCE = TUNED(4096, 5) };

static size_t manifest_end_of(dynsa_match range) {
    return range.offset + range.length;
}

/* The range on one side from the start of a change to the end of a later one. */
static dynsa_match span_changes(const dynsa_change *changes, size_t first, size_t last,
                                enum side side) {
    const size_t from = change_side(changes[first], side).offset;
    return (dynsa_match){from, manifest_end_of(change_side(changes[last], side)) - from};
}

static size_t last_of_patch(const struct frozen_step *step, enum side side, const struct rope *rope,
                            size_t first) {
    size_t last = first;
    for (size_t covered_to = 0; last + 1 < step->change_count; last++) {
        const size_t end = manifest_end_of(change_side(step->changes[last], side));
        if (end >= covered_to) {
            const uint32_t length = rope_piece_at(rope, end, &covered_to).length;
            covered_to += length;
        }
        if (change_side(step->changes[last + 1], side).offset > max_size(covered_to, end + CLOSE))
            break;
    }
    return last;
}

/* Shows the pieces that a step loses. With an encoder, each patch is preceded by its number of
 * changes, less one. */
static void visit_step(const struct frozen_step *step, piece_visitor *visit, void *context,
                       struct encoder *encoder) {
    const enum side side = step->on_path ? OLD_SIDE : NEW_SIDE;
    for (size_t first = 0, last = 0; first < step->change_count; first = last + 1) {
        const struct rope *rope = (step->on_path ? step->parent : step->version)->rope;
        last = last_of_patch(step, side, rope, first);
        const dynsa_match range = span_changes(step->changes, first, last, side);
        if (encoder)
            varint_encode(encoder, last - first);
        rope_visit(rope, range.offset, manifest_end_of(range), visit, context);
    }
}

/* Visits the next few steps, in an order in which a reader already knows each step's other side:
 * those on the path from the newest back, and then the others from the oldest on. False once all
 * are visited. */
static bool visit_some_steps(struct manifest_writer *writer, piece_visitor *visit, void *context,
                             struct encoder *encoder) {
    const struct snapshot *snapshot = writer->text->snapshot;
    const size_t count = snapshot->step_count;
    for (size_t work = 0; writer->cursor < 2 * count && work < CHANGES_AT_ONCE; writer->cursor++) {
        const bool down = writer->cursor < count;
        const struct frozen_step *step =
            &snapshot->steps[down ? count - 1 - writer->cursor : writer->cursor - count];
        if (step->on_path == down)
            visit_step(step, visit, context, encoder);
        work += 1 + step->change_count;
    }
    return writer->cursor < 2 * count;
}

static void list_piece(void *writer, struct piece piece) {
    manifest_list_string(writer, piece.string);
}

void manifest_list_current(struct manifest_writer *writer) {
    const struct rope *rope = writer->text->snapshot->current->rope;
    rope_visit(rope, 0, rope_length(rope), list_piece, writer);
}

bool manifest_list_steps(struct manifest_writer *writer) {
    return visit_some_steps(writer, list_piece, writer, NULL);
}

static void encode_piece(void *encoder, struct piece piece) {
    manifest_encode_piece(encoder, piece);
}

static void encode_version(struct encoder *encoder, const struct frozen_step *step) {
    varint_encode(encoder, step->version->number);
    varint_encode(encoder, (uint64_t)step->version->time);
    if (!step->parent)
        return;
    varint_encode(encoder, step->version->number - step->parent->number);
    varint_encode(encoder, step->is_redo);
    varint_encode(encoder, step->change_count);
    for (size_t i = 0, end = 0; i < step->change_count; i++) {
        const dynsa_change change = step->changes[i];
        varint_encode(encoder, change.old_offset - end);
        varint_encode(encoder, change.old_length);
        varint_encode(encoder, change.new_length);
        end = change.old_offset + change.old_length;
    }
}

bool manifest_encode_versions(struct manifest_writer *writer) {
    const struct snapshot *snapshot = writer->text->snapshot;
    const struct rope *rope = snapshot->current->rope;
    struct encoder *encoder = &writer->plan->manifest;
    if (!writer->cursor)
        varint_encode(encoder, snapshot->step_count);
    for (size_t work = 0; writer->cursor < snapshot->step_count && work < CHANGES_AT_ONCE;
         writer->cursor++) {
        encode_version(encoder, &snapshot->steps[writer->cursor]);
        work += 1 + snapshot->steps[writer->cursor].change_count;
    }
    if (writer->cursor < snapshot->step_count)
        return true;
    varint_encode(encoder, snapshot->next_number);
    varint_encode(encoder, snapshot->current->number);
    varint_encode(encoder, rope_length(rope));
    rope_visit(rope, 0, rope_length(rope), encode_piece, encoder);
    return false;
}

bool manifest_encode_steps(struct manifest_writer *writer) {
    struct encoder *encoder = &writer->plan->manifest;
    return visit_some_steps(writer, encode_piece, encoder, encoder);
}

static void decode_changes(struct decoder *decoder, struct version *step) {
    dynsa_change last = {0};
    for (size_t i = 0; i < step->change_count; i++) {
        const size_t ends[] = {last.old_offset + last.old_length,
                               last.new_offset + last.new_length};
        const size_t gap =
            (size_t)varint_decode(decoder, DYNSA_TEXT_LIMIT - max_size(ends[0], ends[1]));
        last = (dynsa_change){.old_offset = ends[0] + gap, .new_offset = ends[1] + gap};
        last.old_length = (size_t)varint_decode(decoder, DYNSA_TEXT_LIMIT - last.old_offset);
        last.new_length = (size_t)varint_decode(decoder, DYNSA_TEXT_LIMIT - last.new_offset);
        decoder_require(decoder, (gap || !i) && (last.old_length || last.new_length));
        step->changes[i] = last;
    }
}

static void decode_version(struct decoder *decoder, struct versions *versions) {
    const dynsa_version number = varint_decode(decoder, INT64_MAX);
    const int64_t time = (int64_t)varint_decode(decoder, UINT64_MAX);
    const bool is_root = !versions->count;
    struct version *parent =
        is_root ? NULL : versions_find(versions, number - varint_decode(decoder, number));
    const bool is_redo = parent && varint_decode(decoder, 1);
    const size_t changes = parent ? varint_decode_count(decoder) : 0;
    if (!decoder_require(decoder, number >= versions->next_number && (parent || is_root)))
        return;
    struct version *version = versions_prepare(versions, changes);
    if (!decoder_require_memory(decoder, version != NULL))
        return;
    version->number = number;
    version->time = time;
    decode_changes(decoder, version);
    versions_restore(versions, version, parent);
    versions->next_number = number + 1;
    if (parent && (is_redo || !parent->redo))
        parent->redo = version;
}

struct replay {
    struct manifest_reader *reader;
    struct rope_builder builder;
    struct piece *pieces; /* scratch space */
    size_t capacity;
};

static struct rope *decode_rope(struct replay *replay, size_t length) {
    struct decoder *decoder = replay->reader->decoder;
    size_t count = 0;
    for (; length; length -= replay->pieces[count++].length) {
        const struct piece piece = manifest_decode_piece(replay->reader, decoder, length);
        struct piece *grown = memory_grow(replay->builder.owner->memory, replay->pieces,
                                          &replay->capacity, count + 1, sizeof *grown);
        replay->pieces = grown ? grown : replay->pieces;
        if (!decoder_require_memory(decoder, grown != NULL) ||
            !decoder_require(decoder, piece.string && piece.string->owner == replay->builder.owner))
            return NULL;
        grown[count] = piece;
    }
    return rope_of_pieces(&replay->builder, replay->pieces, count);
}

/* Makes the rope of a step's lost side from that of its other side. */
static struct rope *replay_step(struct replay *replay, const struct version *step) {
    struct decoder *decoder = replay->reader->decoder;
    const enum side side = step_lost_side(step);
    struct rope *rope = rope_retain(step_end(step, other_side(side))->rope);
    for (size_t first = 0, last = 0; first < step->change_count; first = last + 1) {
        last = first + (size_t)varint_decode(decoder, step->change_count - 1 - first);
        const dynsa_match lost = span_changes(step->changes, first, last, side);
        const size_t replaced = span_changes(step->changes, first, last, other_side(side)).length;
        if (!decoder_require_memory(decoder, !replay->builder.failed) ||
            !decoder_require(decoder,
                             lost.offset + replaced <= rope_length(rope) &&
                                 rope_length(rope) - replaced <= DYNSA_TEXT_LIMIT - lost.length))
            break;
        struct rope *middle = decode_rope(replay, lost.length);
        struct rope *spliced =
            rope_splice(&replay->builder, rope, lost.offset, lost.offset + replaced, middle);
        rope_release(replay->builder.owner->memory, middle);
        rope_release(replay->builder.owner->memory, rope);
        rope = spliced;
    }
    return rope;
}

static void replay_all(struct replay *replay, struct versions *versions) {
    struct decoder *decoder = replay->reader->decoder;
    versions->current->rope = decode_rope(replay, (size_t)varint_decode(decoder, DYNSA_TEXT_LIMIT));
    for (struct version *step = versions->current; step; step = step->parent) {
        step->on_path = true;
        if (step->parent) {
            step->parent->redo = step;
            step->parent->rope = replay_step(replay, step);
        }
    }
    for (size_t i = 1; i < versions->count; i++) {
        struct version *step = versions_at(versions, i);
        if (!step->on_path)
            step->rope = replay_step(replay, step);
        deletions_queue_step(versions->deletions, step);
    }
}

void manifest_decode_versions(struct manifest_reader *reader) {
    dynsa_text *text = reader->text;
    struct versions *versions = &text->versions;
    struct decoder *decoder = reader->decoder;
    for (size_t left = varint_decode_count(decoder); left && decoder_is_ok(decoder); left--)
        decode_version(decoder, versions);
    const dynsa_version next = varint_decode(decoder, INT64_MAX);
    versions->current = versions_find(versions, varint_decode(decoder, INT64_MAX));
    if (!decoder_require(decoder, versions->current && next >= versions->next_number))
        return;
    versions->next_number = next;
    struct replay replay = {.reader = reader, .builder.owner = &text->strings};
    replay_all(&replay, versions);
    memory_free(&text->memory, replay.pieces, replay.capacity, sizeof *replay.pieces);
    decoder_require_memory(decoder, !replay.builder.failed);
    text->rope = rope_retain(versions->current->rope);
}
