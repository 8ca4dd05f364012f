/* A piece costs a few hundred bytes, with its span and its bridge, and slows every scan. So a
 * range of the current text whose pieces are much shorter than that is copied into one. */
#include "buffer/reader.h"
#include "text/text.h"

enum {
    FEWEST_FRAGMENTS = TUNED(32, 4),
    LONGEST_FRAGMENT = TUNED(2048, 40),
    STEP_PIECES = TUNED(2048, 12),
    DEFRAGMENT_STEP_BYTES = TUNED(256 << 10, 400)
};

/* The mean length of pieces below which they are joined. A copy must be sorted again, and an undo
 * cuts it up, so it is lower for a text that keeps its history. */
static size_t fragment_length(const dynsa_text *text) {
    const bool keeps_all =
        text->versions.limit == SIZE_MAX && (text->versions.count > 1 || text->edited);
    return keeps_all ? TUNED(32, 8) : TUNED(256, 16);
}

static bool join_pieces(dynsa_text *text, size_t from, uint32_t length) {
    struct rope_builder builder = {&text->strings, false};
    struct string *string = string_reserve(&text->strings, length);
    if (!string)
        return false;
    struct reader reader = reader_of_rope(text->rope);
    for (size_t done = 0, size = 0; done < length; done += size) {
        const uint8_t *bytes = reader_chunk(&reader, from + done, &size);
        size = min_size(size, length - done);
        string_fill(string, done, bytes, size);
    }
    struct rope *flat = rope_of_piece(&builder, (struct piece){string, 0, length});
    struct rope *rope = rope_splice(&builder, text->rope, from, from + length, flat);
    rope_release(&text->memory, flat);
    string_release(string);
    if (builder.failed) {
        rope_release(&text->memory, rope);
        return false;
    }
    text_renew_rope(text, rope);
    cover_edit(&text->index.cover, from, length, length);
    text->compaction.garbage += length;
    return true;
}

dynsa_status defragment_step(dynsa_text *text) {
    ASSERT(!text->snapshot);
    struct compaction *compaction = &text->compaction;
    if (!compaction->passing &&
        compaction->cuts < max_size(FEWEST_FRAGMENTS, compaction->pieces / 4))
        return DYNSA_NOT_FOUND;
    if (!compaction->passing)
        compaction->cuts = compaction->pieces = compaction->at = 0;
    const size_t length = rope_length(text->rope);
    size_t end = compaction->at;
    size_t count = 0;
    size_t passed = 0; /* a long piece after the range */
    for (size_t start = 0;
         end < length && count < STEP_PIECES && end - compaction->at < DEFRAGMENT_STEP_BYTES;
         count++) {
        const uint32_t size = rope_piece_at(text->rope, end, &start).length;
        if (size > LONGEST_FRAGMENT) {
            passed = start + size - end;
            break;
        }
        end = start + size;
    }
    const bool fragmented =
        count >= FEWEST_FRAGMENTS && end - compaction->at < count * fragment_length(text);
    if (fragmented && !join_pieces(text, compaction->at, (uint32_t)(end - compaction->at)))
        return DYNSA_ERROR_MEMORY;
    compaction->pieces += 1 + (fragmented ? 0 : count);
    compaction->at = end + passed;
    compaction->passing = compaction->at < length;
    return DYNSA_OK;
}
