#include "pattern/matcher/course.h"

#include "base/steps.h"
#include "pattern/scan/candidates.h"

#include <string.h>

enum {
    NEAR = TUNED(32, 2), /* trying this many starts costs less than another call */
    LONGEST_WAIT = TUNED(8192, 30),
    LONG_RUN = TUNED(1024, 3),
    STRETCH = TUNED(16384, 128),
    BYTES_PER_TEST = TUNED(12, 1) /* where a sieve is met more often, PCRE2 alone is quicker */
};

void course_flush(struct course *course) {
    const size_t to = min_size(course->to, course->end);
    matcher_try(course->matcher, min_size(course->from, to), to, course->end);
    course->from = course->to;
}

void course_add(struct course *course, size_t first, size_t last) {
    struct matcher *matcher = course->matcher;
    const size_t floor = max_size(course->to, matcher->footing.at);
    if (last < floor)
        return;
    const size_t from =
        reach_back(course->before, &matcher->reader, minus(first, course->slack), floor);
    if (from > course->to + NEAR || course->to - course->from > LONGEST_WAIT) {
        course_flush(course);
        course->from = from;
    }
    course->to = last + 1;
}

void course_finish(struct course *course) {
    const size_t length = course->matcher->reader.length;
    /* A needle that ends with $ may be complete only at the end of the text. */
    if (course->matcher->regex->has_line_end && course->to < course->end)
        course_add(course, minus(length, (size_t)4 * NEEDLE_LENGTH), length);
    course_flush(course);
    matcher_try(course->matcher, course->end, course->end, course->end);
}

static bool fits_sieve(const struct sieve *sieve, const uint8_t *bytes) {
    for (const struct row_of_sets *mesh = sieve->meshes; mesh < sieve->meshes + sieve->count;
         mesh++) {
        uint32_t at = 0;
        while (at < mesh->length && byte_set_has(&mesh->sets[at], bytes[at]))
            at++;
        if (at == mesh->length)
            return true;
    }
    return false;
}

/* Adds the places of a stretch that fit the sieve. Returns where it gave up, as they were too many.
 */
static size_t sift(struct course *course, const uint8_t *bytes, size_t start, size_t count) {
    const struct sieve *sieve = &course->matcher->regex->sieve;
    size_t work = 0;
    for (struct candidates found = filter_next(&sieve->filter, bytes, 0, count); found.mask;
         found = filter_next(&sieve->filter, bytes, found.first + FILTER_BLOCK, count)) {
        if (work * BYTES_PER_TEST > STRETCH)
            return found.first;
        for (uint64_t rest = found.mask; rest; rest &= rest - 1) {
            const size_t at = found.first + lowest_bit(rest);
            const bool fits = fits_sieve(sieve, bytes + at);
            work += fits ? TUNED(9, 1) : 1;
            if (fits)
                course_add(course, start + at, start + at);
        }
    }
    return count;
}

/* The first place in a range that fits the sieve, or the range's end. Its mesh may lie across a
 * seam, or end in the NUL that stands for the end of the text. */
static size_t first_place(const struct sieve *sieve, struct reader *reader, size_t from,
                          size_t to) {
    for (size_t size = 0; from < to; from += size) {
        uint8_t seam[2 * ROW_SETS] = {0};
        const uint8_t *bytes = reader_chunk(reader, from, &size);
        const size_t whole = minus(size, ROW_SETS - 1);
        size = min_size(whole ? whole : size, to - from);
        if (!whole) {
            reader_copy(reader, from, min_size(size + ROW_SETS - 1, reader->length - from), seam);
            bytes = seam;
        }
        for (struct candidates found = filter_next(&sieve->filter, bytes, 0, size); found.mask;
             found = filter_next(&sieve->filter, bytes, found.first + FILTER_BLOCK, size))
            for (uint64_t rest = found.mask; rest; rest &= rest - 1)
                if (fits_sieve(sieve, bytes + found.first + lowest_bit(rest)))
                    return from + found.first + lowest_bit(rest);
    }
    return to;
}

/* The last starts of a course may lead to a needle after its end. If none is within their reach,
 * they are not tried, and nor are the later starts of the same run. */
