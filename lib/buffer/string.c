#include "buffer/string.h"

#include <string.h>

static bool starts_break(const uint8_t *bytes, size_t at) {
    return bytes[at] == '\r' || (bytes[at] == '\n' && (!at || bytes[at - 1] != '\r'));
}

static uint32_t count_starts(const uint8_t *bytes, size_t from, size_t to) {
    enum { ROUND = 128 };
    uint32_t count = 0;
    if (!from && to)
        count += starts_break(bytes, from++);
    for (; from + ROUND <= to; from += ROUND) {
        /* A fixed number of rounds without a branch, which compilers turn into vector code. */
        const uint8_t *own = bytes + from;
        const uint8_t *before = own - 1;
        uint8_t found = 0;
        prefetch_past(own, 4096);
        prefetch_past(own, 4096 + CACHE_LINE);
        for (size_t i = 0; i < ROUND; i++)
            found += (uint8_t)((own[i] == '\r') | ((own[i] == '\n') & (before[i] != '\r')));
        count += found;
    }
    for (; from < to; from++)
        count += starts_break(bytes, from);
    return count;
}

static size_t table_size(const struct string *string) {
    return max_size(string->length, string->capacity) / BREAK_BLOCK + 1;
}

static size_t surplus_bytes_for(const struct string *string) {
    return surplus_table_bytes(max_size(string->length, string->capacity));
}

void string_tabulate(const struct string *string, size_t from, size_t to) {
    for (size_t block = from / BREAK_BLOCK; string->breaks && block < to / BREAK_BLOCK; block++) {
        const size_t end = (block + 1) * BREAK_BLOCK;
        string->breaks[block + 1] =
            string->breaks[block] + count_starts(string->bytes, block * BREAK_BLOCK, end);
        if (string->surplus) /* while the bytes are in the cache */
            (void)surplus_before_block(string, end / SURPLUS_BLOCK);
    }
}

/* It copies 64 blocks at a time, so that counting their breaks finds them in the cache. */
void string_fill(struct string *string, size_t at, const uint8_t *bytes, size_t length) {
    ASSERT(!length || (string->buffer && at + length <= string->length));
    for (size_t done = 0, size = 0; done < length; done += size) {
        size = min_size(length - done, (size_t)64 * BREAK_BLOCK);
        memcpy(string->buffer + at + done, bytes + done, size);
        string_tabulate(string, at + done, at + done + size);
    }
}

struct string *string_open(const struct string_owner *owner) {
    struct string *string = memory_alloc_zeroed(owner->memory, 1, owner->size);
    if (!string)
        return NULL;
    *string = (struct string){.references = 1, .owner = owner, .open = true};
    owner->on_new(string);
    return string;
}

static bool allocate_tables(struct string *string) {
    struct memory *memory = string->owner->memory;
    if (string->length > BREAK_BLOCK) {
        string->breaks = memory_alloc(memory, table_size(string), sizeof *string->breaks);
        if (!string->breaks)
            return false;
        string->breaks[0] = 0;
    }
    if (string->length > SURPLUS_BLOCK) {
        string->surplus = memory_alloc(memory, 1, surplus_bytes_for(string));
        if (!string->surplus)
            return false;
        surplus_table_set(string->surplus, 0, (struct surplus){0, 0});
    }
    return true;
}

/* It borrows the bytes if there are any. */
static struct string *make_sealed(const struct string_owner *owner, const uint8_t *bytes,
                                  uint32_t length) {
    struct string *string = string_open(owner);
    if (!string)
        return NULL;
    string->open = false;
    string->bytes = bytes;
    string->length = bytes ? length : 0;
    if ((bytes || string_extend(string, length)) && allocate_tables(string))
        return string;
    string_release(string);
    return NULL;
}

struct string *string_reserve(const struct string_owner *owner, uint32_t length) {
    return make_sealed(owner, NULL, length);
}

struct string *string_borrow(const struct string_owner *owner, const uint8_t *bytes,
                             uint32_t length) {
    return make_sealed(owner, bytes, length);
}

