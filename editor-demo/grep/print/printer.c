#include "grep/print/printer.h"

#include "common/seconds.h"

#include <string.h>

static bool prints_lines(const struct request *request) {
    return (request->report == LINES || request->report == JSON) && !request->quiet;
}

static size_t lines_before(const struct request *request) {
    return prints_lines(request) ? request->before : 0;
}

static size_t lines_after(const struct request *request) {
    return !prints_lines(request) ? 0 : request->passes_through ? SIZE_MAX : request->after;
}

/* False if the lines are not to be printed, nor any after them. */
static bool open_lines(struct printer *printer, size_t start, size_t end) {
    struct writer *writer = &printer->writer;
    struct progress *file = &printer->file;
    const struct request *request = writer->request;
    const char *nul = file->minds_nul && file->nul == NO_NUL
                          ? memchr(printer->subject.bytes + start, '\0', end - start)
                          : NULL;
    if (nul)
        file->nul = file->dropped + (size_t)(nul - printer->subject.bytes);
    if ((file->nul != NO_NUL && request->report != JSON) || printer->subject.damaged) {
        file->done = true;
        return false;
    }
    if (!file->begun)
        channel_begin_file(writer->channel);
    if (!file->begun && request->report == JSON) {
        json_put_begin(writer);
    } else if (!file->begun && request->names == ON && request->heading == ON) {
        put_name(writer, request_line_break(request));
    } else if (file->begun && request->report == LINES && (request->before || request->after) &&
               request->context_break && (file->skipped || start > file->printed)) {
        put(writer, request->context_break);
        put(writer, request_line_break(request));
    }
    file->begun = true;
    file->skipped = false;
    file->printed = end;
    return true;
}

/* `spans` has offsets from `start`. */
static bool print_lines(struct printer *printer, size_t start, size_t end,
                        const struct buffer *spans, bool is_context) {
    struct writer *writer = &printer->writer;
    const struct request *request = writer->request;
    const struct marked lines = {printer->subject.bytes + start, end - start,
                                 (const void *)spans->bytes, spans->length / sizeof(dynsa_match)};
    struct shown shown = {lines,      lines,
                          0,          printer->file.dropped + start,
                          is_context, printer->may_span && !is_context};
    if (request->numbers == ON)
        shown.number = subject_line_number(&printer->subject, start);
    if (!open_lines(printer, start, end))
        return false;
    if (spans->failed || (request->replacement && lines.count &&
                          !replacing_apply(&printer->replacing, printer->query,
                                           request->replacement, &lines, &shown.replaced)))
        writer->channel->bytes.failed = true;
    else
        (request->report == JSON ? json_put : lines_put)(writer, &shown);
    channel_flush_if_full(writer->channel);
    return true;
}

static bool add_span(void *spans, dynsa_match match) {
    buffer_add(spans, &match, sizeof match);
    return true;
}

/* With -v it is the lines of context that have matches. They are looked for again. */
static void find_context_spans(struct printer *printer, size_t start, size_t end) {
    const struct request *request = printer->writer.request;
    const char *line = printer->subject.bytes + start;
    buffer_resize(&printer->context_spans, 0);
    if (request->inverts && lines_need_spans(request))
        (void)dynsa_query_scan(printer->query, line,
                               end - start - (printer->subject.bytes[end - 1] == '\n'), add_span,
                               &printer->context_spans);
}

/* Prints at most so many lines, and returns how many it did. */
static size_t print_context(struct printer *printer, size_t start, size_t stop, size_t most) {
    size_t count = 0;
    for (size_t end = 0; start < stop && count < most; start = end, count++) {
        end = subject_line_end(&printer->subject, start);
        find_context_spans(printer, start, end);
        if (!print_lines(printer, start, end, &printer->context_spans, true))
            break;
    }
    return count;
}

static void print_after(struct printer *printer, size_t stop) {
    struct progress *file = &printer->file;
    file->after_left -= print_context(printer, file->printed, stop, file->after_left);
    file->done |= file->selections >= printer->writer.request->most && !file->after_left;
}

/* The start of the context before a line. */
static size_t context_start(struct printer *printer, size_t start) {
    for (size_t left = lines_before(printer->writer.request); left && start > printer->file.printed;
         left--)
        start = subject_line_start(&printer->subject, start - 1);
    return start;
}

/* Also makes all of the lines readable. */
static size_t count_lines(struct printer *printer, size_t start, size_t end) {
    size_t count = 0;
    for (; printer->may_span && start < end; count++)
        start = subject_line_end(&printer->subject, start);
    return larger(count, 1);
}

/* After --max-count selections, a later one is printed only where context would be. With --passthru
 * it is context. */
static void select_lines(struct printer *printer, size_t start, size_t end, size_t matches) {
    struct progress *file = &printer->file;
    const struct request *request = printer->writer.request;
    struct statistics *statistics = &printer->writer.statistics;
    const bool counts = request->report == LINE_COUNTS || request->report == MATCH_COUNTS;
    print_after(printer, start);
    if (file->done || (file->selections >= request->most && request->passes_through))
        return;
    statistics->matches += prints_lines(request) ? matches : larger(matches, 1);
    statistics->matching_lines += count_lines(printer, start, end);
    if (prints_lines(request)) {
        (void)print_context(printer, context_start(printer, start), start, SIZE_MAX);
        (void)print_lines(printer, start, end, &printer->spans, false);
    }
    file->after_left =
        file->selections++ < request->most ? lines_after(request) : file->after_left - 1;
    file->done |= (file->selections >= request->most && !file->after_left) ||
                  (!prints_lines(request) && !request->statistics && (request->quiet || !counts));
}

