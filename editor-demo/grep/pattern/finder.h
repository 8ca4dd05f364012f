/* One thread's use of a pattern: each question goes to its query or to its automaton. */
#ifndef DYNSA_GREP_PATTERN_FINDER_H
#define DYNSA_GREP_PATTERN_FINDER_H

#include "grep/pattern/automaton.h"
#include "grep/pattern/pattern.h"

/* Set the first two fields, and zero the others. */
struct finder {
    struct pattern *pattern;
    const struct request *request;
    bool is_open;        /* the automaton is made at its first use */
    dynsa_status status; /* of making it */
    struct automaton automaton;
};

/* Shows a visitor the matches in some whole lines, in their order. If the pattern's query is rough,
 * they are good only for telling which lines are selected. Errors: MEMORY, LIMIT. */
dynsa_status finder_scan(struct finder *finder, const char *bytes, size_t length,
                         dynsa_visitor *visitor, void *context);

/* Shows a visitor the exact matches in a haystack that start before an offset. Errors: MEMORY,
 * LIMIT. */
dynsa_status finder_list(struct finder *finder, struct haystack haystack, size_t end,
                         dynsa_visitor *visitor, void *context);

/* Appends the text of a match's group, by its name or number. One that the pattern lacks is empty.
 */
void finder_add_group(struct finder *finder, struct haystack haystack, dynsa_match match,
                      const char *name, size_t length, struct buffer *out);

void finder_free(struct finder *finder);

#endif
