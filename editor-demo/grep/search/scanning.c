/* Searching by reading. A large file is read in batches of lines, as a stream is. */
#include "grep/errors.h"
#include "grep/files/decompress.h"
#include "grep/search/search.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { LARGEST_READ_WHOLE = 1 << 20, BATCH_BYTES = 512 << 10 };

struct searcher searcher_of(struct search *search, struct channel *channel) {
    return (struct searcher){.search = search,
                             .printer = {.writer = {.request = search->request, .channel = channel},
                                         .query = search->query,
                                         .may_span = search->may_span}};
}

void searcher_free(struct searcher *searcher) {
    struct search *search = searcher->search;
    pthread_mutex_lock(&search->output.lock);
    statistics_add(&search->statistics, &searcher->printer.total);
    pthread_mutex_unlock(&search->output.lock);
    printer_free(&searcher->printer);
    source_free(&searcher->source);
    buffer_free(&searcher->path);
}

static void flush_after_file(const struct writer *writer) {
    if (writer->request->line_buffered || writer->request->to_terminal)
        channel_flush_if_first(writer->channel);
    channel_flush_if_full(writer->channel);
}

void searcher_conclude(struct searcher *searcher, dynsa_status status) {
    struct message problem;
    if (printer_end(&searcher->printer))
        atomic_store(&searcher->search->matched, true);
    flush_after_file(&searcher->printer.writer);
    if (status == DYNSA_OK)
        return;
    message_set(&problem, "%s: %s", searcher->printer.subject.name,
                status == DYNSA_ERROR_LIMIT ? "the pattern takes too long"
                                            : dynsa_status_text(status));
    errors_report_file(&problem);
}

/* The search of one file. */
struct scan {
    struct searcher *searcher;
    const char *name;
    enum binary binary;
    bool named;
    size_t start;       /* of the batch, in the printer's subject */
    bool is_text_ahead; /* the part of the file that is not read yet has been checked for a NUL */
    bool is_skipped;
    dynsa_status status;
};

/* A file is binary wherever its NUL is. So the rest is checked before anything is printed, which
 * for most files is never. */
static bool check_ahead(struct scan *scan) {
    const struct source *source = &scan->searcher->source;
    if (scan->binary == SKIP_BINARY && !scan->is_text_ahead)
        scan->is_skipped = source_has_nul_ahead(source);
    scan->is_text_ahead = true;
    return !scan->is_skipped;
}

static bool take_from_batch(void *context, dynsa_match match) {
    struct scan *scan = context;
    return check_ahead(scan) &&
           printer_take(&scan->searcher->printer,
                        (dynsa_match){scan->start + match.offset, match.length});
}

/* Looks at bytes that are new. As ripgrep does for a regular file that is named, it looks past the
 * start only in the lines that it prints. */
static void look_for_nul(struct scan *scan, const char *bytes, size_t from, size_t to) {
    struct progress *file = &scan->searcher->printer.file;
    if (scan->binary == BINARY_AS_TEXT || file->nul != NO_NUL)
        return;
    file->minds_nul = scan->named && S_ISREG(scan->searcher->source.status.st_mode);
    if (file->minds_nul)
        to = smaller(to, less(FIRST_LOOK, file->dropped));
    const char *nul = from < to ? memchr(bytes + from, '\0', to - from) : NULL;
    if (nul && scan->binary == SKIP_BINARY)
        scan->is_skipped = true;
    else if (nul)
        file->nul = file->dropped + (size_t)(nul - bytes);
}

/* Scans the subject's bytes from the batch's start to `end`. */
static void scan_batch(struct scan *scan, const char *bytes, size_t end) {
    struct searcher *searcher = scan->searcher;
    if (scan->is_skipped ||
        (request_needs_all_lines(searcher->search->request) && !check_ahead(scan)))
        return;
    searcher->printer.subject.bytes = bytes;
    searcher->printer.subject.length = end;
    scan->status = dynsa_query_scan(searcher->search->query, bytes + scan->start, end - scan->start,
                                    take_from_batch, scan);
}

static void scan_whole(struct scan *scan, const char *bytes, size_t length) {
    scan->is_text_ahead = true;
    look_for_nul(scan, bytes, 0, length);
    scan_batch(scan, bytes, length);
}

static void drop_start(struct buffer *bytes, size_t count) {
    memmove(bytes->bytes, bytes->bytes + count, bytes->length - count);
    buffer_resize(bytes, bytes->length - count);
}

/* Scans lines as they arrive, and keeps only those that may still be printed. Gives 0 or an errno.
 */
