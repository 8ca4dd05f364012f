/* The public calls about one passage: which one a match is in, when it was deleted, and where it
 * belongs in the current text. */
#include "text/passages/passage.h"
#include "text/versions/version_reader.h"

static bool breaks_range(const struct outgoing_step *outgoing, dynsa_past_match match) {
    const size_t change = outgoing_find(outgoing, match.offset);
    return change < outgoing->changes.count &&
           outgoing_range(outgoing, change).offset < match.offset + match.length;
}

/* Widens a range of a version to the passages that it overlaps. */
static void add_overlapping_passages(struct version_passages *all, struct reader *version,
                                     dynsa_past_match *range) {
    const struct range own = {range->offset, range->offset + range->length};
    struct range wide = own;
    version_passages_skip_to(all, own.from);
    for (struct passage passage;
         version_passages_next(all, version, &passage) && passage.all.from < own.to;)
        if (passage.all.to > own.from)
            wide = (struct range){min_size(wide.from, passage.all.from),
                                  max_size(wide.to, passage.all.to)};
    *range = (dynsa_past_match){range->version, wide.from, wide.to - wide.from};
}

dynsa_status dynsa_text_passage(const dynsa_text *text, dynsa_past_match match,
                                dynsa_past_match *out) {
    struct version version = {0};
    const dynsa_status status =
        out ? text_find_past_range(text, match, &version) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    const struct outgoing_step outgoing = text_outgoing_step(text, version);
    if (!breaks_range(&outgoing, match))
        return DYNSA_NOT_FOUND;
    struct version first = version;
    for (struct version before; (before = erasure_before(text, first)).block;)
        first = before;
    struct memory scratch = memory_open(text->memory.allocator);
    struct version_reader past;
    struct version_passages all;
    struct passage erased;
    version_reader_open(&past, &text->versions, &scratch);
    if (version_passages_begin(&all, text, first)) {
        struct reader reader = version_reader_turn(&past, all.outgoing.place);
        if (version_equals(first, version))
            add_overlapping_passages(&all, &reader, &match);
        else if (version_passages_next(&all, &reader, &erased))
            match = (dynsa_past_match){version_number(first), erased.all.from,
                                       erased.all.to - erased.all.from};
    }
    version_reader_close(&past);
    if (!past.source.failed)
        *out = match;
    return text_final_status(text, version_reader_status(&past, DYNSA_OK));
}

/* The time of an undo is not kept. What was undone has the time of the first step after it that
 * stands, or else its own. */
static int64_t time_of_deletion(const dynsa_text *text, struct version version) {
    const struct versions *versions = &text->versions;
    if (version_is_on_path(version)) {
        const struct version last = erasure_from(text, version).last;
        if (version_equals(last, versions->current))
            return versions_round_time(system_time(CALENDAR_CLOCK));
        return version_time(version_redo(last));
    }
    struct log_block *later = versions_block(versions, version.block->serial + 1);
    while (later && !later->path_end)
        later = versions_block(versions, later->serial + 1);
    return version_time(later ? (struct version){later, 0} : version);
}

static size_t count_breaks_before(struct reader *reader, size_t offset) {
    size_t breaks = 0;
    for (size_t at = 0; at < offset && !reader_has_failed(reader);) {
        const struct piece piece = reader_piece(reader, at, offset - at);
        breaks += string_breaks(piece.string, piece.offset, piece.offset + piece.length);
        breaks -= reader_splits_crlf(reader, at);
        at += piece.length;
    }
    return breaks - reader_splits_crlf(reader, offset);
}

/* Moves a range across some changes. It takes in those that lie inside it, and leaves out those
 * that insert at one of its ends or reach past one. */
static dynsa_status move_range(void *context, struct changes changes, enum side from) {
    struct range *range = context;
    const size_t first = changes_find(changes, from, range->from);
    size_t last = changes_find(changes, from, range->to);
    size_t ends[2] = {range->from, range->to};
    if (last && change_side(changes_at(changes, last - 1), from).offset == range->to)
        last--; /* it inserts at the end */
    for (size_t i = 0; i < 2; i++) {
        const size_t next = i ? last : first;
        const dynsa_change before = next ? changes_at(changes, next - 1) : (dynsa_change){0};
        const dynsa_match old = change_side(before, from);
        const dynsa_match new = change_side(before, other_side(from));
        if (next == changes.count ||
            change_side(changes_at(changes, next), from).offset >= ends[i]) {
            ends[i] += new.offset + new.length - old.offset - old.length;
            continue;
        }
        const dynsa_match across = change_side(changes_at(changes, next), other_side(from));
        ends[i] = across.offset + (i ? 0 : across.length);
    }
    *range = (struct range){min_size(ends[0], ends[1]), ends[1]};
    return DYNSA_OK;
}

dynsa_status passage_time(const dynsa_text *text, dynsa_past_match passage, int64_t *out) {
    struct version version = {0};
    const dynsa_status status = text_find_past_range(text, passage, &version);
    if (status == DYNSA_OK)
        *out = time_of_deletion(text, version);
    return status;
}

