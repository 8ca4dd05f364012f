/* Edits that are close together make one patch, which replaces all from the first to the last. The
 * bytes of all patches are written to one new string, or more if they are too many. */
#include "buffer/batch.h"

#include "buffer/reader.h"

struct patch {
    size_t from, to;   /* in the old rope */
    size_t at, length; /* in the new bytes */
    size_t edits; /* how many it has; 0 for one edit that shares the bytes of the patch before */
};

struct batch {
    struct rope_builder *builder;
    struct rope *old, *added;
    struct patch *patches;
    size_t count;
    size_t unwritten;      /* how many of the new bytes are not written yet */
    struct string *string; /* that is being filled with them */
    uint32_t filled;
};

size_t rope_short_piece_before(const struct rope *rope, size_t offset) {
    size_t start = offset;
    if (offset)
        (void)rope_piece_at(rope, offset - 1, &start);
    return offset - start < SHORT_PIECE ? start : offset;
}

static void plan(struct batch *batch, const dynsa_edit *edits, size_t count) {
    struct patch *last = NULL;
    for (const dynsa_edit *edit = edits; edit < edits + count; edit++) {
        const size_t end = edit->offset + edit->old_length;
        const bool is_long = edit->new_length >= CLOSE;
        if (last && edit[-1].new_length < CLOSE &&
            edit->offset - last->to + edit->new_length < CLOSE) {
            const size_t added = edit->offset - last->to + edit->new_length;
            *last =
                (struct patch){last->from, end, last->at, last->length + added, last->edits + 1};
            batch->unwritten += added;
            continue;
        }
        struct patch patch = {edit->offset, end, batch->unwritten, edit->new_length, 1};
        if (last && is_long && edit->bytes == edit[-1].bytes && edit->new_length == last->length &&
            edit->new_length == edit[-1].new_length) {
            patch.at = last->at;
            patch.edits = 0;
        } else if (!is_long && edit->new_length) {
            patch.from =
                max_size(rope_short_piece_before(batch->old, patch.from), last ? last->to : 0);
            patch.length += edit->offset - patch.from;
        }
        batch->unwritten += patch.edits ? patch.length : 0;
        last = &batch->patches[batch->count++];
        *last = patch;
    }
}

static void write_bytes(struct batch *batch, const uint8_t *bytes, size_t length) {
    struct rope_builder *builder = batch->builder;
    while (length && !builder->failed) {
        if (!batch->string)
            batch->string =
                string_reserve(builder->owner, (uint32_t)min_size(batch->unwritten, STRING_MAX));
        struct string *string = batch->string;
        if (!string) {
            builder->failed = true;
            return;
        }
        const uint32_t size = (uint32_t)min_size(length, string->length - batch->filled);
        string_fill(string, batch->filled, bytes, size);
        bytes += size;
        length -= size;
        batch->unwritten -= size;
        batch->filled += size;
        if (batch->filled < string->length)
            return;
        batch->added =
            rope_concat(builder, batch->added,
                        rope_of_piece(builder, (struct piece){string, 0, string->length}));
        string_release(string);
        batch->string = NULL;
        batch->filled = 0;
    }
}

static void write_patches(struct batch *batch, const dynsa_edit *edit) {
    struct reader reader = reader_of_rope(batch->old);
    for (const struct patch *patch = batch->patches; patch < batch->patches + batch->count;
         patch++) {
        for (size_t i = 0, at = patch->from; i < patch->edits; i++) {
            for (size_t size = 0; at < edit[i].offset; at += size) {
                const uint8_t *kept = reader_chunk(&reader, at, &size);
                size = min_size(size, edit[i].offset - at);
                write_bytes(batch, kept, size);
            }
            write_bytes(batch, edit[i].bytes, edit[i].new_length);
            at += edit[i].old_length;
        }
        edit += max_size(patch->edits, 1);
    }
}

/* The new text from the kept range before patch `first` to that before patch `last`. Halving
 * joins ropes of like height, which costs O(1) for each patch. */
static struct rope *rebuild(const struct batch *batch, size_t first, size_t last) {
    const struct patch *patches = batch->patches;
    if (first == last)
        return rope_slice(batch->builder, batch->old, first ? patches[first - 1].to : 0,
                          first < batch->count ? patches[first].from : rope_length(batch->old));
    const size_t half = first + (last - first) / 2;
    struct rope *left = rebuild(batch, first, half);
    struct rope *middle = rope_slice(batch->builder, batch->added, patches[half].at,
                                     patches[half].at + patches[half].length);
    struct rope *rope = rope_join(batch->builder, left, middle, rebuild(batch, half + 1, last));
    rope_release(batch->builder->owner->memory, middle);
    return rope;
}

struct rope *rope_apply(struct rope_builder *builder, struct rope *rope, const dynsa_edit *edits,
                        size_t count) {
    ASSERT(count > 0);
    ASSERT(edits[count - 1].offset + edits[count - 1].old_length <= rope_length(rope));
    struct batch batch = {.builder = builder,
                          .old = rope,
                          .patches =
                              memory_alloc(builder->owner->memory, count, sizeof *batch.patches)};
    builder->failed |= !batch.patches;
    if (batch.patches) {
        plan(&batch, edits, count);
        write_patches(&batch, edits);
    }
    struct rope *result = builder->failed ? NULL : rebuild(&batch, 0, batch.count);
    string_release(batch.string);
    rope_release(builder->owner->memory, batch.added);
    memory_free(builder->owner->memory, batch.patches, count, sizeof *batch.patches);
    return result;
}
