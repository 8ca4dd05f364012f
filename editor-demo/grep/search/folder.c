/* Searching the files of a file list on all cores: by the index where it has them, or else by
 * reading. */
#include "common/parallel.h"
#include "grep/files/decompress.h"
#include "grep/search/search.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_PAGE = 1 << 16, LARGEST_PAGE = 1 << 22, MOST_READ_IN_A_JOB = 64 };

/* Reading so many bytes from the index costs about as much as asking it for the line of one hit. */
enum { BYTES_PER_HIT = 32 << 10 };

/* Lists the index's hits for consecutive entries, a page at a time. */
struct pager {
    const dynsa_workspace *workspace;
    struct pattern *pattern;
    const char *end;
    dynsa_hit after;
    dynsa_hit *page;
    size_t at, count, capacity;
    bool is_last;
    dynsa_status status; /* after a failure, the rest of the job reads its files */
};

/* Null at the end. */
static const dynsa_hit *next_hit(struct pager *pager) {
    if (pager->status == DYNSA_OK && !pattern_query(pager->pattern))
        pager->status = DYNSA_ERROR_LIMIT;
    if (pager->at == pager->count && !pager->is_last && pager->status == DYNSA_OK) {
        free(pager->page);
        pager->page = malloc(pager->capacity * sizeof *pager->page);
        pager->at = pager->count = 0;
        pager->status = pager->page
                            ? dynsa_workspace_find_until(pager->workspace, pager->pattern->query,
                                                         &pager->after, pager->end, pager->page,
                                                         pager->capacity, &pager->count)
                            : DYNSA_ERROR_MEMORY;
        (void)pattern_gives_way(pager->pattern, pager->status);
        pager->is_last = pager->count < pager->capacity;
        pager->after = pager->count ? pager->page[pager->count - 1] : pager->after;
        pager->capacity = smaller(4 * pager->capacity, LARGEST_PAGE);
    }
    return pager->at < pager->count ? &pager->page[pager->at] : NULL;
}

/* Skips the remaining hits of a file, on this page and on later ones. */
static void pass_file(struct pager *pager, const char *name) {
    while (pager->at < pager->count && pager->page[pager->at].name == name)
        pager->at++;
    if (pager->after.name == name)
        pager->after.offset = DYNSA_END;
}

/* Prints a file's hits. False if nothing was printed, and the file must be read from disk instead.
 * If its hits continue past the page, or tell only that it has a match, its copy in the index is
 * scanned. */
static bool print_hits(struct searcher *searcher, struct pager *pager,
                       const struct file_list *file_list, const struct entry *entry) {
    struct printer *printer = &searcher->printer;
    struct channel *channel = printer->writer.channel;
    struct buffer *room = &searcher->source.read;
    buffer_resize(room, 0);
    (void)file_list_path(file_list, entry, &searcher->path);
    if (searcher->path.failed || !buffer_room(room, entry->length)) {
        buffer_free(room);
        return false;
    }
    struct subject subject = {.name = searcher->path.bytes,
                              .bytes = room->bytes,
                              .length = entry->length,
                              .workspace = pager->workspace,
                              .key = entry->key,
                              .room = room->bytes};
    const bool scans = (pager->after.name == entry->key && !pager->is_last) ||
                       (pager->pattern->may_span && pager->pattern->query_is_rough);
    const size_t later = pager->at + entry->length / BYTES_PER_HIT;
    const bool dense = later < pager->count && pager->page[later].name == entry->key;
    if (scans || dense || entry->tag & HAS_LONE_CR) {
        subject.workspace = NULL;
        pager->status =
            dynsa_workspace_read(pager->workspace, entry->key, 0, entry->length, room->bytes);
        if (pager->status != DYNSA_OK)
            return false;
    }
    const struct channel before = *channel;
    dynsa_status status = DYNSA_OK;
    channel->held = subject.workspace != NULL;
    printer_begin(printer, subject);
    if (scans)
        status =
            finder_scan(&printer->finder, subject.bytes, subject.length, printer_take, printer);
    for (const dynsa_hit *hit = pager->page + pager->at;
         !scans && hit < pager->page + pager->count && hit->name == entry->key; hit++)
        if (!printer_take(printer, (dynsa_match){hit->offset, hit->length}))
            break;
    printer_finish_lines(printer);
    channel->held = false;
    if (!printer->subject.damaged) {
        searcher_conclude(searcher, status);
        return true;
    }
    pager->status = DYNSA_ERROR_FORMAT;
    channel->begun = before.begun;
    channel->separators = before.separators;
    buffer_resize(&channel->bytes, before.bytes.length);
    return false;
}

