/* Reading versions from the newest to the oldest. The rewinder keeps a copy of the bytes near the
 * last change, in a gap buffer, and undoes each step in that copy. So most versions are read
 * without being mapped. Once the changes have left that range often enough, it copies all of a
 * short text. */
#ifndef DYNSA_SEARCH_HISTORY_REWINDER_H
#define DYNSA_SEARCH_HISTORY_REWINDER_H

#include "text/versions/version_reader.h"

/* Its address must not change once it is opened. */
struct rewinder {
    struct version_reader past; /* which reads what the copy lacks */
    uint8_t *bytes;
    size_t capacity;
    bool has_copy;
    size_t start, size; /* of the copied range, in the version */
    size_t gap;         /* how many of its bytes lie before the gap */
    size_t copies;      /* how many ranges it has copied since it last copied a whole text */
};

INTERNAL void rewinder_open(struct rewinder *rewinder, const struct versions *versions,
                            struct memory *scratch);
INTERNAL void rewinder_close(struct rewinder *rewinder);

/* As version_reader_turn, for any place. The bytes around `near` are about to be read. */
INTERNAL struct reader rewinder_turn(struct rewinder *rewinder, struct log_place place,
                                     size_t near);

#endif