dynsa_status passage_line_number(const dynsa_text *text, dynsa_past_match passage, size_t *out) {
    struct version version = {0};
    const dynsa_status status = text_find_past_range(text, passage, &version);
    if (status != DYNSA_OK)
        return status;
    struct memory scratch = memory_open(text->memory.allocator);
    struct version_reader past;
    version_reader_open(&past, &text->versions, &scratch);
    struct reader reader = version_reader_turn(&past, version_place(version));
    version_reader_expect(&past, 0, passage.offset + 1);
    *out = count_breaks_before(&reader, passage.offset);
    version_reader_close(&past);
    return text_final_status(text, version_reader_status(&past, DYNSA_OK));
}

/* The byte before an offset of a version; a line feed at its start. */
static uint8_t byte_before(const dynsa_text *text, dynsa_version version, size_t offset) {
    uint8_t byte = '\n';
    if (offset)
        (void)dynsa_text_read_version(text, version, offset - 1, 1, &byte);
    return byte;
}

/* Moves an offset over white space to the start of its line or of the next, if it gets there. */
static size_t snap_to_line_start(struct reader *reader, size_t offset) {
    enum { REACH = 200 };
    size_t at = offset;
    while (at && offset - at < REACH && reader_byte(reader, at - 1) != '\n' &&
           is_white_byte(reader_byte(reader, at - 1)))
        at--;
    if (!at || reader_byte(reader, at - 1) == '\n')
        return at;
    for (at = offset;
         at < reader->length && at - offset < REACH && is_white_byte(reader_byte(reader, at)); at++)
        if (reader_byte(reader, at) == '\n')
            return at + 1;
    return offset;
}

static size_t align_end(struct reader *reader, size_t offset, uint8_t old_byte_before) {
    if (old_byte_before == '\n')
        return snap_to_line_start(reader, offset);
    return offset - (old_byte_before != '\r' && reader_splits_crlf(reader, offset));
}

/* A later change of white space or of the line endings may have moved an end of the place off the
 * start of its line, or into a CRLF. */
static struct range align_place(const dynsa_text *text, dynsa_past_match passage,
                                struct range place) {
    struct reader reader = reader_of_rope(text->rope);
    const size_t from =
        align_end(&reader, place.from, byte_before(text, passage.version, passage.offset));
    if (place.from == place.to)
        return (struct range){from, from};
    const size_t to = align_end(
        &reader, place.to, byte_before(text, passage.version, passage.offset + passage.length));
    return (struct range){from, max_size(from, to)};
}

/* Whether one step leads from a version to the current text. An erasure counts as one step. */
static bool is_one_step_away(const dynsa_text *text, struct version version) {
    const struct version current = text->versions.current;
    version = erasure_from(text, version).last;
    if (version_equals(version, current))
        return true;
    return !text->edited && version_equals(version_is_on_path(version) ? version_redo(version)
                                                                       : version_parent(version),
                                           current);
}

dynsa_status dynsa_text_passage_info(const dynsa_text *text, dynsa_past_match passage,
                                     dynsa_passage_info *out) {
    struct version version = {0};
    dynsa_status status =
        out ? text_find_past_range(text, passage, &version) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    struct memory scratch = memory_open(text->memory.allocator);
    struct range place = {passage.offset, passage.offset + passage.length};
    size_t line = 0;
    status = tree_visit_way(&scratch, version, text->versions.current, move_range, &place);
    (void)move_range(&place, change_set_list(&text->uncommitted), OLD_SIDE);
    if (status == DYNSA_OK && !is_one_step_away(text, version))
        place = align_place(text, passage, place);
    if (status == DYNSA_OK)
        status = passage_line_number(text, passage, &line);
    if (status == DYNSA_OK)
        *out = (dynsa_passage_info){time_of_deletion(text, version), line, place.from,
                                    place.to - place.from};
    return status;
}

dynsa_status dynsa_text_passage_changes(const dynsa_text *text, dynsa_past_match passage,
                                        dynsa_match *out, size_t capacity, size_t *total) {
    struct version version = {0};
    dynsa_status status = total && (out || !capacity)
                              ? text_find_past_range(text, passage, &version)
                              : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    struct memory scratch = memory_open(text->memory.allocator);
    struct change_set way = {0};
    status = tree_add_changes(&way, &scratch, version, text->versions.current, SIZE_MAX);
    if (status == DYNSA_OK &&
        !change_set_add(&way, &scratch, change_set_list(&text->uncommitted), OLD_SIDE))
        status = DYNSA_ERROR_MEMORY;
    const size_t end = passage.offset + passage.length;
    size_t count = 0;
    for (size_t i = changes_find(change_set_list(&way), OLD_SIDE, passage.offset);
         status == DYNSA_OK && i < way.count && change_set_at(&way, i).old_offset < end; i++) {
        const dynsa_change change = change_set_at(&way, i);
        const size_t from = max_size(change.old_offset, passage.offset);
        const size_t to = min_size(change.old_offset + change.old_length, end);
        if (from < to && count++ < capacity)
            out[count - 1] = (dynsa_match){from, to - from};
    }
    change_set_clear(&way, &scratch);
    if (status == DYNSA_OK)
        *total = count;
    return status;
}