/* Ends the group, and decides on the lines before an offset. */
static void decide_until(struct printer *printer, size_t stop) {
    struct progress *file = &printer->file;
    const bool inverts = printer->writer.request->inverts;
    if (!inverts && file->from < file->to)
        select_lines(printer, file->from, file->to, file->matches);
    buffer_resize(&printer->spans, 0);
    for (size_t start = larger(file->decided, file->to), end = 0;
         inverts && start < stop && !file->done; start = end) {
        end = subject_line_end(&printer->subject, start);
        select_lines(printer, start, end, 0);
    }
    file->decided = file->from = file->to = stop;
    file->matches = 0;
}

void printer_begin(struct printer *printer, struct subject subject) {
    const struct request *request = printer->writer.request;
    printer->subject = subject;
    printer->writer.name = subject.name;
    printer->writer.statistics = (struct statistics){.files = 1};
    printer->file =
        (struct progress){.nul = NO_NUL,
                          .began = request->statistics ? seconds_now() : 0,
                          .last_end = SIZE_MAX,
                          .after_left = request->passes_through ? lines_after(request) : 0};
    buffer_resize(&printer->spans, 0);
}

/* Whether the first match settles all that is asked about a file. */
static bool needs_one_match(const struct request *request) {
    return !request->inverts && !request->statistics &&
           (request->quiet || request->report == NAMES_WITH_MATCHES ||
            request->report == NAMES_WITHOUT_MATCHES);
}

/* As in ripgrep, it drops an empty match at the end of the last one, and a match that starts at an
 * empty one. */
bool printer_take(void *context, dynsa_match match) {
    struct printer *printer = context;
    struct subject *subject = &printer->subject;
    struct progress *file = &printer->file;
    const struct request *request = printer->writer.request;
    const size_t end = match.offset + match.length;
    if (file->done || subject_is_past_lines(subject, match.offset))
        return false;
    if (!match.length && file->dropped + end == file->last_end)
        return true;
    if (file->from == file->to || match.offset >= file->to) {
        const size_t start = subject_line_start(subject, match.offset);
        if (file->from == file->to || start > file->to || (start == file->to && !printer->may_span))
            decide_until(printer, start);
    }
    if (end > file->to || (!match.length && end == file->to))
        file->to = subject_line_end(subject, end - (match.length > 0));
    file->matches++;
    file->last_end = file->dropped + end;
    if (prints_lines(request) && !request->inverts && lines_need_spans(request))
        (void)add_span(&printer->spans, (dynsa_match){match.offset - file->from, match.length});
    if (needs_one_match(request))
        decide_until(printer, file->to);
    return !file->done;
}

void printer_finish_lines(struct printer *printer) {
    const size_t end = printer->subject.length;
    decide_until(printer, printer->file.done ? printer->file.to : end);
    print_after(printer, end);
}

size_t printer_catch_up(struct printer *printer) {
    struct subject *subject = &printer->subject;
    struct progress *file = &printer->file;
    printer_finish_lines(printer);
    const size_t dropped = context_start(printer, subject->length);
    if (printer->writer.request->numbers == ON)
        (void)subject_line_number(subject, dropped);
    file->skipped |= dropped > file->printed;
    file->dropped += dropped;
    file->decided = file->from = file->to = subject->length -= dropped;
    subject->counted = file->printed = 0;
    return dropped;
}

static void print_summary(struct printer *printer) {
    struct writer *writer = &printer->writer;
    const struct progress *file = &printer->file;
    const struct request *request = writer->request;
    const enum report report = request->report;
    if (report == (file->selections ? NAMES_WITH_MATCHES : NAMES_WITHOUT_MATCHES)) {
        put_name(writer, request_line_break(request));
    } else if ((report == LINE_COUNTS || report == MATCH_COUNTS) &&
               (file->selections || request->zero_counts)) {
        if (request->names == ON)
            put_name(writer, ":");
        put_number(writer, report == MATCH_COUNTS || printer->may_span ? writer->statistics.matches
                                                                       : file->selections);
        put(writer, request_line_break(request));
    } else if (report == LINES && file->selections && file->nul != NO_NUL) {
        if (!file->begun)
            channel_begin_file(writer->channel);
        if (request->names == ON) {
            put_name(writer, NULL);
            put(writer, ": ");
        }
        put(writer, "binary file matches (found \"\\0\" byte around offset ");
        put_number(writer, file->nul);
        put(writer, ")\n");
    } else if (report == JSON && file->begun) {
        json_put_end(writer, file->nul);
    }
}

bool printer_end(struct printer *printer) {
    const struct request *request = printer->writer.request;
    struct statistics *statistics = &printer->writer.statistics;
    const struct progress *file = &printer->file;
    printer_finish_lines(printer);
    statistics->matching_files = file->selections > 0;
    statistics->bytes_searched =
        file->dropped + (file->done && file->begun ? file->printed : printer->subject.length);
    statistics->seconds = request->statistics ? seconds_now() - file->began : 0;
    if (!request->quiet)
        print_summary(printer);
    if (!prints_lines(request))
        statistics->bytes_printed = 0; /* as in ripgrep, names and counts are left out */
    statistics_add(&printer->total, statistics);
    return (file->selections > 0) != (request->report == NAMES_WITHOUT_MATCHES);
}

void printer_skip(struct printer *printer) {
    printer->total.files++;
}

void printer_free(struct printer *printer) {
    buffer_free(&printer->spans);
    buffer_free(&printer->context_spans);
    replacing_free(&printer->replacing);
}
