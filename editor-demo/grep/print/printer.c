#include "grep/print/printer.h"

#include "common/seconds.h"

#include <string.h>

static bool prints_lines(const struct request *request) {
    return (request->report == LINES || request->report == JSON) && !request->quiet;
}

/* Context counts even if no line is printed: for the bytes searched, and after -m, where a line of
 * context that matches is selected. */
static bool has_context(const struct request *request) {
    return prints_lines(request) || request->statistics || request->most != SIZE_MAX;
}

static size_t lines_before(const struct request *request) {
    return has_context(request) ? request->before : 0;
}

static size_t lines_after(const struct request *request) {
    if (!has_context(request))
        return 0;
    return request->passes_through ? SIZE_MAX : request->after;
}

static bool may_span(const struct printer *printer) {
    return printer->finder.pattern->may_span;
}

/* Whether -m allows no more selections. */
static bool is_at_limit(const struct printer *printer) {
    return !may_span(printer) && printer->file.selections >= printer->writer.request->most;
}

/* Looks for a NUL in some lines. False if one ends the search before them. */
static bool check_for_nul(struct printer *printer, size_t start, size_t end) {
    struct progress *file = &printer->file;
    const char *nul = file->minds_nul && file->nul == NO_NUL
                          ? memchr(printer->subject.bytes + start, '\0', end - start)
                          : NULL;
    if (nul)
        file->nul = file->dropped + (size_t)(nul - printer->subject.bytes);
    file->done |= nul && file->ends_at_nul;
    return !file->done;
}

/* Prints the separator and heading that go before some lines. False if neither those lines nor any
 * later ones are to be printed. */
static bool open_lines(struct printer *printer, size_t start) {
    struct writer *writer = &printer->writer;
    struct progress *file = &printer->file;
    const struct request *request = writer->request;
    if (file->begun && request->report == LINES && (request->before || request->after) &&
        request->context_break && (file->skipped || start > file->printed)) {
        put(writer, request->context_break);
        put(writer, request_line_break(request));
    }
    if (file->nul != NO_NUL && request->report != JSON) {
        file->done = true;
        return false;
    }
    if (!file->begun)
        channel_begin_file(writer->channel);
    if (!file->begun && request->report == JSON)
        json_put_begin(writer);
    else if (!file->begun && request->names == ON && request->heading == ON)
        put_name(writer, request_line_break(request));
    file->begun = true;
    file->skipped = false;
    return true;
}

/* What ripgrep searches to find the matches in some lines. For lines that are selected with -U,
 * that includes a little of what follows. A line of context is a text of its own, and so is a last
 * line with no line break, unless the file is mapped. */
static struct haystack haystack_of(const struct printer *printer, size_t start, size_t end,
                                   bool is_context) {
    enum { LOOK_AHEAD = 128 };
    const struct subject *subject = &printer->subject;
    const bool is_alone =
        is_context || (subject->bytes[end - 1] != '\n' && !printer->file.minds_nul);
    struct haystack haystack = {subject->bytes + start, end - start,
                                !is_alone && printer->file.dropped + start > 0};
    if (!may_span(printer))
        haystack.length =
            request_without_break(printer->writer.request, haystack.bytes, haystack.length);
    else if (!is_context)
        haystack.length += smaller(subject->length - end, LOOK_AHEAD);
    return haystack;
}

/* Prints the lines from `start` to `end`. `spans` has their matches, with offsets from `start`. */
static bool print_lines(struct printer *printer, size_t start, size_t end,
                        const struct buffer *spans, bool is_context) {
    struct writer *writer = &printer->writer;
    const struct request *request = writer->request;
    const struct marked lines = {printer->subject.bytes + start, end - start,
                                 (const void *)spans->bytes, spans->length / sizeof(dynsa_match)};
    struct shown shown = {lines,      lines,
                          0,          printer->file.dropped + start,
                          is_context, may_span(printer) && !is_context};
    if (prints_lines(request) && request->numbers == ON)
        shown.number = subject_line_number(&printer->subject, start);
    if (prints_lines(request) && !open_lines(printer, start))
        return false;
    printer->file.printed = end;
    if (!prints_lines(request))
        return true;
    if (spans->failed ||
        (request->replacement && lines.count &&
         !replacing_apply(&printer->replacing, &printer->finder,
                          haystack_of(printer, start, end, is_context), &lines, &shown.replaced)))
        writer->channel->bytes.failed = true;
    else
        (request->report == JSON ? json_put : lines_put)(writer, &shown);
    channel_flush_if_full(writer->channel);
    return true;
}

