/* Excerpts: copies of the short passages of one block's versions, each with a NUL after it. A
 * search for passages scans them, and reads only the versions whose excerpts have a match.
 *
 * They are dropped when the block's kept versions or its path change, and idle work makes them
 * again. The block of the current version and the last block get none, since they change often. */
#ifndef DYNSA_TEXT_PASSAGES_EXCERPTS_H
#define DYNSA_TEXT_PASSAGES_EXCERPTS_H

#include "text/text.h"

/* The task that makes them. See text/index/segments.h for its results. */
INTERNAL dynsa_status excerpts_make_some(dynsa_text *text);

#endif
