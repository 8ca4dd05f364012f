/* The index in a manifest: the packed segments, and the spans on them. The write buffer is small,
 * and is filled again. */
#include "text/manifest/manifest.h"

#include <dynsa/save.h>

/* Whether the flags of a save let it include a blob of the index. */
static bool may_save(const struct manifest_writer *writer, unsigned flags, struct address address) {
    return !(flags & DYNSA_SAVE_NO_INDEX) &&
           (!(flags & DYNSA_SAVE_NO_NEW_INDEX) ||
            (address.nonce && address.nonce == writer->plan->saved->header.nonce));
}

/* Each string of a segment costs a few microseconds at each opening. So a small segment is sorted
 * again instead, if it has many strings or only history uses it. */
static bool is_worth_saving(const struct manifest_writer *writer, const struct segment *segment) {
    enum { MANY_KEYS = TUNED(1 << 20, 300), FEW_STRINGS = TUNED(8, 3) };
    const size_t keys = segment_keys(segment, ALL_KEYS);
    const bool has_few_strings = segment->part_count <= FEW_STRINGS;
    if (manifest_is_of_volume(writer))
        return true;
    if (segment_is_cold(segment))
        return keys >= (has_few_strings ? 1U : 8U) * (size_t)MANY_KEYS;
    return has_few_strings || keys >= MANY_KEYS;
}

/* Whether a save includes a segment. One with a later part of a string is included only if that
 * with the part before is. */
static bool is_wanted(const struct manifest_writer *writer, unsigned flags,
                      const struct segment *segment) {
    const struct segment_part *first = segment->parts;
    return segment->tree.packed && may_save(writer, flags, segment->packed.address) &&
           is_worth_saving(writer, segment) &&
           (!first->from || segment_part_at(first->string, first->from - 1)->segment->planned);
}

static void list_segment(const struct manifest_writer *writer, struct segment *segment) {
    struct packed *tree = &segment->packed;
    for (uint32_t i = 0; i < segment->part_count; i++)
        manifest_list_string(writer, &segment->parts[i].string->base);
    plan_add(writer->plan,
             (struct plan_entry){.bytes = tree->levels[0].branches,
                                 .length = (size_t)packed_levels_bytes(tree->grams.count),
                                 .checker = tree->checker,
                                 .address = &tree->address});
    struct histograms *histograms = &segment->histograms;
    if (segment->histograms_planned)
        plan_add(writer->plan, (struct plan_entry){.bytes = histograms->bytes,
                                                   .length = histograms->length,
                                                   .checker = histograms->checker,
                                                   .address = &histograms->address});
}

void manifest_choose_segments(const struct manifest_writer *writer, unsigned flags) {
    const struct link *all = &writer->text->index.segments.all;
    const bool intact = !index_is_damaged(&writer->text->index);
    for (struct link *link = all->next; link != all; link = link->next) {
        struct segment *segment = segment_in_list(link);
        segment->planned = intact && is_wanted(writer, flags, segment);
        segment->histograms_planned = segment->histograms.state == HISTOGRAMS_READY &&
                                      may_save(writer, flags, segment->histograms.address);
    }
}

void manifest_list_segments(const struct manifest_writer *writer) {
    const struct link *all = &writer->text->index.segments.all;
    for (struct link *link = all->next; link != all; link = link->next)
        if (segment_in_list(link)->planned)
            list_segment(writer, segment_in_list(link));
}

/* What a manifest says of a segment's histograms. */
enum { SAVED_WITHOUT_HISTOGRAMS, SAVED_AS_TOO_LARGE, SAVED_WITH_HISTOGRAMS };

static void encode_histograms(struct encoder *encoder, const struct segment *segment) {
    const struct histograms *histograms = &segment->histograms;
    if (!segment->histograms_planned) {
        varint_encode(encoder, histograms->state == HISTOGRAMS_TOO_LARGE
                                   ? SAVED_AS_TOO_LARGE
                                   : SAVED_WITHOUT_HISTOGRAMS);
        return;
    }
    varint_encode(encoder, SAVED_WITH_HISTOGRAMS);
    varint_encode(encoder, histograms->address.position);
    varint_encode(encoder, histograms->length);
    varint_encode(encoder, histograms->runs);
}

