/* The index in a manifest: the packed shards, and the claims on them. The common shard is small,
 * and is filled again. */
#include "text/manifest/manifest.h"

#include <dynsa/save.h>

/* Whether a save takes a shard. Those of one string come in their order, and none is skipped. */
static bool is_wanted(const struct writing *writing, unsigned flags, const struct shard *shard) {
    if (!shard->tree.packed || flags & DYNSA_SAVE_NO_INDEX)
        return false;
    const struct part *first = shard->parts;
    return (!first->from || part_at(first->string, first->from - 1)->shard->planned) &&
           (!(flags & DYNSA_SAVE_NO_NEW_INDEX) ||
            (shard->packed.address.nonce &&
             shard->packed.address.nonce == writing->plan->store->header.nonce));
}

static void list_shard(const struct writing *writing, struct shard *shard) {
    struct packed *tree = &shard->packed;
    for (uint32_t i = 0; i < shard->part_count; i++) {
        struct string *string = shard->parts[i].string;
        plan_add_string(writing->plan, string, !is_bridge(&writing->text->index.cover, string));
    }
    plan_add(writing->plan, (struct entry){.bytes = tree->levels[0].branches,
                                           .length = (size_t)packed_levels_bytes(tree->grams.count),
                                           .checker = tree->checker,
                                           .address = &tree->address});
}

void trees_choose(const struct writing *writing, unsigned flags) {
    const struct link *all = &writing->text->index.shards.all;
    const bool intact = !index_is_damaged(&writing->text->index);
    for (struct link *link = all->next; link != all; link = link->next)
        shard_in_list(link)->planned = intact && is_wanted(writing, flags, shard_in_list(link));
}

void trees_list(const struct writing *writing) {
    const struct link *all = &writing->text->index.shards.all;
    for (struct link *link = all->next; link != all; link = link->next)
        if (shard_in_list(link)->planned)
            list_shard(writing, shard_in_list(link));
}

static void encode_shard(struct encoder *encoder, const struct shard *shard) {
    encode(encoder, shard->stride);
    encode(encoder, shard->packed.address.position);
    encode(encoder, shard->spent);
    encode(encoder, shard->part_count);
    for (const struct part *part = shard->parts; part < shard->parts + shard->part_count; part++)
        piece_encode(encoder, (struct piece){part->string, part->from, part->to - part->from});
}

void trees_encode(const struct writing *writing, struct encoder *encoder) {
    const struct index *index = &writing->text->index;
    encode(encoder, FANOUT);
    encode(encoder, KEY_BYTES);
    for (struct link *link = index->shards.all.next; link != &index->shards.all; link = link->next)
        if (shard_in_list(link)->planned)
            encode_shard(encoder, shard_in_list(link));
    encode(encoder, 0);
    const struct snapshot *snapshot = writing->text->snapshot;
    for (size_t i = 0; i < snapshot->claim_count; i++) {
        encode(encoder, snapshot->claims[i].gap);
        piece_encode(encoder, snapshot->claims[i].piece);
    }
}

/* A part goes on where its string's last one ended, at the same stride. Only whole strings share a
 * shard. `planned_by` tells that one is in this shard already. */
static bool may_follow(struct piece piece, uint32_t stride, bool alone) {
    const struct string *string = piece.string;
    const size_t starts = minus(string->length, KEY_BYTES - 1);
    return !string->planned_by && piece.offset == string->reach && piece.offset % stride == 0 &&
           piece.offset + piece.length <= starts && (alone || piece.length == starts) &&
           (!string->parts || string->parts->shard->stride == stride);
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

static bool map_shard(struct reading *reading, struct decoder *decoder, struct shard *shard,
                      uint64_t position) {
    struct index *index = &reading->text->index;
    const uint64_t length = packed_levels_bytes(shard->packed.grams.count);
    struct blob_checker *checker = NULL;
    if (!blob_admit(reading, decoder, position, length) ||
        !decoder_note(decoder, opening_checker(reading->opening, &index->memory, position,
                                               (size_t)length, &index->damaged, &checker)))
        return false;
    packed_map(&shard->packed, checker);
    shard->packed.address = (struct address){reading->opening->store->header.nonce, position};
    for (uint32_t i = 0; i < shard->part_count; i++)
        shard->parts[i].string->starts = shard->parts[i].string->length - (KEY_BYTES - 1);
    return decoder_got(decoder, shards_adopt(&index->shards, shard));
}

static void decode_shard(struct reading *reading, struct decoder *decoder, uint32_t stride) {
    struct memory *memory = &reading->text->index.memory;
    const uint64_t position = decode(decoder, UINT64_MAX);
    const uint64_t spent = decode(decoder, INT64_MAX);
    const uint32_t count = (uint32_t)decode(decoder, min_size(reading->strings.count, INT32_MAX));
    if (!decoder_require(decoder, count > 0))
        return;
    struct extent *extents = memory_alloc(memory, count, sizeof *extents);
    if (decoder_got(decoder, extents != NULL))
        decode_extents(reading, decoder, extents, count, stride);
    struct shard *shard = decoding(decoder) ? shard_new(memory, extents, count, stride) : NULL;
    memory_free(memory, extents, count, sizeof *extents);
    if (decoder_got(decoder, shard != NULL) && map_shard(reading, decoder, shard, position))
        shard->spent = spent;
    else
        shard_free(memory, shard);
}

/* Each of its positions must have KEY_BYTES bytes of the text after it, which queries count on. */
static void decode_claim(const struct reading *reading, struct decoder *decoder) {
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
        decode_shard(reading, decoder, stride);
    while (decoder->at < decoder->end && decoding(decoder))
        decode_claim(reading, decoder);
}
