/* The dynamic suffix array: the suffixes of a changing collection of strings, in order.
 *
 * Lengths and offsets count symbols, which compare as unsigned integers; no value is reserved.
 * A suffix sorts before the longer ones that it begins, and equal suffixes sort by the order in
 * which their strings were inserted. Ranks count only suffixes that are not marked deleted.
 * In the costs, N is the number of suffixes held, marked or not.
 */
#ifndef DYNSA_ARRAY_H
#define DYNSA_ARRAY_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The most symbols in one string, key or pattern. */
#if SIZE_MAX > 0xFFFFFFFF
#define DYNSA_STRING_LIMIT ((size_t)0x7FFFFFFF)
#else
#define DYNSA_STRING_LIMIT ((size_t)0x1FFFFFFF)
#endif

typedef enum {
    DYNSA_SYMBOLS_8,  /* uint8_t */
    DYNSA_SYMBOLS_16, /* uint16_t */
    DYNSA_SYMBOLS_32, /* uint32_t */
    /* uint32_t: values below 2^31 are fixed symbols, and DYNSA_PARAMETER makes the others. Two
     * strings are equal if a one-to-one renaming of parameters turns one into the other. Fixed
     * symbols sort first, then a parameter's first use, then later uses by the distance back. */
    DYNSA_SYMBOLS_PARAMETERIZED
} dynsa_alphabet;

/* The parameter with this id, which must be below 2^31. */
#define DYNSA_PARAMETER(id) ((uint32_t)(id) | UINT32_C(0x80000000))

typedef struct dynsa_array dynsa_array;

/* Names a string of one array. Never 0, and never used twice. */
typedef uint64_t dynsa_string_id;

typedef struct {
    dynsa_string_id string;
    size_t offset;
} dynsa_suffix;

/* The ranks first to first + count - 1. */
typedef struct {
    size_t first, count;
} dynsa_range;

/* A place in an array or a set. It owns nothing, and any change to its object ends its life:
 * using it then is DYNSA_ERROR_ARGUMENT. The fields are the library's. */
typedef struct {
    uint64_t opaque[6];
} dynsa_cursor;

/* Makes an empty array, yours to free. Errors: MEMORY, ARGUMENT. O(1). */
DYNSA_API dynsa_status dynsa_array_new(const dynsa_options *options, dynsa_alphabet alphabet,
                                       dynsa_array **out);

/* Frees the array and its strings. O(N). */
DYNSA_API void dynsa_array_free(dynsa_array *array);

/* Copies a string and inserts all its suffixes, live. `out` may be null.
 * Errors: MEMORY; LIMIT past DYNSA_STRING_LIMIT, or when the array is full (docs/limits.md).
 * O(length log N), and O(length) for a long string of plain symbols in an empty array. */
DYNSA_API dynsa_status dynsa_array_insert(dynsa_array *array, const void *symbols, size_t length,
                                          dynsa_string_id *out);

/* Removes a string for good and frees its memory. Never fails for lack of memory.
 * NOT_FOUND, here and below, for an id that the array does not hold. O(length log N). */
DYNSA_API dynsa_status dynsa_array_remove(dynsa_array *array, dynsa_string_id string);

/* Set and clear a suffix's mark; doing so twice succeeds and does nothing. They allocate nothing.
 * Errors: NOT_FOUND; RANGE unless the offset is below the string's length. O(log N). */
DYNSA_API dynsa_status dynsa_array_delete(dynsa_array *array, dynsa_suffix suffix);
DYNSA_API dynsa_status dynsa_array_undelete(dynsa_array *array, dynsa_suffix suffix);

/* Set and clear the marks of the `count` suffixes that start at first.offset and after. O(count log
 * N), and faster than single calls because their cache misses overlap. */
DYNSA_API dynsa_status dynsa_array_delete_run(dynsa_array *array, dynsa_suffix first, size_t count);
DYNSA_API dynsa_status dynsa_array_undelete_run(dynsa_array *array, dynsa_suffix first,
                                                size_t count);

/* The number of live suffixes. O(1). */
DYNSA_API size_t dynsa_array_size(const dynsa_array *array);

/* The live suffixes that begin with the pattern. If there are none, `first` is the rank that the
 * pattern would take. Errors: LIMIT; MEMORY, only for a long parameterized pattern.
 * O(length + log N). */
DYNSA_API dynsa_status dynsa_array_search(const dynsa_array *array, const void *pattern,
                                          size_t length, dynsa_range *out);

/* The suffix of a rank. Errors: RANGE. O(log N). */
DYNSA_API dynsa_status dynsa_array_suffix_at(const dynsa_array *array, size_t rank,
                                             dynsa_suffix *out);

/* The rank of a suffix. NOT_FOUND if it is deleted. Errors: RANGE. O(log N). */
DYNSA_API dynsa_status dynsa_array_rank_of(const dynsa_array *array, dynsa_suffix suffix,
                                           size_t *out);

/* The length of the prefix that a rank shares with rank - 1; 0 at rank 0.
 * Errors: RANGE. O(log N). */
DYNSA_API dynsa_status dynsa_array_lcp_at(const dynsa_array *array, size_t rank, size_t *out);

/* Makes a cursor over a range of ranks. Errors: RANGE. O(log N). */
DYNSA_API dynsa_status dynsa_array_walk(const dynsa_array *array, dynsa_range range,
                                        dynsa_cursor *out);

/* Gives the cursor's next suffix and its LCP as dynsa_array_lcp_at would; either pointer may be
 * null. NOT_FOUND after the last. Amortized O(1), plus O(log r) to skip r marked suffixes. */
DYNSA_API dynsa_status dynsa_array_next(const dynsa_array *array, dynsa_cursor *cursor,
                                        dynsa_suffix *suffix, size_t *lcp);

#ifdef __cplusplus
}
#endif

#endif
