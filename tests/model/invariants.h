/* Checkers that walk a whole structure, and verify every invariant that its header states. */
#ifndef MODEL_INVARIANTS_H
#define MODEL_INVARIANTS_H

#include "model/play.h"
#include "sbtree/sbtree.h"

void check_tree(const struct tree *tree);
void check_packed(const struct packed *tree);
void check_text(const dynsa_text *text);

#endif
