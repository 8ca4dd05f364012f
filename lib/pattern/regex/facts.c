#include "pattern/regex/facts.h"

#include <string.h>

static uint32_t bounded(uint64_t count) {
    return count < UNBOUNDED / 2 ? (uint32_t)count : UNBOUNDED;
}

void reach_add(struct reach *reach, const struct reach *more) {
    byte_set_join(&reach->set, &more->set);
    reach->bytes = bounded((uint64_t)reach->bytes + more->bytes);
    reach->breaks = bounded((uint64_t)reach->breaks + more->breaks);
    reach->echoes |= more->echoes;
}

static void reach_widen(struct reach *reach, const struct reach *other) {
    byte_set_join(&reach->set, &other->set);
    reach->bytes = (uint32_t)max_size(reach->bytes, other->bytes);
    reach->breaks = (uint32_t)max_size(reach->breaks, other->breaks);
    reach->echoes |= other->echoes;
}

static void say_nothing(struct needles *needles) {
    needles->count = 1;
    needles->at[0].length = 0;
}

static void copy_needles(struct needles *to, const struct needles *from) {
    memmove(to->at, from->at, from->count * sizeof *to->at);
    to->count = from->count;
}

static size_t longest_of(const struct needles *needles) {
    size_t longest = 0;
    for (uint32_t i = 0; i < needles->count; i++)
        longest = max_size(longest, needles->at[i].length);
    return longest;
}

/* Adds a needle, cut to its first or its last classes. False if the list is full. */
static bool add_needle(struct needles *needles, const uint8_t *classes, size_t length, size_t most,
                       bool keep_end) {
    struct needle needle = {(uint8_t)min_size(length, most), {0}};
    memcpy(needle.classes, classes + (keep_end ? length - needle.length : 0), needle.length);
    for (uint32_t i = 0; i < needles->count; i++)
        if (needles->at[i].length == needle.length &&
            !memcmp(needles->at[i].classes, needle.classes, needle.length))
            return true;
    if (needles->count == MOST_NEEDLES)
        return false;
    needles->at[needles->count++] = needle;
    return true;
}

/* Shortens the needles until they are few enough. True if it need not. */
static bool unite(struct needles *needles, const struct needles *others, bool keep_end) {
    struct needles all;
    for (size_t most = NEEDLE_LENGTH;; most /= 2) {
        bool fits = true;
        all.count = 0;
        for (uint32_t i = 0; fits && i < needles->count + others->count; i++) {
            const struct needle *needle =
                i < needles->count ? &needles->at[i] : &others->at[i - needles->count];
            fits = add_needle(&all, needle->classes, needle->length, most, keep_end);
        }
        if (fits) {
            copy_needles(needles, &all);
            return most == NEEDLE_LENGTH;
        }
    }
}

/* Each needle followed by each of the next, cut at its end. False, with no change, if too many. */
static bool cross(struct needles *needles, const struct needles *next) {
    struct needles all;
    all.count = 0;
    if (needles->count * next->count > MOST_NEEDLES)
        return false;
    for (uint32_t i = 0; i < needles->count * next->count; i++) {
        const struct needle *left = &needles->at[i / next->count];
        const struct needle *right = &next->at[i % next->count];
        uint8_t classes[2 * NEEDLE_LENGTH];
        memcpy(classes, left->classes, left->length);
        memcpy(classes + left->length, right->classes, right->length);
        (void)add_needle(&all, classes, (size_t)left->length + right->length, NEEDLE_LENGTH, false);
    }
    copy_needles(needles, &all);
    return true;
}

/* One that may lie anywhere after the start of its match tells nothing of where that is. */
static bool is_adrift(const struct reach *before) {
    return before->bytes == UNBOUNDED && before->breaks == UNBOUNDED &&
           byte_set_has(&before->set, ' ') && byte_set_has(&before->set, 'e') &&
           byte_set_has(&before->set, '.');
}

