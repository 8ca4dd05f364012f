/* Widening and joining what a step removes. */
#include "text/passages/passage.h"

#include "buffer/unicode/utf8.h"

enum {
    /* A range is widened by at most so many bytes to the edge of a line, or else of a word. */
    LINE_REACH = TUNED(200, 12),
    WORD_REACH = TUNED(40, 4),
    /* Ranges are joined over at most so many lines that have a word, and so many bytes. */
    JOINED_LINES = 3,
    JOINED_BYTES = TUNED(512, 20),
    /* A passage goes on to a blank line over at most so many lines, and to an end of the text over
     * at most so many. */
    LINES_TO_BLANK = TUNED(24, 3),
    LINES_TO_TEXT_END = 1,
    /* Changes that are further apart than this have no effect on each other's passages. */
    FAR_APART = 2 * (LINES_TO_BLANK + 2) * (LINE_REACH + 2) + JOINED_BYTES
};

struct range trim_white(struct reader *reader, struct range range) {
    while (range.from < range.to && is_white_byte(reader_byte(reader, range.from)))
        range.from++;
    while (range.from < range.to && is_white_byte(reader_byte(reader, range.to - 1)))
        range.to--;
    return range;
}

/* The first line break in a range, or its end. */
static size_t find_break(struct reader *reader, size_t from, size_t to) {
    for (size_t size = 0; from < to; from += size) {
        const uint8_t *bytes = reader_chunk(reader, from, &size);
        size = min_size(size, to - from);
        for (size_t i = 0; i < size; i++)
            if (is_break_byte(bytes[i]))
                return from + i;
    }
    return to;
}

static bool has_break(struct reader *reader, size_t from, size_t to) {
    return find_break(reader, from, to) < to;
}

/* The end of the line break that starts at an offset. */
static size_t after_break(struct reader *reader, size_t at) {
    return at + 1 + reader_splits_crlf(reader, at + 1);
}

static bool is_all_white(struct reader *reader, struct range line) {
    line = trim_white(reader, line);
    return line.from == line.to;
}

size_t find_blank_line(struct reader *reader, struct range range) {
    for (size_t end = find_break(reader, range.from, range.to); end < range.to;) {
        const size_t start = after_break(reader, end);
        end = find_break(reader, start, range.to);
        if (is_all_white(reader, (struct range){start, end}))
            return start;
    }
    return range.to;
}

/* The start of an offset's line, or SIZE_MAX if that is further away than `reach`. */
static size_t line_start_near(struct reader *reader, size_t offset, size_t reach) {
    const size_t floor = minus(offset, reach + 1);
    for (size_t at = offset; at > floor; at--)
        if (is_break_byte(reader_byte(reader, at - 1)))
            return at;
    return offset <= reach ? 0 : SIZE_MAX;
}

/* The end of an offset's line, before its break, or SIZE_MAX if that is further away than `reach`.
 */
static size_t line_end_near(struct reader *reader, size_t offset, size_t reach) {
    const size_t end = find_break(reader, offset, min_size(offset + reach + 1, reader->length));
    return end - offset <= reach ? end : SIZE_MAX;
}

struct range widen_to_characters(struct reader *reader, struct range range) {
    if (range.from < reader->length)
        range.from = utf8_start(reader, range.from) - reader_splits_crlf(reader, range.from);
    const size_t start = range.to < reader->length ? utf8_start(reader, range.to) : range.to;
    if (start < range.to)
        range.to = start + utf8_read(reader, start).length;
    range.to += reader_splits_crlf(reader, range.to);
    return range;
}

struct range version_line_at(struct reader *reader, size_t offset, size_t reach) {
    const size_t start = line_start_near(reader, offset, reach);
    const size_t end = line_end_near(reader, offset, reach);
    return widen_to_characters(reader, (struct range){start == SIZE_MAX ? offset - reach : start,
                                                      end == SIZE_MAX ? offset + reach : end});
}

