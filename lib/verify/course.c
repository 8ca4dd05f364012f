#include "verify/course.h"

#include "base/steps.h"
#include "scan/candidates.h"

#include <string.h>

enum {
    NEAR = TUNED(32, 2), /* trying this many starts costs less than another call */
    LONGEST_WAIT = TUNED(8192, 30),
    STRETCH = TUNED(16384, 128),
    BYTES_PER_TEST = TUNED(12, 1) /* where a sieve is met more often, PCRE2 alone is quicker */
};

void course_add(struct course *course, size_t first, size_t last) {
    struct matcher *matcher = course->matcher;
    const size_t floor = max_size(course->to, matcher->footing.at);
    if (last < floor)
        return;
    const size_t from =
        reach_back(course->before, &matcher->reader, minus(first, course->slack), floor);
    if (from > course->to + NEAR || course->to - course->from > LONGEST_WAIT) {
        matcher_try(matcher, course->from, course->to);
        course->from = from;
    }
    course->to = last + 1;
}

/* A needle that starts just before `to` may reach past it, or past the end of the text. */
void course_end(struct course *course, size_t to) {
    course_add(course,
               min_size(minus(to, (size_t)4 * NEEDLE_LENGTH + 1), course->matcher->reader.length),
               to - 1);
    matcher_try(course->matcher, course->from, min_size(course->to, to));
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

void course_scan(struct matcher *matcher, size_t to) {
    const struct regex *regex = matcher->regex;
    if (!regex->sieve.count || matcher->footing.at >= to) {
        matcher_try(matcher, 0, to);
        return;
    }
    struct course course = course_begin(matcher, regex->clues, regex->sieve.slack);
    struct reader reader = matcher->reader;
    const size_t end = min_size(to, reader.length);
    size_t crowded = 0; /* stretches to take whole, without a look */
    for (size_t at = matcher->footing.at, size = 0; at < end && !matcher->stopped;
         at = max_size(at + size, matcher->footing.at)) {
        const uint8_t *bytes = reader_chunk(&reader, at, &size);
        const size_t count = min_size(min_size(minus(size, ROW_SETS - 1), end - at), STRETCH);
        const size_t sifted = crowded ? 0 : sift(&course, bytes, at, count);
        size = count ? count : min_size(size, end - at);
        crowded = crowded ? crowded - 1 : sifted < count ? TUNED(7, 1) : 0;
        COUNT_STEPS(scanned, size);
        if (sifted < size)
            course_add(&course, at + sifted, at + size - 1);
        if (course.from < course.to) {
            matcher_try(matcher, course.from, course.to);
            course.from = course.to;
        }
    }
    course_end(&course, to);
}

static bool note_first(void *context, const struct matcher *matcher, dynsa_match match) {
    (void)match;
    *(size_t *)context = matcher->base + matcher->attempt.start;
    return false;
}

/* The loop is the same after any barrier, wherever it began. So it is after a stretch in which no
 * try matches, if none from before the stretch can get past it. */
struct footing course_footing(struct matcher *matcher, struct reader reader, size_t offset) {
    const struct reach *reach = &matcher->regex->reach;
    while (offset && matcher->status == DYNSA_OK) {
        const size_t from = reach_back(reach, &reader, offset, 0);
        if (!from)
            break;
        if (!byte_set_has(&reach->set, reader_byte(&reader, from - 1)))
            return (struct footing){minus(from, 2), from <= 2, false};
        const size_t wider = reach_back(reach, &reader, minus(offset, 2), 0);
        size_t first = offset;
        matcher_begin(matcher, reader, (struct footing){minus(wider, 1), true, false}, note_first,
                      &first);
        matcher_try(matcher, 0, offset);
        if (first == offset)
            return (struct footing){offset, false, false};
        offset = first;
    }
    return (struct footing){0, true, false};
}
