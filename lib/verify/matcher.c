#include "verify/matcher.h"

#include "base/clock.h"
#include "base/steps.h"
#include "unicode/utf8.h"

#include <string.h>

/* PCRE2's limit holds for each start, and counts no simple loops, so it bounds no time. A call is
 * kept short instead: few starts, a short window and a low limit. A start that needs more is tried
 * alone, with more each time. Between calls, the time used is compared with what the text has
 * earned. */
enum {
    STARTS = TUNED(8192, 24),
    STARTS_WITHOUT_JIT = TUNED(512, 24), /* the interpreter checks the whole window at each call */
    AHEAD = TUNED(4096, 8),
    FIRST_EFFORT = TUNED(10000, 20),
    MOST_EFFORT = 1 << 30,
    MICROSECONDS_PER_BYTE = 2,
    MICROSECONDS_PER_MATCH = 8,
    MOST_OVERDRAWN = 400000,
    TWO_CHARACTERS = 8
};

void matcher_open(struct matcher *matcher, const struct regex *regex, dynsa_allocator allocator) {
    *matcher = (struct matcher){.regex = regex, .memory = memory_open(allocator)};
    matcher->workings = regex->engine->open(regex, &matcher->memory);
    matcher->status = matcher->workings ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

void matcher_close(struct matcher *matcher) {
    if (matcher->workings)
        matcher->regex->engine->close(matcher->workings);
    memory_give(&matcher->memory, matcher->copy, matcher->capacity, 1);
}

void matcher_begin(struct matcher *matcher, struct reader reader, struct footing footing,
                   match_taker *take, void *context) {
    matcher->reader = reader;
    matcher->footing = footing;
    matcher->take = take;
    matcher->context = context;
    matcher->stopped = matcher->status != DYNSA_OK;
    matcher->read_from = matcher->read_to = matcher->earned_to = footing.at;
}

static void fail(struct matcher *matcher, dynsa_status status) {
    matcher->status = status;
    matcher->stopped = true;
}

/* Reading the clock is a system call, so ordinary calls do it seldom. */
static void check_time(struct matcher *matcher, unsigned weight) {
    if ((matcher->calls += weight) < 64)
        return;
    const int64_t now = clock_read(CLOCK_THREAD_CPUTIME_ID);
    matcher->overdrawn +=
        (matcher->checked ? now - matcher->checked : 0) - (int64_t)matcher->earned;
    matcher->overdrawn = matcher->overdrawn > 0 ? matcher->overdrawn : 0;
    matcher->checked = now;
    matcher->earned = matcher->calls = 0;
    if (matcher->overdrawn > MOST_OVERDRAWN)
        fail(matcher, DYNSA_ERROR_LIMIT);
}

static bool is_inside_character(struct reader *reader, size_t offset) {
    return offset < reader->length && (reader_byte(reader, offset) & 0xC0) == 0x80;
}

/* \X counts the flag letters before it, however many they are. */
static size_t window_start(struct matcher *matcher, size_t first) {
    struct reader *reader = &matcher->reader;
    size_t from = minus(first, matcher->regex->behind);
    from = from ? utf8_start(reader, from) : 0;
    while (from >= 4 && reader_byte(reader, from) == 0xF0 &&
           utf8_read(reader, from).code >> 5 == 0x1F1E6 >> 5)
        from = utf8_start(reader, from - 1);
    return from < 4 ? 0 : from;
}

/* The interpreter loses a match before an invalid byte if it may ask for more text. No try gets
 * past one, so there it need not. Returns the first such byte in a range, or its end; the JIT has
 * none. */
static size_t first_wall(struct matcher *matcher, size_t from, size_t to) {
    if (matcher->regex->jit || from >= min_size(to, matcher->reader.length))
        return to;
    for (size_t at = utf8_start(&matcher->reader, from);
         at < min_size(to, matcher->reader.length);) {
        const struct character next = utf8_read(&matcher->reader, at);
        if (next.code >= INVALID)
            return at;
        at += next.length;
    }
    return to;
}

/* After an invalid byte, the JIT's \b reads a character past the end of the subject. So one that
 * may end in such a byte is copied, even from one piece, and zeroes follow it. */
static const uint8_t *subject_for(struct matcher *matcher, size_t from, size_t length) {
    size_t size = 0;
    const uint8_t *bytes =
        length ? reader_chunk(&matcher->reader, from, &size) : (const uint8_t *)"";
    if (!length || size >= length + (bytes[min_size(size, length) - 1] < 0x80 ? 0 : TWO_CHARACTERS))
        return bytes;
    if (matcher->capacity < length + TWO_CHARACTERS) {
        memory_give(&matcher->memory, matcher->copy, matcher->capacity, 1);
        matcher->copy = memory_take(&matcher->memory, length + AHEAD, 1);
        matcher->capacity = matcher->copy ? length + AHEAD : 0;
    }
    if (!matcher->copy) {
        fail(matcher, DYNSA_ERROR_MEMORY);
        return NULL;
    }
    reader_copy(&matcher->reader, from, length, matcher->copy);
    memset(matcher->copy + length, 0, TWO_CHARACTERS);
    return matcher->copy;
}

/* Skipping to the next line passes over starts after an invalid byte, and over the LF of a CRLF. */
static bool needs_care(const struct matcher *matcher) {
    const struct attempt *attempt = &matcher->attempt;
    return (matcher->regex->names_breaks && memchr(attempt->subject, '\r', attempt->length)) ||
           utf8_valid_prefix(attempt->subject, attempt->length) < attempt->length;
}

static bool is_ascii(const uint8_t *bytes, size_t length) {
    uint64_t all = 0;
    size_t at = 0;
    for (uint64_t word = 0; at + sizeof word <= length; at += sizeof word) {
        memcpy(&word, bytes + at, sizeof word);
        all |= word;
    }
    while (at < length)
        all |= bytes[at++];
    return !(all & UINT64_C(0x8080808080808080));
}

/* Sets the subject for some starts. It goes `ahead` bytes past them, or less if no try can. */
static void open_window(struct matcher *matcher, size_t first, size_t last, size_t ahead) {
    struct reader *reader = &matcher->reader;
    const size_t from = window_start(matcher, first);
    const size_t ceiling = last + min_size(ahead, reader->length - last);
    const size_t end = reach_on(&matcher->regex->reach, reader, last, ceiling);
    size_t to = min_size(end + TWO_CHARACTERS, reader->length);
    for (size_t i = 0; i < 3; i++)
        to += is_inside_character(reader, to);
    to += reader_splits_crlf(reader, to);
    matcher->base = from;
    matcher->attempt = (struct attempt){.subject = subject_for(matcher, from, to - from),
                                        .length = to - from,
                                        .effort = FIRST_EFFORT,
                                        .partial = end == ceiling && to < reader->length &&
                                                   first_wall(matcher, last, to) == to};
    matcher->attempt.careful =
        matcher->regex->careful_code && !matcher->stopped && needs_care(matcher);
    matcher->attempt.ascii = matcher->regex->ascii_code && !matcher->stopped &&
                             is_ascii(matcher->attempt.subject, to - from);
    matcher->read_from = min_size(matcher->read_from, from);
    matcher->read_to = max_size(matcher->read_to, to + 1);
    matcher->earned +=
        MICROSECONDS_PER_BYTE * (uint64_t)minus(to, max_size(matcher->earned_to, from));
    matcher->earned_to = max_size(matcher->earned_to, to);
}

static enum outcome call(struct matcher *matcher, size_t last) {
    struct attempt *attempt = &matcher->attempt;
    attempt->first = matcher->footing.at - matcher->base;
    attempt->last = last - matcher->base;
    attempt->not_empty = matcher->footing.after_empty;
    check_time(matcher,
               (unsigned)min_size(1 + (last - matcher->footing.at + attempt->length) / 4096, 64));
    const enum outcome outcome =
        matcher->stopped
            ? NO_MATCH
            : matcher->regex->engine->match(matcher->regex, matcher->workings, attempt);
    if (outcome == TOO_DEEP || outcome == NO_MEMORY)
        fail(matcher, outcome == TOO_DEEP ? DYNSA_ERROR_LIMIT : DYNSA_ERROR_MEMORY);
    return outcome;
}

/* Tries the one start at the footing, with all the text and the effort that it needs. */
static enum outcome try_hard(struct matcher *matcher) {
    const size_t at = matcher->footing.at;
    size_t ahead = AHEAD;
    open_window(matcher, at, at, ahead);
    for (;;) {
        const uint32_t effort = matcher->attempt.effort;
        const enum outcome outcome = call(matcher, at);
        if (outcome != NEEDS_TEXT && outcome != NEEDS_EFFORT)
            return outcome;
        check_time(matcher, outcome == NEEDS_EFFORT ? 64 : 0);
        if (outcome == NEEDS_TEXT)
            open_window(matcher, at, at, ahead = min_size(ahead, SIZE_MAX / 4) * 4);
        else if (effort >= MOST_EFFORT)
            fail(matcher, DYNSA_ERROR_LIMIT);
        matcher->attempt.effort =
            outcome == NEEDS_TEXT ? effort : min_u32(effort, MOST_EFFORT / 2) * 2;
    }
}

static bool splits_break(struct matcher *matcher, size_t at) {
    return !matcher->regex->only_lf && reader_splits_crlf(&matcher->reader, at);
}

/* Whether the loop passes over a start on its way from an earlier one. */
static bool is_passed_over(struct matcher *matcher, size_t at) {
    return is_inside_character(&matcher->reader, at) ||
           (!matcher->regex->names_breaks && splits_break(matcher, at));
}

/* Moves the footing on by what came of trying the starts up to `last`. */
static void settle(struct matcher *matcher, enum outcome outcome, size_t last) {
    struct footing *footing = &matcher->footing;
    const size_t start = matcher->base + matcher->attempt.start;
    if (outcome == MATCHED && (start == footing->at || !is_passed_over(matcher, start))) {
        const dynsa_match match = matcher_group(matcher, 0);
        *footing = (struct footing){match.offset + match.length, true, !match.length};
        matcher->earned += MICROSECONDS_PER_MATCH;
        matcher->stopped = !matcher->take(matcher->context, matcher, match);
    } else if (footing->after_empty) {
        size_t at = last + 1 + splits_break(matcher, last + 1);
        while (is_inside_character(&matcher->reader, at))
            at++;
        *footing = (struct footing){at, true, false};
        matcher->read_to = max_size(matcher->read_to, at + 1);
    } else {
        *footing = (struct footing){(outcome == MATCHED ? start : last) + 1, false, false};
    }
}

/* For the starts from the footing up to `last`, which one window serves unless a try needs more. */
static void try_some(struct matcher *matcher, size_t last) {
    struct footing *footing = &matcher->footing;
    bool has_window = false;
    for (size_t hard_to = 0; footing->at <= last && !matcher->stopped;) {
        if (!footing->resumed && is_passed_over(matcher, footing->at)) {
            footing->at++;
            continue;
        }
        if (footing->at < hard_to) {
            settle(matcher, try_hard(matcher), footing->at);
            has_window = false;
            continue;
        }
        if (!has_window)
            open_window(matcher, footing->at, last, AHEAD);
        has_window = true;
        const size_t until = footing->after_empty ? footing->at : last;
        const enum outcome outcome = call(matcher, until);
        const size_t start = matcher->base + matcher->attempt.start;
        if (outcome == NEEDS_TEXT && start > footing->at)
            *footing = (struct footing){start, false, false};
        if (outcome == NEEDS_TEXT || outcome == NEEDS_EFFORT)
            hard_to = (outcome == NEEDS_TEXT ? footing->at : until) + 1;
        else
            settle(matcher, outcome, until);
    }
}

void matcher_try(struct matcher *matcher, size_t from, size_t to) {
    struct footing *footing = &matcher->footing;
    const size_t starts = matcher->regex->jit ? STARTS : STARTS_WITHOUT_JIT;
    if (from > footing->at)
        *footing = (struct footing){from, false, false};
    COUNT_STEPS(scanned, minus(to, footing->at));
    while (footing->at < to && !matcher->stopped)
        try_some(matcher, first_wall(matcher, footing->at, min_size(to, footing->at + starts) - 1));
}

dynsa_match matcher_group(const struct matcher *matcher, size_t group) {
    const size_t *ends = matcher->attempt.groups + 2 * group;
    if (ends[0] == SIZE_MAX)
        return (dynsa_match){DYNSA_END, 0};
    return (dynsa_match){matcher->base + ends[0], minus(ends[1], ends[0])};
}
