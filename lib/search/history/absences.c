#include "search/history/absences.h"

#include "base/heapsort.h"
#include "search/find/costs.h"
#include "search/find/hunt.h"
#include "search/history/passages.h"

/* Reading a shorter one costs less than skipping it. */
enum { SHORTEST_ABSENCE = TUNED(1024, 2) };

/* One pass over the patterns of a clue: to add up their cost, or to list their places. */
struct asking {
    const dynsa_text *text;
    double budget;             /* below 0, the clue is given up */
    struct absences *absences; /* null unless they are listed */
    struct memory *memory;
    bool failed;
};

static void add(struct asking *asking, struct absence range) {
    struct absences *absences = asking->absences;
    struct absence *grown = asking->failed
                                ? NULL
                                : memory_grow(asking->memory, absences->at, &absences->capacity,
                                              absences->count + 1, sizeof *grown);
    asking->failed = !grown;
    if (!grown)
        return;
    absences->at = grown;
    grown[absences->count++] = range;
}

/* A place is listed as an empty range. */
static void add_place(void *context, const struct deletion_record *record, size_t offset) {
    add(context, (struct absence){deletion_record_version(record)->number, offset, offset});
}

static bool ask(void *context, const dynsa_query *pattern) {
    struct asking *asking = context;
    struct lookup lookup;
    if (!passages_look_up(&lookup, asking->text, pattern, asking->budget))
        return false;
    if (asking->absences)
        passages_visit(&lookup, add_place, asking);
    else
        asking->budget -= SEARCH_COST + (double)lookup.keys * (PASSAGE_KEY_COST + PLACE_COST);
    return asking->budget >= 0 && !asking->failed;
}

static const struct required_literals *cheapest_required(const dynsa_text *text,
                                                         const struct regex *regex, double budget) {
    const struct required_literals *best = NULL;
    for (const struct required_literals *required = regex->required;
         required < regex->required + regex->required_count; required++) {
        struct asking asking = {.text = text, .budget = budget};
        size_t slack = 0;
        if (!reach_is_endless(&required->before) &&
            literals_visit_patterns(regex, required, ask, &asking, &slack)) {
            best = required;
            budget -= asking.budget;
        }
    }
    return best;
}

/* Passages that follow one another in their version are added as one. */
static void add_passages(struct asking *asking) {
    const struct link *list = &asking->text->deletions.with_passages;
    for (struct link *link = list->next; link != list; link = link->next) {
        const struct deletion_record *record =
            CONTAINER_OF(link, struct deletion_record, with_passages);
        for (const struct passage *passage = record->passages;
             passage && deletion_record_is_current(record); passage = passage->next) {
            const size_t to = passage->position + passage->piece.length;
            while (passage->next &&
                   passage->next->position + passage->next->piece.length == passage->position)
                passage = passage->next;
            add(asking,
                (struct absence){deletion_record_version(record)->number, passage->position, to});
        }
    }
}

static bool precedes(const void *first, const void *second) {
    const struct absence *a = first;
    const struct absence *b = second;
    return a->version != b->version ? a->version > b->version
           : a->from != b->from     ? a->from < b->from
                                    : a->to > b->to;
}

/* Turns the sorted passages, each followed by its places, into what lies between those. */
static void cut_at_places(struct absences *absences) {
    struct absence rest = {0};
    size_t kept = 0;
    for (size_t i = 0; i <= absences->count; i++) {
        const struct absence next =
            i < absences->count ? absences->at[i] : (struct absence){0, 0, 1};
        const bool is_place = next.from == next.to;
        const size_t to = is_place ? next.from : rest.to;
        if (minus(to, rest.from) >= SHORTEST_ABSENCE)
            absences->at[kept++] = (struct absence){rest.version, rest.from, to};
        rest = is_place ? (struct absence){rest.version, next.from + 1, rest.to} : next;
    }
    absences->count = kept;
}

void absences_find(struct absences *absences, struct memory *memory, const dynsa_text *text,
                   const dynsa_query *query, double budget) {
    const struct regex *regex = query->regex;
    const double saving = (double)text->deletions.passage_bytes * prefilter_cost(regex);
    *absences = (struct absences){0};
    if (query->route == BY_SCAN || !text->deletions.passage_bytes)
        return;
    budget = query->route == BY_INDEX ? 1e12 : saving < budget ? saving : budget;
    absences->required = budget > 4 * SEARCH_COST ? cheapest_required(text, regex, budget) : NULL;
    struct asking asking = {text, budget, absences, memory, false};
    if (absences->required &&
        literals_visit_patterns(regex, absences->required, ask, &asking, &absences->slack))
        add_passages(&asking);
    else
        asking.failed = true;
    if (asking.failed || index_is_damaged(&text->index)) {
        absences_free(absences, memory);
        return;
    }
    heapsort_items(absences->at, absences->count, sizeof *absences->at, precedes);
    cut_at_places(absences);
}

void absences_free(struct absences *absences, struct memory *memory) {
    memory_free(memory, absences->at, absences->capacity, sizeof *absences->at);
    *absences = (struct absences){0};
}
