#include "pattern/matcher/matcher.h"

#include "base/steps.h"
#include "base/system/clock.h"
#include "buffer/unicode/utf8.h"
#include "buffer/unicode/words.h"
#include "pattern/scan/near_scan.h"

enum {
    /* The interpreter checks all of its window's UTF-8 at each call. */
    STARTS_WITHOUT_JIT = TUNED(512, 24),
    /* The steady clock is read after so many starts, where each call counts as STARTS_PER_CALL
     * more. Reading the CPU clock is a system call, so that is done only every CHARGE_INTERVAL
     * microseconds. */
    STARTS_PER_LOOK = TUNED(512, 8),
    STARTS_PER_CALL = 16,
    CHARGE_INTERVAL = 200,
    /* PCRE2's default match limit. */
    DEFAULT_MATCH_LIMIT = 10000000
};

void matcher_open(struct matcher *matcher, const struct regex *regex, dynsa_allocator allocator) {
    *matcher = (struct matcher){.regex = regex,
                                .memory = memory_open(allocator),
                                .limits = call_limits_usual(false),
                                .deadline = UINT64_MAX};
    if (regex->approximate)
        matcher->near_scanner = memory_alloc(&matcher->memory, 1, sizeof *matcher->near_scanner);
    else
        matcher->scratch = regex_open_scratch(regex->group_count, &matcher->memory);
    matcher->status = matcher->scratch || matcher->near_scanner ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

void matcher_close(struct matcher *matcher) {
    if (matcher->scratch)
        regex_close_scratch(matcher->scratch);
    if (matcher->near_scanner)
        memory_free(&matcher->memory, matcher->near_scanner, 1, sizeof *matcher->near_scanner);
    window_close(&matcher->window, &matcher->memory);
}

/* Adds the starts and matches since the last time to the CPU budget. */
static void credit_budget(struct matcher *matcher) {
    cpu_budget_credit(&matcher->budget, minus(matcher->resume.at, matcher->credited_to),
                      matcher->matches);
    matcher->credited_to = max_size(matcher->credited_to, matcher->resume.at);
    matcher->matches = 0;
}

void matcher_resume(struct matcher *matcher, struct reader reader,
                    const struct matcher_state *state, uint64_t deadline) {
    matcher->reader = reader;
    matcher->budget = state->budget;
    matcher->next_hit = state->next_hit;
    matcher->limits = call_limits_is_raised(&state->limits)
                          ? state->limits
                          : call_limits_usual(deadline != UINT64_MAX);
    matcher->deadline = deadline;
}

void matcher_suspend(struct matcher *matcher, struct matcher_state *state) {
    credit_budget(matcher);
    cpu_budget_suspend(&matcher->budget);
    *state = (struct matcher_state){matcher->budget, matcher->limits, matcher->next_hit};
}

void matcher_begin(struct matcher *matcher, struct reader reader, struct resume_state resume,
                   match_callback *on_match, void *context) {
    credit_budget(matcher);
    if (!reader_is_like(&reader, &matcher->reader)) {
        window_forget_text(&matcher->window);
        matcher->next_hit = (struct next_hit){0};
    }
    matcher->reader = reader;
    matcher->resume = resume;
    matcher->on_match = on_match;
    matcher->context = context;
    matcher->stopped = matcher->status != DYNSA_OK;
    matcher->paused = false;
    matcher->read_from = matcher->read_to = matcher->credited_to = resume.at;
}

static void fail(struct matcher *matcher, dynsa_status status) {
    matcher->status = status;
    matcher->stopped = true;
}

static void charge(struct matcher *matcher) {
    credit_budget(matcher);
    matcher->batch_time += cpu_budget_charge(&matcher->budget);
    if (cpu_budget_left(&matcher->budget) < 0 && matcher->status == DYNSA_OK)
        fail(matcher, DYNSA_ERROR_LIMIT);
}

/* Charges the budget and checks the deadline, after each call. The loop does not pause after an
 * empty match, since that start is tried once more. */
static void watch_clocks(struct matcher *matcher, size_t starts) {
    matcher->unwatched += starts + STARTS_PER_CALL;
    if (matcher->unwatched < STARTS_PER_LOOK && !call_limits_is_raised(&matcher->limits))
        return;
    const uint64_t now = clock_steady();
    matcher->unwatched = 0;
    cpu_budget_estimate(&matcher->budget, (uint64_t)(starts + 1) * matcher->limits.largest);
    if (!matcher->charged_at) {
        matcher->charged_at = now;
    } else if (now - matcher->charged_at >= CHARGE_INTERVAL || now == FAILED_CLOCK_TIME) {
        matcher->charged_at = now;
        charge(matcher);
    }
    if (now >= matcher->deadline && matcher->resume.after != AFTER_EMPTY && !matcher->stopped)
        matcher->stopped = matcher->paused = true;
}

static enum outcome call(struct matcher *matcher, size_t last) {
    const struct regex *regex = matcher->regex;
    struct attempt *attempt = &matcher->attempt;
    attempt->first = matcher->resume.at - matcher->window.from;
    attempt->last = last - matcher->window.from;
    attempt->not_empty = matcher->resume.after == AFTER_EMPTY;
    attempt->match_limit = regex->linear ? HIGHEST_MATCH_LIMIT : matcher->limits.match_limit;
    COUNT_STEPS(calls, 1);
    return regex_match(regex, matcher->scratch, attempt);
}

static bool splits_break(struct matcher *matcher, size_t at) {
    return !matcher->regex->only_lf && reader_splits_crlf(&matcher->reader, at);
}

/* Whether the loop skips a start when it gets there after a failed try: inside a character or a
 * CRLF. */
static bool is_passed_over(struct matcher *matcher, size_t at) {
    return utf8_is_continuation_at(&matcher->reader, at) ||
           (!matcher->regex->names_breaks && splits_break(matcher, at));
}

static void move_to(struct matcher *matcher, size_t at, bool resumed) {
    matcher->resume = (struct resume_state){at, resumed, AFTER_NOTHING};
}

/* Moves on by one character, after an empty match and a failed try for a longer one. */
static void move_past_character(struct matcher *matcher) {
    size_t at = matcher->resume.at + 1;
    at += splits_break(matcher, at);
    while (utf8_is_continuation_at(&matcher->reader, at))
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

/* Whether an empty match touches the one before, or with DYNSA_FEWER_EMPTY follows a line break
 * that ends the text. */
static bool is_unwanted_empty(struct matcher *matcher, size_t at) {
    if (matcher->resume.after == AFTER_MATCH && matcher->resume.at == at)
        return true;
    if (!matcher->regex->fewer_empty)
        return false;
    const uint8_t last =
        at && at == matcher->reader.length ? reader_byte(&matcher->reader, at - 1) : 0;
    return last == '\n' || (last == '\r' && !matcher->regex->only_lf);
}

/* Reports the match that PCRE2 has found, and moves past it. One is dropped if the loop would not
 * have tried its start, or if the flags rule it out. */
static void settle_match(struct matcher *matcher, size_t start, size_t end) {
    if (start > matcher->resume.at && is_passed_over(matcher, start)) {
        move_to(matcher, start + 1, false);
    } else if (start >= end) {
        move_to(matcher, start, false);
    } else if (matcher->regex->checks_word_start && words_is_inside(&matcher->reader, start)) {
        move_past_word(matcher, start);
    } else {
        const dynsa_match match = matcher_group(matcher, 0);
        const bool fewer_empty = matcher->regex->fewer_empty || matcher->regex->steps_past_empty;
        const bool dropped =
            fewer_empty && !match.length && is_unwanted_empty(matcher, match.offset);
        matcher->resume = (struct resume_state){match.offset + match.length, true,
                                                !match.length ? AFTER_EMPTY
                                                : fewer_empty ? AFTER_MATCH
                                                              : AFTER_NOTHING};
        matcher->matches++;
        matcher->stopped = !dropped && !matcher->on_match(matcher->context, matcher, match);
    }
}

static void raise_match_limit(struct matcher *matcher) {
    struct cpu_budget *budget = &matcher->budget;
    if (matcher->attempt.match_limit >= HIGHEST_MATCH_LIMIT) {
        fail(matcher, DYNSA_ERROR_LIMIT);
        return;
    }
    if (matcher->attempt.match_limit > DEFAULT_MATCH_LIMIT + budget->read_ahead)
        cpu_budget_drop_savings(budget);
    charge(matcher);
    if (2 * matcher->batch_time >
        cpu_budget_left(budget)) /* the next call would overrun the budget */
        fail(matcher, DYNSA_ERROR_LIMIT);
    call_limits_raise_match_limit(&matcher->limits, matcher->batch_time, cpu_budget_left(budget));
}

/* Makes one call for the starts from `resume.at` to the window's last, and advances the resume
 * state. False if the window or the match limit was too small, which is then raised. */
static bool try_once(struct matcher *matcher, size_t end) {
    const struct resume_state before = matcher->resume;
    const size_t last = before.after == AFTER_EMPTY ? before.at : matcher->window.last;
    const bool moves_on = before.after == AFTER_EMPTY && matcher->regex->steps_past_empty;
    const enum outcome outcome = moves_on ? NO_MATCH : call(matcher, last);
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
        call_limits_widen(&matcher->limits, matcher->window.to - matcher->resume.at);
    } else if (outcome == NEEDS_MATCH_LIMIT) {
        raise_match_limit(matcher);
    } else {
        fail(matcher, outcome == TOO_DEEP ? DYNSA_ERROR_LIMIT : DYNSA_ERROR_MEMORY);
    }
    COUNT_STEPS(tried, (outcome == MATCHED ? start + 1 : matcher->resume.at) - before.at);
    watch_clocks(matcher, min_size(matcher->resume.at, last + 1) - before.at);
    return outcome == MATCHED || outcome == NO_MATCH;
}

/* Whether a window may extend to the end of its piece at once, and need not grow step by step. That
 * is safe only if a call takes linear time, or stops at a barrier. */
static bool may_take_all(const struct matcher *matcher) {
    const struct regex *regex = matcher->regex;
    return matcher->deadline == UINT64_MAX && regex->jit &&
           (regex->linear ||
            (regex->skipping != SKIPS_NOTHING && !reach_is_endless(&regex->reach)));
}

/* With raised limits, a batch may include starts past those that were asked for, since a separate
 * call for them would have to read as far again. */
static bool open_window(struct matcher *matcher, size_t to, size_t end) {
    const struct call_limits *limits = &matcher->limits;
    const size_t first = matcher->resume.at;
    const bool raised = call_limits_is_raised(limits);
    const size_t most = matcher->regex->jit || raised
                            ? limits->starts
                            : min_size(limits->starts, STARTS_WITHOUT_JIT);
    const size_t starts = min_size(most, (raised ? matcher->reader.length + 1 : to) - first);
    const struct window_request request = {first, first + starts - 1, limits->ahead,
                                           raised && may_take_all(matcher) ? end : 0, raised};
    if (!window_open(&matcher->window, matcher->regex, &matcher->memory, &matcher->reader, request,
                     &matcher->attempt)) {
        fail(matcher, DYNSA_ERROR_MEMORY);
        return false;
    }
    matcher->read_from = min_size(matcher->read_from, matcher->window.from);
    matcher->read_to = max_size(matcher->read_to, matcher->window.to + 1);
    cpu_budget_read_ahead(&matcher->budget, matcher->window.to - first);
    return true;
}

/* Opens a window and tries its starts. It returns early if a try needs higher limits. */
static void try_batch(struct matcher *matcher, size_t to, size_t end) {
    struct resume_state *resume = &matcher->resume;
    const bool raised = call_limits_is_raised(&matcher->limits);
    if (raised)
        charge(matcher);
    matcher->batch_time = 0;
    if (matcher->stopped || !open_window(matcher, to, end))
        return;
    while (resume->at <= matcher->window.last && resume->at < end && !matcher->stopped)
        if (!resume->resumed && is_passed_over(matcher, resume->at))
            resume->at++;
        else if (!try_once(matcher, end))
            return;
    if (raised && resume->at > matcher->window.last) {
        charge(matcher);
        call_limits_adjust_starts(&matcher->limits, matcher->batch_time);
    }
    if (raised)
        call_limits_relax(&matcher->limits);
}

static bool take_near_match(void *context, dynsa_match match) {
    struct matcher *matcher = context;
    matcher->near_match[0] = matcher->attempt.start = match.offset;
    matcher->near_match[1] = match.offset + match.length;
    matcher->attempt.groups = matcher->near_match;
    move_to(matcher, match.offset + match.length, false);
    matcher->stopped = !matcher->on_match(matcher->context, matcher, match);
    return !matcher->stopped;
}

static void try_approximately(struct matcher *matcher, size_t to) {
    const struct range read =
        near_scan(matcher->near_scanner, matcher->regex, &matcher->reader,
                  (struct range){matcher->resume.at, to}, take_near_match, matcher);
    matcher->read_from = min_size(matcher->read_from, read.from);
    matcher->read_to = max_size(matcher->read_to, read.to);
    if (!matcher->stopped)
        move_to(matcher, max_size(matcher->resume.at, to), false);
}

void matcher_try(struct matcher *matcher, size_t from, size_t to, size_t end) {
    ASSERT(to <= end && to <= matcher->reader.length + 1);
    if (from > matcher->resume.at && !matcher->stopped)
        move_to(matcher, from, false);
    COUNT_STEPS(scanned, matcher->stopped ? 0 : minus(to, matcher->resume.at));
    while (matcher->resume.at < to && !matcher->stopped)
        if (matcher->near_scanner)
            try_approximately(matcher, to);
        else
            try_batch(matcher, to, end);
}

dynsa_match matcher_group(const struct matcher *matcher, size_t group) {
    ASSERT(group < matcher->regex->group_count && matcher->attempt.groups);
    const size_t *ends = matcher->attempt.groups + 2 * group;
    if (ends[0] == SIZE_MAX)
        return (dynsa_match){DYNSA_END, 0};
    return (dynsa_match){matcher->window.from + ends[0], minus(ends[1], ends[0])};
}
