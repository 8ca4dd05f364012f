#include "search/history/walk.h"

#include "search/history/broken.h"

enum {
    RANGE_STARTS = TUNED(16384, 24),
    /* A resume state is sought at most this far before a change. If there is none, the blocks give
     * one. */
    FURTHEST_BACK = TUNED(8192, 12),
    /* The CPU budget is credited with so many starts for seeking to a change. */
    STARTS_PER_CHANGE = 8
};

static void begin_version(struct history_walk *walk, struct version version) {
    walk->version = version;
    walk->change = 0;
    walk->resume = resume_at_text_start();
    if (version.block)
        walk->outgoing = text_outgoing_step(walk->text, version);
}

void history_walk_begin(struct history_walk *walk, struct memory *memory, const dynsa_text *text,
                        const dynsa_query *query, double budget) {
    ASSERT(query->regex || query->length > 0);
    *walk = (struct history_walk){.text = text, .query = query, .memory = memory};
    rewinder_open(&walk->rewinder, &text->versions, memory);
    begin_version(walk, versions_up_to(&text->versions, DYNSA_NO_VERSION));
    if (query->regex)
        skip_ranges_find(&walk->skip_ranges, memory, text, query, budget);
}

void history_walk_end(struct history_walk *walk) {
    rewinder_close(&walk->rewinder);
    version_blocks_free(&walk->blocks_of_version);
    skip_ranges_free(&walk->skip_ranges, walk->memory);
}

void history_walk_resume(struct history_walk *walk, struct counter *counter) {
    struct version_reader *past = &walk->rewinder.past;
    version_reader_refresh(past);
    if (past->place.block)
        counter_use(counter, version_reader_turn(past, past->place));
}

struct reading {
    const struct outgoing_step *outgoing;
    struct newest *found;
    size_t wanted;
};

static bool take_if_broken(void *context, const struct matcher *matcher, dynsa_match match) {
    (void)matcher;
    const struct reading *reading = context;
    const struct outgoing_step *outgoing = reading->outgoing;
    const size_t change = outgoing_find(outgoing, match.offset);
    if (match.length && change < outgoing->changes.count &&
        outgoing_range(outgoing, change).offset < match.offset + match.length)
        newest_add(reading->found,
                   (dynsa_past_match){outgoing->version, match.offset, match.length});
    return reading->found->count < reading->wanted;
}

/* The counter reads the range's version. */
static dynsa_status read_starts(struct counter *counter, const struct history_range *starts,
                                struct reading reading) {
    if (!counter->query->regex) {
        broken_scan(&counter->scanner, reading.outgoing->version,
                    (struct range){starts->resume.at, starts->to},
                    outgoing_range(reading.outgoing, starts->change).offset, reading.found,
                    reading.wanted);
        return DYNSA_OK;
    }
    matcher_begin(&counter->matcher, counter->reader, starts->resume, take_if_broken, &reading);
    candidate_ranges_scan(&counter->matcher, starts->to);
    return counter->matcher.status;
}

dynsa_status history_range_read(const dynsa_text *text, struct rewinder *rewinder,
                                struct counter *counter, const struct history_range *starts,
                                struct newest *found, size_t wanted) {
    const struct outgoing_step outgoing = text_outgoing_step(text, starts->version);
    counter_use(counter, rewinder_turn(rewinder, outgoing.place, starts->resume.at));
    return version_reader_status(
        &rewinder->past, read_starts(counter, starts, (struct reading){&outgoing, found, wanted}));
}

/* Advances the resume state towards an offset, but not past the start of any match that reaches
 * beyond the offset. DYNSA_PENDING: call again. */
