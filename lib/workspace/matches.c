#include "workspace/matches.h"

#include "search/find/full_scan.h"
#include "search/find/planner.h"
#include "search/find/regex_search.h"

#include <string.h>

enum { FIRST_BATCH = TUNED(1024, 2), FIRST_MATCHES_WINDOW = TUNED(1 << 20, 50) };

/* A request that is under way, and the file that it has reached. */
struct run {
    const struct request *request;
    const dynsa_text *text; /* the volume's */
    const struct file *file;
    size_t start, end; /* in the volume: the start of that file, and the end of the search */
    size_t taken;
    bool stopped;

    /* A copy of a range of a stored volume, which a scan reads. */
    struct memory memory;
    uint8_t *copy;
    struct range copied;
    size_t copy_capacity;
};

static struct run begin_matches(const struct request *request) {
    return (struct run){.request = request,
                        .text = request->volume->text,
                        .file = request->first,
                        .start = file_start(request->volume, request->first),
                        .end = file_start(request->volume, request->end),
                        .memory = memory_open(request->volume->text->memory.allocator)};
}

static void matches_move_to(struct run *run, size_t offset) {
    if (offset > run->start + run->file->length)
        run->file = file_at(run->request->volume, offset, &run->start);
}

static void matches_move_on(struct run *run) {
    run->start += run->file->length + 1;
    run->file = file_next(run->file);
}

static struct reader reader_of_file(const struct run *run) {
    return reader_of_range(run->text->rope, run->start, run->file->length);
}

static bool has_stored_bytes(const dynsa_text *text) {
    return text->opened_from && text->opened_from->lazy;
}

/* As reader_of_file, for one of many files that are read in a row. Those of a stored volume are
 * copied a part at a time, since loading them would keep the whole project in memory. */
static struct reader reader_for_scan(struct run *run) {
    enum { PART_BYTES = TUNED(512 << 10, 300) };
    const size_t length = run->file->length;
    if (!has_stored_bytes(run->text))
        return reader_of_file(run);
    if (!run->copy || run->start + length > run->copied.to) {
        const size_t size = min_size(max_size(length, PART_BYTES), run->end - run->start);
        uint8_t *grown = memory_grow(&run->memory, run->copy, &run->copy_capacity, size, 1);
        if (!grown)
            return reader_of_file(run);
        struct reader whole = reader_of_rope(run->text->rope);
        reader_copy_once(&whole, run->start, size, grown);
        run->copy = grown;
        run->copied = (struct range){run->start, run->start + size};
    }
    return reader_of_bytes(run->copy + (run->start - run->copied.from), length);
}

static size_t first_offset(const struct run *run) {
    return run->file == run->request->first ? run->request->from : 0;
}

static bool take_match(void *context, const struct matcher *matcher, dynsa_match match) {
    (void)matcher;
    struct run *run = context;
    run->taken++;
    run->stopped = !run->request->take(run->request->context, run->file, match);
    return !run->stopped;
}

/* Takes a match of a text, and returns the offset from which more are wanted. */
typedef size_t consumer(struct run *run, dynsa_match match, void *context);

/* Gives a consumer the matches of a plain pattern. It lists them in batches that grow, since one
 * batch may cost as much as listing all. */
static dynsa_status consume(struct run *run, const dynsa_text *text, struct range range,
                            consumer *consume_one, void *context) {
    struct memory memory = memory_open(text->memory.allocator);
    dynsa_status status = DYNSA_OK;
    for (size_t most = FIRST_BATCH; status == DYNSA_OK && range.from < range.to && !run->stopped;
         most = min_size(most, SIZE_MAX / 256) * 8) {
        const size_t wanted = max_size(minus(run->request->wanted, run->taken), most / FIRST_BATCH);
        const size_t size = min_size(most, wanted);
        size_t found = 0;
        dynsa_match *batch = memory_alloc(&memory, size, sizeof *batch);
        status = batch ? dynsa_text_find(text, run->request->query, range.from, range.to, batch,
                                         size, &found)
                       : DYNSA_ERROR_MEMORY;
        for (size_t i = 0; i < found && !run->stopped; i++)
            if (batch[i].offset >= range.from && batch[i].offset < range.to)
                range.from = consume_one(run, batch[i], context);
        memory_free(&memory, batch, size, sizeof *batch);
        if (found < size)
            break;
    }
    return status;
}

static size_t take_as_it_is(struct run *run, dynsa_match match, void *context) {
    (void)context;
    matches_move_to(run, match.offset);
    const size_t end = run->start + run->file->length;
    if (run->file->dirty)
        return end + 1;
    if (match.offset + match.length <= end) /* always so, unless the saved file was forged */
        take_match(run, NULL, (dynsa_match){match.offset - run->start, match.length});
    return match.offset + 1;
}

/* A pattern with a NUL can match across files, and that match can hide one within a file by
 * overlap. But every file that has a match is touched by some match in the volume, so those files
 * are scanned. */
static size_t scan_what_it_touches(struct run *run, dynsa_match match, void *scan) {
    if (run->start >= run->end)
        return run->end;
    matches_move_to(run, max_size(match.offset, run->start));
    for (; run->start < min_size(match.offset + match.length, run->end) && !run->stopped;
         matches_move_on(run))
        if (!run->file->dirty)
            (void)full_scan_run(scan, reader_of_file(run), take_match, run);
    return run->start < run->end ? match.offset + 1 : run->end;
}

static dynsa_status match_with_nul(struct run *run) {
    const dynsa_query *query = run->request->query;
    struct full_scan scan;
    struct reader reader = reader_of_rope(run->text->rope);
    if (!full_scan_open(&scan, query, run->text->memory.allocator))
        return DYNSA_ERROR_MEMORY;
    const struct range range = {query_earliest_start(query, &reader, run->start), run->end};
    const dynsa_status status = consume(run, run->text, range, scan_what_it_touches, &scan);
    full_scan_close(&scan);
    return status;
}