/* The matches in some lines, each cut off at their end. */
struct listing_of_spans {
    struct buffer *spans;
    size_t length;
};

static bool add_span(void *context, dynsa_match match) {
    const struct listing_of_spans *listing = context;
    if (match.offset >= listing->length)
        return false;
    match.length = smaller(match.length, listing->length - match.offset);
    buffer_add(listing->spans, &match, sizeof match);
    return true;
}

/* Gives the matches in some lines, which it looks for again; or none unless they are `wanted`. */
static const struct buffer *list_spans(struct printer *printer, size_t start, size_t end,
                                       bool is_context, bool wanted) {
    struct listing_of_spans listing = {&printer->listed_spans, end - start};
    buffer_resize(listing.spans, 0);
    if (wanted && finder_list(&printer->finder, haystack_of(printer, start, end, is_context),
                              end - start, add_span, &listing) == DYNSA_ERROR_MEMORY)
        listing.spans->failed = true;
    return listing.spans;
}

/* With -v it is the lines of context that have matches. */
static bool print_context_line(struct printer *printer, size_t start, size_t end) {
    const struct request *request = printer->writer.request;
    const bool has_spans = request->inverts && prints_lines(request) && lines_need_spans(request);
    return check_for_nul(printer, start, end) &&
           print_lines(printer, start, end, list_spans(printer, start, end, true, has_spans), true);
}

static size_t count_lines(struct printer *printer, size_t start, size_t end) {
    size_t count = 0;
    for (; may_span(printer) && start < end; count++)
        start = subject_line_end(&printer->subject, start);
    return larger(count, 1);
}

/* Counts selected lines, and prints them. With `is_group`, the printer has gathered their matches.
 */
static bool print_selected(struct printer *printer, size_t start, size_t end, bool is_group) {
    const struct request *request = printer->writer.request;
    struct statistics *statistics = &printer->writer.statistics;
    const size_t lines = count_lines(printer, start, end);
    if (!check_for_nul(printer, start, end))
        return false;
    const struct buffer *spans = &printer->spans;
    size_t matches = printer->file.matches;
    if (!is_group || printer->finder.pattern->query_is_rough) {
        const bool counts =
            request->statistics || request->report == MATCH_COUNTS || may_span(printer);
        const bool may_have_some = !request->inverts || may_span(printer) || is_at_limit(printer) ||
                                   printer->finder.pattern->query_is_rough;
        spans = list_spans(printer, start, end, false,
                           may_have_some &&
                               (prints_lines(request) ? lines_need_spans(request) : counts));
        matches = spans->length / sizeof(dynsa_match);
    }
    statistics->matches += prints_lines(request) ? matches : larger(matches, 1);
    statistics->matching_lines += lines;
    printer->file.selections++;
    return print_lines(printer, start, end, spans, false);
}

static bool note_any(void *found, dynsa_match match) {
    (void)match;
    *(bool *)found = true;
    return false;
}

/* Once -m is met with -U, a line of context is selected if it matches by itself. */
static bool is_selected_late(struct printer *printer, size_t start, size_t end) {
    const struct request *request = printer->writer.request;
    const char *bytes = printer->subject.bytes + start;
    bool found = false;
    if (printer->file.spanning < request->most || request->passes_through)
        return false;
    const struct haystack line = {bytes, request_without_break(request, bytes, end - start), false};
    (void)finder_list(&printer->finder, line, SIZE_MAX, note_any, &found);
    return found != request->inverts;
}