/* The start of the word that has the byte at an offset, if that is near; otherwise the offset. */
static size_t word_start_near(struct reader *reader, size_t offset) {
    size_t at = offset;
    while (at && offset - at <= WORD_REACH && is_wordlike_byte(reader_byte(reader, at)) &&
           is_wordlike_byte(reader_byte(reader, at - 1)))
        at--;
    return offset - at <= WORD_REACH ? at : offset;
}

/* The end of the word that has the byte before an offset, if that is near; otherwise the offset. */
static size_t word_end_near(struct reader *reader, size_t offset) {
    size_t at = offset;
    while (at < reader->length && at - offset <= WORD_REACH &&
           is_wordlike_byte(reader_byte(reader, at - 1)) &&
           is_wordlike_byte(reader_byte(reader, at)))
        at++;
    return at - offset <= WORD_REACH ? at : offset;
}

/* A removed range with the rest of the lines that have `solid`, which is all of it but the white
 * space at its ends. */
static struct range widen_to_lines(struct reader *reader, struct range removed, struct range solid,
                                   bool with_break) {
    struct range lines = removed;
    if (!has_break(reader, removed.from, solid.from)) {
        lines.from = line_start_near(reader, removed.from, LINE_REACH);
        if (lines.from == SIZE_MAX)
            lines.from = word_start_near(reader, removed.from);
    }
    if (!has_break(reader, solid.to, removed.to)) {
        lines.to = line_end_near(reader, removed.to, LINE_REACH);
        if (lines.to == SIZE_MAX)
            lines.to = word_end_near(reader, removed.to);
        else if (with_break && lines.to < reader->length)
            lines.to = after_break(reader, lines.to);
    }
    return widen_to_characters(reader, lines);
}

/* The start of the lines before `solid` that no blank line parts from it, if they are few and start
 * at `floor` or later. Otherwise SIZE_MAX. */
static size_t paragraph_start_near(struct reader *reader, size_t solid, size_t floor) {
    size_t start = line_start_near(reader, solid, LINE_REACH);
    for (size_t lines = 0; start != SIZE_MAX && start >= floor && lines <= LINES_TO_BLANK;
         lines++) {
        if (!start)
            return lines <= LINES_TO_TEXT_END ? 0 : SIZE_MAX;
        const size_t end = start - 1 - reader_splits_crlf(reader, start - 1);
        const size_t before = line_start_near(reader, end, LINE_REACH);
        if (before != SIZE_MAX && is_all_white(reader, (struct range){before, end}))
            return start;
        start = before;
    }
    return SIZE_MAX;
}

/* The end of the lines after `solid` that no blank line parts from it, if they are few; or 0. */
static size_t paragraph_end_near(struct reader *reader, size_t solid) {
    size_t end = line_end_near(reader, solid, LINE_REACH);
    for (size_t lines = 0; end != SIZE_MAX && lines <= LINES_TO_BLANK; lines++) {
        const size_t next = end < reader->length ? after_break(reader, end) : end;
        if (next == reader->length)
            return lines <= LINES_TO_TEXT_END ? next : 0;
        end = line_end_near(reader, next, LINE_REACH);
        if (end != SIZE_MAX && is_all_white(reader, (struct range){next, end}))
            return next;
    }
    return 0;
}

static bool is_short_gap(struct reader *reader, struct range gap) {
    size_t lines = 0;
    bool has_word = false;
    if (minus(gap.to, gap.from) > JOINED_BYTES)
        return false;
    for (size_t at = gap.from; at < gap.to; at++) {
        const uint8_t byte = reader_byte(reader, at);
        lines += !has_word && is_wordlike_byte(byte);
        has_word = !is_break_byte(byte) && (has_word || is_wordlike_byte(byte));
    }
    return lines <= JOINED_LINES;
}

static struct range range_of_match(dynsa_match match) {
    return (struct range){match.offset, match.offset + match.length};
}

/* A diff may place a removal a few lines early or late, where those lines repeat. It then has the
 * blank line between two paragraphs inside it. */
