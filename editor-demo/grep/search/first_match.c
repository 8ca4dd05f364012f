/* Answering -q before all files are listed, which takes most of a search's time. It looks for one
 * match in three places, each at a greater cost than the last:
 *
 *   1. the first files of the walk, before the index is opened;
 *   2. some of the index's candidate ranges, at growing gaps, while the index gives them;
 *   3. the other candidate ranges, in a scattered order, until time runs out. */
#include "common/seconds.h"
#include "grep/search/search.h"
#include "tree/names.h"

#include <unistd.h>

/* In seconds: the time for the first files if the index can help. */
static const double FIRST_TRY = 0.0005;

/* In seconds: the time for the gathered ranges, or for the first files if the index cannot help. */
static const double LONGEST_TRY = 0.02;

struct sampling {
    struct searcher searcher;
    struct place *place;
    size_t tries;
    size_t to_gather;       /* how many candidates come before the next try */
    struct buffer gathered; /* of dynsa_candidate */
};

static bool note_any_match(void *context, dynsa_match match) {
    (void)match;
    *(bool *)context = true;
    return false;
}

/* Whether a candidate range has a match. That settles nothing, since the file may be one that the
 * search leaves out. */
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

/* Searches a candidate's file if its range seems to match. False once the search is over. */
static bool try_candidate(struct sampling *sampling, const dynsa_candidate *candidate) {
    if (seems_to_match(sampling, candidate))
        (void)search_directly(sampling->searcher.search, sampling->place, 0, candidate->file.name);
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

/* Steps of a large prime spread the tries over the tree, since matches tend to cluster. */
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
    if (search_directly(search, place, seconds_now() + (query ? FIRST_TRY : LONGEST_TRY), NULL))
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
