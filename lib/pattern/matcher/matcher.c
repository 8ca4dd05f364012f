#include "pattern/matcher/matcher.h"

#include "base/steps.h"
#include "base/system/clock.h"
#include "buffer/unicode/utf8.h"
#include "buffer/unicode/words.h"

enum {
    STARTS_WITHOUT_JIT = TUNED(512, 24), /* the interpreter checks the whole window at each call */
    /* The steady clock is read after so many starts, of which each call counts as a few. The CPU's
     * clock is a system call, and is read only when the other has moved by so many microseconds. */
    STARTS_PER_LOOK = TUNED(512, 8),
    STARTS_PER_CALL = 16,
    CHARGE_INTERVAL = 200,
    /* PCRE2's default match limit. */
    DEFAULT_EFFORT = 10000000
};

void matcher_open(struct matcher *matcher, const struct regex *regex, dynsa_allocator allocator) {
    *matcher = (struct matcher){.regex = regex,
                                .memory = memory_open(allocator),
                                .pace = pace_usual(false),
                                .deadline = UINT64_MAX};
    matcher->workings = regex->engine->open(regex, &matcher->memory);
    matcher->status = matcher->workings ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

void matcher_close(struct matcher *matcher) {
    if (matcher->workings)
        matcher->regex->engine->close(matcher->workings);
    window_close(&matcher->window, &matcher->memory);
}

/* Adds the starts and matches since the last time to the allowance. */
static void earn(struct matcher *matcher) {
    allowance_earn(&matcher->allowance, minus(matcher->footing.at, matcher->earned_to),
                   matcher->matches);
    matcher->earned_to = max_size(matcher->earned_to, matcher->footing.at);
    matcher->matches = 0;
}

void matcher_resume(struct matcher *matcher, struct reader reader,
                    const struct matcher_state *state, uint64_t deadline) {
    matcher->reader = reader;
    matcher->allowance = state->allowance;
    matcher->next_place = state->next_place;
    matcher->pace = pace_is_raised(&state->pace) ? state->pace : pace_usual(deadline != UINT64_MAX);
    matcher->deadline = deadline;
}

void matcher_suspend(struct matcher *matcher, struct matcher_state *state) {
    earn(matcher);
    allowance_suspend(&matcher->allowance);
    *state = (struct matcher_state){matcher->allowance, matcher->pace, matcher->next_place};
}

void matcher_begin(struct matcher *matcher, struct reader reader, struct footing footing,
                   match_taker *take, void *context) {
    earn(matcher);
    if (!reader.rope || reader.rope != matcher->reader.rope ||
        reader.base != matcher->reader.base) {
        window_forget_text(&matcher->window);
        matcher->next_place = (struct next_place){0};
    }
    matcher->reader = reader;
    matcher->footing = footing;
    matcher->take = take;
    matcher->context = context;
    matcher->stopped = matcher->status != DYNSA_OK;
    matcher->paused = false;
    matcher->read_from = matcher->read_to = matcher->earned_to = footing.at;
}

static void fail(struct matcher *matcher, dynsa_status status) {
    matcher->status = status;
    matcher->stopped = true;
}

static void charge(struct matcher *matcher) {
    earn(matcher);
    matcher->batch_time += allowance_charge(&matcher->allowance);
    if (allowance_left(&matcher->allowance) < 0 && matcher->status == DYNSA_OK)
        fail(matcher, DYNSA_ERROR_LIMIT);
}

/* Comes after each call. The loop pauses only between starts, so not after an empty match. */
static void watch_clocks(struct matcher *matcher, size_t starts) {
    matcher->unwatched += starts + STARTS_PER_CALL;
    if (matcher->unwatched < STARTS_PER_LOOK && !pace_is_raised(&matcher->pace))
        return;
    const uint64_t now = clock_steady();
    matcher->unwatched = 0;
    if (!matcher->charged_at) {
        matcher->charged_at = now;
    } else if (now - matcher->charged_at >= CHARGE_INTERVAL) {
        matcher->charged_at = now;
        charge(matcher);
    }
    if (now >= matcher->deadline && matcher->footing.after != AFTER_EMPTY && !matcher->stopped)
        matcher->stopped = matcher->paused = true;
}

static enum outcome call(struct matcher *matcher, size_t last) {
    const struct regex *regex = matcher->regex;
    struct attempt *attempt = &matcher->attempt;
    attempt->first = matcher->footing.at - matcher->window.from;
    attempt->last = last - matcher->window.from;
    attempt->not_empty = matcher->footing.after == AFTER_EMPTY;
    attempt->effort = regex->linear ? MOST_EFFORT : matcher->pace.effort;
    COUNT_STEPS(calls, 1);
    return regex->engine->match(regex, matcher->workings, attempt);
}

static bool splits_break(struct matcher *matcher, size_t at) {
    return !matcher->regex->only_lf && reader_splits_crlf(&matcher->reader, at);
}

/* Whether the loop passes over a start on its way from an earlier one. */
static bool is_passed_over(struct matcher *matcher, size_t at) {
    return is_inside_character(&matcher->reader, at) ||
           (!matcher->regex->names_breaks && splits_break(matcher, at));
}

static void move_to(struct matcher *matcher, size_t at, bool resumed) {
    matcher->footing = (struct footing){at, resumed, AFTER_NOTHING};
}

/* After an empty match, and a failed try for a longer one. */
static void move_past_character(struct matcher *matcher) {
    size_t at = matcher->footing.at + 1;
    at += splits_break(matcher, at);
    while (is_inside_character(&matcher->reader, at))
        at++;
    move_to(matcher, at, true);
    matcher->read_to = max_size(matcher->read_to, at + 1);
}

static void move_past_word(struct matcher *matcher, size_t at) {
    enum { LONGEST_CHARACTER = 4 };
    while (words_is_inside(&matcher->reader, at))
        at += utf8_read(&matcher->reader, at).length;
    move_to(matcher, at, false);
    matcher->read_to = max_size(matcher->read_to, at + LONGEST_CHARACTER);
}

/* An empty match that touches the one before, or that follows the text's last line break. */
static bool is_unwanted_empty(struct matcher *matcher, size_t at) {
    if (matcher->footing.after == AFTER_MATCH && matcher->footing.at == at)
        return true;
    const uint8_t last =
        at && at == matcher->reader.length ? reader_byte(&matcher->reader, at - 1) : 0;
    return last == '\n' || (last == '\r' && !matcher->regex->only_lf);
}

/* Takes what PCRE2 has found, unless the loop would not have tried that start, or it is not wanted.
 */
static void settle_match(struct matcher *matcher, size_t start, size_t end) {
    if (start > matcher->footing.at && is_passed_over(matcher, start)) {
        move_to(matcher, start + 1, false);
    } else if (start >= end) {
        move_to(matcher, start, false);
    } else if (matcher->regex->checks_word_start && words_is_inside(&matcher->reader, start)) {
        move_past_word(matcher, start);
    } else {
        const dynsa_match match = matcher_group(matcher, 0);
        const bool fewer_empty = matcher->regex->fewer_empty;
        const bool dropped =
            fewer_empty && !match.length && is_unwanted_empty(matcher, match.offset);
        matcher->footing = (struct footing){match.offset + match.length, true,
                                            !match.length ? AFTER_EMPTY
                                            : fewer_empty ? AFTER_MATCH
                                                          : AFTER_NOTHING};
        matcher->matches++;
        matcher->stopped = !dropped && !matcher->take(matcher->context, matcher, match);
    }
}

static void raise_effort(struct matcher *matcher) {
    struct allowance *allowance = &matcher->allowance;
    if (matcher->attempt.effort >= MOST_EFFORT) {
        fail(matcher, DYNSA_ERROR_LIMIT);
        return;
    }
    if (matcher->attempt.effort > DEFAULT_EFFORT + allowance->read_ahead)
        allowance_drop_savings(allowance);
    charge(matcher);
    if (2 * matcher->batch_time >
        allowance_left(allowance)) /* it would be used up by the next call */
        fail(matcher, DYNSA_ERROR_LIMIT);
    pace_raise_effort(&matcher->pace, matcher->batch_time, allowance_left(allowance));
}

/* Makes one call for the starts from the footing to the window's last, and moves the footing on.
 * False if the window or the match limit was too small; the pace is then raised. */
static bool try_once(struct matcher *matcher, size_t end) {
    const struct footing before = matcher->footing;
    const size_t last = before.after == AFTER_EMPTY ? before.at : matcher->window.last;
    const enum outcome outcome = call(matcher, last);
    const size_t start = matcher->window.from + matcher->attempt.start;
    if (outcome == MATCHED) {
        settle_match(matcher, start, end);
    } else if (outcome == NO_MATCH && before.after == AFTER_EMPTY) {
        move_past_character(matcher);
    } else if (outcome == NO_MATCH) {
        move_to(matcher, last + 1, false);
    } else if (outcome == NEEDS_TEXT) {
        if (start > before.at)
            move_to(matcher, start, false);
        pace_widen(&matcher->pace, matcher->window.to - matcher->footing.at);
    } else if (outcome == NEEDS_EFFORT) {
        raise_effort(matcher);
    } else {
        fail(matcher, outcome == TOO_DEEP ? DYNSA_ERROR_LIMIT : DYNSA_ERROR_MEMORY);
    }
    COUNT_STEPS(tried, (outcome == MATCHED ? start + 1 : matcher->footing.at) - before.at);
    watch_clocks(matcher, matcher->footing.at - before.at);
    return outcome == MATCHED || outcome == NO_MATCH;
}

/* Whether a window may as well take all that lies in one piece, which spares trying ever longer
 * ones. A call must still be short, or end with the run of bytes that its last try is in. */
static bool may_take_all(const struct matcher *matcher) {
    const struct regex *regex = matcher->regex;
    return matcher->deadline == UINT64_MAX && regex->jit &&
           (regex->linear ||
            (regex->skipping != SKIPS_NOTHING && !reach_is_endless(&regex->reach)));
}

/* At a raised pace a batch may go past the starts that were asked for, since another call for the
 * next ones would have to read as far again. */
static bool open_window(struct matcher *matcher, size_t to, size_t end) {
    const struct pace *pace = &matcher->pace;
    const size_t first = matcher->footing.at;
    const bool raised = pace_is_raised(pace);
    const size_t most =
        matcher->regex->jit || raised ? pace->starts : min_size(pace->starts, STARTS_WITHOUT_JIT);
    const size_t starts = min_size(most, (raised ? matcher->reader.length + 1 : to) - first);
    const struct window_request request = {first, first + starts - 1, pace->ahead,
                                           raised && may_take_all(matcher) ? end : 0, raised};
    if (!window_open(&matcher->window, matcher->regex, &matcher->memory, &matcher->reader, request,
                     &matcher->attempt)) {
        fail(matcher, DYNSA_ERROR_MEMORY);
        return false;
    }
    matcher->read_from = min_size(matcher->read_from, matcher->window.from);
    matcher->read_to = max_size(matcher->read_to, matcher->window.to + 1);
    allowance_read_ahead(&matcher->allowance, matcher->window.to - first);
    return true;
}

/* Tries the starts that one window serves, or those up to a try that needs more. */
static void try_batch(struct matcher *matcher, size_t to, size_t end) {
    struct footing *footing = &matcher->footing;
    const bool raised = pace_is_raised(&matcher->pace);
    if (raised)
        charge(matcher);
    matcher->batch_time = 0;
    if (matcher->stopped || !open_window(matcher, to, end))
        return;
    while (footing->at <= matcher->window.last && footing->at < end && !matcher->stopped)
        if (!footing->resumed && is_passed_over(matcher, footing->at))
            footing->at++;
        else if (!try_once(matcher, end))
            return;
    if (raised && footing->at > matcher->window.last) {
        charge(matcher);
        pace_adjust_starts(&matcher->pace, matcher->batch_time);
    }
    if (raised)
        pace_relax(&matcher->pace);
}

void matcher_try(struct matcher *matcher, size_t from, size_t to, size_t end) {
    if (from > matcher->footing.at && !matcher->stopped)
        move_to(matcher, from, false);
    COUNT_STEPS(scanned, minus(to, matcher->footing.at));
    while (matcher->footing.at < to && !matcher->stopped)
        try_batch(matcher, to, end);
}

dynsa_match matcher_group(const struct matcher *matcher, size_t group) {
    const size_t *ends = matcher->attempt.groups + 2 * group;
    if (ends[0] == SIZE_MAX)
        return (dynsa_match){DYNSA_END, 0};
    return (dynsa_match){matcher->window.from + ends[0], minus(ends[1], ends[0])};
}
