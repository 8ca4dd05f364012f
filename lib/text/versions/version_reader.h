/* Reading the text at any place of the log. It maps a window around each offset that is read, and
 * copies nothing. */
#ifndef DYNSA_TEXT_VERSIONS_VERSION_READER_H
#define DYNSA_TEXT_VERSIONS_VERSION_READER_H

#include "text/versions/mapping.h"

/* Its address must not change once it is opened. If memory runs out, `source.failed` is set for
 * good, and what is read from then on is zeroes. */
struct version_reader {
    struct reader_source source;
    const struct versions *versions;
    struct log_place place;
    struct mapping window; /* it has no parts until something is read */
    size_t reach;          /* how many bytes the next window gets; it doubles with each */
    struct reader anchor;
    struct piece known; /* a piece of the text that needs no mapping; empty if there is none */
    size_t known_start;
    struct string zeroes;
};

INTERNAL void version_reader_open(struct version_reader *past, const struct versions *versions,
                                  struct memory *scratch);
INTERNAL void version_reader_close(struct version_reader *past);

/* Gives a reader of the text at a place. Earlier ones stay valid only if the place is the same. */
INTERNAL struct reader version_reader_turn(struct version_reader *past, struct log_place place);

/* Call this before a reader is used again after idle work or a save, which may change the anchor.
 */
INTERNAL void version_reader_refresh(struct version_reader *past);

/* Says that a range is about to be read from its start, so that one window gets it. A piece ends
 * where its window does. */
INTERNAL void version_reader_expect(struct version_reader *past, size_t offset, size_t length);

/* A call's status, or MEMORY if the reader has failed. */
static inline dynsa_status version_reader_status(const struct version_reader *past,
                                                 dynsa_status status) {
    return past->source.failed ? DYNSA_ERROR_MEMORY : status;
}

#endif
