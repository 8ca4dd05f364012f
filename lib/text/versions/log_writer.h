/* Appending a step or a move to a block of the log, with the bytes that it removes. */
#ifndef DYNSA_TEXT_VERSIONS_LOG_WRITER_H
#define DYNSA_TEXT_VERSIONS_LOG_WRITER_H

#include "text/versions/log.h"

struct log_writer {
    const struct string_owner *strings; /* its memory is for the log too */
    struct string *copies;              /* what short lost pieces are appended to; may be null */
    /* Nothing else refers to the last run's lost bytes, so a backspace may put more before them. */
    bool may_prepend;
};

/* These take a block that is not full, and a reader of the text before the changes. False if
 * memory runs out; then the block is as it was. A move must have changes. */
INTERNAL bool log_write_step(struct log_writer *writer, struct log *log, struct reader *old,
                             struct changes changes, int64_t time);
INTERNAL bool log_write_move(struct log_writer *writer, struct log *log, struct reader *old,
                             struct changes changes);

/* Seals and releases the string of copies. */
INTERNAL void log_writer_end_copies(struct log_writer *writer);

/* The patch that starts with change number `*next`, which then moves past it. */
INTERNAL dynsa_change next_patch(struct changes changes, size_t *next);

#endif