static int scan_in_batches(struct scan *scan) {
    struct source *source = &scan->searcher->source;
    struct printer *printer = &scan->searcher->printer;
    struct buffer *bytes = &source->read;
    drop_start(bytes, encoding_mark_length(printer->writer.request->encoding, bytes->bytes,
                                           bytes->length));
    for (size_t old = 0;;) {
        size_t end = bytes->length;
        look_for_nul(scan, bytes->bytes, old, end);
        while (!source->ended && end > old && bytes->bytes[end - 1] != '\n')
            end--;
        if (source->ended || end > old)
            scan_batch(scan, bytes->bytes, end);
        if (source->ended || scan->is_skipped || scan->status != DYNSA_OK)
            return 0;
        if (end > old) {
            drop_start(bytes, printer_catch_up(printer));
            scan->start = printer->subject.length;
        }
        if (!S_ISREG(source->status.st_mode))
            channel_flush_if_first(printer->writer.channel);
        old = bytes->length;
        const int error = printer->file.done ? 0 : source_read_more(source, BATCH_BYTES);
        if (error || printer->file.done)
            return error;
    }
}

/* Gives 0 or an errno. */
static int scan_source(struct scan *scan) {
    struct source *source = &scan->searcher->source;
    const struct request *request = scan->searcher->search->request;
    const struct buffer *start = &source->read;
    int error = source_begin(source);
    if (error)
        return error;
    const bool converts = encoding_converts(request->encoding, start->bytes, start->length);
    const bool is_small =
        S_ISREG(source->status.st_mode) && source->status.st_size <= LARGEST_READ_WHOLE;
    if (!converts && !request->multiline && !is_small)
        return scan_in_batches(scan);
    if (!converts && !source->ended && scan->binary == SKIP_BINARY)
        look_for_nul(scan, start->bytes, 0, start->length);
    if (!scan->is_skipped && !(error = source_read_rest(source, request->encoding)))
        scan_whole(scan, source->bytes, source->length);
    return error;
}

static struct scan scan_begin(struct searcher *searcher, const char *name, bool named) {
    const enum binary binary = searcher->search->request->binary;
    printer_begin(&searcher->printer, (struct subject){.name = name, .bytes = ""});
    return (struct scan){searcher, name,    named && binary == SKIP_BINARY ? REPORT_BINARY : binary,
                         named,    0,       false,
                         false,    DYNSA_OK};
}

static void scan_end(const struct scan *scan, int error) {
    if (error)
        errors_report_path(scan->name, error);
    else if (scan->is_skipped)
        printer_skip(&scan->searcher->printer);
    else
        searcher_conclude(scan->searcher, scan->status);
}

static void scan_open_file(struct searcher *searcher, const char *name, bool named) {
    const char *program = searcher->search->request->decompresses ? decompress_program(name) : NULL;
    const pid_t process = program ? decompress_start(program, &searcher->source) : 0;
    struct scan scan = scan_begin(searcher, name, named);
    struct message problem;
    scan_end(&scan, scan_source(&scan));
    if (searcher->source.file != STDIN_FILENO)
        close(searcher->source.file);
    if (process && !decompress_finish(process) && searcher->source.ended) {
        message_set(&problem, "%s: %s cannot read it", name, program);
        errors_report_file(&problem);
    }
}

static void list_file(struct searcher *searcher, const char *name) {
    struct writer *writer = &searcher->printer.writer;
    atomic_store(&searcher->search->matched, true);
    writer->name = name;
    if (!writer->request->quiet)
        put_name(writer, "\n");
    flush_after_file(writer);
}

void scan_file(struct searcher *searcher, int folder, const char *path, const char *name,
               bool named) {
    struct source *source = &searcher->source;
    int error = 0;
    source->file = STDIN_FILENO;
    if (!searcher->search->query)
        error = named && path && access(path, F_OK) != 0 ? errno : 0;
    else if (path)
        error = source_open(source, folder, path, named);
    else if (fstat(source->file, &source->status) == 0)
        source->status.st_mode = S_IFIFO; /* it may have been read in part already */
    else
        error = errno;
    if (error && (named || error != ENOENT))
        errors_report_path(name, error);
    else if (!error && !searcher->search->query)
        list_file(searcher, name);
    else if (!error)
        scan_open_file(searcher, name, named);
}

void scan_entry(struct searcher *searcher, const struct file_list *file_list,
                const struct entry *entry) {
    const char *path = file_list_path(file_list, entry, &searcher->path);
    const char *name = buffer_string(&searcher->path);
    if (entry->state != UNSAVED) {
        scan_file(searcher, file_list->place->folder, path, name, false);
        return;
    }
    struct scan scan = scan_begin(searcher, name, false);
    scan_whole(&scan, searcher->search->unsaved.bytes + entry->tag, entry->length);
    scan_end(&scan, 0);
}
