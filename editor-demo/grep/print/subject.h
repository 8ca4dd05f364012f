/* The lines of a file that is being printed. From an index, only those that are asked for are read.
 */
#ifndef DYNSA_GREP_PRINT_SUBJECT_H
#define DYNSA_GREP_PRINT_SUBJECT_H

#include "common/buffer.h"

struct subject {
    const char *name; /* as it is shown */
    const char *bytes;
    size_t length;
    size_t counted, breaks; /* the last offset that was numbered, and the LFs before it */

    /* With a workspace, `bytes` is `room`, and is filled in as it is needed. */
    const dynsa_workspace *workspace;
    const char *key;
    char *room;
    size_t from, to; /* what was read last */
    bool damaged;    /* a read from the index failed; the bytes are then zeroes */
};

/* The start of the line that has an offset, and its end, past the LF. The bytes between these and
 * the offset can then be read. */
size_t subject_line_start(struct subject *subject, size_t offset);
size_t subject_line_end(struct subject *subject, size_t offset);

/* Counts from 1. The offsets must be starts of lines, and come in rising order. */
size_t subject_line_number(struct subject *subject, size_t offset);

/* Whether an offset is the end, and on no line. */
bool subject_is_past_lines(struct subject *subject, size_t offset);

#endif
