/* Searching the files of a file list on all cores, after the index has ruled out what it can. */
#include "common/parallel.h"
#include "grep/files/decompress.h"
#include "grep/index/joining.h"
#include "grep/search/search.h"

static bool index_can_answer(const void *context, const struct entry *entry) {
    const struct search *search = context;
    const struct request *request = search->request;
    if (!entry->length && (request->binary != SKIP_BINARY || request_needs_all_files(request)))
        return false; /* it may be a binary file */
    return !(search->pattern->needs_utf8 && entry->tag & IS_NOT_UTF8) &&
           !(request->decompresses && decompress_program(entry->key));
}

bool search_list_files(const struct search *search, struct place *place, struct file_list *out) {
    const struct request *request = search->request;
    const bool is_useless =
        request_needs_all_lines(request) || request->encoding.name || request->encoding.raw;
    const bool drops = !request_needs_all_files(request);
    /* An unsaved text needs its file's entry, to tell that the file is not ignored. */
    const struct index_question question = {.query =
                                                is_useless ? NULL : pattern_query(search->pattern),
                                            .can_answer = index_can_answer,
                                            .context = search,
                                            .trusts = request->no_refresh,
                                            .drops = drops && !request->unsaved};
    if (!joining_make_list(out, place, &request->choice, &question) || !unsaved_enter(search, out))
        return false;
    if (drops)
        file_list_drop_ruled_out(out);
    return true;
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