/* Whether an indexed file has hits, which then are the pager's next. After a failure of the index,
 * any may have. */
static bool may_have_hits(struct pager *pager, const struct entry *entry) {
    const dynsa_hit *hit = NULL;
    while ((hit = next_hit(pager)) && hit->name != entry->key && strcmp(hit->name, entry->key) < 0)
        pass_file(pager, hit->name);
    return pager->status != DYNSA_OK || (hit && hit->name == entry->key);
}

static void search_entry(struct searcher *searcher, struct pager *pager,
                         const struct file_list *file_list, const struct entry *entry) {
    const struct request *request = searcher->search->request;
    if (entry->state == INDEXED && may_have_hits(pager, entry)) {
        if (pager->status != DYNSA_OK || !print_hits(searcher, pager, file_list, entry))
            scan_entry(searcher, file_list, entry);
        pass_file(pager, entry->key);
    } else if (entry->state != INDEXED) {
        scan_entry(searcher, file_list, entry);
    } else if (request->zero_counts || request->report == NAMES_WITHOUT_MATCHES) {
        (void)file_list_path(file_list, entry, &searcher->path);
        printer_begin(&searcher->printer, (struct subject){.name = buffer_string(&searcher->path),
                                                           .length = entry->length});
        searcher_conclude(searcher, DYNSA_OK);
    } else {
        statistics_add(&searcher->printer.total,
                       &(struct statistics){.files = 1, .bytes_searched = entry->length});
    }
}

/* For the entries from one on. With a null `end`, to the last. */
static struct pager pager_of(const struct search *search, const struct file_list *file_list,
                             size_t first, const char *end) {
    return (struct pager){
        .workspace = file_list->place->cache.workspace,
        .pattern = search->pattern,
        .end = end,
        .after = {first ? file_list->entries[first - 1].key : file_list->place->prefix.bytes,
                  DYNSA_END, 0},
        .is_last = file_list->place->has_no_hits,
        .capacity = search->request->quiet ? 16 : FIRST_PAGE};
}

static void pager_free(struct pager *pager, struct search *search) {
    if (pager->status == DYNSA_ERROR_FORMAT)
        atomic_store(&search->damaged, true);
    free(pager->page);
}

void search_narrow_file_list(struct search *search, struct file_list *file_list) {
    struct pager pager = pager_of(search, file_list, 0, NULL);
    size_t kept = 0;
    if (request_needs_all_files(search->request))
        return;
    for (size_t i = 0; i < file_list->count; i++) {
        const struct entry entry = file_list->entries[i];
        if (entry.state != INDEXED || may_have_hits(&pager, &entry))
            file_list->entries[kept++] = entry;
    }
    file_list->count = kept;
    pager_free(&pager, search);
}

