/* Asking a text what the model knows, by every route that the planner can take. */
#ifndef DYNSA_TESTS_MODEL_COMPARE_H
#define DYNSA_TESTS_MODEL_COMPARE_H

#include "model/history_model.h"

/* Null if an allocation fails, or if a regular expression is rightly refused. */
dynsa_query *make_query(struct bytes pattern, unsigned flags, const dynsa_options *options);

/* Those that start in a range. */
struct matches matches_within(struct matches all, size_t from, size_t to);

/* How many regular expressions had matches in a long, indexed text, and for how many of those the
 * index spared reading it all. */
extern struct regexes_compared { size_t all, by_index; } regexes_compared;

/* Count, find and find_last, on the whole text and on ranges of it. */
void compare_finding(struct script *script, const dynsa_text *text, struct bytes bytes,
                     struct bytes pattern, unsigned flags);
void compare_history(struct script *script, const dynsa_text *text,
                     const struct history_model *model, struct bytes pattern, unsigned flags);

/* Lines, columns and clusters at an offset. */
void compare_position(const dynsa_text *text, struct bytes bytes, size_t offset);

/* The contents, the list of versions, and the changes between two of them. */
void compare_versions(struct script *script, const dynsa_text *text,
                      const struct history_model *model);

#endif
