/* Checkers that walk a whole structure, and verify every invariant that its header states. */
#ifndef MODEL_INVARIANTS_H
#define MODEL_INVARIANTS_H

#include "model/play.h"
#include "sbtree/sbtree.h"

void check_tree(const struct tree *tree);
void check_packed(const struct packed *tree);
void check_text(const dynsa_text *text);

/* A copy of some bytes of a blob, yours to free. It loads no block, since that would hide code that
 * reads one without checking it first. */
uint8_t *peek_stored(const struct blob_checker *checker, size_t from, size_t length);

#endif
