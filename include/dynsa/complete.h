/* Completing a word from the words of a text or a workspace.
 *
 * words.h says what a word is. With DYNSA_INDEX_WORDS in its
 * options, dynsa_text_index keeps a list of the words, in the index's memory and under its limit.
 * Without one, or as far as it lags behind, the text is scanned. The answer is the same.
 *
 * A list takes at most half the text's size plus 256 KB. A text with more distinct words than fit
 * gets none. The list is not saved, and is made again after opening.
 */
#ifndef DYNSA_COMPLETE_H
#define DYNSA_COMPLETE_H

#include "workspace.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The word ends with a NUL. */
typedef struct {
    size_t count, length;
    char word[128];
} dynsa_completion;

/* Gives the words of at most 127 bytes that start with the prefix and go on after it: the most
 * frequent first, then by their bytes, each with its exact count. DYNSA_IGNORE_CASE applies to the
 * prefix; spellings are counted apart. With DYNSA_WHOLE_WORD, a word may also end with the prefix.
 * Errors: MEMORY, FORMAT, ARGUMENT. With a list of N words it takes O(capacity * log N), and a scan
 * of what has changed since. */
DYNSA_API dynsa_status dynsa_text_complete(const dynsa_text *text, const void *prefix,
                                           size_t length, unsigned flags, dynsa_completion *out,
                                           size_t capacity, size_t *found);

/* As dynsa_text_complete, over all files of a workspace, with the edits of those that are open. */
DYNSA_API dynsa_status dynsa_workspace_complete(const dynsa_workspace *workspace,
                                                const void *prefix, size_t length, unsigned flags,
                                                dynsa_completion *out, size_t capacity,
                                                size_t *found);

#ifdef __cplusplus
}
#endif

#endif
