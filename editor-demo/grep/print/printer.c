#include "grep/print/printer.h"

#include "common/characters.h"

#include <string.h>

#define RESET "\x1B[0m"
static const char NAME_COLOUR[] = RESET "\x1B[35m", NUMBER_COLOUR[] = RESET "\x1B[32m",
                  MATCH_COLOUR[] = RESET "\x1B[1m\x1B[31m";

static void put(const struct printer *printer, const char *words) {
    buffer_add(&printer->channel->bytes, words, strlen(words));
}

static void put_colour(const struct printer *printer, const char *code) {
    if (printer->request->colour == ON)
        put(printer, code);
}

/* Text from a file, or its name. */
static void put_text(const struct printer *printer, const char *bytes, size_t length) {
    if (printer->request->to_terminal)
        add_safely(&printer->channel->bytes, bytes, length);
    else
        buffer_add(&printer->channel->bytes, bytes, length);
}

static void put_number(const struct printer *printer, size_t number) {
    char digits[24];
    size_t at = sizeof digits;
    do
        digits[--at] = (char)('0' + number % 10);
    while (number /= 10);
    buffer_add(&printer->channel->bytes, digits + at, sizeof digits - at);
}

static void put_name(const struct printer *printer, const char *ending) {
    put_colour(printer, NAME_COLOUR);
    put_text(printer, printer->subject.name, strlen(printer->subject.name));
    put_colour(printer, RESET);
    buffer_add(&printer->channel->bytes, ending && !printer->request->null ? ending : "",
               ending != NULL);
}

static void put_field(const struct printer *printer, const char *colour, size_t number,
                      const char *mark) {
    put_colour(printer, colour);
    put_number(printer, number);
    put_colour(printer, RESET);
    put(printer, mark);
}

/* Prints the name, line number and column before a line. A column of 0 is a line of context. */
static void put_prelude(struct printer *printer, size_t line, size_t column) {
    const struct request *request = printer->request;
    const char *mark = column ? ":" : "-";
    if (request->names == ON && request->heading != ON)
        put_name(printer, mark);
    if (request->numbers == ON)
        put_field(printer, NUMBER_COLOUR, subject_line_number(&printer->subject, line), mark);
    if (request->column && column)
        put_field(printer, RESET, column, mark);
}

/* The end of a line without its line break. On a terminal, a CR before the LF is left out too. */
static size_t text_end(const struct printer *printer, size_t start, size_t end) {
    const char *bytes = printer->subject.bytes;
    const bool broken = end > start && bytes[end - 1] == '\n';
    end -= broken;
    return end - (printer->request->to_terminal && broken && end > start && bytes[end - 1] == '\r');
}

/* Puts a range, with those of some matches coloured, and a line break. */
static void put_range(const struct printer *printer, size_t at, size_t end,
                      const dynsa_match *spans, size_t count) {
    const char *bytes = printer->subject.bytes;
    for (size_t i = 0; printer->request->colour == ON && i < count && spans[i].offset < end; i++) {
        const size_t from = larger(spans[i].offset, at);
        size_t to = spans[i].offset + spans[i].length;
        for (; i + 1 < count && spans[i + 1].offset == to; i++)
            to += spans[i + 1].length;
        to = smaller(to, end);
        if (from >= to)
            continue;
        put_text(printer, bytes + at, from - at);
        put(printer, MATCH_COLOUR);
        put_text(printer, bytes + from, to - from);
        put(printer, RESET);
        at = to;
    }
    put_text(printer, bytes + at, end - at);
    put(printer, "\n");
}

static void ease(const struct printer *printer) {
    if (!printer->subject.workspace)
        channel_flush_if_full(printer->channel);
}

static bool has_context(const struct request *request) {
    return request->before || request->after;
}

/* False if the line is not to be printed, nor any after it. */
static bool open_line(struct printer *printer, size_t start, size_t end) {
    const struct request *request = printer->request;
    const char *nul = printer->minds_nul && printer->nul == NO_NUL
                          ? memchr(printer->subject.bytes + start, '\0', end - start)
                          : NULL;
    if (nul)
        printer->nul = printer->dropped + (size_t)(nul - printer->subject.bytes);
    if (printer->nul != NO_NUL || printer->subject.damaged) {
        printer->done = true;
        return false;
    }
    if (!printer->begun)
        channel_begin_file(printer->channel);
    if (!printer->begun && request->names == ON && request->heading == ON)
        put_name(printer, "\n");
    if (printer->begun && has_context(request) && (printer->skipped || start > printer->printed))
        put(printer, "--\n");
    printer->begun = true;
    printer->skipped = false;
    printer->printed = end;
    return true;
}

/* Prints at most so many lines, and returns how many it did. */
static size_t print_context(struct printer *printer, size_t start, size_t stop, size_t most) {
    size_t count = 0;
    for (size_t end = 0; start < stop && count < most; start = end, count++) {
        end = subject_line_end(&printer->subject, start);
        if (!open_line(printer, start, end))
            break;
        put_prelude(printer, start, 0);
        put_range(printer, start, text_end(printer, start, end), NULL, 0);
    }
    return count;
}

static void print_after(struct printer *printer, size_t stop) {
    printer->after_left -= print_context(printer, printer->printed, stop, printer->after_left);
}

/* The start of the context before a line. */
static size_t context_start(struct printer *printer, size_t start) {
    for (size_t left = printer->request->before; left && start > printer->printed; left--)
        start = subject_line_start(&printer->subject, start - 1);
    return start;
}