static void add_clue(struct facts *facts, const struct needles *needles, const struct reach *before,
                     const double *odds) {
    double sum = 0;
    for (const struct needle *needle = needles->at; needle < needles->at + needles->count;
         needle++) {
        double product = 1;
        for (size_t i = 0; i < needle->length; i++)
            product *= odds[needle->classes[i]];
        sum += product;
    }
    if (sum >= 0.25)
        return;
    sum += is_adrift(before);
    uint32_t at = 0;
    while (at < facts->clue_count && facts->clues[at].odds < sum)
        at++;
    const bool known = at < facts->clue_count && facts->clues[at].odds == sum;
    if (at == MOST_CLUES || known)
        return;
    facts->clue_count += facts->clue_count < MOST_CLUES;
    memmove(&facts->clues[at + 1], &facts->clues[at],
            (facts->clue_count - 1 - at) * sizeof *facts->clues);
    copy_needles(&facts->clues[at].needles, needles);
    facts->clues[at].before = *before;
    facts->clues[at].odds = sum;
}

void facts_conclude(struct facts *facts, const double *odds) {
    add_clue(facts, &facts->start, &(struct reach){0}, odds);
    add_clue(facts, &facts->end.needles, &facts->end.before, odds);
}

void facts_forget(struct facts *facts) {
    facts->exact = false;
    facts->clue_count = 0;
    say_nothing(&facts->start);
    say_nothing(&facts->end.needles);
    facts->end.before = facts->reach;
}

void facts_of_nothing(struct facts *facts) {
    facts->reach = (struct reach){0};
    facts_forget(facts);
    facts->exact = true;
}

void facts_of_class(struct facts *facts, uint8_t number, struct reach reach) {
    facts_of_nothing(facts);
    facts->start.at[0] = facts->end.needles.at[0] = (struct needle){1, {number}};
    facts->reach = reach;
}

void facts_then(struct facts *facts, struct facts *next, const double *odds) {
    struct clue *end = &facts->end;
    const bool fits = longest_of(&end->needles) + longest_of(&next->start) <= NEEDLE_LENGTH;
    const bool crossed = cross(&end->needles, &next->start);
    const bool goes_on = next->exact && fits && crossed;
    if (facts->exact)
        copy_needles(&facts->start, &end->needles);
    else if (!goes_on)
        add_clue(facts, &end->needles, &end->before, odds);
    if (!crossed || !fits)
        add_clue(facts, &next->start, &facts->reach, odds);
    for (uint32_t i = 0; i < next->clue_count; i++) {
        reach_add(&next->clues[i].before, &facts->reach);
        add_clue(facts, &next->clues[i].needles, &next->clues[i].before, odds);
    }
    if (!goes_on) {
        copy_needles(&end->needles, &next->end.needles);
        end->before = next->end.before;
        reach_add(&end->before, &facts->reach);
    }
    facts->exact &= goes_on;
    reach_add(&facts->reach, &next->reach);
}

void facts_or(struct facts *facts, struct facts *other, const double *odds) {
    facts_conclude(facts, odds);
    facts_conclude(other, odds);
    struct clue either = {.needles.count = 0};
    if (facts->clue_count && other->clue_count) {
        either = facts->clues[0];
        (void)unite(&either.needles, &other->clues[0].needles, false);
        reach_widen(&either.before, &other->clues[0].before);
    }
    facts->exact &= other->exact & unite(&facts->start, &other->start, false);
    reach_widen(&facts->reach, &other->reach);
    reach_widen(&facts->end.before, &other->end.before);
    if (!unite(&facts->end.needles, &other->end.needles, true))
        facts->end.before = facts->reach;
    facts->clue_count = 0;
    if (either.needles.count && !facts->exact)
        add_clue(facts, &either.needles, &either.before, odds);
}

void facts_repeat(struct facts *facts, uint32_t min, uint32_t max, struct facts *spare,
                  const double *odds) {
    const uint32_t spelled = min_u32(min, NEEDLE_LENGTH);
    struct reach reach = facts->reach;
    reach.bytes = bounded((uint64_t)reach.bytes * max);
    reach.breaks = bounded((uint64_t)reach.breaks * max);
    if (!min && max == 1) {
        facts_of_nothing(spare);
        facts_or(facts, spare, odds);
        return;
    }
    spare[0] = *facts;
    facts_of_nothing(facts);
    for (uint32_t i = 0; i < spelled; i++) {
        spare[1] = spare[0];
        facts_then(facts, &spare[1], odds);
    }
    facts->reach = reach;
    if (spelled == max)
        return;
    /* It begins as the least number does, and ends so too. */
    facts->exact = false;
    facts->end.before = reach;
}
