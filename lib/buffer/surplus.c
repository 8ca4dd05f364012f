#include "buffer/surplus.h"

#include "base/bytes.h"
#include "base/steps.h"
#include "base/system/cpu.h"
#include "buffer/string.h"

/* The surplus of ROUND_BYTES bytes fits a byte. A sequence starts at most LOOK_BEHIND bytes before
 * its last one. */
enum { ROUND_BYTES = 64, LOOK_BEHIND = 3 };

/* 0xFF if a byte is in a range, and else 0, as a vector comparison gives. */
SPECIALISED uint8_t mask_if_between(uint8_t byte, uint8_t first, uint8_t last) {
    return (uint8_t)(byte - first) <= (uint8_t)(last - first) ? 0xFF : 0;
}

/* The surplus bytes of the sequence that ends at `last`, or 0 if no valid one does. It has no
 * branch, so that compilers turn a loop over it into vector code. */
SPECIALISED uint8_t surplus_ending_at(const uint8_t *last) {
    const uint8_t low_second = mask_if_between(last[-1], 0x80, 0x9F);
    const uint8_t high_second = mask_if_between(last[-1], 0xA0, 0xBF);
    const uint8_t two = mask_if_between(last[-1], 0xC2, 0xDF);
    const uint8_t three = (low_second & mask_if_between(last[-2], 0xE1, 0xEF)) |
                          (high_second & mask_if_between(last[-2], 0xE0, 0xEF) &
                           (uint8_t)~mask_if_between(last[-2], 0xED, 0xED));
    const uint8_t four =
        (low_second | high_second) &
        ((mask_if_between(last[-2], 0x80, 0x8F) & mask_if_between(last[-3], 0xF1, 0xF4)) |
         (mask_if_between(last[-2], 0x90, 0xBF) & mask_if_between(last[-3], 0xF0, 0xF3)));
    return mask_if_between(*last, 0x80, 0xBF) & ((two & 1) | (three & 2) | (four & 3));
}

SPECIALISED struct surplus surplus_of_rounds(const uint8_t *bytes, size_t rounds) {
    struct surplus total = {0, 0};
    for (; rounds--; bytes += ROUND_BYTES) {
        uint64_t all = 0;
        for (size_t i = 0; i < ROUND_BYTES; i += 8)
            all |= load_word(bytes + i);
        if (!(all & TOP_BITS))
            continue;
        uint8_t extra = 0;
        uint8_t pairs = 0;
        for (size_t i = 0; i < ROUND_BYTES; i++) {
            const uint8_t own = surplus_ending_at(bytes + i);
            extra += own;
            pairs = (uint8_t)(pairs + (own == 3));
        }
        total = surplus_plus(total, (struct surplus){extra, pairs});
    }
    return total;
}

#ifdef HAVE_VECTOR
VECTOR_CODE static struct surplus surplus_of_rounds_vector(const uint8_t *bytes, size_t rounds) {
    return surplus_of_rounds(bytes, rounds);
}
#endif

static struct surplus surplus_of_whole_rounds(const uint8_t *bytes, size_t rounds) {
#ifdef HAVE_VECTOR
    if (cpu_has_vector())
        return surplus_of_rounds_vector(bytes, rounds);
#endif
    return surplus_of_rounds(bytes, rounds);
}

/* At most one round, which is copied and padded with ASCII. */
static struct surplus surplus_of_few(const uint8_t *bytes, size_t from, size_t to) {
    uint8_t padded[LOOK_BEHIND + ROUND_BYTES] = {0};
    const size_t behind = min_size(from, LOOK_BEHIND);
    if (from == to)
        return (struct surplus){0, 0};
    memcpy(padded + LOOK_BEHIND - behind, bytes + from - behind, behind + to - from);
    return surplus_of_whole_rounds(padded + LOOK_BEHIND, 1);
}

