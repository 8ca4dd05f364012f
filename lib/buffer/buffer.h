/* lib/buffer: the bytes of a text, with no index and no history.
 *
 * Bytes lie in strings, which never change. A text is a sequence of pieces of strings, kept in a
 * balanced tree, the rope. An edit makes a new rope, which shares all but O(log n) nodes with the
 * old one. So keeping an old version costs almost nothing. Replacing "quick" by "red":
 *
 *     strings     A: "the quick fox"     B: "red"
 *     old rope    | A 0..13 |
 *     new rope    | A 0..4 | B 0..3 | A 9..13 |
 *
 * The place where two pieces meet is a seam. Code above this folder reads through a struct reader,
 * which hides the seams.
 *
 *     string.h, rope.h, reader.h    as above
 *     surplus.h                     how many code points a range of a string has
 *     batch.h, changes.h            making many edits at once; the net changes of a series of edits
 *     diff/                         finding the edits that turn a text into some bytes
 *     unicode/                      UTF-8, clusters, words, and the rules for ignoring case
 */
#ifndef DYNSA_BUFFER_BUFFER_H
#define DYNSA_BUFFER_BUFFER_H

#include <stddef.h>

/* Positions `from` to `to` - 1. */
struct range {
    size_t from, to;
};

#endif
