/* Asking a text what the model knows, by every route that the planner can take. */
#ifndef MODEL_REFEREE_H
#define MODEL_REFEREE_H

#include "model/annals.h"

/* Count, find and find_last, on the whole text and on ranges of it. */
void compare_finding(struct script *script, const dynsa_text *text, struct bytes bytes,
                     struct bytes pattern, unsigned flags);
void compare_history(struct script *script, const dynsa_text *text, const struct annals *annals,
                     struct bytes pattern, unsigned flags);

/* Lines, columns and clusters at an offset. */
void compare_position(const dynsa_text *text, struct bytes bytes, size_t offset);

/* The contents, the list of versions, and the changes between two of them. */
void compare_versions(struct script *script, const dynsa_text *text, const struct annals *annals);

#endif
