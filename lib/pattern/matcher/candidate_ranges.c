#include "pattern/matcher/candidate_ranges.h"

#include "base/steps.h"
#include "pattern/scan/filter_loop.h"
#include "pattern/scan/near_scan.h"

#include <string.h>

enum {
    NEAR = TUNED(32, 2), /* trying this many starts costs less than another call */
    LONGEST_WAIT = TUNED(8192, 30),
    LONG_RUN = TUNED(1024, 3),
    BATCH_BYTES = TUNED(16384, 128),
    /* In tests of one start by the prefilter: trying all starts of a batch, following a hit, and
     * following one that an approximate query's sieve has passed. */
    MOST_WORK = BATCH_BYTES / TUNED(12, 4),
    WORK_OF_HIT = TUNED(8, 0),
    WORK_OF_NEAR_SCAN = TUNED(50, 2)
};

_Static_assert(BATCH_BYTES % FILTER_BLOCK == 0 && BATCH_BYTES <= UINT16_MAX, "a batch's hits");

void candidate_ranges_flush(struct candidate_ranges *ranges) {
    const size_t to = min_size(ranges->to, ranges->end);
    matcher_try(ranges->matcher, min_size(ranges->from, to), to, ranges->end);
    ranges->from = ranges->to;
}

void candidate_ranges_add(struct candidate_ranges *ranges, size_t first, size_t last) {
    ASSERT(first <= last);
    struct matcher *matcher = ranges->matcher;
    const size_t floor = max_size(ranges->to, matcher->resume.at);
    if (last < floor)
        return;
    const size_t from =
        reach_back(ranges->before, &matcher->reader, minus(first, ranges->slack), floor);
    if (from > ranges->to + NEAR || ranges->to - ranges->from > LONGEST_WAIT) {
        candidate_ranges_flush(ranges);
        ranges->from = from;
    }
    ranges->to = last + 1;
}

void candidate_ranges_finish(struct candidate_ranges *ranges) {
    const size_t length = ranges->matcher->reader.length;
    /* A literal that ends with $ may be complete only at the end of the text. */
    if (ranges->matcher->regex->has_line_end && ranges->to < ranges->end)
        candidate_ranges_add(ranges, minus(length, (size_t)4 * LITERAL_LENGTH), length);
    candidate_ranges_flush(ranges);
    matcher_try(ranges->matcher, ranges->end, ranges->end, ranges->end);
}

static bool fits_prefilter(const struct prefilter *prefilter, const uint8_t *bytes) {
    for (const struct byte_classes *classes = prefilter->alternatives;
         classes < prefilter->alternatives + prefilter->count; classes++) {
        uint32_t at = 0;
        while (at < classes->length && byte_set_has(&classes->sets[at], bytes[at]))
            at++;
        if (at == classes->length)
            return true;
    }
    return false;
}

/* Adds the prefilter's hits among `count` starts. False if they are so many that trying all starts
 * is quicker; then it has added none. */
static bool add_hits(struct candidate_ranges *ranges, const uint8_t *bytes, size_t start,
                     size_t count) {
    const struct regex *regex = ranges->matcher->regex;
    struct candidates blocks[BATCH_BYTES / FILTER_BLOCK];
    uint16_t hits[MOST_WORK + FILTER_BLOCK];
    size_t found = 0;
    size_t tests = 0;
    const size_t block_count = filter_list(&regex->prefilter.filter, bytes, count, blocks);
    for (size_t i = 0; i < block_count; i++) {
        for (uint64_t rest = blocks[i].mask; rest; rest &= rest - 1, tests++) {
            const size_t at = blocks[i].first + lowest_bit(rest);
            if (fits_prefilter(&regex->prefilter, bytes + at))
                hits[found++] = (uint16_t)at;
        }
        if (tests + found * WORK_OF_HIT > MOST_WORK)
            return false;
    }
    if (regex->approximate) {
        found = near_sieve_hits(regex, bytes, count + CLASSES_LENGTH - 1, hits, found);
        if (found * WORK_OF_NEAR_SCAN > MOST_WORK)
            return false;
    }
    for (size_t i = 0; i < found; i++)
        candidate_ranges_add(ranges, start + hits[i], start + hits[i]);
    return true;
}

/* The prefilter's first hit in a range, or the range's end. Unlike add_hits, this also finds one
 * that lies across a seam, or ends in the NUL that stands for the end of the text. */
static size_t first_hit(const struct prefilter *prefilter, struct reader *reader, size_t from,
                        size_t to) {
    for (size_t size = 0; from < to; from += size) {
        uint8_t seam[2 * CLASSES_LENGTH] = {0};
        const uint8_t *bytes = reader_chunk(reader, from, &size);
        const size_t whole = minus(size, CLASSES_LENGTH - 1);
        size = min_size(whole ? whole : size, to - from);
        if (!whole) {
            reader_copy(reader, from, min_size(size + CLASSES_LENGTH - 1, reader->length - from),
                        seam);
            bytes = seam;
        }
        for (struct candidates found = filter_next(&prefilter->filter, bytes, 0, size); found.mask;
             found = filter_next(&prefilter->filter, bytes, found.first + FILTER_BLOCK, size))
            for (uint64_t rest = found.mask; rest; rest &= rest - 1)
                if (fits_prefilter(prefilter, bytes + found.first + lowest_bit(rest)))
                    return from + found.first + lowest_bit(rest);
    }
    return to;
}

