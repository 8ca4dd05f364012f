/* The lines of a file that is being printed, or of the part of it that is in memory. */
#ifndef DYNSA_GREP_PRINT_SUBJECT_H
#define DYNSA_GREP_PRINT_SUBJECT_H

#include "common/buffer.h"

struct subject {
    const char *name; /* as it is shown */
    const char *bytes;
    size_t length;
    size_t counted, breaks; /* the last offset that was numbered, and the file's LFs before it */
};

/* The start of the line that has an offset, and its end, past the LF. */
size_t subject_line_start(const struct subject *subject, size_t offset);
size_t subject_line_end(const struct subject *subject, size_t offset);

/* The number of the line at an offset, from 1. The offsets must be starts of lines, and come in
 * rising order. */
size_t subject_line_number(struct subject *subject, size_t offset);

/* Whether an offset is the end, and on no line. */
bool subject_is_past_lines(const struct subject *subject, size_t offset);

#endif
