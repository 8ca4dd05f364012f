/* Searching by reading. */
#include "grep/search/search.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum { FIRST_LOOK = 64 << 10 }; /* bytes of a named file that are checked for a NUL at first */

struct searcher searcher_of(struct search *search) {
    return (struct searcher){.search = search,
                             .printer = {.request = search->request, .may_span = search->may_span}};
}

void searcher_free(struct searcher *searcher) {
    buffer_free(&searcher->printer.spans);
    source_free(&searcher->source);
    buffer_free(&searcher->path);
}

void searcher_conclude(struct searcher *searcher, dynsa_status status) {
    struct message problem;
    if (printer_end(&searcher->printer))
        atomic_store(&searcher->search->matched, true);
    channel_flush_if_full(searcher->printer.channel);
    if (status == DYNSA_OK)
        return;
    message_set(&problem, "%s: %s", searcher->printer.subject.name,
                status == DYNSA_ERROR_LIMIT ? "the pattern takes too long"
                                            : dynsa_status_text(status));
    errors_report(&problem);
}

/* Looks for a NUL only at a file's first match, since most files have none. */
static bool take_unless_binary(void *context, dynsa_match match) {
    struct printer *printer = context;
    const struct subject *subject = &printer->subject;
    return (printer->matches || !memchr(subject->bytes, '\0', subject->length)) &&
           printer_take(printer, match);
}

void scan_entry(struct searcher *searcher, const struct file_list *file_list,
                const struct entry *entry) {
    struct source *source = &searcher->source;
    const char *path = file_list_path(file_list, entry, &searcher->path);
    const char *name = buffer_string(&searcher->path);
    const int error = entry->state == UNSAVED ? 0 : source_load(source, file_list->folder, path);
    if (error && error != ENOENT)
        errors_report_path(name, error);
    if (error)
        return;
    const struct subject subject = {
        .name = name,
        .bytes =
            entry->state == UNSAVED ? searcher->search->unsaved.bytes + entry->tag : source->bytes,
        .length = entry->state == UNSAVED ? entry->length : source->length};
    printer_begin(&searcher->printer, subject);
    const dynsa_status status =
        dynsa_query_scan(searcher->search->query, subject.bytes, subject.length, take_unless_binary,
                         &searcher->printer);
    searcher_conclude(searcher, status != DYNSA_OK && memchr(subject.bytes, '\0', subject.length)
                                    ? DYNSA_OK
                                    : status);
}

static void scan_source(struct searcher *searcher, const char *name) {
    const struct source *source = &searcher->source;
    struct printer *printer = &searcher->printer;
    printer_begin(printer,
                  (struct subject){.name = name, .bytes = source->bytes, .length = source->length});
    const char *nul = memchr(source->bytes, '\0', smaller(source->length, FIRST_LOOK));
    printer->minds_nul = true;
    printer->nul = nul ? (size_t)(nul - source->bytes) : NO_NUL;
    searcher_conclude(searcher, dynsa_query_scan(searcher->search->query, source->bytes,
                                                 source->length, printer_take, printer));
}

/* The lines of a stream that have come since the last scan. */
struct batch {
    struct printer *printer;
    size_t start;
};

static bool take_from_batch(void *context, dynsa_match match) {
    const struct batch *batch = context;
    return printer_take(batch->printer, (dynsa_match){batch->start + match.offset, match.length});
}

/* Scans the bytes from `scanned` to `end`, drops those that are no longer needed, and advances
 * `scanned`. */
static dynsa_status scan_batch(struct searcher *searcher, size_t *scanned, size_t end) {
    struct printer *printer = &searcher->printer;
    struct buffer *bytes = &searcher->source.read;
    const char *nul = memchr(bytes->bytes + *scanned, '\0', end - *scanned);
    if (nul && printer->nul == NO_NUL)
        printer->nul = printer->dropped + (size_t)(nul - bytes->bytes);
    printer->subject.bytes = bytes->bytes;
    printer->subject.length = end;
    const dynsa_status status =
        dynsa_query_scan(searcher->search->query, bytes->bytes + *scanned, end - *scanned,
                         take_from_batch, &(struct batch){printer, *scanned});
    const size_t dropped = printer_catch_up(printer);
    channel_flush(printer->channel);
    memmove(bytes->bytes, bytes->bytes + dropped, bytes->length - dropped);
    buffer_resize(bytes, bytes->length - dropped);
    printer->subject.length = 0;
    *scanned = end - dropped;
    return status;
}

/* Appends the bytes that have arrived, and returns how many; 0 at the end, or after an error, which
 * it prints. */
static size_t read_more(int file, struct buffer *bytes, const char *name) {
    enum { BLOCK = 256 << 10 };
    ssize_t got = -1;
    errno = ENOMEM;
    while (buffer_room(bytes, BLOCK) &&
           (got = read(file, bytes->bytes + bytes->length, BLOCK)) < 0 && errno == EINTR) {
    }
    if (got < 0)
        errors_report_path(name, errno);
    buffer_resize(bytes, bytes->length + (got > 0 ? (size_t)got : 0));
    return got > 0 ? (size_t)got : 0;
}

/* Scans lines as they arrive, unless the options need the whole input at once. */
static void scan_stream(struct searcher *searcher, int file, const char *name) {
    struct buffer *bytes = &searcher->source.read;
    size_t got = read_more(file, bytes, name);
    while (got && bytes->length < 3 && !memchr(bytes->bytes, '\n', bytes->length))
        got = read_more(file, bytes, name);
    if (searcher->search->request->multiline || has_utf16_mark(bytes->bytes, bytes->length)) {
        while (got)
            got = read_more(file, bytes, name);
        if (source_decode(&searcher->source) == 0)
            scan_source(searcher, name);
        else
            errors_report_path(name, ENOMEM);
        return;
    }
    const size_t mark = utf8_mark_length(bytes->bytes, bytes->length);
    if (mark)
        memmove(bytes->bytes, bytes->bytes + mark, bytes->length -= mark);
    printer_begin(&searcher->printer, (struct subject){.name = name, .bytes = ""});
    dynsa_status status = DYNSA_OK;
    for (size_t scanned = 0, fresh = bytes->length; bytes->length > scanned || got;
         fresh = got = read_more(file, bytes, name)) {
        size_t end = bytes->length;
        while (got && end > bytes->length - fresh && bytes->bytes[end - 1] != '\n')
            end--;
        if (!got || end > bytes->length - fresh)
            status = scan_batch(searcher, &scanned, end);
        if (!got || status != DYNSA_OK || searcher->printer.done)
            break;
    }
    searcher_conclude(searcher, status);
}

void scan_named(struct search *search, const char *path) {
    const char *name = path ? path : "<stdin>";
    struct searcher searcher = searcher_of(search);
    struct channel channel = channel_open(&search->output, search->jobs++);
    const int file = path ? open(path, O_RDONLY | O_NOCTTY) : STDIN_FILENO;
    int error = file < 0 || fstat(file, &searcher.source.status) != 0 ? errno : 0;
    searcher.printer.channel = &channel;
    search->searched = true;
    if (!error && (!path || !S_ISREG(searcher.source.status.st_mode)))
        scan_stream(&searcher, file, name);
    else if (!error && !(error = source_read(&searcher.source, file)))
        scan_source(&searcher, name);
    if (error)
        errors_report_path(name, error);
    if (path && file >= 0)
        close(file);
    channel_close(&channel);
    searcher_free(&searcher);
}