static void finish_before_text_end(struct course *course, struct reader *reader) {
    struct matcher *matcher = course->matcher;
    struct next_place *next = &matcher->next_place;
    const size_t end = course->end;
    if (end < next->from || end > next->at) {
        const size_t reached = reach_on(course->before, reader, end, reader->length);
        const size_t limit = min_size(reached + course->slack + 1, reader->length);
        const size_t place = first_place(&matcher->regex->sieve, reader, end, limit);
        COUNT_STEPS(scanned, place - end);
        if (place == limit && !(limit == reader->length && matcher->regex->has_line_end)) {
            const size_t from = reached - end <= LONG_RUN ? end
                                : limit == reader->length
                                    ? limit
                                    : reach_back(course->before, reader, reached + 1, end);
            course_flush(course);
            matcher_try(matcher, from, end, end);
            matcher->read_to = max_size(matcher->read_to, limit + ROW_SETS);
            return;
        }
        *next = (struct next_place){end, place};
    }
    course_add(course, end, end);
    course_flush(course);
}

void course_scan(struct matcher *matcher, size_t to) {
    const struct regex *regex = matcher->regex;
    if (!regex->sieve.count || matcher->footing.at >= to) {
        matcher_try(matcher, 0, to, to);
        return;
    }
    struct course course = course_begin(matcher, regex->clues, regex->sieve.slack, to);
    struct reader reader = matcher->reader;
    const size_t end = min_size(to, reader.length);
    size_t crowded = 0; /* stretches to take whole, without a look */
    for (size_t at = matcher->footing.at, size = 0; at < end && !matcher->stopped;
         at = max_size(at + size, matcher->footing.at)) {
        const uint8_t *bytes = reader_chunk(&reader, at, &size);
        const size_t count = min_size(min_size(minus(size, ROW_SETS - 1), end - at), STRETCH);
        size = count ? count : min_size(size, end - at);
        COUNT_STEPS(scanned, size);
        if (!count) {
            for (size_t place = at;
                 (place = first_place(&regex->sieve, &reader, place, at + size)) < at + size;
                 place++)
                course_add(&course, place, place);
            continue;
        }
        const size_t sifted = crowded ? 0 : sift(&course, bytes, at, count);
        crowded = crowded ? crowded - 1 : sifted < count ? TUNED(7, 1) : 0;
        if (sifted < count)
            course_add(&course, at + sifted, at + count - 1);
        if (course.from < course.to)
            course_flush(&course);
    }
    if (to > reader.length)
        course_finish(&course);
    else if (matcher->footing.at < to && !matcher->stopped)
        finish_before_text_end(&course, &reader);
}

static bool note_first(void *context, const struct matcher *matcher, dynsa_match match) {
    (void)match;
    *(size_t *)context = matcher->window.from + matcher->attempt.start;
    return false;
}

/* The loop is the same after any barrier, wherever it began. So it is after a stretch in which no
 * try matches, if none from before the stretch can get past it. */
bool course_footing_above(struct matcher *matcher, struct reader reader, size_t offset,
                          size_t floor, struct footing *out) {
    const struct reach *reach = &matcher->regex->reach;
    for (size_t from = 0; (from = reach_back(reach, &reader, offset, floor)) > floor;) {
        if (!byte_set_has(&reach->set, reader_byte(&reader, from - 1))) {
            *out = (struct footing){minus(from, 2), from <= 2, AFTER_NOTHING};
            return true;
        }
        const size_t wider = reach_back(reach, &reader, minus(offset, 2), floor);
        size_t first = offset;
        if (floor && wider == floor)
            return false;
        matcher_begin(matcher, reader, (struct footing){minus(wider, 1), true, AFTER_NOTHING},
                      note_first, &first);
        matcher_try(matcher, 0, offset, offset);
        if (first == offset && matcher->stopped)
            return false;
        if (first == offset) {
            *out = (struct footing){offset, false, AFTER_NOTHING};
            return true;
        }
        offset = first;
    }
    return false;
}

struct footing course_footing(struct matcher *matcher, struct reader reader, size_t offset) {
    struct footing footing;
    return course_footing_above(matcher, reader, offset, 0, &footing)
               ? footing
               : (struct footing){0, true, AFTER_NOTHING};
}