struct surplus surplus_of_bytes(const uint8_t *bytes, size_t from, size_t to) {
    ASSERT(from <= to);
    COUNT_STEPS(measured, to - from);
    const size_t start = from < LOOK_BEHIND ? min_size(to, ROUND_BYTES) : from;
    const size_t rounds = (to - start) / ROUND_BYTES;
    return surplus_plus(surplus_plus(surplus_of_few(bytes, from, start),
                                     surplus_of_whole_rounds(bytes + start, rounds)),
                        surplus_of_few(bytes, start + rounds * ROUND_BYTES, to));
}

/* The surplus of the string's sequences that end in a range, wherever they start. */
static struct surplus surplus_ending_in(const struct string *string, size_t from, size_t to) {
    const size_t first = minus(from, LOOK_BEHIND);
    return surplus_of_bytes(string_bytes(string, first, to - first), from - first, to - first);
}

static struct surplus surplus_entry(struct surplus_table *table, size_t block) {
    return (struct surplus){
        atomic_load_explicit(&table->before[block].bytes, memory_order_relaxed),
        atomic_load_explicit(&table->before[block].pairs, memory_order_relaxed)};
}

struct surplus surplus_before_block(const struct string *string, size_t block) {
    ASSERT(string->surplus && block <= string->length / SURPLUS_BLOCK);
    struct surplus_table *table = string->surplus;
    for (size_t at = atomic_load_explicit(&table->counted, memory_order_acquire); at < block; at++)
        surplus_table_set(
            table, at + 1,
            surplus_plus(surplus_entry(table, at),
                         surplus_ending_in(string, at * SURPLUS_BLOCK, (at + 1) * SURPLUS_BLOCK)));
    return surplus_entry(table, block);
}

/* The surplus of the string's first bytes. It reads from the nearer end of their last block, and
 * not at all if that block has no surplus. */
static struct surplus surplus_before(const struct string *string, size_t offset) {
    const size_t block = offset / SURPLUS_BLOCK;
    const size_t start = block * SURPLUS_BLOCK;
    const struct surplus at_start = surplus_before_block(string, block);
    if (offset == start)
        return at_start;
    if (start + SURPLUS_BLOCK <= string->length) {
        const struct surplus at_end = surplus_before_block(string, block + 1);
        if (at_end.bytes == at_start.bytes)
            return at_start;
        if (offset - start > SURPLUS_BLOCK / 2)
            return surplus_minus(at_end, surplus_ending_in(string, offset, start + SURPLUS_BLOCK));
    }
    return surplus_plus(at_start, surplus_ending_in(string, start, offset));
}

struct surplus surplus_of_range(const struct string *string, size_t from, size_t to) {
    ASSERT(from <= to && to <= string->length);
    const size_t head = min_size(to - from, LOOK_BEHIND);
    if (!string->surplus || to - from <= SURPLUS_BLOCK / 4)
        return surplus_of_bytes(string_bytes(string, from, to - from), 0, to - from);
    if (!from)
        return surplus_before(string, to);
    /* A sequence that ends in the range's first bytes may start before the range. */
    return surplus_plus(
        surplus_of_bytes(string_bytes(string, from, head), 0, head),
        surplus_minus(surplus_before(string, to), surplus_before(string, from + head)));
}

size_t surplus_seek(const struct string *string, size_t from, size_t to, dynsa_unit unit,
                    size_t units) {
    ASSERT(from <= to && to <= string->length);
    size_t reached = surplus_units(surplus_before(string, from), from, unit);
    const size_t wanted = reached + units;
    for (size_t low = from / SURPLUS_BLOCK, high = to / SURPLUS_BLOCK + 1; low + 1 < high;) {
        const size_t middle = (low + high) / 2;
        const size_t before =
            surplus_units(surplus_before_block(string, middle), middle * SURPLUS_BLOCK, unit);
        if (before > wanted) {
            high = middle;
        } else {
            low = middle;
            from = middle * SURPLUS_BLOCK;
            reached = before;
        }
    }
    return from + min_size(wanted - reached, to - from); /* a unit has at least one byte */
}
