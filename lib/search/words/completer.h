/* One call's search for completions, in one text or in several.
 *
 * A word's count is the sum of its counts in some word lists, and of a correction that is found by
 * scanning. Words with a positive correction are looked up one by one. For any other, the lists
 * give a bound: its count is at most their number times its count in the one that has it most
 * often. So each list is searched for the words that it has most often, as far as they could be
 * among the best. */
#ifndef DYNSA_SEARCH_WORDS_COMPLETER_H
#define DYNSA_SEARCH_WORDS_COMPLETER_H

#include "pattern/scan/scanner.h"
#include "text/text.h"
#include "text/words/word_counts.h"

#include <dynsa/complete.h>

/* Its address must not change once it is opened. */
struct completer {
    struct memory memory;
    dynsa_query *query; /* the prefix */
    size_t least_added; /* bytes by which a word must be longer than that: 0 or 1 */
    struct scanner scanner;
    struct word_counts corrections;
    const struct word_tree **trees;
    size_t tree_count, tree_capacity;
};

/* Checks the arguments of a public call. After an error, do not call completer_finish. Errors:
 * ARGUMENT, MEMORY. */
INTERNAL dynsa_status completer_open(struct completer *completer, dynsa_allocator allocator,
                                     const dynsa_words *rule, const void *prefix, size_t length,
                                     unsigned flags);

INTERNAL void completer_add_text(struct completer *completer, const dynsa_text *text);

/* A word_range_visitor, whose context is the completer. */
INTERNAL void completer_add_range(void *context, struct reader *reader, struct range starts,
                                  int sign);

/* Writes the best completions, unless `status` is an error or memory has run out. Always frees the
 * completer. */
INTERNAL dynsa_status completer_finish(struct completer *completer, dynsa_status status,
                                       dynsa_completion *out, size_t capacity, size_t *found);

#endif
