/* The index in a manifest: the packed segments, and the spans on them. The write buffer is small,
 * and is filled again. */
#include "text/manifest/manifest.h"

#include <dynsa/save.h>

/* Whether a save takes a segment. Those of one string come in their order, and none is skipped. */
static bool is_wanted(const struct writing *writing, unsigned flags,
                      const struct segment *segment) {
    if (!segment->tree.packed || flags & DYNSA_SAVE_NO_INDEX)
        return false;
    const struct segment_part *first = segment->parts;
    return (!first->from || segment_part_at(first->string, first->from - 1)->segment->planned) &&
           (!(flags & DYNSA_SAVE_NO_NEW_INDEX) ||
            (segment->packed.address.nonce &&
             segment->packed.address.nonce == writing->plan->store->header.nonce));
}

static void list_segment(const struct writing *writing, struct segment *segment) {
    struct packed *tree = &segment->packed;
    for (uint32_t i = 0; i < segment->part_count; i++) {
        struct string *string = segment->parts[i].string;
        plan_add_string(writing->plan, string,
                        !cover_is_bridge(&writing->text->index.cover, string));
    }
    plan_add(writing->plan, (struct entry){.bytes = tree->levels[0].branches,
                                           .length = (size_t)packed_levels_bytes(tree->grams.count),
                                           .checker = tree->checker,
                                           .address = &tree->address});
}

void trees_choose(const struct writing *writing, unsigned flags) {
    const struct link *all = &writing->text->index.segments.all;
    const bool intact = !index_is_damaged(&writing->text->index);
    for (struct link *link = all->next; link != all; link = link->next)
        segment_in_list(link)->planned = intact && is_wanted(writing, flags, segment_in_list(link));
}

void trees_list(const struct writing *writing) {
    const struct link *all = &writing->text->index.segments.all;
    for (struct link *link = all->next; link != all; link = link->next)
        if (segment_in_list(link)->planned)
            list_segment(writing, segment_in_list(link));
}

static void encode_segment(struct encoder *encoder, const struct segment *segment) {
    encode(encoder, segment->stride);
    encode(encoder, segment->packed.address.position);
    encode(encoder, segment->spent);
    encode(encoder, segment->part_count);
    for (const struct segment_part *part = segment->parts;
         part < segment->parts + segment->part_count; part++)
        piece_encode(encoder, (struct piece){part->string, part->from, part->to - part->from});
}

void trees_encode(const struct writing *writing, struct encoder *encoder) {
    const struct index *index = &writing->text->index;
    encode(encoder, FANOUT);
    encode(encoder, KEY_BYTES);
    for (struct link *link = index->segments.all.next; link != &index->segments.all;
         link = link->next)
        if (segment_in_list(link)->planned)
            encode_segment(encoder, segment_in_list(link));
    encode(encoder, 0);
    const struct snapshot *snapshot = writing->text->snapshot;
    for (size_t i = 0; i < snapshot->span_count; i++) {
        encode(encoder, snapshot->spans[i].gap);
        piece_encode(encoder, snapshot->spans[i].piece);
    }
}

/* A part goes on where its string's last one ended, at the same stride. Only whole strings share a
 * segment. `planned_by` tells that one is in this segment already. */
static bool may_follow(struct piece piece, uint32_t stride, bool alone) {
    const struct string *string = piece.string;
    const size_t starts = minus(string->length, KEY_BYTES - 1);
    return !string->planned_by && piece.offset == string->indexed_end &&
           piece.offset % stride == 0 && piece.offset + piece.length <= starts &&
           (alone || piece.length == starts) &&
           (!string->parts || string->parts->segment->stride == stride);
}

static void decode_extents(const struct reading *reading, struct decoder *decoder,
                           struct extent *extents, uint32_t count, uint32_t stride) {
    uint64_t keys = 0;
    uint32_t read = 0;
    for (; read < count; read++) {
        const struct piece piece = piece_decode(reading, decoder, SIZE_MAX);
        if (!decoder_require(decoder, piece.string && may_follow(piece, stride, count == 1)))
            break;
        piece.string->planned_by = 1;
        extents[read] = (struct extent){piece.string, piece.offset, piece.offset + piece.length};
        keys += divide_up(piece.length, stride);
    }
    for (uint32_t i = 0; i < read; i++)
        extents[i].string->planned_by = 0;
    decoder_require(decoder, keys <= INT32_MAX);
}

static bool map_segment(struct reading *reading, struct decoder *decoder, struct segment *segment,
                        uint64_t position) {
    struct index *index = &reading->text->index;
    const uint64_t length = packed_levels_bytes(segment->packed.grams.count);
    struct blob_checker *checker = NULL;
    if (!blob_admit(reading, decoder, position, length) ||
        !decoder_note(decoder, opening_checker(reading->opening, &index->memory, position,
                                               (size_t)length, &index->damaged, &checker)))
        return false;
    packed_map(&segment->packed, checker);
    segment->packed.address = (struct address){reading->opening->store->header.nonce, position};
    for (uint32_t i = 0; i < segment->part_count; i++)
        segment->parts[i].string->starts = segment->parts[i].string->length - (KEY_BYTES - 1);
    return decoder_got(decoder, segments_adopt(&index->segments, segment));
}

static void decode_segment(struct reading *reading, struct decoder *decoder, uint32_t stride) {
    struct memory *memory = &reading->text->index.memory;
    const uint64_t position = decode(decoder, UINT64_MAX);
    const uint64_t spent = decode(decoder, INT64_MAX);
    const uint32_t count = (uint32_t)decode(decoder, min_size(reading->strings.count, INT32_MAX));
    if (!decoder_require(decoder, count > 0))
        return;
    struct extent *extents = memory_alloc(memory, count, sizeof *extents);
    if (decoder_got(decoder, extents != NULL))
        decode_extents(reading, decoder, extents, count, stride);
    struct segment *segment =
        decoding(decoder) ? segment_new(memory, extents, count, stride) : NULL;
    memory_free(memory, extents, count, sizeof *extents);
    if (decoder_got(decoder, segment != NULL) && map_segment(reading, decoder, segment, position))
        segment->spent = spent;
    else
        segment_free(memory, segment);
}

/* Each of its positions must have KEY_BYTES bytes of the text after it, which queries count on. */
static void decode_span(const struct reading *reading, struct decoder *decoder) {
    struct cover *cover = &reading->text->index.cover;
    const size_t left = minus(cover->end.gap, KEY_BYTES - 1);
    const size_t gap = (size_t)decode(decoder, left);
    const struct piece piece = piece_decode(reading, decoder, left - gap);
    struct span *stale = piece.string ? span_from(&piece.string->stale, piece.offset) : NULL;
    if (decoder_require(decoder, stale && stale->offset <= piece.offset &&
                                     piece.offset + piece.length <= stale->offset + stale->length))
        decoder_got(decoder, cover_restore(cover, stale, piece.offset, piece.length, gap));
}

void trees_decode(struct reading *reading, struct decoder *decoder) {
    const uint64_t fanout = decode(decoder, UINT64_MAX);
    if (fanout != FANOUT || decode(decoder, UINT64_MAX) != KEY_BYTES ||
        reading->text->index.limited)
        return;
    for (uint32_t stride = 0; (stride = (uint32_t)decode(decoder, DYNSA_STRIDE_LIMIT)) != 0;)
        decode_segment(reading, decoder, stride);
    while (decoder->at < decoder->end && decoding(decoder))
        decode_span(reading, decoder);
}
