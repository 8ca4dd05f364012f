#include "history/lost_matches.h"

#include "text/past.h"
#include "verify/course.h"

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

/* Runs the loop from a footing before each change to its end, or on from the last change if that is
 * as near. */
static void read_version(struct matcher *matcher, struct reading *reading) {
    struct reader reader = reader_of_rope(reading->departure.version->rope);
    struct footing footing = {0, true, false};
    for (size_t i = 0;
         i < reading->departure.changes.count && reading->found->count < reading->wanted; i++) {
        const dynsa_match range = departure_range(reading->departure, i);
        const size_t first = reach_back(&matcher->regex->reach, &reader, range.offset, footing.at);
        if (first > footing.at) {
            const struct footing nearer = course_footing(matcher, reader, first);
            footing = nearer.at > footing.at + 2 ? nearer : footing;
        }
        matcher_begin(matcher, reader, footing, take_if_broken, reading);
        course_scan(matcher, range.offset + range.length);
        footing = matcher->footing;
    }
}

dynsa_status lost_matches(const dynsa_text *text, const dynsa_query *query, size_t wanted,
                          struct newest *found) {
    struct matcher matcher;
    matcher_open(&matcher, query->regex, text->memory.allocator);
    for (size_t i = text->versions.count;
         i-- > 0 && found->count < wanted && matcher.status == DYNSA_OK;)
        read_version(&matcher,
                     &(struct reading){text_departure(text, versions_at(&text->versions, i)), found,
                                       wanted});
    matcher_close(&matcher);
    return matcher.status;
}