static dynsa_status bring_near(struct history_walk *walk, struct counter *counter, size_t offset) {
    struct matcher *matcher = &counter->matcher;
    const size_t floor = max_size(walk->resume.at, minus(offset, FURTHEST_BACK));
    struct resume_state nearer = walk->resume;
    const bool found =
        !walk->counts_blocks &&
        candidate_ranges_resume_state_above(
            matcher, counter->reader,
            reach_back(&matcher->regex->reach, &counter->reader, offset, floor), floor, &nearer);
    dynsa_status status = matcher->status;
    if (!found && floor > walk->resume.at && status == DYNSA_OK)
        status = version_blocks_step(&walk->blocks_of_version, walk->memory, counter, walk->version,
                                     offset, &nearer);
    walk->counts_blocks = status == DYNSA_PENDING;
    /* A resume state at a barrier starts two bytes before it, and is wrong for those two. */
    if (status == DYNSA_OK && nearer.at > walk->resume.at + 2)
        walk->resume = nearer;
    return status;
}

static dynsa_status place(struct history_walk *walk, struct counter *counter) {
    const struct outgoing_step *outgoing = &walk->outgoing;
    dynsa_status status = DYNSA_OK;
    if (walk->query->regex) {
        cpu_budget_credit(&counter->matcher.budget, STARTS_PER_CHANGE, 0);
        status = bring_near(walk, counter, outgoing_range(outgoing, walk->change).offset);
    } else {
        walk->resume.at = broken_first_start(walk->query, &counter->reader, outgoing, walk->change);
    }
    walk->placed = status == DYNSA_OK;
    return status == DYNSA_PENDING ? DYNSA_OK : status;
}

/* Advances the resume state over a skip range that it lies in, and returns where the next one
 * starts. */
static size_t skip_range_ahead(struct history_walk *walk, struct counter *counter,
                               dynsa_version version) {
    const struct skip_ranges *skip_ranges = &walk->skip_ranges;
    for (; walk->next_skip_range < skip_ranges->count; walk->next_skip_range++) {
        const struct skip_range next = skip_ranges->at[walk->next_skip_range];
        if (next.version < version)
            break;
        if (next.version > version)
            continue;
        if (next.from > walk->resume.at)
            return next.from;
        const size_t at = reach_back(&skip_ranges->required->before, &counter->reader,
                                     minus(next.to, skip_ranges->slack), walk->resume.at);
        if (at > walk->resume.at)
            walk->resume = (struct resume_state){at, false, AFTER_NOTHING};
    }
    return SIZE_MAX;
}

/* Reads the next starts of the change that the resume state has been moved near. */
static dynsa_status read_change(struct history_walk *walk, struct counter *counter,
                                struct newest *found, size_t wanted, struct history_range *read) {
    const dynsa_match range = outgoing_range(&walk->outgoing, walk->change);
    const size_t end = range.offset + range.length;
    const size_t unskipped = skip_range_ahead(walk, counter, walk->outgoing.version);
    if (walk->resume.at < end) {
        *read = (struct history_range){
            walk->version, walk->change, walk->resume,
            min_size(min_size(end, unskipped), walk->resume.at + RANGE_STARTS)};
        const dynsa_status status =
            read_starts(counter, read, (struct reading){&walk->outgoing, found, wanted});
        if (status != DYNSA_OK)
            return status;
        walk->resume = walk->query->regex ? counter->matcher.resume
                                          : (struct resume_state){read->to, false, AFTER_NOTHING};
        read->to = min_size(read->to, walk->resume.at); /* it may have paused */
    }
    walk->placed = walk->resume.at < end;
    walk->change += !walk->placed;
    return DYNSA_OK;
}

dynsa_status history_walk_step(struct history_walk *walk, struct counter *counter,
                               struct newest *found, size_t wanted, struct history_range *read) {
    if (!walk->version.block)
        return DYNSA_NOT_FOUND;
    if (walk->change == walk->outgoing.changes.count) {
        begin_version(walk, versions_before(&walk->text->versions, walk->version));
        return DYNSA_OK;
    }
    counter_use(counter, rewinder_turn(&walk->rewinder, walk->outgoing.place,
                                       outgoing_range(&walk->outgoing, walk->change).offset));
    return version_reader_status(&walk->rewinder.past,
                                 walk->placed ? read_change(walk, counter, found, wanted, read)
                                              : place(walk, counter));
}
