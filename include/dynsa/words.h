/* What a word is, for DYNSA_WHOLE_WORD and for completion.
 *
 * By default a word is a longest run of letters, marks, numbers and connectors such as _. A host
 * that has its own idea makes a dynsa_words, and puts it in the options of its texts and queries.
 */
#ifndef DYNSA_WORDS_H
#define DYNSA_WORDS_H

#include "text.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The default word characters are of kind 1. A word ends where the kind changes; but not before a
 * mark, nor after a mark of another kind than 1, such as the one that voices both kinds of kana. So
 * {'$', '$', 1} adds the dollar to them, {'_', '_', 0} takes out the underscore, and {0x4E00,
 * 0x9FFF, 2} makes a run of Han a word of its own. */
typedef struct {
    uint32_t first, last; /* code points */
    uint32_t kind;        /* 0 for no word character */
} dynsa_word_range;

#define DYNSA_WORD_RANGE_LIMIT 1024

/* Makes a rule from a copy of the ranges, which are in rising order and do not overlap. NUL, LF and
 * CR are never word characters. It is yours to free, after all texts, workspaces and queries that
 * have it; any number of threads may use it. Errors: ARGUMENT, LIMIT, MEMORY. O(count). */
DYNSA_API dynsa_status dynsa_words_new(const dynsa_options *options, const dynsa_word_range *ranges,
                                       size_t count, dynsa_words **out);
DYNSA_API void dynsa_words_free(dynsa_words *words);

/* Gives a text another rule for completion, or with null the default. If that is a change,
 * dynsa_text_index makes its word list anew. The list counts whole words only for a query that has
 * the same dynsa_words. O(size of the list). */
DYNSA_API dynsa_status dynsa_text_set_words(dynsa_text *text, const dynsa_words *words);

#ifdef __cplusplus
}
#endif

#endif
