/* The patterns of a request, with the meaning that they have in ripgrep.
 *
 *                                 translation.c
 *     patterns ---parser.c---> tree -----------> query of the library, for the index and PCRE2
 *                                \
 *                                 `--program.c--> automaton, which never backtracks
 *
 * The query does nearly all the work. It tells exactly which lines match, as in \<total\>, which
 * becomes (?<![word])total(?![word]). The automaton takes over in four cases:
 *
 * - There is no query. The pattern can match bytes that are not UTF-8, or is too large for PCRE2.
 * - The pattern looks for the edges of words in a file that is not valid UTF-8.
 * - PCRE2 runs away, as ^(\w+\s?)+; makes it do.
 * - PCRE2 could pick other matches within a line, as for a*? or (a*|b)*; or -r asks for a group.
 *
 * A pattern with lookaround or a backreference has only a query. So has one of -P, and one that is
 * not in ripgrep's syntax at all. finder.h chooses between the two for each question. */
#ifndef DYNSA_GREP_PATTERN_PATTERN_H
#define DYNSA_GREP_PATTERN_PATTERN_H

#include "grep/options/request.h"
#include "grep/pattern/tree.h"

#include <stdatomic.h>

/* A zeroed struct is empty. */
struct pattern {
    dynsa_query *query; /* or null */
    struct tree tree;
    bool is_plain;          /* the query is no regular expression */
    bool has_automaton;     /* one can be made from the tree */
    bool may_span;          /* -U is given, and ripgrep would think that a match can span lines */
    bool takes_lines_alone; /* each line is a text of its own to the automaton, as \A needs */

    /* The query's matches tell only which lines match, or with `may_span` which files. The
     * automaton must find the matches in those. */
    bool query_is_rough;
    bool
        needs_utf8; /* beside invalid bytes, the query has other edges of words and empty matches */
    atomic_bool ran_away; /* the query met its limit, and is not used again */
};

/* Compiles the request's patterns. False after setting the problem. Free the pattern either way. */
bool pattern_compile(struct pattern *pattern, const struct request *request,
                     struct message *problem);
void pattern_free(struct pattern *pattern);

/* The query if it is still of use, or else null. */
static inline const dynsa_query *pattern_query(const struct pattern *pattern) {
    return atomic_load(&pattern->ran_away) ? NULL : pattern->query;
}

/* Takes the status of a call with the query. True if the automaton is now to answer in its place.
 */
bool pattern_gives_way(struct pattern *pattern, dynsa_status status);

#endif