static void print_after(struct printer *printer, size_t stop) {
    struct progress *file = &printer->file;
    for (; !file->done && file->after_left && file->printed < stop; file->after_left--) {
        const size_t start = file->printed;
        const size_t end = subject_line_end(&printer->subject, start);
        if (is_selected_late(printer, start, end))
            (void)print_selected(printer, start, end, false);
        else
            (void)print_context_line(printer, start, end);
    }
    file->done |= is_at_limit(printer) && !file->after_left;
}

/* The start of so many lines before a line, or of those of them that are not printed yet. */
static size_t context_start(struct printer *printer, size_t start, size_t lines) {
    for (size_t left = lines; left && start > printer->file.printed; left--)
        start = subject_line_start(&printer->subject, start - 1);
    return start;
}

static bool print_before(struct printer *printer, size_t start) {
    for (size_t from = context_start(printer, start, lines_before(printer->writer.request)), to = 0;
         from < start; from = to) {
        to = subject_line_end(&printer->subject, from);
        if (!print_context_line(printer, from, to))
            return false;
    }
    return true;
}

/* After -m, a selection is printed only where context would be. With --passthru it is context. */
static void select_lines(struct printer *printer, size_t start, size_t end, bool is_group) {
    struct progress *file = &printer->file;
    const struct request *request = printer->writer.request;
    const bool counts = request->report == LINE_COUNTS || request->report == MATCH_COUNTS;
    print_after(printer, start);
    const bool is_late = is_at_limit(printer);
    if (file->done || (is_late && request->passes_through && !request->inverts))
        return;
    if (!print_before(printer, start))
        return;
    if (is_group || is_late)
        file->searched = file->dropped + end;
    if (!print_selected(printer, start, end, is_group))
        return;
    file->after_left = is_late ? file->after_left - 1 : lines_after(request);
    /* With -v, ripgrep reads on to the end, and so withholds a file that has a NUL anywhere. */
    const bool reads_on =
        request->inverts && file->ends_at_nul && !file->minds_nul && !request->passes_through;
    file->done |= (is_at_limit(printer) && !file->after_left) ||
                  (!prints_lines(request) && !request->statistics && (request->quiet || !counts) &&
                   !reads_on);
}

/* Ends the group, and decides on the lines before an offset. */
static void decide_until(struct printer *printer, size_t stop) {
    struct progress *file = &printer->file;
    const struct request *request = printer->writer.request;
    if (!request->inverts && file->from < file->to)
        select_lines(printer, file->from, file->to, true);
    buffer_resize(&printer->spans, 0);
    if (request->inverts && !file->done && !is_at_limit(printer))
        file->searched = file->dropped + subject_line_end(&printer->subject, stop);
    /* With --passthru, ripgrep takes no line for a match once -m is met, and so -v selects all. */
    const bool selects_all = request->passes_through && is_at_limit(printer);
    for (size_t start = selects_all ? file->decided : larger(file->decided, file->to), end = 0;
         request->inverts && start < stop && !file->done; start = end) {
        end = subject_line_end(&printer->subject, start);
        select_lines(printer, start, end, false);
    }
    file->decided = file->from = file->to = stop;
    file->matches = 0;
}