static void encode_segment(struct encoder *encoder, const struct segment *segment) {
    varint_encode(encoder, segment->stride);
    varint_encode(encoder, segment->packed.address.position);
    varint_encode(encoder, segment->spent);
    varint_encode(encoder, segment->part_count);
    for (const struct segment_part *part = segment->parts;
         part < segment->parts + segment->part_count; part++)
        manifest_encode_piece(
            encoder, (struct piece){&part->string->base, part->from, part->to - part->from});
    encode_histograms(encoder, segment);
}

void manifest_encode_segments(const struct manifest_writer *writer, struct encoder *encoder) {
    const struct index *index = &writer->text->index;
    varint_encode(encoder, FANOUT);
    varint_encode(encoder, KEY_BYTES);
    for (struct link *link = index->segments.all.next; link != &index->segments.all;
         link = link->next)
        if (segment_in_list(link)->planned)
            encode_segment(encoder, segment_in_list(link));
    varint_encode(encoder, 0);
    const struct snapshot *snapshot = writer->text->snapshot;
    for (size_t i = 0; i < snapshot->span_count; i++) {
        varint_encode(encoder, snapshot->spans[i].gap);
        manifest_encode_piece(encoder, snapshot->spans[i].piece);
    }
}

/* Whether a saved part is valid. It must start where its string's last part ended, at the same
 * stride, and only whole strings share a segment. While a segment is read, `planned_by` is set on
 * the strings that it has already. */
static bool may_follow(struct piece piece, uint32_t stride, bool alone) {
    const struct indexed_string *string = indexed_string_of(piece.string);
    const size_t starts = minus(piece.string->length, KEY_BYTES - 1);
    return !text_string_of(piece.string)->saved.planned_by && piece.offset == string->indexed_end &&
           piece.offset % stride == 0 && piece.offset + piece.length <= starts &&
           (alone || piece.length == starts) &&
           (!string->parts || string->parts->segment->stride == stride);
}

static void decode_extents(const struct manifest_reader *reader, struct decoder *decoder,
                           struct extent *extents, uint32_t count, uint32_t stride) {
    uint64_t keys = 0;
    uint32_t read = 0;
    for (; read < count; read++) {
        const struct piece piece = manifest_decode_piece(&reader->strings, decoder, SIZE_MAX);
        if (!decoder_require(decoder, piece.string && may_follow(piece, stride, count == 1)))
            break;
        text_string_of(piece.string)->saved.planned_by = 1;
        extents[read] = (struct extent){indexed_string_of(piece.string), piece.offset,
                                        piece.offset + piece.length};
        keys += divide_up(piece.length, stride);
    }
    for (uint32_t i = 0; i < read; i++)
        text_string_of(&extents[i].string->base)->saved.planned_by = 0;
    decoder_require(decoder, keys <= INT32_MAX);
}

static bool open_histograms(struct manifest_reader *reader, struct decoder *decoder,
                            struct segment *segment) {
    struct index *index = &reader->text->index;
    const struct header *header = &reader->file_reader->saved->header;
    const uint64_t saved = header->format > 1 ? varint_decode(decoder, SAVED_WITH_HISTOGRAMS) : 0;
    if (saved == SAVED_AS_TOO_LARGE)
        segment->histograms.state = HISTOGRAMS_TOO_LARGE;
    if (saved != SAVED_WITH_HISTOGRAMS)
        return decoder_is_ok(decoder);
    const uint64_t position = varint_decode(decoder, UINT64_MAX);
    const size_t length = (size_t)varint_decode(decoder, SIZE_MAX);
    const uint32_t runs =
        (uint32_t)varint_decode(decoder, min_size(length / 8, segment->packed.grams.count));
    struct blob_checker *checker = NULL;
    if (!decoder_require(decoder, runs && histograms_directory_bytes(runs) <= length &&
                                      segment->stride > 1 &&
                                      segment->stride <= CONTEXT_BYTES + 1) ||
        !manifest_admit_blob(reader, decoder, position, length) ||
        !decoder_set_status(decoder,
                            file_reader_checker(reader->file_reader, &index->memory, position,
                                                length, &index->damaged, &checker)))
        return false;
    segment->histograms = (struct histograms){
        HISTOGRAMS_READY, runs, checker->bytes, length, checker, {header->nonce, position}, NULL};
    return true;
}

