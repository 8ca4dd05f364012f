/* ripgrep's usual format: a name and numbers, and then a line or a part of one. */
#include "grep/print/writer.h"

#include "common/characters.h"

#include <string.h>
#include <utf8proc.h>

enum { NO_COLUMN = 0 };

/* A range of `text` that is printed as one line. */
struct row {
    struct marked text;
    size_t from, to; /* with its line break, if it has one */
};

static bool colours_matches(const struct request *request) {
    return request->colour == ON && request->colours.of[MATCH_PART].code[0];
}

bool lines_need_spans(const struct request *request) {
    return colours_matches(request) || request->column == ON || request->replacement ||
           request->vimgrep || request->only_matching || request->statistics;
}

static void put_field(struct writer *writer, enum part part, size_t number, const char *separator) {
    put_style(writer, part);
    put_number(writer, number);
    put_reset(writer);
    put(writer, separator);
}

/* Puts the name and the numbers that start a row. `line` and `offset` count from the start of what
 * is shown. */
static void put_fields(struct writer *writer, const struct shown *shown, size_t line, size_t column,
                       size_t offset) {
    const struct request *request = writer->request;
    const char *separator =
        shown->is_context ? request->context_separator : request->match_separator;
    channel_flush_if_full(writer->channel);
    if (request->names == ON && request->heading != ON)
        put_name(writer, separator);
    if (request->numbers == ON)
        put_field(writer, LINE_PART, shown->number + line, separator);
    if (request->column == ON && column != NO_COLUMN)
        put_field(writer, COLUMN_PART, column, separator);
    if (request->offsets)
        put_field(writer, COLUMN_PART, shown->offset + offset, separator);
}

/* Where a row ends without its line break. A CR before the LF is a part of that with --crlf, and on
 * a terminal. */
static size_t text_end(const struct request *request, struct row row) {
    const char *bytes = row.text.bytes;
    const bool broken = row.to > row.from && bytes[row.to - 1] == '\n';
    const size_t end = row.to - broken;
    return end - (broken && (request->crlf || request->to_terminal) && end > row.from &&
                  bytes[end - 1] == '\r');
}

static size_t after_indentation(const struct request *request, struct row row) {
    while (request->trims && row.from < row.to && row.text.bytes[row.from] &&
           strchr(request->crlf ? " \t\v\f" : " \t\v\f\r", row.text.bytes[row.from]))
        row.from++;
    return row.from;
}

/* Puts a range that has no line break, with its matches in their style. */
static void put_marked(struct writer *writer, const struct shown *shown, struct row row) {
    const struct request *request = writer->request;
    const dynsa_match *spans = row.text.spans;
    const size_t count = request->colour == ON ? row.text.count : 0;
    const bool highlights =
        count && !shown->is_context && request->colours.of[HIGHLIGHT_PART].code[0];
    size_t at = row.from;
    if (highlights)
        put_style(writer, HIGHLIGHT_PART);
    for (size_t i = 0; i < count && spans[i].offset < row.to; i++) {
        const size_t from = larger(spans[i].offset, at);
        size_t to = spans[i].offset + spans[i].length;
        for (; i + 1 < count && spans[i + 1].offset == to; i++)
            to += spans[i + 1].length;
        to = smaller(to, row.to);
        if (from >= to)
            continue;
        put_text(writer, row.text.bytes + at, from - at);
        put_style(writer, MATCH_PART);
        put_text(writer, row.text.bytes + from, to - from);
        if (highlights)
            put_style(writer, HIGHLIGHT_PART);
        else
            put_reset(writer);
        at = to;
    }
    put_text(writer, row.text.bytes + at, row.to - at);
    if (highlights)
        put_reset(writer);
}

/* The end of a row's first grapheme clusters. */
static size_t end_of_clusters(struct row row, size_t clusters) {
    utf8proc_int32_t state = 0;
    utf8proc_int32_t previous = 0;
    size_t at = row.from;
    while (at < row.to) {
        const struct character next = character_read(row.text.bytes + at, row.to - at);
        const utf8proc_int32_t code = next.code < BAD_BYTE ? (utf8proc_int32_t)next.code : 0;
        if (at > row.from && utf8proc_grapheme_break_stateful(previous, code, &state) &&
            !--clusters)
            break;
        previous = code;
        at += next.length;
    }
    return at;
}

