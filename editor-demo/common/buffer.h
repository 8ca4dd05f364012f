/* editor-demo/common: what dynsa-edit, dynsa-grep and dynsa share. This header has a growing buffer
 * of bytes, and messages for the user. */
#ifndef DYNSA_COMMON_BUFFER_H
#define DYNSA_COMMON_BUFFER_H

#include <dynsa.h>
#include <string.h>

/* A zeroed struct is empty. A NUL follows the bytes, if there are any. */
struct buffer {
    char *bytes;
    size_t length, capacity;
    bool failed; /* memory ran out, and something is missing */
};

/* The slow part of buffer_room. */
bool buffer_grow(struct buffer *buffer, size_t more);

/* Makes room for `more` bytes, and returns where they go; or null. */
static inline char *buffer_room(struct buffer *buffer, size_t more) {
    return more < buffer->capacity - buffer->length || buffer_grow(buffer, more)
               ? buffer->bytes + buffer->length
               : NULL;
}

static inline void buffer_resize(struct buffer *buffer, size_t length) {
    buffer->length = length;
    if (buffer->bytes)
        buffer->bytes[length] = '\0';
}

void buffer_add(struct buffer *buffer, const void *bytes, size_t length);

/* buffer_add for inner loops. */
static inline void buffer_add_inline(struct buffer *buffer, const void *bytes, size_t length) {
    char *room = length ? buffer_room(buffer, length) : NULL;
    if (!room)
        return;
    memcpy(room, bytes, length);
    buffer_resize(buffer, buffer->length + length);
}

/* Gives an empty buffer room for 16 MB in huge pages, which take few page faults to fill. */
void buffer_reserve_huge_pages(struct buffer *buffer);

void buffer_print(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void buffer_add_text(struct buffer *buffer, const dynsa_text *text, size_t offset, size_t length);
void buffer_free(struct buffer *buffer);

static inline const char *buffer_string(const struct buffer *buffer) {
    return buffer->bytes ? buffer->bytes : "";
}

/* Takes bytes as they are produced. Returning false stops the producer. */
struct sink {
    bool (*take)(void *context, const char *bytes, size_t length);
    void *context;
};

/* Writes a range of a text to a sink, without allocating. */
bool sink_write_text(const dynsa_text *text, size_t from, size_t to, struct sink sink);

/* A message for the user. It may quote a file or its name, so it is printed only through
 * print_safely. */
struct message {
    char text[1024];
    int error; /* the errno that it reports, or 0 */
};

/* Formats a message. Always returns false, so that a function can fail with its reason in one
 * statement. */
bool message_set(struct message *message, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Sets a message to the text of an errno, after a prefix that may be empty. Returns false. */
bool message_set_error(struct message *message, const char *prefix, int error);

/* Adds a sentence to those that a message has. */
void message_add(struct message *message, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

static inline size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

/* a - b, or 0 if that is negative. */
static inline size_t less(size_t a, size_t b) {
    return a > b ? a - b : 0;
}

#define LENGTH_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
