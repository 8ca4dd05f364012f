#include "search/live/counter.h"

#include "buffer/unicode/clusters.h"

bool counter_open(struct counter *counter, const dynsa_text *text, const dynsa_query *query) {
    counter->query = query;
    counter->skipped = counter->wanted = counter->counted_to = 0;
    counter->reader = reader_of_rope(text->rope);
    if (!query->regex) {
        scanner_use(&counter->scanner, counter->reader);
        return scanner_open(&counter->scanner, query, text->memory.allocator);
    }
    matcher_open(&counter->matcher, query->regex, text->memory.allocator);
    return counter->matcher.status == DYNSA_OK;
}

void counter_close(struct counter *counter) {
    if (counter->query->regex)
        matcher_close(&counter->matcher);
    else
        scanner_close(&counter->scanner);
}

void counter_use(struct counter *counter, struct reader reader) {
    if (reader_is_like(&counter->reader, &reader))
        return;
    counter->reader = reader;
    if (!counter->query->regex)
        scanner_use(&counter->scanner, counter->reader);
}

void counter_resume(struct counter *counter, const struct counter_state *state, uint64_t deadline) {
    counter->counted_to = state->counted_to;
    if (counter->query->regex)
        matcher_resume(&counter->matcher, counter->reader, &state->matcher, deadline);
}

void counter_suspend(struct counter *counter, struct counter_state *state) {
    state->counted_to = counter->counted_to;
    if (!counter->query->regex)
        return;
    matcher_suspend(&counter->matcher, &state->matcher);
    if (!reader_is_like(&counter->matcher.reader, &counter->reader))
        state->matcher.next_hit = (struct next_hit){0};
}

static bool counter_take(void *context, const struct matcher *matcher, dynsa_match match) {
    (void)matcher;
    struct counter *counter = context;
    struct count *count = counter->count;
    if (count->matches >= counter->skipped && count->matches - counter->skipped < counter->wanted)
        counter->out[count->matches - counter->skipped] = match;
    count->matches++;
    count->carry.late = match.offset + 1;
    return true;
}

dynsa_status counter_count(struct counter *counter, struct range starts, struct carry carry,
                           struct count *out) {
    ASSERT(starts.from <= starts.to && starts.to <= counter->reader.length + 1);
    *out = (struct count){.carry.late = carry.late ? starts.from + carry.late : 0};
    struct resume_state resume = carry_resume_state(carry, starts.from);
    dynsa_status status = DYNSA_OK;
    if (counter->query->regex) {
        struct matcher *matcher = &counter->matcher;
        counter->count = out;
        /* Credits the starts since the last range, as a search of the whole text would have. */
        cpu_budget_credit(&matcher->budget, minus(starts.from, counter->counted_to), 0);
        matcher_begin(matcher, counter->reader, resume, counter_take, counter);
        candidate_ranges_scan(matcher, starts.to);
        resume = matcher->resume;
        /* The prefilter has read to the end of the range, also if the matching paused before. */
        const size_t read_to =
            max_size(matcher->read_to, matcher->paused ? starts.to + CLASSES_LENGTH : 0);
        starts.to = matcher->paused ? min_size(starts.to, resume.at) : starts.to;
        out->behind = minus(starts.from, matcher->read_from);
        out->ahead = minus(read_to, starts.to);
        status = matcher->status;
    } else if (counter->query->length) {
        struct collector collector = scanner_collector(&counter->scanner);
        collector.greedy = query_drops_overlaps(counter->query);
        collector.end = resume.at;
        scanner_scan(&counter->scanner, starts.from, starts.to, &collector);
        out->matches = collector.count;
        resume = (struct resume_state){collector.greedy ? collector.end : 0, false, AFTER_NOTHING};
    }
    out->end = counter->counted_to = starts.to;
    out->carry.late = minus(out->carry.late, starts.to);
    if (resume.at >= starts.to)
        out->carry.resume =
            (struct resume_state){resume.at - starts.to, resume.resumed, resume.after};
    return status;
}

struct range counter_affected(struct counter *counter, struct range range) {
    ASSERT(!counter->query->regex);
    enum { NEIGHBOURS = 8 }; /* whole words and units look at a character on either side */
    struct reader *reader = &counter->reader;
    if (!counter->query->length)
        return range;
    const size_t from = query_earliest_start(
        counter->query, reader, minus(min_size(range.from, reader->length), NEIGHBOURS));
    const size_t to = range.to + NEIGHBOURS;
    return (struct range){from, counter->query->flags & (ANY_FORM | DYNSA_UNSPACED_WORDS)
                                    ? cluster_safe_boundary_after(reader, to) + 1
                                    : to};
}