static bool find_erased_passage(const struct version_passages *all, struct reader *reader,
                                struct passage *out) {
    const struct range erased = range_of_match(all->erasure.range);
    const struct range solid = trim_white(reader, erased);
    if (solid.from == solid.to)
        return false;
    if (!has_break(reader, erased.from, erased.to)) {
        const struct range words =
            widen_to_characters(reader, (struct range){word_start_near(reader, erased.from),
                                                       word_end_near(reader, erased.to)});
        *out = (struct passage){words, words, erased, true};
        return true;
    }
    const struct range lines = widen_to_lines(reader, erased, solid, false);
    const bool is_one_step = all->erasure.range.length == outgoing_range(&all->outgoing, 0).length;
    *out = (struct passage){lines, lines, erased,
                            !is_one_step && !has_break(reader, solid.to, erased.to)};
    if (is_one_step && find_blank_line(reader, solid) < solid.to) {
        out->all.from = min_size(lines.from, paragraph_start_near(reader, solid.from, 0));
        out->all.to = max_size(lines.to, paragraph_end_near(reader, solid.to));
    }
    return true;
}

/* Moves on to the next change that removes more than white space, and gives its lines. */
static bool find_changed_lines(struct version_passages *all, struct reader *reader,
                               struct range *lines, struct range *solid) {
    for (; all->change < all->outgoing.changes.count; all->change++) {
        const struct range removed = range_of_match(outgoing_range(&all->outgoing, all->change));
        *solid = trim_white(reader, removed);
        if (solid->from < solid->to) {
            *lines = widen_to_lines(reader, removed, *solid, true);
            return true;
        }
    }
    return false;
}

static bool find_changed_passage(struct version_passages *all, struct reader *reader,
                                 struct passage *out) {
    struct range core;
    struct range solid;
    if (!find_changed_lines(all, reader, &core, &solid))
        return false;
    core.from = max_size(core.from, all->floor);
    bool has_lines = has_break(reader, solid.from, solid.to);
    size_t end = 0;
    for (struct range lines, next;;) {
        all->change++;
        const bool has_next = find_changed_lines(all, reader, &lines, &next);
        if (!has_next || !is_short_gap(reader, (struct range){core.to, lines.from})) {
            end = max_size(core.to, paragraph_end_near(reader, solid.to));
            if (!has_next || lines.from >= end)
                break;
        }
        has_lines = has_lines || has_break(reader, solid.to, next.to);
        core.to = max_size(core.to, lines.to);
        solid.to = next.to;
    }
    const size_t start =
        has_lines ? paragraph_start_near(reader, solid.from, all->floor) : SIZE_MAX;
    const struct range whole = {min_size(core.from, start), has_lines ? end : core.to};
    *out = (struct passage){whole, core, whole, true};
    all->floor = whole.to;
    return true;
}

bool version_passages_begin(struct version_passages *all, const dynsa_text *text,
                            struct version version) {
    *all = (struct version_passages){.outgoing = text_outgoing_step(text, version)};
    while (all->change < all->outgoing.changes.count &&
           !outgoing_range(&all->outgoing, all->change).length)
        all->change++;
    if (all->change == all->outgoing.changes.count || erasure_before(text, version).block)
        return false;
    all->erasure = erasure_from(text, version);
    return true;
}

size_t version_passages_near(const struct version_passages *all) {
    if (all->erasure.range.length || all->change == all->outgoing.changes.count)
        return all->erasure.range.offset;
    return outgoing_range(&all->outgoing, all->change).offset;
}

void version_passages_skip_to(struct version_passages *all, size_t offset) {
    const struct outgoing_step *outgoing = &all->outgoing;
    size_t change = min_size(outgoing_find(outgoing, offset), outgoing->changes.count - 1);
    while (change > all->change &&
           outgoing_range(outgoing, change).offset <=
               range_of_match(outgoing_range(outgoing, change - 1)).to + FAR_APART)
        change--;
    if (change > all->change &&
        range_of_match(outgoing_range(outgoing, change - 1)).to + FAR_APART / 2 <= offset)
        all->change = change;
}

bool version_passages_next(struct version_passages *all, struct reader *version,
                           struct passage *out) {
    if (!all->erasure.range.length)
        return find_changed_passage(all, version, out);
    return !all->change++ && find_erased_passage(all, version, out);
}