/* Whether scanning a stored volume costs less than loading a block for each of the index's keys. */
static bool prefers_scan(const struct run *run) {
    enum { BYTES_PER_LOAD = 16 << 10 }; /* a scan reads so many in the time of one load */
    const dynsa_query *query = run->request->query;
    const size_t bytes = run->end - run->start;
    struct search search;
    if (!has_stored_bytes(run->text) || query->route == BY_INDEX || !query->length ||
        !search_open(&search, run->text, query))
        return false;
    const bool is_rare =
        planner_look_up(&search, bytes) && search.lookup.keys < bytes / BYTES_PER_LOAD;
    search_close(&search);
    return !is_rare;
}

static dynsa_status scan_files(struct run *run) {
    struct full_scan scan;
    if (!full_scan_open(&scan, run->request->query, run->text->memory.allocator))
        return DYNSA_ERROR_MEMORY;
    for (; run->start < run->end && !run->stopped; matches_move_on(run))
        if (!run->file->dirty)
            (void)full_scan_run(&scan, reader_for_scan(run), take_match, run);
    full_scan_close(&scan);
    return DYNSA_OK;
}

static void enter_file(struct run *run, struct matcher *matcher, struct reader reader) {
    const size_t from = min_size(first_offset(run), reader.length);
    matcher_begin(matcher, reader, candidate_ranges_resume_state(matcher, reader, from), take_match,
                  run);
}

static void follow_matches(struct run *run, struct matcher *matcher, struct literal_hits *hits) {
    while (hits->count && !run->stopped && matcher->status == DYNSA_OK) {
        const size_t before = run->start;
        matches_move_to(run, *hits->at);
        cpu_budget_credit(&matcher->budget, run->start - before, 0); /* as a scan would have */
        if (!run->file->dirty) {
            enter_file(run, matcher, reader_of_file(run));
            struct candidate_ranges ranges =
                literals_follow_hits(hits, matcher, run->file->length + 1);
            candidate_ranges_flush(&ranges);
        }
        for (; hits->count && *hits->at <= run->start + run->file->length; hits->count--)
            hits->at++;
    }
}

/* Scans windows that grow, since the first few of many matches are near. Once asking the index for
 * all the rest costs less than the next window, it does that. */
static dynsa_status match_regex(struct run *run) {
    const dynsa_query *query = run->request->query;
    struct matcher matcher;
    matcher_open(&matcher, query->regex, run->text->memory.allocator);
    size_t window = FIRST_MATCHES_WINDOW *
                    min_size(run->request->wanted / 64 + 1, SIZE_MAX / 8 / FIRST_MATCHES_WINDOW);
    for (; run->start < run->end && !run->stopped && matcher.status == DYNSA_OK;
         window = min_size(window, SIZE_MAX / 64) * 8) {
        const size_t bytes =
            min_size(max_size(window, run->file->length + 1), run->end - run->start);
        struct literal_hits hits;
        if (literals_find_hits(&hits, &matcher, run->text, query->route,
                               (struct range){run->start, run->end}, bytes)) {
            follow_matches(run, &matcher, &hits);
            literals_free_hits(&hits, &matcher);
            break;
        }
        for (const size_t stop = run->start + bytes;
             run->start < stop && run->start + run->file->length < stop && !run->stopped &&
             matcher.status == DYNSA_OK;
             matches_move_on(run)) {
            if (run->file->dirty)
                continue;
            enter_file(run, &matcher, reader_for_scan(run));
            candidate_ranges_scan(&matcher, run->file->length + 1);
        }
    }
    matcher_close(&matcher);
    return matcher.status;
}

bool matches_are_plain(const dynsa_query *query) {
    bool plain = !query->regex;
    for (uint32_t i = 0; plain && i < query->length; i++)
        plain = query->tokens ? query->tokens[i] : query->bytes[i];
    return plain;
}

static dynsa_status match_copies(struct run *run) {
    const struct request *request = run->request;
    if (request->query->regex)
        return match_regex(run);
    if (prefers_scan(run))
        return scan_files(run);
    if (!matches_are_plain(request->query))
        return match_with_nul(run);
    const struct range range = {run->start + min_size(request->from, run->file->length), run->end};
    return consume(run, run->text, range, take_as_it_is, NULL);
}

dynsa_status matches_of_copies(const struct request *request) {
    struct run run = begin_matches(request);
    if (run.start >= run.end)
        return DYNSA_OK;
    const dynsa_status status = match_copies(&run);
    memory_free(&run.memory, run.copy, run.copy_capacity, 1);
    return text_final_status(run.text, status);
}

static size_t take_from_text(struct run *run, dynsa_match match, void *context) {
    (void)context;
    take_match(run, NULL, match);
    return match.offset + 1;
}

dynsa_status matches_of_open_texts(const struct request *request) {
    struct run run = begin_matches(request);
    dynsa_status status = DYNSA_OK;
    while (status == DYNSA_OK && !run.stopped &&
           (run.file = volume_next_dirty(request->volume, run.file)) &&
           file_start(request->volume, run.file) < run.end) {
        const dynsa_text *text = run.file->opened->text;
        const size_t length = dynsa_text_length(text);
        const size_t from = min_size(first_offset(&run), length);
        status = request->query->regex
                     ? regex_search(text, request->query, (struct range){from, length + 1},
                                    request->wanted < 1000, take_match, &run)
                     : consume(&run, text, (struct range){from, length}, take_from_text, NULL);
        status = text_final_status(text, status);
        run.file = file_next(run.file);
    }
    return status;
}
