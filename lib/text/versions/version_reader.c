#include "text/versions/version_reader.h"

enum { LEAST_REACH = TUNED(128, 4), MOST_REACH = TUNED(256 << 10, 64) };

static const uint8_t ZEROES[256];

static bool window_has(const struct version_reader *past, size_t offset) {
    const struct mapped_parts *parts = &past->window.parts;
    return parts->count && offset >= past->window.start && offset < parts->at[parts->count - 1].end;
}

/* A window starts a little before the offset, since searches look back too. It starts far before it
 * if reading goes backwards. */
static bool map_window(struct version_reader *past, size_t offset) {
    if (window_has(past, offset))
        return true;
    const size_t reach = past->reach;
    const bool goes_back = past->window.parts.count && offset < past->window.start;
    past->reach = min_size(2 * reach, MOST_REACH);
    return mapping_find(&past->window, past->versions, past->place,
                        minus(offset, goes_back ? reach : LEAST_REACH / 2),
                        min_size(offset + reach, place_length(past->place)));
}

/* The piece of the log that holds a lost byte, and where it starts. */
static struct piece lost_piece_at(const struct versions *versions, uint64_t offset,
                                  uint64_t *start) {
    size_t at = 0;
    for (size_t count = versions->block_count; count > 1; count -= count / 2)
        at += versions_block_at(versions, at + count / 2)->lost_start <= offset ? count / 2 : 0;
    const struct log_block *block = versions_block_at(versions, at);
    const struct piece piece = log_lost_piece(&block->log, offset - block->lost_start, start);
    *start += block->lost_start;
    return piece;
}

static struct piece version_piece_at(struct reader_source *source, size_t offset, size_t *start) {
    struct version_reader *past = CONTAINER_OF(source, struct version_reader, source);
    if (offset - past->known_start < past->known.length) {
        *start = past->known_start;
        return past->known;
    }
    source->failed = source->failed || !map_window(past, offset);
    if (source->failed) {
        *start = offset;
        return (struct piece){&past->zeroes, 0, sizeof ZEROES};
    }
    const struct mapped_parts *parts = &past->window.parts;
    const struct mapped_part *part = mapped_part_at(parts->at, parts->count, offset);
    const size_t part_start = part == parts->at ? past->window.start : part[-1].end;
    const uint64_t at = (part->source_end & ~LOST_BYTES) - (part->end - offset);
    uint64_t piece_start = 0;
    size_t anchor_start = 0;
    struct piece piece = part->source_end & LOST_BYTES
                             ? lost_piece_at(past->versions, at, &piece_start)
                             : reader_piece_at(&past->anchor, (size_t)at, &anchor_start);
    const uint32_t within = (uint32_t)(at - piece_start - anchor_start);
    const uint32_t before = (uint32_t)min_size(within, offset - part_start);
    *start = offset - before;
    piece.offset += within - before;
    piece.length = before + (uint32_t)min_size(piece.length - within, part->end - offset);
    return piece;
}

void version_reader_open(struct version_reader *past, const struct versions *versions,
                         struct memory *scratch) {
    *past = (struct version_reader){.source.piece_at = version_piece_at,
                                    .versions = versions,
                                    .window.memory = scratch,
                                    .anchor = reader_of_rope(versions->anchor_rope),
                                    .zeroes = {.bytes = ZEROES, .length = sizeof ZEROES}};
}

void version_reader_close(struct version_reader *past) {
    mapping_free(&past->window);
}

struct reader version_reader_turn(struct version_reader *past, struct log_place place) {
    if (!place_equals(place, past->place)) {
        past->place = place;
        past->window.parts.count = past->known.length = 0;
        past->source.copied[0].size = past->source.copied[1].size = 0;
        past->source.serial++;
        past->reach = LEAST_REACH;
    }
    return reader_of_source(&past->source, place_length(place));
}

void version_reader_refresh(struct version_reader *past) {
    past->window.parts.count = past->known.length = 0;
    past->anchor = reader_of_rope(past->versions->anchor_rope);
}

void version_reader_expect(struct version_reader *past, size_t offset, size_t length) {
    const size_t end = min_size(offset + length, place_length(past->place));
    if (window_has(past, offset) && window_has(past, minus(end, 1)))
        return;
    past->window.parts.count = 0;
    past->reach = min_size(max_size(length, past->reach), MOST_REACH);
}
