/* Searches that take each file as the walk gets to it, on one thread. They do not wait for the list
 * of all files, which takes most of the time if an early file settles the answer. */
#include "common/seconds.h"
#include "grep/errors.h"
#include "grep/search/search.h"
#include "tree/names.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* With -q, files are read for so many seconds before the index is opened. */
static const double FIRST_TRY = 0.0005;

/* A match is then looked for so long before all files are listed. */
static const double LONGEST_TRY = 0.02;

struct direct {
    struct searcher searcher;
    double deadline; /* 0 for none */
    bool is_late;
};

static bool take_directly(void *context, const struct walked *file) {
    struct direct *direct = context;
    struct search *search = direct->searcher.search;
    search->searched = true;
    if (search_reorders(search->request) && !search->request->quiet)
        ordered_add(search, file->shown->bytes, false);
    else
        scan_file(&direct->searcher, AT_FDCWD, file->real, file->shown->bytes, false);
    direct->is_late = direct->deadline > 0 && seconds_now() > direct->deadline;
    return search_goes_on(search) && !direct->is_late;
}

/* `only` is as in a walk. False if it has stopped for the deadline. */
static bool walk_and_scan(struct search *search, struct place *place, double deadline,
                          const char *only) {
    struct channel channel = channel_open(&search->output, search->jobs++);
    struct direct direct = {searcher_of(search, &channel), deadline, false};
    struct walk walk = place_walk(place, &search->request->choice);
    walk.indexed = NULL;
    walk.only = only;
    walk.take = take_directly;
    walk.taker = &direct;
    if (!walk_tree(&walk))
        errors_report_path(place->real.path, ENOMEM);
    channel_close(&channel);
    searcher_free(&direct.searcher);
    return !direct.is_late;
}

void search_directly(struct search *search, struct place *place) {
    (void)walk_and_scan(search, place, 0, NULL);
}

/* Trying a sample of the ranges that the index does not rule out. Some are tried as they come,
 * at growing gaps, and the others are gathered. */
struct sampling {
    struct searcher searcher;
    struct place *place;
    size_t tries, to_gather;
    struct buffer gathered; /* of dynsa_candidate */
};

static bool note_any_match(void *context, dynsa_match match) {
    (void)match;
    *(bool *)context = true;
    return false;
}

/* It is only a hint, since the file may have changed or be one that the search leaves out. */
static bool seems_to_match(struct sampling *sampling, const dynsa_candidate *candidate) {
    enum { MOST_READ = 32 << 10 };
    struct searcher *searcher = &sampling->searcher;
    struct source *source = &searcher->source;
    const struct place *place = sampling->place;
    bool matches = false;
    buffer_resize(&searcher->path, 0);
    names_add_path(&searcher->path, candidate->file.name + place->prefix.length);
    if (source_open(source, place->folder, buffer_string(&searcher->path), false) != 0)
        return false;
    if (source_read_range(source, candidate->offset, smaller(candidate->length, MOST_READ)) == 0)
        (void)finder_scan(&searcher->printer.finder, buffer_string(&source->read),
                          source->read.length, note_any_match, &matches);
    close(source->file);
    return matches;
}

/* False once the search is over. */
static bool try_candidate(struct sampling *sampling, const dynsa_candidate *candidate) {
    if (seems_to_match(sampling, candidate))
        (void)walk_and_scan(sampling->searcher.search, sampling->place, 0, candidate->file.name);
    return search_goes_on(sampling->searcher.search);
}

static bool try_or_gather(void *context, const dynsa_candidate *candidate) {
    struct sampling *sampling = context;
    if (!sampling->to_gather) {
        sampling->to_gather = sampling->tries++ / 2;
        return try_candidate(sampling, candidate);
    }
    sampling->to_gather--;
    buffer_add(&sampling->gathered, candidate, sizeof *candidate);
    return true;
}

/* Steps of a large prime spread the tries over the tree. */
static void try_gathered(struct sampling *sampling) {
    const dynsa_candidate *candidates = (const void *)sampling->gathered.bytes;
    const size_t count = sampling->gathered.length / sizeof *candidates;
    const double deadline = seconds_now() + LONGEST_TRY;
    for (uint64_t i = 0; i < count && seconds_now() < deadline; i++)
        if (!try_candidate(sampling, &candidates[i * 2654435761U % count]))
            return;
}

bool search_for_first_match(struct search *search, struct place *place) {
    const dynsa_query *query = place->has_index ? pattern_query(search->pattern) : NULL;
    if (walk_and_scan(search, place, seconds_now() + (query ? FIRST_TRY : LONGEST_TRY), NULL))
        return true;
    struct sampling sampling = {.searcher = searcher_of(search, NULL), .place = place};
    if (place->has_many_files)
        buffer_reserve_huge_pages(&sampling.gathered);
    if (search_goes_on(search) && query && cache_open(&place->cache))
        (void)dynsa_file_index_search(place->cache.index, query, place->prefix.bytes, try_or_gather,
                                      &sampling);
    if (search_goes_on(search))
        try_gathered(&sampling);
    buffer_free(&sampling.gathered);
    searcher_free(&sampling.searcher);
    return !search_goes_on(search);
}