struct string *string_new(const struct string_owner *owner, const uint8_t *bytes, uint32_t length,
                          bool borrow) {
    struct string *string = make_sealed(owner, borrow ? bytes : NULL, length);
    if (string && borrow)
        string_tabulate(string, 0, length);
    else if (string)
        string_fill(string, 0, bytes, length);
    return string;
}

static bool resize(struct string *string, uint32_t capacity) {
    uint8_t *buffer =
        memory_resize(string->owner->memory, string->buffer, string->capacity, capacity, 1);
    if (!buffer)
        return false;
    string->bytes = string->buffer = buffer;
    string->capacity = capacity;
    return true;
}

uint8_t *string_extend(struct string *string, uint32_t length) {
    const uint32_t needed = string->length + length;
    const uint32_t doubled = min_u32(2 * string->capacity, STRING_MAX);
    if (needed > string->capacity && !resize(string, needed > doubled ? needed : doubled))
        return NULL;
    string->length = needed;
    return string->buffer + needed - length;
}

void string_seal(struct string *string) {
    if (!string->open)
        return;
    if (string->length < string->capacity)
        (void)resize(string, string->length); /* if memory runs out, the spare capacity stays */
    string->open = false;
}

void string_release(struct string *string) {
    ASSERT(!string || string->references > 0);
    if (string && !--string->references)
        string->owner->on_unreferenced(string);
}

void string_free(struct string *string) {
    ASSERT(string->references == 0);
    struct memory *memory = string->owner->memory;
    memory_free(memory, string->breaks, table_size(string), sizeof *string->breaks);
    memory_free(memory, string->surplus, 1, surplus_bytes_for(string));
    checker_free(memory, string->checker);
    memory_free(memory, string->buffer, string->capacity, 1);
    memory_free(memory, string, 1, string->owner->size);
}

/* Counts the breaks that start in a range. It also loads the byte before, since an LF after a CR
 * starts none. */
static size_t starts_within(const struct string *string, size_t from, size_t to) {
    const size_t first = minus(from, 1);
    (void)string_bytes(string, first, to - first);
    return count_starts(string->bytes, from, to);
}

static size_t starts_before(const struct string *string, uint32_t offset) {
    if (!string->breaks)
        return starts_within(string, 0, offset);
    return string->breaks[offset / BREAK_BLOCK] +
           starts_within(string, offset - offset % BREAK_BLOCK, offset);
}

/* The LF of a CRLF is a break of its own in a range that lacks the CR. */
static bool splits_pair(const struct string *string, uint32_t at) {
    return *string_bytes(string, at, 1) == '\n' && at && *string_bytes(string, at - 1, 1) == '\r';
}

size_t string_breaks(const struct string *string, uint32_t from, uint32_t to) {
    ASSERT(from <= to && to <= string->length);
    if (from == to)
        return 0;
    const size_t starts = to - from <= BREAK_BLOCK
                              ? starts_within(string, from, to)
                              : minus(starts_before(string, to), starts_before(string, from));
    return starts + splits_pair(string, from);
}

uint32_t string_find_break(const struct string *string, uint32_t from, size_t index) {
    ASSERT(from < string->length);
    if (splits_pair(string, from) && !index--)
        return from;
    index += starts_before(string, from);
    size_t block = 0;
    for (size_t end = string->breaks ? table_size(string) : 0; block + 1 < end;) {
        const size_t middle = (block + end) / 2;
        if (string->breaks[middle] <= index)
            block = middle;
        else
            end = middle;
    }
    index -= block ? string->breaks[block] : 0;
    const size_t first = minus(block * BREAK_BLOCK, 1);
    const size_t end = min_size((block + 1) * BREAK_BLOCK, string->length);
    (void)string_bytes(string, first, end - first);
    for (size_t at = block * BREAK_BLOCK; at < end; at++)
        if (starts_break(string->bytes, at) && !index--)
            return (uint32_t)at;
    checker_report_damage(string->checker);
    return from;
}
