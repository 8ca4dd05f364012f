#include "grep/print/subject.h"

#include <string.h>

enum { BLOCK = 512 };

/* Makes a byte readable, with those around it. */
static void need(struct subject *subject, size_t offset) {
    if (!subject->workspace) {
        subject->from = 0;
        subject->to = subject->length;
    } else if (offset < subject->from || offset >= subject->to) {
        subject->from = offset / BLOCK * BLOCK;
        subject->to = smaller(subject->from + BLOCK, subject->length);
        const size_t size = subject->to - subject->from;
        char *room = subject->room + subject->from;
        subject->damaged |= dynsa_workspace_read(subject->workspace, subject->key, subject->from,
                                                 size, room) != DYNSA_OK;
        if (subject->damaged)
            memset(room, 0, size);
    }
}

size_t subject_line_start(struct subject *subject, size_t offset) {
    while (offset) {
        for (need(subject, offset - 1); offset > subject->from; offset--)
            if (subject->bytes[offset - 1] == '\n')
                return offset;
    }
    return 0;
}

size_t subject_line_end(struct subject *subject, size_t offset) {
    for (; offset < subject->length; offset = subject->to) {
        need(subject, offset);
        const char *end = memchr(subject->bytes + offset, '\n', subject->to - offset);
        if (end)
            return (size_t)(end - subject->bytes) + 1;
    }
    return subject->length;
}

static size_t count_breaks(const char *bytes, size_t length) {
    enum { ROUND = 128 }; /* which the compiler turns into vectors */
    size_t count = 0;
    size_t at = 0;
    for (; length - at >= ROUND; at += ROUND) {
        uint8_t found = 0;
        for (size_t i = 0; i < ROUND; i++)
            found = (uint8_t)(found + (bytes[at + i] == '\n'));
        count += found;
    }
    for (; at < length; at++)
        count += bytes[at] == '\n';
    return count;
}

size_t subject_line_number(struct subject *subject, size_t offset) {
    if (!subject->workspace || (subject->counted >= subject->from && offset <= subject->to))
        subject->breaks +=
            count_breaks(subject->bytes + subject->counted, offset - subject->counted);
    else
        subject->damaged |= dynsa_workspace_line(subject->workspace, subject->key, offset,
                                                 &subject->breaks) != DYNSA_OK;
    subject->counted = offset;
    return subject->breaks + 1;
}

bool subject_is_past_lines(struct subject *subject, size_t offset) {
    return offset == subject->length && subject_line_start(subject, offset) == offset;
}
