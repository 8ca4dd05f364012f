/* Searching the files of a file list on all cores, after the index has ruled out what it can. */
#include "common/parallel.h"
#include "grep/files/decompress.h"
#include "grep/search/search.h"

void search_ask_index(const struct search *search, struct file_list *file_list) {
    const struct request *request = search->request;
    const dynsa_query *query = pattern_query(search->pattern);
    const bool minds_binary = request->binary != SKIP_BINARY || request_needs_all_files(request);
    const bool is_useless = !query || request_needs_all_lines(request) || request->encoding.name ||
                            request->encoding.raw;
    const uint64_t unfit = search->pattern->needs_utf8 ? IS_NOT_UTF8 : 0;
    for (size_t i = 0; i < file_list->count; i++) {
        struct entry *entry = &file_list->entries[i];
        if (entry->state == INDEXED &&
            (is_useless || entry->tag & unfit || (minds_binary && !entry->length) ||
             (request->decompresses && decompress_program(entry->key))))
            entry->state = ON_DISK;
    }
    file_list_find_ranges(file_list, query);
}

void search_narrow_file_list(const struct search *search, struct file_list *file_list) {
    size_t kept = 0;
    if (request_needs_all_files(search->request))
        return;
    for (size_t i = 0; i < file_list->count; i++)
        if (file_list->entries[i].state != INDEXED || file_list->entries[i].ranges)
            file_list->entries[kept++] = file_list->entries[i];
    file_list->count = kept;
}

struct jobs {
    struct search *search;
    const struct file_list *file_list;
    size_t size; /* the entries in each job but the last */
    atomic_size_t next;
};

static void work(void *context, size_t thread) {
    (void)thread;
    struct jobs *jobs = context;
    struct search *search = jobs->search;
    const struct file_list *file_list = jobs->file_list;
    struct channel channel;
    struct searcher searcher = searcher_of(search, &channel);
    for (size_t job = 0;
         (job = atomic_fetch_add(&jobs->next, 1)) * jobs->size < file_list->count;) {
        const size_t end = smaller((job + 1) * jobs->size, file_list->count);
        channel = channel_open(&search->output, search->jobs + job);
        for (size_t i = job * jobs->size; i < end && search_goes_on(search); i++)
            scan_entry(&searcher, file_list, &file_list->entries[i]);
        channel_close(&channel);
    }
    searcher_free(&searcher);
}

void search_file_list(struct search *search, const struct file_list *file_list) {
    enum { LARGEST_JOB = 64, JOBS_PER_THREAD = 16 };
    const size_t threads = larger(smaller(parallel_thread_count(), file_list->count), 1);
    struct jobs jobs = {.search = search,
                        .file_list = file_list,
                        .size =
                            smaller(file_list->count / threads / JOBS_PER_THREAD + 1, LARGEST_JOB)};
    parallel_run(work, &jobs, threads);
    search->jobs += (file_list->count + jobs.size - 1) / jobs.size;
}
