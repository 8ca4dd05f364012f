#include "pattern/regex/facts.h"

#include <string.h>

static uint32_t bounded(uint64_t count) {
    return count < UNBOUNDED / 2 ? (uint32_t)count : UNBOUNDED;
}

static void reach_add(struct reach *reach, const struct reach *more) {
    byte_set_join(&reach->set, &more->set);
    reach->bytes = bounded((uint64_t)reach->bytes + more->bytes);
    reach->breaks = bounded((uint64_t)reach->breaks + more->breaks);
    reach->has_references |= more->has_references;
}

static void reach_widen(struct reach *reach, const struct reach *other) {
    byte_set_join(&reach->set, &other->set);
    reach->bytes = (uint32_t)max_size(reach->bytes, other->bytes);
    reach->breaks = (uint32_t)max_size(reach->breaks, other->breaks);
    reach->has_references |= other->has_references;
}

static void say_nothing(struct literal_list *literals) {
    literals->count = 1;
    literals->at[0].length = 0;
}

static void copy_literals(struct literal_list *to, const struct literal_list *from) {
    memmove(to->at, from->at, from->count * sizeof *to->at);
    to->count = from->count;
}

static size_t longest_of(const struct literal_list *literals) {
    size_t longest = 0;
    for (uint32_t i = 0; i < literals->count; i++)
        longest = max_size(longest, literals->at[i].length);
    return longest;
}

/* Adds a literal, cut to its first or its last classes. False if the list is full. */
static bool add_literal(struct literal_list *literals, const uint8_t *classes, size_t length,
                        size_t most, bool keep_end) {
    ASSERT(most <= LITERAL_LENGTH);
    struct literal literal = {(uint8_t)min_size(length, most), {0}};
    memcpy(literal.classes, classes + (keep_end ? length - literal.length : 0), literal.length);
    for (uint32_t i = 0; i < literals->count; i++)
        if (literals->at[i].length == literal.length &&
            !memcmp(literals->at[i].classes, literal.classes, literal.length))
            return true;
    if (literals->count == MOST_LITERALS)
        return false;
    literals->at[literals->count++] = literal;
    return true;
}

/* Adds other literals to a list, and shortens all until they fit. True if none had to be
 * shortened. */
static bool unite(struct literal_list *literals, const struct literal_list *others, bool keep_end) {
    struct literal_list all;
    for (size_t most = LITERAL_LENGTH;; most /= 2) {
        bool fits = true;
        all.count = 0;
        for (uint32_t i = 0; fits && i < literals->count + others->count; i++) {
            const struct literal *literal =
                i < literals->count ? &literals->at[i] : &others->at[i - literals->count];
            fits = add_literal(&all, literal->classes, literal->length, most, keep_end);
        }
        if (fits) {
            copy_literals(literals, &all);
            return most == LITERAL_LENGTH;
        }
    }
}

/* Replaces a list by each of its literals followed by each of `next`, cut to the greatest length.
 * False, with no change, if there would be too many. */
static bool facts_cross(struct literal_list *literals, const struct literal_list *next) {
    struct literal_list all;
    all.count = 0;
    if (literals->count * next->count > MOST_LITERALS)
        return false;
    for (uint32_t i = 0; i < literals->count * next->count; i++) {
        const struct literal *left = &literals->at[i / next->count];
        const struct literal *right = &next->at[i % next->count];
        uint8_t classes[2 * LITERAL_LENGTH];
        memcpy(classes, left->classes, left->length);
        memcpy(classes + left->length, right->classes, right->length);
        (void)add_literal(&all, classes, (size_t)left->length + right->length, LITERAL_LENGTH,
                          false);
    }
    copy_literals(literals, &all);
    return true;
}

/* Whether ordinary text puts no bound on the distance from the start of a match to a literal. */
static bool may_lie_anywhere(const struct reach *before) {
    return before->bytes == UNBOUNDED && before->breaks == UNBOUNDED &&
           byte_set_has(&before->set, ' ') && byte_set_has(&before->set, 'e') &&
           byte_set_has(&before->set, '.');
}

