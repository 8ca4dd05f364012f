#include "common/buffer.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

bool buffer_grow(struct buffer *buffer, size_t more) {
    const size_t capacity = buffer->length + larger(more, buffer->length / 2) + 16;
    char *bytes = capacity > more ? realloc(buffer->bytes, capacity) : NULL;
    if (!bytes) {
        buffer->failed = true;
        return false;
    }
    bytes[buffer->length] = '\0';
    buffer->bytes = bytes;
    buffer->capacity = capacity;
    return true;
}

void buffer_add(struct buffer *buffer, const void *bytes, size_t length) {
    buffer_add_inline(buffer, bytes, length);
}

void buffer_reserve_huge_pages(struct buffer *buffer) {
    enum { HUGE_PAGE = 2 << 20, ROOM = 8 * HUGE_PAGE };
    char *bytes = buffer->bytes ? NULL : aligned_alloc(HUGE_PAGE, ROOM);
    if (!bytes)
        return;
    (void)madvise(bytes, ROOM, MADV_HUGEPAGE);
    *bytes = '\0';
    *buffer = (struct buffer){.bytes = bytes, .capacity = ROOM};
}

void buffer_print(struct buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *room = buffer_room(buffer, length);
    if (!room)
        return;
    va_start(arguments, format);
    (void)vsnprintf(room, length + 1, format, arguments);
    va_end(arguments);
    buffer_resize(buffer, buffer->length + length);
}

void buffer_add_text(struct buffer *buffer, const dynsa_text *text, size_t offset, size_t length) {
    char *room = buffer_room(buffer, length);
    if (room && dynsa_text_read(text, offset, length, room) == DYNSA_OK)
        buffer_resize(buffer, buffer->length + length);
}

bool sink_write_text(const dynsa_text *text, size_t from, size_t to, struct sink sink) {
    char bytes[1 << 16];
    for (size_t size = 0; from < to; from += size) {
        size = smaller(to - from, sizeof bytes);
        if (dynsa_text_read(text, from, size, bytes) != DYNSA_OK ||
            !sink.take(sink.context, bytes, size))
            return false;
    }
    return true;
}

void buffer_free(struct buffer *buffer) {
    free(buffer->bytes);
    *buffer = (struct buffer){0};
}

bool message_set(struct message *message, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message->text, sizeof message->text, format, arguments);
    va_end(arguments);
    message->error = 0;
    return false;
}

bool message_set_error(struct message *message, const char *prefix, int error) {
    message_set(message, "%s%s", prefix, error == ENOMEM ? "out of memory" : strerror(error));
    message->error = error;
    return false;
}

void message_add(struct message *message, const char *format, ...) {
    size_t length = strlen(message->text);
    if (length && length + 2 < sizeof message->text && message->text[length - 1] != '.')
        message->text[length++] = '.';
    if (length && length + 1 < sizeof message->text)
        message->text[length++] = ' ';
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message->text + length, sizeof message->text - length, format, arguments);
    va_end(arguments);
}