static bool open_segment(struct manifest_reader *reader, struct decoder *decoder,
                         struct segment *segment, uint64_t position) {
    struct index *index = &reader->text->index;
    const uint64_t length = packed_levels_bytes(segment->packed.grams.count);
    struct blob_checker *checker = NULL;
    if (!manifest_admit_blob(reader, decoder, position, length) ||
        !decoder_set_status(decoder,
                            file_reader_checker(reader->file_reader, &index->memory, position,
                                                (size_t)length, &index->damaged, &checker)))
        return false;
    packed_open_stored(&segment->packed, checker);
    if (!open_histograms(reader, decoder, segment))
        return false;
    segment->packed.address = (struct address){reader->file_reader->saved->header.nonce, position};
    for (uint32_t i = 0; i < segment->part_count; i++)
        segment->parts[i].string->starts = segment->parts[i].string->base.length - (KEY_BYTES - 1);
    return decoder_require_memory(decoder, segments_adopt(&index->segments, segment));
}

static void decode_segment(struct manifest_reader *reader, struct decoder *decoder,
                           uint32_t stride) {
    struct memory *memory = &reader->text->index.memory;
    const uint64_t position = varint_decode(decoder, UINT64_MAX);
    const uint64_t spent = varint_decode(decoder, INT64_MAX);
    const uint32_t count =
        (uint32_t)varint_decode(decoder, min_size(reader->strings.count, INT32_MAX));
    if (!decoder_require(decoder, count > 0))
        return;
    struct extent *extents = memory_alloc(memory, count, sizeof *extents);
    if (decoder_require_memory(decoder, extents != NULL))
        decode_extents(reader, decoder, extents, count, stride);
    struct segment *segment =
        decoder_is_ok(decoder) ? segment_new(memory, extents, count, stride) : NULL;
    memory_free(memory, extents, count, sizeof *extents);
    if (decoder_require_memory(decoder, segment != NULL) &&
        open_segment(reader, decoder, segment, position))
        segment->spent = spent;
    else
        segment_free(memory, segment);
}

/* Each position of a span must have KEY_BYTES bytes of the text after it, which queries count on.
 */
static void decode_span(const struct manifest_reader *reader, struct decoder *decoder) {
    struct cover *cover = &reader->text->index.cover;
    const size_t left = minus(cover->end.gap, KEY_BYTES - 1);
    const size_t gap = (size_t)varint_decode(decoder, left);
    const struct piece piece = manifest_decode_piece(&reader->strings, decoder, left - gap);
    struct span *stale =
        piece.string ? span_from(&indexed_string_of(piece.string)->stale, piece.offset) : NULL;
    if (decoder_require(decoder, stale && stale->offset <= piece.offset &&
                                     piece.offset + piece.length <= stale->offset + stale->length))
        decoder_require_memory(decoder,
                               cover_restore(cover, stale, piece.offset, piece.length, gap));
}

void manifest_decode_segments(struct manifest_reader *reader, struct decoder *decoder) {
    const uint64_t fanout = varint_decode(decoder, UINT64_MAX);
    if (fanout != FANOUT || varint_decode(decoder, UINT64_MAX) != KEY_BYTES ||
        reader->text->index.limited)
        return;
    for (uint32_t stride = 0; (stride = (uint32_t)varint_decode(decoder, DYNSA_STRIDE_LIMIT)) != 0;)
        decode_segment(reader, decoder, stride);
    while (decoder->at < decoder->end && decoder_is_ok(decoder))
        decode_span(reader, decoder);
}
