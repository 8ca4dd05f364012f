/* Completion, done the slow way. */
#ifndef MODEL_COMPLETIONS_H
#define MODEL_COMPLETIONS_H

#include "model/matching.h"

/* All completions of a prefix in some bytes, the best first. Free them. */
dynsa_completion *naive_completions(struct bytes text, struct bytes prefix, unsigned flags,
                                    size_t *count);

/* Compares the completions of a few bytes of `bytes`, which are those of the text, or of all files
 * of the workspace with a NUL after each. One of the two is null. */
void compare_completions(struct script *script, const dynsa_text *text,
                         const dynsa_workspace *workspace, struct bytes bytes);

#endif