void search_choose_states(const struct search *search, struct file_list *file_list) {
    /* The index lists the hits in all files between those that are wanted too. */
    enum { LEAST_SHARE = 32 };
    const struct request *request = search->request;
    const bool minds_binary = request->binary != SKIP_BINARY || request_needs_all_files(request);
    uint64_t bytes = 0;
    for (size_t i = 0; i < file_list->count; i++)
        bytes += file_list->entries[i].state == INDEXED ? file_list->entries[i].length : 0;
    const bool is_useless = !pattern_query(search->pattern) || request_needs_all_lines(request) ||
                            request->encoding.name || request->encoding.raw ||
                            (bytes < file_list->index_bytes / LEAST_SHARE && !request->no_refresh);
    const uint64_t unfit = search->pattern->needs_utf8 ? IS_NOT_UTF8 : 0;
    if (!is_useless && !minds_binary && !request->decompresses && !unfit)
        return;
    for (struct entry *entry = file_list->entries; entry < file_list->entries + file_list->count;
         entry++)
        if (entry->state == INDEXED &&
            (is_useless || entry->tag & unfit || (minds_binary && !entry->length) ||
             (request->decompresses && decompress_program(entry->key))))
            entry->state = ON_DISK;
}

struct jobs {
    struct search *search;
    const struct file_list *file_list;
    pthread_mutex_t lock;
    size_t next;    /* the first entry that no job has taken */
    uint64_t share; /* of the index's bytes for one job */
    size_t most_read;
};

/* Takes the next entries as a job, and returns their end. Each job makes its own lookup in the
 * index, so indexed files are divided into few jobs. */
static size_t take_job(struct jobs *jobs, size_t *first, size_t *number) {
    const struct file_list *file_list = jobs->file_list;
    pthread_mutex_lock(&jobs->lock);
    size_t end = *first = jobs->next;
    size_t read = 0;
    for (uint64_t bytes = 0;
         end < file_list->count && bytes < jobs->share && read < jobs->most_read; end++) {
        const bool indexed = file_list->entries[end].state == INDEXED;
        bytes += indexed ? file_list->entries[end].length : 0;
        read += !indexed;
    }
    jobs->next = end;
    *number = jobs->search->jobs;
    jobs->search->jobs += end > *first;
    pthread_mutex_unlock(&jobs->lock);
    return end;
}

static void run_job(struct searcher *searcher, const struct file_list *file_list, size_t first,
                    size_t end) {
    struct search *search = searcher->search;
    struct buffer last = {0}; /* the first key after the job's */
    buffer_print(&last, "%s\x01", file_list->entries[end - 1].key);
    struct pager pager = pager_of(search, file_list, first, last.bytes);
    for (size_t i = first; i < end && search_goes_on(search); i++)
        search_entry(searcher, &pager, file_list, &file_list->entries[i]);
    pager_free(&pager, search);
    buffer_free(&last);
}

static void work(void *context, size_t thread) {
    (void)thread;
    struct jobs *jobs = context;
    struct channel channel;
    struct searcher searcher = searcher_of(jobs->search, &channel);
    for (size_t first = 0, number = 0, end = 0; (end = take_job(jobs, &first, &number)) > first;) {
        channel = channel_open(&jobs->search->output, number);
        run_job(&searcher, jobs->file_list, first, end);
        channel_close(&channel);
    }
    searcher_free(&searcher);
}

void search_file_list(struct search *search, const struct file_list *file_list) {
    enum { WORTH_A_THREAD = 4 << 20, JOBS_PER_THREAD = 4 };
    struct jobs jobs = {.search = search, .file_list = file_list};
    size_t unindexed = 0;
    for (size_t i = 0; i < file_list->count; i++) {
        jobs.share += file_list->entries[i].state == INDEXED ? file_list->entries[i].length : 0;
        unindexed += file_list->entries[i].state != INDEXED;
    }
    const size_t threads =
        unindexed > 1 || jobs.share > WORTH_A_THREAD ? parallel_thread_count() : 1;
    jobs.share = jobs.share / (threads > 1 ? threads * JOBS_PER_THREAD : 1) + 1;
    jobs.most_read = smaller(unindexed / threads / 4 + 1, MOST_READ_IN_A_JOB);
    pthread_mutex_init(&jobs.lock, NULL);
    parallel_run(work, &jobs, threads);
    pthread_mutex_destroy(&jobs.lock);
}
