/* dynsa_text_index: the tasks that bring the index up to date, in short steps. */
#include "base/system/clock.h"
#include "text/passages/excerpts.h"
#include "text/versions/mapping.h"

/* In order of priority: a task runs only if all before it have nothing to do. No later task may run
 * until a SWEEP, a FINISH_MERGE or READ_HISTORY has finished. Compaction comes before ASSIGN, so
 * that nothing is indexed that is about to be freed. UNMARK comes before MARK, since a pending span
 * can take over a stale one without touching the tree. */
enum task {
    SWEEP,
    REPAIR,
    FINISH_MERGE,
    RETIRE,
    READ_HISTORY,
    DEFRAGMENT,
    COLLECT_GARBAGE,
    EVICT,
    ASSIGN,
    BUILD,
    INSERT,
    UNMARK,
    MARK,
    SUMMARIZE,
    RECORD,
    FLUSH,
    REMOVE,
    MERGE,
    /* These only make some queries quicker. */
    MAKE_HISTOGRAMS,
    MAKE_EXCERPTS,
    LIST_WORDS,
    TASKS
};

static dynsa_status do_task(dynsa_text *text, enum task task) {
    struct index *index = &text->index;
    struct segments *segments = &index->segments;
    /* clang-format off */
    switch (task) {
    case SWEEP:           return sweep_step(&index->marker.sweep, &index->cover);
    case REPAIR:          return index_repair(index);
    case FINISH_MERGE:    return segments_finish_merge(segments);
    case RETIRE:          return segments_retire(segments);
    case READ_HISTORY:    return atomic_load(&text->unread) ? text_history_status(text) : DYNSA_NOT_FOUND;
    case DEFRAGMENT:      return defragment_step(text);
    case COLLECT_GARBAGE: return gc_step(text);
    case EVICT:           return cover_evict(&index->cover) ? DYNSA_OK : DYNSA_NOT_FOUND;
    case ASSIGN:          return index_assign_gap(index, text->rope);
    case BUILD:           return segments_build(segments);
    case INSERT:          return segments_insert(segments);
    case UNMARK:          return marks_clear(&index->marker);
    case MARK:            return marks_set(&index->marker);
    case SUMMARIZE:       return summaries_make_some(&text->versions);
    case RECORD:          return deletions_record_some(&text->versions, segments);
    case FLUSH:           return segments_flush(segments);
    case REMOVE:          return segments_remove(segments);
    case MERGE:           return segments_merge(segments);
    case MAKE_HISTOGRAMS: return segments_make_histograms(segments);
    case MAKE_EXCERPTS:   return excerpts_make_some(text);
    default:              return word_list_step(&text->words, text->rope, segments_room(segments));
    }
    /* clang-format on */
}

/* Does one step of the first task that can. A task that meets the memory limit does not hold up the
 * later ones. */
static dynsa_status step(dynsa_text *text, enum task end) {
    struct index *index = &text->index;
    dynsa_status idle = DYNSA_NOT_FOUND;
    bool limited = false;
    for (enum task task = SWEEP; task < end; task++) {
        index->memory.capped = false;
        const dynsa_status status = do_task(text, task);
        if (status == DYNSA_ERROR_LIMIT || (status == DYNSA_ERROR_MEMORY && index->memory.capped))
            index->limited = limited = true;
        else if (status == DYNSA_PENDING)
            idle = status;
        else if (status != DYNSA_NOT_FOUND)
            return status;
    }
    index->limited = limited;
    return idle;
}

dynsa_status text_index_step(dynsa_text *text) {
    return step(text, MAKE_HISTOGRAMS);
}

dynsa_status dynsa_text_index(dynsa_text *text, uint64_t microseconds) {
    if (!text)
        return DYNSA_ERROR_ARGUMENT;
    struct index *index = &text->index;
    const uint64_t deadline = clock_deadline(microseconds);
    if (!saver_wait(&text->saving, deadline))
        return DYNSA_PENDING;
    if (text_is_damaged(text))
        return text_status(text);
    do {
        const dynsa_status status = text_final_status(text, step(text, TASKS));
        if (status == DYNSA_NOT_FOUND) {
            index->settled = !index->limited;
            return DYNSA_OK;
        }
        if (status == DYNSA_PENDING)
            sorter_wait(index->segments.sorter, deadline);
        else if (status != DYNSA_OK)
            return status;
    } while (!clock_has_passed(deadline));
    return DYNSA_PENDING;
}

static bool is_any(const struct segment *segment) {
    (void)segment;
    return true;
}

dynsa_status dynsa_text_shrink_index(dynsa_text *text, size_t limit) {
    if (!text || text->is_lent)
        return DYNSA_ERROR_ARGUMENT;
    struct index *index = &text->index;
    if (index->memory.used > limit) {
        /* A running save may be reading the segments. */
        (void)saver_wait(&text->saving, UINT64_MAX);
        while (sweep_step(&index->marker.sweep, &index->cover) == DYNSA_OK) {
        }
        word_list_clear(&text->words);
        segments_discard(&index->segments, is_any);
    }
    index->memory.limit = max_size(limit, index->memory.used);
    index->settled = false;
    return DYNSA_OK;
}
