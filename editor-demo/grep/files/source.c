#include "grep/files/source.h"

#include "common/characters.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

enum { WORTH_MAPPING = 4 << 20, REPLACEMENT = 0xFFFD };

static uint32_t unit_at(const char *bytes, size_t at) {
    const size_t big = bytes[0] == '\xFE';
    return (uint32_t)((uint8_t)bytes[at + !big] << 8 | (uint8_t)bytes[at + big]);
}

static void decode_utf16(const char *bytes, size_t length, struct buffer *out) {
    for (size_t at = 2; at < length; at += 2) {
        uint32_t code = at + 2 <= length ? unit_at(bytes, at) : REPLACEMENT;
        const uint32_t next = at + 4 <= length ? unit_at(bytes, at + 2) : 0;
        if (code >> 10 == 0xD800 >> 10 && next >> 10 == 0xDC00 >> 10) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
            at += 2;
        }
        character_write(out, code >> 11 == 0xD800 >> 11 ? REPLACEMENT : code);
    }
}

static int take(struct source *source, const char *bytes, size_t length) {
    if (has_utf16_mark(bytes, length)) {
        buffer_free(&source->decoded);
        decode_utf16(bytes, length, &source->decoded);
        bytes = buffer_string(&source->decoded);
        length = source->decoded.length;
        if (source->decoded.failed)
            return ENOMEM;
    }
    source->bytes = bytes + utf8_mark_length(bytes, length);
    source->length = length - utf8_mark_length(bytes, length);
    return 0;
}

int source_decode(struct source *source) {
    return take(source, buffer_string(&source->read), source->read.length);
}

static void unmap(struct source *source) {
    if (source->map)
        munmap(source->map, source->map_length);
    source->map = NULL;
}

int source_read(struct source *source, int file) {
    if ((uint64_t)source->status.st_size > SIZE_MAX / 2)
        return EFBIG;
    const size_t size = S_ISREG(source->status.st_mode) ? (size_t)source->status.st_size : 0;
    unmap(source);
    void *map =
        size >= WORTH_MAPPING ? mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0) : MAP_FAILED;
    if (map != MAP_FAILED) {
        source->map = map;
        source->map_length = size;
        return take(source, map, size);
    }
    struct buffer *bytes = &source->read;
    buffer_resize(bytes, 0);
    for (ssize_t got = 1; got && (!size || bytes->length != size);) {
        char *room = buffer_room(bytes, larger(less(size, bytes->length), 1 << 14));
        if (!room)
            return ENOMEM;
        got = read(file, room, bytes->capacity - bytes->length - 1);
        if (got < 0 && errno != EINTR)
            return errno;
        buffer_resize(bytes, bytes->length + (got > 0 ? (size_t)got : 0));
    }
    return source_decode(source);
}

int source_load(struct source *source, int folder, const char *path) {
    const int file = openat(folder, path, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_NOFOLLOW);
    if (file < 0)
        return errno;
    const int error = fstat(file, &source->status) != 0  ? errno
                      : !S_ISREG(source->status.st_mode) ? ENOENT
                                                         : source_read(source, file);
    close(file);
    return error;
}

void source_free(struct source *source) {
    unmap(source);
    buffer_free(&source->read);
    buffer_free(&source->decoded);
}
