/* lib/base: the helpers that every other folder uses. Nothing here knows of texts or patterns.
 *
 *     memory.h, options.h    allocation with an account and a limit; a caller's options
 *     list.h, sequence.h     intrusive containers: a linked list, and a weighted AVL tree
 *     bytes.h, heapsort.h    comparing bytes a word at a time; a sort that allocates nothing
 *     tuning.h, steps.h      thresholds that tests shrink; counters that tests read
 *     checksum/              the blocks of saved files, loaded and verified on first use
 *     system/                the operating system, worker threads and CPU features
 *     windows/               the operating system, where that is Windows
 *
 * Three habits hold throughout the library. A call allocates all that it needs before it changes
 * anything, so that a failure changes nothing:
 *
 *     struct item *item = memory_alloc(memory, 1, sizeof *item);
 *     if (!item)
 *         return DYNSA_ERROR_MEMORY;
 *     sequence_insert(&sequence, item, NULL);      (cannot fail)
 *
 * Long work is a function that does one short step, and is called until it is done. And a threshold
 * is written TUNED(usual, tiny), so that the short inputs of tests cross it too.
 *
 * This header has the assertions, compiler hints and integer helpers. */
#ifndef DYNSA_BASE_BASE_H
#define DYNSA_BASE_BASE_H

#include "base/system/platform.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Marks the declaration of a function that the library's files share. lib/dynsa.c, which compiles
 * them as one unit, makes it static. */
#ifndef INTERNAL
#define INTERNAL
#endif

/* States a precondition or an invariant. It is checked only in builds with DYNSA_ASSERTIONS, which
 * those of the tests and fuzzers are. No assertion may depend on a caller's arguments to a public
 * function, or on the bytes of a saved file: those get errors. */
#ifdef DYNSA_ASSERTIONS
#undef NDEBUG
#include <assert.h>
#define ASSERT(condition) assert(condition)
#else
#define ASSERT(condition) ((void)sizeof(!(condition)))
#endif

/* For a function that is always inlined, so that the compiler makes a copy of it for the constant
 * arguments of each caller. */
#ifdef __OPTIMIZE__
#define SPECIALISED static inline __attribute__((always_inline))
#else
#define SPECIALISED static inline
#endif

#define PREFETCH(address) __builtin_prefetch(address)

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* The struct that holds `pointer` as its `member`. */
#define CONTAINER_OF(pointer, type, member) \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

enum { CACHE_LINE = 64 };

static inline size_t min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b) {
    return a > b ? a : b;
}

static inline uint32_t min_u32(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

/* a - b, or 0 if that is negative. */
static inline size_t minus(size_t a, size_t b) {
    return a > b ? a - b : 0;
}

static inline size_t divide_up(size_t a, size_t b) {
    ASSERT(b > 0);
    return a / b + (a % b != 0);
}

static inline uint64_t bit(unsigned index) {
    ASSERT(index < 64);
    return UINT64_C(1) << index;
}

/* A mask of bits 0 to count - 1. */
static inline uint64_t bits_below(unsigned count) {
    ASSERT(count <= 64);
    return count < 64 ? bit(count) - 1 : UINT64_MAX;
}

static inline unsigned lowest_bit(uint64_t nonzero) {
    ASSERT(nonzero);
    return (unsigned)__builtin_ctzll(nonzero);
}

static inline unsigned highest_bit(uint64_t nonzero) {
    ASSERT(nonzero);
    return 63 - (unsigned)__builtin_clzll(nonzero);
}

/* Without a popcount instruction, __builtin_popcountll is a library call that is slower than
 * this. */
static inline unsigned count_bits(uint64_t mask) {
    mask -= mask >> 1 & UINT64_C(0x5555555555555555);
    mask = (mask & UINT64_C(0x3333333333333333)) + (mask >> 2 & UINT64_C(0x3333333333333333));
    mask = (mask + (mask >> 4)) & UINT64_C(0x0F0F0F0F0F0F0F0F);
    return (unsigned)(mask * UINT64_C(0x0101010101010101) >> 56);
}

SPECIALISED void prefetch_bytes(const void *start, size_t size) {
    for (size_t at = 0; at < size; at += CACHE_LINE)
        PREFETCH((const char *)start + at);
    PREFETCH((const char *)start + size - 1);
}

/* Prefetches the byte `distance` after `bytes`, which may lie outside of any object. */
static inline void prefetch_past(const void *bytes, size_t distance) {
    PREFETCH((const void *)((uintptr_t)bytes + distance)); /* NOLINT(performance-no-int-to-ptr) */
}

#endif