static void add_required(struct facts *facts, const struct literal_list *literals,
                         const struct reach *before, const double *probability) {
    double sum = 0;
    for (const struct literal *literal = literals->at; literal < literals->at + literals->count;
         literal++) {
        double product = 1;
        for (size_t i = 0; i < literal->length; i++)
            product *= probability[literal->classes[i]];
        sum += product;
    }
    if (sum >= 0.25)
        return;
    sum += may_lie_anywhere(before);
    uint32_t at = 0;
    while (at < facts->required_count && facts->required[at].probability < sum)
        at++;
    const bool known = at < facts->required_count && facts->required[at].probability == sum;
    if (at == MOST_REQUIRED || known)
        return;
    facts->required_count += facts->required_count < MOST_REQUIRED;
    memmove(&facts->required[at + 1], &facts->required[at],
            (facts->required_count - 1 - at) * sizeof *facts->required);
    copy_literals(&facts->required[at].literals, literals);
    facts->required[at].before = *before;
    facts->required[at].probability = sum;
}

void facts_conclude(struct facts *facts, const double *probability) {
    add_required(facts, &facts->start, &(struct reach){0}, probability);
    add_required(facts, &facts->end.literals, &facts->end.before, probability);
}

void facts_forget(struct facts *facts) {
    facts->exact = false;
    facts->required_count = 0;
    say_nothing(&facts->start);
    say_nothing(&facts->end.literals);
    facts->end.before = facts->reach;
}

void facts_of_nothing(struct facts *facts) {
    facts->reach = (struct reach){0};
    facts_forget(facts);
    facts->exact = true;
}

void facts_of_class(struct facts *facts, uint8_t number, struct reach reach) {
    facts_of_nothing(facts);
    facts->start.at[0] = facts->end.literals.at[0] = (struct literal){1, {number}};
    facts->reach = reach;
}

void facts_then(struct facts *facts, struct facts *next, const double *probability) {
    struct required_literals *end = &facts->end;
    const bool fits = longest_of(&end->literals) + longest_of(&next->start) <= LITERAL_LENGTH;
    const bool crossed = facts_cross(&end->literals, &next->start);
    const bool goes_on = next->exact && fits && crossed;
    if (facts->exact)
        copy_literals(&facts->start, &end->literals);
    else if (!goes_on)
        add_required(facts, &end->literals, &end->before, probability);
    if (!crossed || !fits)
        add_required(facts, &next->start, &facts->reach, probability);
    for (uint32_t i = 0; i < next->required_count; i++) {
        reach_add(&next->required[i].before, &facts->reach);
        add_required(facts, &next->required[i].literals, &next->required[i].before, probability);
    }
    if (!goes_on) {
        copy_literals(&end->literals, &next->end.literals);
        end->before = next->end.before;
        reach_add(&end->before, &facts->reach);
    }
    facts->exact &= goes_on;
    reach_add(&facts->reach, &next->reach);
}

void facts_or(struct facts *facts, struct facts *other, const double *probability) {
    facts_conclude(facts, probability);
    facts_conclude(other, probability);
    struct required_literals either = {.literals.count = 0};
    if (facts->required_count && other->required_count) {
        either = facts->required[0];
        (void)unite(&either.literals, &other->required[0].literals, false);
        reach_widen(&either.before, &other->required[0].before);
    }
    facts->exact &= other->exact & unite(&facts->start, &other->start, false);
    reach_widen(&facts->reach, &other->reach);
    reach_widen(&facts->end.before, &other->end.before);
    if (!unite(&facts->end.literals, &other->end.literals, true))
        facts->end.before = facts->reach;
    facts->required_count = 0;
    if (either.literals.count && !facts->exact)
        add_required(facts, &either.literals, &either.before, probability);
}

void facts_repeat(struct facts *facts, uint32_t min, uint32_t max, struct facts *spare,
                  const double *probability) {
    ASSERT(min <= max);
    const uint32_t spelled = min_u32(min, LITERAL_LENGTH);
    struct reach reach = facts->reach;
    reach.bytes = bounded((uint64_t)reach.bytes * max);
    reach.breaks = bounded((uint64_t)reach.breaks * max);
    if (!min && max == 1) {
        facts_of_nothing(spare);
        facts_or(facts, spare, probability);
        return;
    }
    spare[0] = *facts;
    facts_of_nothing(facts);
    for (uint32_t i = 0; i < spelled; i++) {
        spare[1] = spare[0];
        facts_then(facts, &spare[1], probability);
    }
    facts->reach = reach;
    if (spelled == max)
        return;
    /* With more than `min` repetitions, a match still begins and ends as one of `min` does. */
    facts->exact = false;
    facts->end.before = reach;
}
