#include "grep/print/subject.h"

#include <string.h>

size_t subject_line_start(const struct subject *subject, size_t offset) {
    while (offset && subject->bytes[offset - 1] != '\n')
        offset--;
    return offset;
}

size_t subject_line_end(const struct subject *subject, size_t offset) {
    const char *end = memchr(subject->bytes + offset, '\n', less(subject->length, offset));
    return end ? (size_t)(end - subject->bytes) + 1 : subject->length;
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
    subject->breaks += count_breaks(subject->bytes + subject->counted, offset - subject->counted);
    subject->counted = offset;
    return subject->breaks + 1;
}

bool subject_is_past_lines(const struct subject *subject, size_t offset) {
    return offset == subject->length && subject_line_start(subject, offset) == offset;
}
