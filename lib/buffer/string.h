/* The strings that pieces point into: the loaded file, what was typed or pasted, and the copies
 * that the index makes across seams.
 *
 * A byte that anything refers to never changes. An open string may still grow and shrink at its
 * end. It is sealed, which ends that, before the index reads it. */
#ifndef DYNSA_BUFFER_STRING_H
#define DYNSA_BUFFER_STRING_H

#include "base/checksum/blob.h"
#include "base/tuning.h"
#include "buffer/buffer.h"
#include "buffer/surplus.h"

enum {
    STRING_MAX = TUNED(0x7FFFFFFF, 3000),
    BREAK_BLOCK = TUNED(1024, 32) /* bytes for each entry of a table of line breaks */
};

struct string {
    const uint8_t *bytes;
    uint8_t *buffer; /* `bytes`, for writing; null if they are borrowed */
    uint32_t length, capacity;
    uint32_t *breaks; /* how many line breaks start before each block; null for a short string */
    struct surplus_table *surplus; /* null for a short string */
    size_t references;
    const struct string_owner *owner;
    struct blob_checker *checker; /* null unless the bytes are a blob of a saved file */
    bool open;
    bool has_copies; /* it holds only the log's copies of short pieces, and gets no keys */
};

/* Whom strings are allocated for. Each is the first member of a larger, zeroed struct, in which the
 * owner keeps its own records. The owner also decides when one is freed, since it may go on reading
 * a string that has no reference. */
struct string_owner {
    struct memory *memory;
    size_t size; /* of that struct */
    void (*on_new)(struct string *string);
    void (*on_unreferenced)(struct string *string); /* calls string_free, at once or later */
    void *context;
};

/* These give a string with one reference, or null. The first copies or borrows its bytes, the
 * second is to be filled by string_fill, and the third is open and empty. */
INTERNAL struct string *string_new(const struct string_owner *owner, const uint8_t *bytes,
                                   uint32_t length, bool borrow);
INTERNAL struct string *string_reserve(const struct string_owner *owner, uint32_t length);
INTERNAL struct string *string_open(const struct string_owner *owner);

/* Borrows bytes, and reads none. The caller fills in the table of breaks, if it has one. */
INTERNAL struct string *string_borrow(const struct string_owner *owner, const uint8_t *bytes,
                                      uint32_t length);

/* Fills in both tables for the blocks that end within a range. */
INTERNAL void string_tabulate(const struct string *string, size_t from, size_t to);

/* A pointer to some of its bytes, which are loaded first if they are stored. */
static inline const uint8_t *string_bytes(const struct string *string, size_t offset,
                                          size_t length) {
    ASSERT(offset + length <= string->length);
    checker_check(string->checker, string->bytes + offset, length);
    return string->bytes + offset;
}

/* Lengthens an open string, and gives the new bytes to fill in, or null. */
INTERNAL uint8_t *string_extend(struct string *string, uint32_t length);
INTERNAL void string_seal(struct string *string);

/* Writes the bytes of a reserved string, which come in their order. */
INTERNAL void string_fill(struct string *string, size_t at, const uint8_t *bytes, size_t length);

static inline struct string *string_retain(struct string *string) {
    ASSERT(string->references > 0);
    string->references++;
    return string;
}

/* Does nothing with null. */
INTERNAL void string_release(struct string *string);
INTERNAL void string_free(struct string *string);

/* The line breaks of a range, taken as a text of its own. */
INTERNAL size_t string_breaks(const struct string *string, uint32_t from, uint32_t to);

/* Where break number `index` starts, counting from the byte `from`. If a damaged table of breaks
 * has promised one that is not there, this reports the damage and gives `from`. */
INTERNAL uint32_t string_find_break(const struct string *string, uint32_t from, size_t index);

#endif
