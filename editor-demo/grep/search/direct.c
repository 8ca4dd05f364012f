/* Searches that take each file as the walk gets to it, on one thread. They do not wait for the list
 * of all files, which takes most of the time if an early file settles the answer. */
#include "common/seconds.h"
#include "grep/errors.h"
#include "grep/search/search.h"

#include <errno.h>
#include <fcntl.h>

/* With -q, files are read for so many seconds before the index is opened. */
static const double FIRST_TRY = 0.003;

/* Then so many of the files are read that the index does not rule out. */
enum { MOST_LIKELY_FILES = 8 };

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

struct likely_files {
    struct search *search;
    struct place *place;
    const char *last;
    size_t tries;
};

/* However stale the index is, a file that had a match is likely to have one still. */
static bool try_likely_file(void *context, const dynsa_candidate *candidate) {
    struct likely_files *likely = context;
    if (candidate->file.name == likely->last)
        return true;
    likely->last = candidate->file.name;
    (void)walk_and_scan(likely->search, likely->place, 0, likely->last);
    return ++likely->tries < MOST_LIKELY_FILES && search_goes_on(likely->search);
}

bool search_for_first_match(struct search *search, struct place *place) {
    if (walk_and_scan(search, place, seconds_now() + FIRST_TRY, NULL))
        return true;
    const dynsa_query *query = pattern_query(search->pattern);
    struct likely_files likely = {search, place, NULL, 0};
    if (search_goes_on(search) && query && place->has_index && cache_open(&place->cache))
        (void)dynsa_file_index_search(place->cache.index, query, place->prefix.bytes,
                                      try_likely_file, &likely);
    return !search_goes_on(search);
}
