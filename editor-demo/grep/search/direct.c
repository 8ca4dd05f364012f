/* Searches that take each file as the walk gets to it, on one thread. They do not wait for the list
 * of all files, which takes most of the time if an early file settles the answer. */
#include "common/seconds.h"
#include "grep/errors.h"
#include "grep/search/search.h"
#include "tree/names.h"

#include <errno.h>
#include <fcntl.h>

/* With -q, files are read for so many seconds before the index is opened. */
static const double FIRST_TRY = 0.003;

/* Then so many of the files are read in which the index has hits. */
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

/* However stale the index is, a file that had a match is likely to have one still. */
static void try_likely_files(struct search *search, struct place *place) {
    struct buffer end = {0}; /* the first key after the folder's */
    dynsa_hit hit = {place->prefix.bytes, DYNSA_END, 0};
    if (place->prefix.length)
        buffer_print(&end, "%.*s%c", (int)place->prefix.length - 1, place->prefix.bytes,
                     KEY_SLASH + 1);
    for (size_t tries = 0, found = 1; found && tries < MOST_LIKELY_FILES && search_goes_on(search);
         tries++) {
        const dynsa_hit after = {hit.name, DYNSA_END, 0};
        const dynsa_query *query = pattern_query(search->pattern);
        if (!query || dynsa_workspace_find_until(place->cache.workspace, query, &after, end.bytes,
                                                 &hit, 1, &found) != DYNSA_OK)
            break;
        place->has_no_hits = !found && !tries;
        if (found)
            (void)walk_and_scan(search, place, 0, hit.name);
    }
    buffer_free(&end);
}

bool search_for_first_match(struct search *search, struct place *place) {
    if (walk_and_scan(search, place, seconds_now() + FIRST_TRY, NULL))
        return true;
    if (search_goes_on(search) && place->has_index && cache_open_for_search(&place->cache))
        try_likely_files(search, place);
    return !search_goes_on(search);
}
