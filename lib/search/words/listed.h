/* Finding a query's spellings in a word list. */
#ifndef DYNSA_SEARCH_WORDS_LISTED_H
#define DYNSA_SEARCH_WORDS_LISTED_H

#include "pattern/scan/scanner.h"
#include "text/text.h"

/* Whether the tables of spellings can list a query's, symbol by symbol. */
INTERNAL bool listed_can_spell(const dynsa_query *query);

/* Shows each spelling of such a query with which some word of a tree begins. */
INTERNAL void listed_visit_spellings(const struct word_tree *tree, const dynsa_query *query,
                                     word_visitor *visit, void *context);

/* Counts the matches in a whole text of the scanner's query, if that is one whole word and the
 * text's list lags behind by at most so many bytes. Otherwise it gives false. */
INTERNAL bool listed_count(const dynsa_text *text, struct scanner *scanner, size_t most_lag,
                           size_t *count);

#endif