static void put_preview(struct writer *writer, const struct shown *shown, struct row row) {
    struct row start = {row.text, row.from, end_of_clusters(row, writer->request->widest)};
    size_t more = 0;
    for (size_t i = 0; i < row.text.count; i++)
        more += row.text.spans[i].offset >= start.to && row.text.spans[i].offset < row.to;
    start.to = text_end(writer->request, start);
    put_marked(writer, shown, start);
    if (!row.text.count) {
        put(writer, " [... omitted end of long line]");
        return;
    }
    put(writer, " [... ");
    put_number(writer, more);
    put(writer, more == 1 ? " more match]" : " more matches]");
}

static void put_too_long(struct writer *writer, const struct shown *shown, struct row row) {
    if (writer->request->previews) {
        put_preview(writer, shown, row);
    } else if (shown->original.count && !writer->request->only_matching) {
        put(writer, "[Omitted long line with ");
        put_number(writer, shown->original.count);
        put(writer, " matches]");
    } else {
        put(writer,
            shown->is_context ? "[Omitted long context line]" : "[Omitted long matching line]");
    }
}

/* Where its matches play no part, ripgrep keeps a row's own line break. */
static void put_row(struct writer *writer, const struct shown *shown, struct row row) {
    const struct request *request = writer->request;
    const bool is_marked = row.text.count && (colours_matches(request) || shown->may_span);
    const size_t untrimmed = row.from;
    row.from = after_indentation(request, row);
    const size_t end = text_end(request, row);
    const size_t width = row.to - (is_marked && !shown->may_span ? untrimmed : row.from);
    const bool too_long = request->widest && width > request->widest;
    if (too_long)
        put_too_long(writer, shown, row);
    else if (is_marked)
        put_marked(writer, shown, (struct row){row.text, row.from, end});
    else
        put_text(writer, row.text.bytes + row.from, end - row.from);
    if (too_long || is_marked || end == row.to || request->to_terminal)
        put(writer, request_line_break(request));
    else
        put_bytes(writer, row.text.bytes + end, row.to - end);
}

static struct row with_one_match(struct row row, size_t index) {
    row.text.spans += index;
    row.text.count = 1;
    return row;
}

/* Puts a row for each match in a line, as -o and --vimgrep ask. The line has none that ends before
 * it. */
static void put_each_match(struct writer *writer, const struct shown *shown, struct row line,
                           size_t number) {
    const size_t stop = shown->may_span ? text_end(writer->request, line) : line.to;
    for (size_t i = 0; i < line.text.count &&
                       (line.text.spans[i].offset < line.to || line.to == line.text.length);
         i++) {
        const dynsa_match span = line.text.spans[i];
        struct row row = with_one_match(line, i);
        if (writer->request->only_matching) {
            row.from = smaller(larger(span.offset, line.from), stop);
            row.to = larger(smaller(span.offset + span.length, stop), row.from);
            if (shown->may_span && row.from == row.to)
                continue;
            put_fields(writer, shown, number, span.offset + 1, span.offset);
        } else if (span.offset >= line.from &&
                   (!shown->may_span || span.offset + span.length > line.from)) {
            row.to = stop;
            put_fields(writer, shown, number, span.offset - line.from + 1,
                       shown->may_span ? line.from : span.offset);
        } else {
            continue;
        }
        if (!shown->may_span && !writer->request->only_matching &&
            !colours_matches(writer->request))
            row.text = line.text; /* a preview then counts all of the line's matches */
        put_row(writer, shown, row);
    }
}

void lines_put(struct writer *writer, const struct shown *shown) {
    const struct request *request = writer->request;
    const struct marked *all = &shown->replaced;
    struct row line = {*all, 0, 0};
    size_t number = 0;
    do {
        const char *end =
            shown->may_span ? memchr(all->bytes + line.from, '\n', all->length - line.from) : NULL;
        line.to = end ? (size_t)(end - all->bytes) + 1 : all->length;
        for (; line.text.count > 1 && line.text.spans->offset < line.from &&
               line.text.spans->offset + line.text.spans->length <= line.from;
             line.text.count--)
            line.text.spans++;
        if (all->count && (request->only_matching || request->vimgrep)) {
            put_each_match(writer, shown, line, number);
        } else {
            put_fields(writer, shown, number, all->count ? all->spans->offset + 1 : NO_COLUMN,
                       line.from);
            put_row(writer, shown, line);
        }
        number++;
    } while ((line.from = line.to) < all->length);
}
