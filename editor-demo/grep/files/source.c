#include "grep/files/source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

int source_open(struct source *source, int folder, const char *path, bool named) {
    source->file = openat(folder, path, O_RDONLY | O_NOCTTY | O_CLOEXEC | (named ? 0 : O_NONBLOCK));
    if (source->file < 0)
        return errno;
    const int error = fstat(source->file, &source->status) != 0    ? errno
                      : !named && !S_ISREG(source->status.st_mode) ? ENOENT
                                                                   : 0;
    if (error)
        close(source->file);
    return error;
}

/* The size that a regular file should have. Those in /proc say 0. */
static uint64_t expected_size(const struct source *source) {
    return S_ISREG(source->status.st_mode) ? (uint64_t)source->status.st_size : 0;
}

int source_read_more(struct source *source, size_t most) {
    struct buffer *bytes = &source->read;
    ssize_t got = -1;
    if (!buffer_room(bytes, most)) {
        buffer_free(bytes); /* so that the next file can be read */
        return ENOMEM;
    }
    while ((got = read(source->file, bytes->bytes + bytes->length, most)) < 0)
        if (errno != EINTR)
            return errno;
    buffer_resize(bytes, bytes->length + (size_t)got);
    source->position += (uint64_t)got;
    source->ended = !got || source->position == expected_size(source);
    return 0;
}

int source_begin(struct source *source) {
    enum { LONGEST_MARK = 3 };
    struct buffer *bytes = &source->read;
    int error = 0;
    source->position = 0;
    buffer_resize(bytes, 0);
    do
        error = source_read_more(source, FIRST_LOOK);
    while (!error && !source->ended && bytes->length < LONGEST_MARK &&
           !memchr(bytes->bytes, '\n', bytes->length));
    return error;
}

int source_read_rest(struct source *source, struct encoding encoding) {
    struct buffer *bytes = &source->read;
    if (expected_size(source) > SIZE_MAX / 2)
        return EFBIG;
    while (!source->ended) {
        const int error = source_read_more(
            source,
            larger(less((size_t)expected_size(source), (size_t)source->position), FIRST_LOOK));
        if (error)
            return error;
    }
    if (encoding_converts(encoding, bytes->bytes, bytes->length)) {
        struct buffer converted = {0};
        const bool is_whole = encoding_convert(encoding, bytes->bytes, bytes->length, &converted) &&
                              buffer_room(&converted, 1);
        buffer_free(is_whole ? bytes : &converted);
        if (!is_whole)
            return ENOMEM;
        *bytes = converted;
    }
    const size_t mark = encoding_mark_length(encoding, bytes->bytes, bytes->length);
    source->bytes = buffer_string(bytes) + mark;
    source->length = bytes->length - mark;
    return 0;
}

int source_read_range(struct source *source, size_t offset, size_t length) {
    struct buffer *bytes = &source->read;
    buffer_resize(bytes, 0);
    if (!buffer_room(bytes, length)) {
        buffer_free(bytes); /* so that the next file can be read */
        return ENOMEM;
    }
    for (ssize_t got = 1; got && bytes->length < length;) {
        got = pread(source->file, bytes->bytes + bytes->length, length - bytes->length,
                    (off_t)(offset + bytes->length));
        if (got < 0 && errno != EINTR)
            return errno;
        buffer_resize(bytes, bytes->length + (got > 0 ? (size_t)got : 0));
    }
    return 0;
}

void source_free(struct source *source) {
    buffer_free(&source->read);
}
