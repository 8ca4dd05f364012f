#include "search/history/walk.h"

#include "search/history/broken.h"

enum {
    SEGMENT_STARTS = TUNED(16384, 24),
    /* A resume state is looked for so far back from a change. Beyond that, the blocks have it. */
    FURTHEST_BACK = TUNED(8192, 12),
    /* Finding one's way to a change takes about as long as trying so many starts may. */
    STARTS_PER_CHANGE = 8
};

static const struct resume_state TEXT_START = {0, true, AFTER_NOTHING};

void history_walk_begin(struct history_walk *walk, struct memory *memory, const dynsa_text *text,
                        const dynsa_query *query, double budget) {
    *walk = (struct history_walk){.text = text,
                                  .query = query,
                                  .memory = memory,
                                  .versions_left = text->versions.count,
                                  .resume = TEXT_START};
    if (query->regex)
        absences_find(&walk->absences, memory, text, query, budget);
}

void history_walk_end(struct history_walk *walk) {
    footings_free(&walk->footings);
    absences_free(&walk->absences, walk->memory);
}

struct reading {
    struct departure departure;
    struct newest *found;
    size_t wanted;
};

static bool take_if_broken(void *context, const struct matcher *matcher, dynsa_match match) {
    (void)matcher;
    const struct reading *reading = context;
    const struct departure departure = reading->departure;
    const size_t change = departure_find(departure, match.offset);
    if (match.length && change < departure.changes.count &&
        departure_range(departure, change).offset < match.offset + match.length)
        newest_add(reading->found,
                   (dynsa_past_match){departure.version->number, match.offset, match.length});
    return reading->found->count < reading->wanted;
}

dynsa_status segment_read(const dynsa_text *text, struct counter *counter,
                          const struct segment *segment, struct newest *found, size_t wanted) {
    const struct departure departure = text_departure(text, segment->version);
    counter_use(counter, segment->version->rope);
    if (!counter->query->regex) {
        scan_broken(&counter->scanner, segment->version->number,
                    (struct stretch){segment->resume.at, segment->to},
                    departure_range(departure, segment->change).offset, found, wanted);
        return DYNSA_OK;
    }
    struct reading reading = {departure, found, wanted};
    matcher_begin(&counter->matcher, counter->reader, segment->resume, take_if_broken, &reading);
    candidate_ranges_scan(&counter->matcher, segment->to);
    return counter->matcher.status;
}

/* Moves the resume state on towards an offset, as far as no match that reaches past the offset is
 * missed. DYNSA_PENDING: call again. */
static dynsa_status bring_near(struct history_walk *walk, struct counter *counter,
                               const struct version *version, size_t offset) {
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
        status = footings_step(&walk->footings, walk->memory, counter, version, offset, &nearer);
    walk->counts_blocks = status == DYNSA_PENDING;
    /* A resume state before a barrier is right only from two bytes on. */
    if (status == DYNSA_OK && nearer.at > walk->resume.at + 2)
        walk->resume = nearer;
    return status;
}

static dynsa_status place(struct history_walk *walk, struct counter *counter,
                          struct departure departure) {
    dynsa_status status = DYNSA_OK;
    if (walk->query->regex) {
        cpu_budget_credit(&counter->matcher.budget, STARTS_PER_CHANGE, 0);
        status = bring_near(walk, counter, departure.version,
                            departure_range(departure, walk->change).offset);
    } else {
        walk->resume.at =
            first_broken_start(walk->query, &counter->reader, departure, walk->change);
    }
    walk->placed = status == DYNSA_OK;
    return status == DYNSA_PENDING ? DYNSA_OK : status;
}

/* Skips the starts that an absence leaves without a literal, and returns where the next one begins.
 */
static size_t skip_absence(struct history_walk *walk, struct counter *counter,
                           dynsa_version version) {
    const struct absences *absences = &walk->absences;
    for (; walk->next_absence < absences->count; walk->next_absence++) {
        const struct absence next = absences->at[walk->next_absence];
        if (next.version < version)
            break;
        if (next.version > version)
            continue;
        if (next.from > walk->resume.at)
            return next.from;
        const size_t at = reach_back(&absences->required->before, &counter->reader,
                                     minus(next.to, absences->slack), walk->resume.at);
        if (at > walk->resume.at)
            walk->resume = (struct resume_state){at, false, AFTER_NOTHING};
    }
    return SIZE_MAX;
}

dynsa_status history_walk_step(struct history_walk *walk, struct counter *counter,
                               struct newest *found, size_t wanted, struct segment *read) {
    if (!walk->versions_left)
        return DYNSA_NOT_FOUND;
    const struct version *version = versions_at(&walk->text->versions, walk->versions_left - 1);
    const struct departure departure = text_departure(walk->text, version);
    if (walk->change == departure.changes.count) {
        walk->versions_left--;
        walk->change = 0;
        walk->resume = TEXT_START;
        return DYNSA_OK;
    }
    counter_use(counter, version->rope);
    if (!walk->placed)
        return place(walk, counter, departure);
    const dynsa_match range = departure_range(departure, walk->change);
    const size_t end = range.offset + range.length;
    const size_t unskipped = skip_absence(walk, counter, version->number);
    if (walk->resume.at < end) {
        *read =
            (struct segment){version, walk->change, walk->resume,
                             min_size(min_size(end, unskipped), walk->resume.at + SEGMENT_STARTS)};
        const dynsa_status status = segment_read(walk->text, counter, read, found, wanted);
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