/* `spans` has the matches that reach into the line, and later ones. */
static void print_line(struct printer *printer, size_t start, size_t end, const dynsa_match *spans,
                       size_t count) {
    const struct request *request = printer->request;
    const size_t stop = text_end(printer, start, end);
    const dynsa_match *first = (const void *)printer->spans.bytes;
    if (!request->only_matching && !request->vimgrep) {
        put_prelude(printer, start, first->offset - printer->from + 1);
        put_range(printer, start, stop, spans, count);
        return;
    }
    for (size_t i = 0; i < count && (spans[i].offset < end || end == printer->to); i++) {
        const size_t from = smaller(larger(spans[i].offset, start), stop);
        const size_t to = smaller(spans[i].offset + spans[i].length, stop);
        if (request->only_matching && (from < to || !printer->may_span)) {
            put_prelude(printer, start, spans[i].offset - printer->from + 1);
            put_range(printer, from, to, spans + i, 1);
        } else if (!request->only_matching && spans[i].offset >= start) {
            put_prelude(printer, start, spans[i].offset - start + 1);
            put_range(printer, start, stop, spans + i, 1);
        }
        ease(printer);
    }
}

static void print_group(struct printer *printer) {
    const dynsa_match *spans = (const void *)printer->spans.bytes;
    size_t count = printer->spans.length / sizeof *spans;
    printer->channel->bytes.failed |= printer->spans.failed;
    print_after(printer, printer->from);
    (void)print_context(printer, context_start(printer, printer->from), printer->from, SIZE_MAX);
    for (size_t start = printer->from, end = 0; count && start < printer->to; start = end) {
        end = subject_line_end(&printer->subject, start);
        if (!open_line(printer, start, end))
            break;
        for (; count > 1 && spans->offset < start && spans->offset + spans->length <= start;
             count--)
            spans++;
        print_line(printer, start, end, spans, count);
    }
    /* After --max-count lines, a matching line is printed only as context. */
    printer->after_left = printer->groups <= printer->request->most ? printer->request->after
                                                                    : less(printer->after_left, 1);
}

static void end_group(struct printer *printer) {
    if (printer->from < printer->to && printer->request->report == LINES)
        print_group(printer);
    printer->from = printer->to;
    buffer_resize(&printer->spans, 0);
    ease(printer);
}

void printer_begin(struct printer *printer, struct subject subject) {
    *printer = (struct printer){.request = printer->request,
                                .may_span = printer->may_span,
                                .channel = printer->channel,
                                .subject = subject,
                                .nul = NO_NUL,
                                .spans = printer->spans};
    buffer_resize(&printer->spans, 0);
}

/* False if --max-count has been reached. */
static bool begin_group(struct printer *printer, size_t start) {
    const struct request *request = printer->request;
    end_group(printer);
    if (printer->groups >= request->most && request->report == LINES)
        print_after(printer, start);
    printer->done |= printer->groups >= request->most && !printer->after_left;
    printer->from = printer->to = start;
    printer->groups += !printer->done;
    return !printer->done;
}

/* As in ripgrep, it drops an empty match at the end of the last one, and a match that starts at an
 * empty one. */
bool printer_take(void *context, dynsa_match match) {
    struct printer *printer = context;
    struct subject *subject = &printer->subject;
    const struct request *request = printer->request;
    const size_t end = match.offset + match.length;
    if (printer->done || subject_is_past_lines(subject, match.offset))
        return false;
    if (printer->matches && !match.length && printer->dropped + end == printer->last_end)
        return true;
    if (printer->from == printer->to || match.offset >= printer->to) {
        const size_t start = subject_line_start(subject, match.offset);
        const bool joins = printer->from < printer->to &&
                           (start < printer->to || (printer->may_span && start == printer->to));
        if (!joins && !begin_group(printer, start))
            return false;
    }
    if (end > printer->to || (!match.length && end == printer->to))
        printer->to = subject_line_end(subject, end - (match.length > 0));
    printer->matches++;
    printer->last_end = printer->dropped + end;
    if (request->report == LINES && (!printer->spans.length || request->only_matching ||
                                     request->vimgrep || request->colour == ON))
        buffer_add(&printer->spans, &match, sizeof match);
    printer->done = request->report == NAMES || request->report == NOTHING;
    return !printer->done;
}

size_t printer_catch_up(struct printer *printer) {
    struct subject *subject = &printer->subject;
    printer_finish_lines(printer);
    printer->done |= printer->groups >= printer->request->most && !printer->after_left;
    const size_t dropped = context_start(printer, subject->length);
    (void)subject_line_number(subject, dropped);
    printer->skipped |= dropped > printer->printed;
    printer->dropped += dropped;
    subject->counted = printer->printed = printer->from = printer->to = 0;
    return dropped;
}

static void print_summary(struct printer *printer) {
    const struct request *request = printer->request;
    if (request->report == NAMES) {
        put_name(printer, "\n");
    } else if (request->report == LINE_COUNTS || request->report == MATCH_COUNTS) {
        if (request->names == ON)
            put_name(printer, ":");
        put_number(printer, request->report == MATCH_COUNTS || printer->may_span ? printer->matches
                                                                                 : printer->groups);
        put(printer, "\n");
    } else if (request->report == LINES && printer->nul != NO_NUL) {
        if (request->names == ON) {
            put_name(printer, NULL);
            put(printer, ": ");
        }
        printer->channel->begun = true;
        buffer_print(&printer->channel->bytes,
                     "binary file matches (found \"\\0\" byte around offset %zu)\n", printer->nul);
    }
}

void printer_finish_lines(struct printer *printer) {
    end_group(printer);
    print_after(printer, printer->subject.length);
}

bool printer_end(struct printer *printer) {
    printer_finish_lines(printer);
    if (printer->groups)
        print_summary(printer);
    return printer->groups;
}