/* Prints the lines that are left. */
static void finish_lines(struct printer *printer) {
    const size_t end = printer->subject.length;
    decide_until(printer, printer->file.done ? printer->file.to : end);
    print_after(printer, end);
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

/* As in ripgrep, an empty match selects its line, but is no match of that line at the end of the
 * last match or of the file. */
bool printer_take(void *context, dynsa_match match) {
    struct printer *printer = context;
    struct subject *subject = &printer->subject;
    struct progress *file = &printer->file;
    const struct request *request = printer->writer.request;
    const size_t end = match.offset + match.length;
    if (file->done || file->spanning >= request->most)
        return false;
    if (subject_is_past_lines(subject, match.offset)) {
        if (may_span(printer) && !request->inverts) { /* it selects no line, but has context */
            finish_lines(printer);
            (void)print_before(printer, match.offset);
        }
        return false;
    }
    if (file->from == file->to || match.offset >= file->to) {
        const size_t start = subject_line_start(subject, match.offset);
        if (file->from == file->to || start > file->to || (start == file->to && !may_span(printer)))
            decide_until(printer, start);
    }
    if (end > file->to || (!match.length && end == file->to))
        file->to = subject_line_end(subject, end - (match.length > 0));
    if (match.length || (file->dropped + end != file->last_end && end < subject->length)) {
        const dynsa_match span = {match.offset - file->from, match.length};
        file->matches++;
        if (prints_lines(request) && !request->inverts && lines_need_spans(request))
            buffer_add(&printer->spans, &span, sizeof span);
    }
    file->spanning += may_span(printer);
    file->last_end = file->dropped + end;
    if (needs_one_match(request))
        decide_until(printer, file->to);
    return !file->done;
}

size_t printer_catch_up(struct printer *printer) {
    struct subject *subject = &printer->subject;
    struct progress *file = &printer->file;
    const struct request *request = printer->writer.request;
    finish_lines(printer);
    /* With any context, ripgrep keeps one more line than it needs. */
    const size_t dropped = context_start(
        printer, subject->length, request->before || request->after ? request->before + 1 : 0);
    if (printer->writer.request->numbers == ON)
        (void)subject_line_number(subject, dropped);
    file->skipped |= dropped > file->printed;
    file->dropped += dropped;
    file->decided = file->from = file->to = subject->length -= dropped;
    subject->counted = file->printed = 0;
    return dropped;
}

void printer_skip_to(struct printer *printer, size_t offset, size_t line) {
    struct progress *file = &printer->file;
    finish_lines(printer);
    printer->subject = (struct subject){printer->subject.name, "", 0, 0, line};
    file->dropped = offset;
    file->decided = file->from = file->to = file->printed = 0;
}

static void print_binary_note(struct printer *printer) {
    struct writer *writer = &printer->writer;
    const struct progress *file = &printer->file;
    const struct request *request = writer->request;
    if (!file->begun && !request_is_sequential(request))
        channel_begin_file(writer->channel);
    else if (!file->begun)
        channel_begin_unseparated(writer->channel);
    if (request->names == ON) {
        put_name(writer, NULL);
        put(writer, ": ");
    }
    put(writer, file->ends_at_nul ? "WARNING: stopped searching binary file after match"
                                  : "binary file matches");
    put(writer, " (found \"\\0\" byte around offset ");
    put_number(writer, file->nul);
    put(writer, ")\n");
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
        put_number(writer, report == MATCH_COUNTS || may_span(printer) ? writer->statistics.matches
                                                                       : file->selections);
        put(writer, request_line_break(request));
    } else if (report == LINES && file->selections && file->nul != NO_NUL) {
        print_binary_note(printer);
    } else if (report == JSON && file->begun) {
        json_put_end(writer, file->nul);
    }
}

static size_t bytes_searched(const struct printer *printer) {
    const struct progress *file = &printer->file;
    if (file->nul != NO_NUL && file->ends_at_nul && !file->done)
        return file->dropped;
    const size_t searched = file->done ? file->searched : file->dropped + printer->subject.length;
    return file->minds_nul ? smaller(searched, file->nul) : searched;
}

bool printer_end(struct printer *printer) {
    const struct request *request = printer->writer.request;
    struct statistics *statistics = &printer->writer.statistics;
    const struct progress *file = &printer->file;
    finish_lines(printer);
    /* A count of a part of a file would mislead. */
    const bool is_withheld = !prints_lines(request) && file->ends_at_nul && file->nul != NO_NUL;
    statistics->matching_files = file->selections > 0;
    statistics->bytes_searched = bytes_searched(printer);
    statistics->seconds = request->statistics ? seconds_now() - file->began : 0;
    if (!request->quiet && !is_withheld)
        print_summary(printer);
    if (!prints_lines(request))
        statistics->bytes_printed = 0; /* as in ripgrep, names and counts are left out */
    statistics_add(&printer->total, statistics);
    return (file->selections > 0 && !is_withheld) != (request->report == NAMES_WITHOUT_MATCHES);
}

void printer_free(struct printer *printer) {
    buffer_free(&printer->spans);
    buffer_free(&printer->listed_spans);
    finder_free(&printer->finder);
    replacing_free(&printer->replacing);
}
