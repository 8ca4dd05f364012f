/* Searching each file as the walk gets to it, on one thread, with no index and no list of all
 * files. */
#include "common/seconds.h"
#include "grep/errors.h"
#include "grep/search/search.h"

#include <errno.h>
#include <fcntl.h>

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

bool search_directly(struct search *search, struct place *place, double deadline,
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
