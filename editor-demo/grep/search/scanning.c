/* Searching by reading. A large file is read in batches of lines, as a stream is. Of one that the
 * index has, only the ranges that may have a match are read.
 *
 * What is printed of a binary file depends on how ripgrep reads it, so this reads in the same
 * steps: three bytes, and then as much as fills a buffer. It looks for a NUL in each step before
 * searching it. A file that ripgrep would map, or search whole for -U, is looked at only in its
 * first FIRST_LOOK bytes and in the lines that are printed. */
#include "grep/errors.h"
#include "grep/files/decompress.h"
#include "grep/search/search.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

struct searcher searcher_of(struct search *search, struct channel *channel) {
    return (struct searcher){
        .search = search,
        .printer = {.writer = {.request = search->request, .channel = channel},
                    .finder = {.pattern = search->pattern, .request = search->request}}};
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

static void searcher_conclude(struct searcher *searcher, dynsa_status status) {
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
    size_t start; /* of the batch, in the printer's subject */
    dynsa_status status;
};

static bool take_from_batch(void *context, dynsa_match match) {
    struct scan *scan = context;
    return printer_take(&scan->searcher->printer,
                        (dynsa_match){scan->start + match.offset, match.length});
}

/* Looks for a NUL in newly read bytes. False if one ends the search before them. In a stream that
 * is searched on, each NUL becomes a line break. */
static bool look_for_nul(struct scan *scan, char *bytes, size_t from, size_t to) {
    struct progress *file = &scan->searcher->printer.file;
    if (scan->binary == BINARY_AS_TEXT)
        return true;
    if (file->minds_nul)
        to = smaller(to, less(FIRST_LOOK, file->dropped));
    char *nul = from < to ? memchr(bytes + from, '\0', to - from) : NULL;
    if (nul && file->nul == NO_NUL)
        file->nul = file->dropped + (size_t)(nul - bytes);
    if (scan->binary == SKIP_BINARY)
        return !nul;
    for (; nul && !file->minds_nul; nul = memchr(nul, '\0', (size_t)(bytes + to - nul)))
        *nul = '\n';
    return true;
}

/* Scans the subject's bytes from the batch's start to `end`. */
static void scan_batch(struct scan *scan, const char *bytes, size_t end) {
    struct printer *printer = &scan->searcher->printer;
    printer->subject.bytes = bytes;
    printer->subject.length = end;
    scan->status = finder_scan(&printer->finder, bytes + scan->start, end - scan->start,
                               take_from_batch, scan);
}

/* The part of the source's buffer that is in use. The sizes count from `base`. */
struct batches {
    size_t base;
    size_t checked; /* what was looked at for a NUL, and for the end of a line */
    size_t visible; /* what has been read, as far as ripgrep would have */
    size_t capacity;
};

/* Makes more bytes visible. Gives 0 or an errno. */
static int read_on(struct source *source, struct batches *batches) {
    struct buffer *read = &source->read;
    const size_t kept = read->length - batches->base;
    int error = 0;
    if (batches->checked >= batches->capacity)
        batches->capacity *= 3;
    if (!source->ended && kept < batches->capacity &&
        (S_ISREG(source->status.st_mode) || kept == batches->checked)) {
        memmove(read->bytes, read->bytes + batches->base, kept);
        buffer_resize(read, kept);
        batches->base = 0;
        error = source_read_more(source, batches->capacity - kept);
    }
    batches->visible = smaller(less(read->length, batches->base), batches->capacity);
    return error;
}

/* Scans lines as they arrive, and keeps only those that may still be printed. Gives 0 or an errno.
 */
static int scan_in_batches(struct scan *scan, struct batches batches) {
    struct source *source = &scan->searcher->source;
    struct printer *printer = &scan->searcher->printer;
    for (;;) {
        char *bytes = source->read.bytes + batches.base;
        const bool is_last = source->ended && batches.base + batches.visible == source->read.length;
        size_t end = batches.visible;
        size_t dropped = 0;
        if (!look_for_nul(scan, bytes, batches.checked, end))
            return 0;
        while (!is_last && end > batches.checked && bytes[end - 1] != '\n')
            end--;
        if (is_last || end > batches.checked)
            scan_batch(scan, bytes, end);
        if (is_last || scan->status != DYNSA_OK)
            return 0;
        if (end > batches.checked) {
            dropped = printer_catch_up(printer);
            scan->start = printer->subject.length;
        }
        if (!S_ISREG(source->status.st_mode))
            channel_flush_if_first(printer->writer.channel);
        batches.base += dropped;
        batches.checked = batches.visible - dropped;
        const int error = printer->file.done ? 0 : read_on(source, &batches);
        if (error || printer->file.done)
            return error;
    }
}

/* Gives 0 or an errno. */
static int scan_source(struct scan *scan) {
    enum { FIRST_STEP = 3 };
    struct source *source = &scan->searcher->source;
    struct progress *file = &scan->searcher->printer.file;
    const struct request *request = scan->searcher->search->request;
    const bool may_span = scan->searcher->search->pattern->may_span;
    const struct buffer *read = &source->read;
    int error = source_begin(source);
    if (error)
        return error;
    const bool converts = encoding_converts(request->encoding, read->bytes, read->length);
    size_t base = encoding_mark_length(request->encoding, read->bytes, read->length);
    file->minds_nul = scan->binary != BINARY_AS_TEXT &&
                      (may_span || (request->maps == ON && S_ISREG(source->status.st_mode) &&
                                    !converts && !base));
    if (!converts && may_span && !look_for_nul(scan, read->bytes + base, 0, read->length - base))
        return 0;
    if (converts || may_span) {
        if ((error = source_read_rest(source, request->encoding)))
            return error;
        base = read->length - source->length;
    }
    const size_t length = read->length - base;
    const bool is_one_batch =
        may_span || (source->ended && !memchr(read->bytes + base, '\0', length));
    const size_t visible = is_one_batch || file->minds_nul ? length : smaller(length, FIRST_STEP);
    return scan_in_batches(scan, (struct batches){base, 0, visible, FIRST_LOOK});
}

static struct scan scan_begin(struct searcher *searcher, const char *name, bool named) {
    enum binary binary = searcher->search->request->binary;
    if (named && binary == SKIP_BINARY)
        binary = REPORT_BINARY;
    printer_begin(&searcher->printer, (struct subject){.name = name, .bytes = ""});
    searcher->printer.file.ends_at_nul = binary == SKIP_BINARY;
    return (struct scan){searcher, name, binary, 0, DYNSA_OK};
}

static void scan_end(const struct scan *scan, int error) {
    if (error)
        errors_report_path(scan->name, error);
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
    if (!searcher->search->pattern)
        error = named && path && access(path, F_OK) != 0 ? errno : 0;
    else if (path)
        error = source_open(source, folder, path, named);
    else if (fstat(source->file, &source->status) == 0)
        source->status.st_mode = S_IFIFO; /* it may have been read in part already */
    else
        error = errno;
    if (error && (named || error != ENOENT))
        errors_report_path(name, error);
    else if (!error && !searcher->search->pattern)
        list_file(searcher, name);
    else if (!error)
        scan_open_file(searcher, name, named);
}

/* Whether an entry's ranges can be searched without the lines around them. */
static bool ranges_suffice(const struct search *search, const struct file_list *file_list,
                           const struct entry *entry) {
    const struct request *request = search->request;
    const struct pattern *pattern = search->pattern;
    return entry->state == INDEXED && !(entry->tag & IS_CONVERTED) &&
           file_list_ranges(file_list, entry)->length < entry->length && !pattern->may_span &&
           (pattern->has_automaton || pattern->is_plain) && !request->before && !request->after &&
           request->maps != ON;
}

/* Gives 0 or an errno. */
static int scan_ranges(struct scan *scan, const struct line_range *ranges, size_t count) {
    struct source *source = &scan->searcher->source;
    struct printer *printer = &scan->searcher->printer;
    for (size_t i = 0; i < count; i++) {
        printer_skip_to(printer, ranges[i].offset, ranges[i].line);
        if (printer->file.done || scan->status != DYNSA_OK)
            return 0;
        const int error = source_read_range(source, ranges[i].offset, ranges[i].length);
        if (error)
            return error;
        scan_batch(scan, buffer_string(&source->read), source->read.length);
    }
    printer_skip_to(printer, (size_t)source->status.st_size, 0);
    return 0;
}

/* Searches only the ranges that the index gave. False if the file cannot be opened, or is no longer
 * the one that was indexed. */
static bool scan_indexed(struct searcher *searcher, const struct file_list *file_list,
                         const struct entry *entry, const char *path) {
    struct source *source = &searcher->source;
    if (source_open(source, file_list->place->folder, path, false) != 0)
        return false;
    const bool is_unchanged = entry_has_stamp(entry, stamp_of(&source->status));
    if (is_unchanged) {
        struct scan scan = scan_begin(searcher, buffer_string(&searcher->path), false);
        scan_end(&scan, scan_ranges(&scan, file_list_ranges(file_list, entry), entry->ranges));
    }
    close(source->file);
    return is_unchanged;
}

void scan_entry(struct searcher *searcher, const struct file_list *file_list,
                const struct entry *entry) {
    const struct request *request = searcher->search->request;
    const bool is_ruled_out = entry_is_ruled_out(entry);
    if (is_ruled_out && !request->zero_counts && request->report != NAMES_WITHOUT_MATCHES) {
        statistics_add(&searcher->printer.total,
                       &(struct statistics){.files = 1, .bytes_searched = entry->length});
        return;
    }
    const char *path = file_list_path(file_list, entry, &searcher->path);
    const char *name = buffer_string(&searcher->path);
    if (entry->state == UNSAVED) {
        struct scan scan = scan_begin(searcher, name, false);
        scan_batch(&scan, searcher->search->unsaved.bytes + entry->tag, entry->length);
        scan_end(&scan, 0);
    } else if (is_ruled_out) {
        const struct scan scan = scan_begin(searcher, name, false);
        printer_skip_to(&searcher->printer, entry->length, 0);
        scan_end(&scan, 0);
    } else if (!ranges_suffice(searcher->search, file_list, entry) ||
               !scan_indexed(searcher, file_list, entry, path)) {
        scan_file(searcher, file_list->place->folder, path, name, false);
    }
}