/* Finishes a range that ends before the text does. Its last starts may lead to a literal beyond
 * that end. If none is within their reach, they are skipped, and so are the later starts of the
 * same run of bytes. */
static void finish_before_text_end(struct candidate_ranges *ranges, struct reader *reader) {
    struct matcher *matcher = ranges->matcher;
    struct next_hit *next = &matcher->next_hit;
    const size_t end = ranges->end;
    if (end < next->from || end > next->at) {
        const size_t reached = reach_on(ranges->before, reader, end, reader->length);
        const size_t limit = min_size(reached + ranges->slack + 1, reader->length);
        const size_t hit = first_hit(&matcher->regex->prefilter, reader, end, limit);
        COUNT_STEPS(scanned, hit - end);
        if (hit == limit && !(limit == reader->length && matcher->regex->has_line_end)) {
            const size_t from = reached - end <= LONG_RUN ? end
                                : limit == reader->length
                                    ? limit
                                    : reach_back(ranges->before, reader, reached + 1, end);
            candidate_ranges_flush(ranges);
            matcher_try(matcher, from, end, end);
            matcher->read_to = max_size(matcher->read_to, limit + CLASSES_LENGTH);
            return;
        }
        *next = (struct next_hit){end, hit};
    }
    candidate_ranges_add(ranges, end, end);
    candidate_ranges_flush(ranges);
}

void candidate_ranges_scan(struct matcher *matcher, size_t to) {
    const struct regex *regex = matcher->regex;
    if (!regex->prefilter.count || matcher->resume.at >= to) {
        matcher_try(matcher, 0, to, to);
        return;
    }
    struct candidate_ranges ranges =
        candidate_ranges_begin(matcher, &regex->required->before, regex->prefilter.slack, to);
    struct reader reader = matcher->reader;
    const size_t end = min_size(to, reader.length);
    size_t crowded = 0; /* batches to try whole, since the last one had too many hits */
    for (size_t at = matcher->resume.at, size = 0; at < end && !matcher->stopped;
         at = max_size(at + size, matcher->resume.at)) {
        const uint8_t *bytes = reader_chunk(&reader, at, &size);
        const size_t count =
            min_size(min_size(minus(size, CLASSES_LENGTH - 1), end - at), BATCH_BYTES);
        size = count ? count : min_size(size, end - at);
        COUNT_STEPS(scanned, size);
        if (!count) {
            for (size_t hit = at;
                 (hit = first_hit(&regex->prefilter, &reader, hit, at + size)) < at + size; hit++)
                candidate_ranges_add(&ranges, hit, hit);
            continue;
        }
        if (!crowded && !add_hits(&ranges, bytes, at, count))
            crowded = TUNED(8, 2);
        if (crowded) {
            candidate_ranges_add(&ranges, at, at + count - 1);
            crowded--;
        }
        if (ranges.from < ranges.to)
            candidate_ranges_flush(&ranges);
    }
    if (to > reader.length)
        candidate_ranges_finish(&ranges);
    else if (matcher->resume.at < to && !matcher->stopped)
        finish_before_text_end(&ranges, &reader);
}

static bool note_first(void *context, const struct matcher *matcher, dynsa_match match) {
    (void)match;
    *(size_t *)context = matcher->window.from + matcher->attempt.start;
    return false;
}

/* The resume state is known at two kinds of offset. No match crosses a barrier (see struct reach),
 * so the loop is in the same state after one, wherever it began. The same holds at `offset` if no
 * try that could get as far as that matches. */
bool candidate_ranges_resume_state_above(struct matcher *matcher, struct reader reader,
                                         size_t offset, size_t floor, struct resume_state *out) {
    const struct reach *reach = &matcher->regex->reach;
    for (size_t from = 0; (from = reach_back(reach, &reader, offset, floor)) > floor;) {
        if (!byte_set_has(&reach->set, reader_byte(&reader, from - 1))) {
            *out = (struct resume_state){minus(from, 2), from <= 2, AFTER_NOTHING};
            return true;
        }
        const size_t wider = reach_back(reach, &reader, minus(offset, 2), floor);
        size_t first = offset;
        if (floor && wider == floor)
            return false;
        matcher_begin(matcher, reader, (struct resume_state){minus(wider, 1), true, AFTER_NOTHING},
                      note_first, &first);
        matcher_try(matcher, 0, offset, offset);
        if (first == offset && matcher->stopped)
            return false;
        if (first == offset) {
            *out = (struct resume_state){offset, false, AFTER_NOTHING};
            return true;
        }
        offset = first;
    }
    return false;
}

struct resume_state candidate_ranges_resume_state(struct matcher *matcher, struct reader reader,
                                                  size_t offset) {
    struct resume_state resume;
    return candidate_ranges_resume_state_above(matcher, reader, offset, 0, &resume)
               ? resume
               : resume_at_text_start();
}
