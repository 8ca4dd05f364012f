/* Sorted sets of whole strings, with prefix search and range queries.
 *
 * A dynsa_set copies its keys. A dynsa_records sorts your records by keys that it asks for and
 * never copies. Both take 8, 16 or 32-bit symbols, ordered as in array.h; the empty key is a key.
 * In the costs, k is the number of entries and p the length of the keys or prefix given.
 */
#ifndef DYNSA_SET_H
#define DYNSA_SET_H

#include "array.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The most entries in a set of either kind. */
#define DYNSA_SET_LIMIT ((size_t)60000000)

typedef struct dynsa_set dynsa_set;

/* Makes an empty set, yours to free.
 * Errors: MEMORY; ARGUMENT, also for DYNSA_SYMBOLS_PARAMETERIZED. O(1). */
DYNSA_API dynsa_status dynsa_set_new(const dynsa_options *options, dynsa_alphabet alphabet,
                                     dynsa_set **out);

/* Frees the set and its keys. O(k). */
DYNSA_API void dynsa_set_free(dynsa_set *set);

/* Copies a key in. A key is held once: adding it again succeeds and does nothing.
 * Errors: MEMORY; LIMIT past DYNSA_STRING_LIMIT or DYNSA_SET_LIMIT. O(p + log k). */
DYNSA_API dynsa_status dynsa_set_add(dynsa_set *set, const void *key, size_t length);

/* Removes a key, or gives NOT_FOUND. Never fails for lack of memory. Errors: LIMIT. O(p + log k).
 */
DYNSA_API dynsa_status dynsa_set_remove(dynsa_set *set, const void *key, size_t length);

/* The number of keys. O(1). */
DYNSA_API size_t dynsa_set_size(const dynsa_set *set);

/* Looks a key up, and gives its rank unless `rank` is null. NOT_FOUND if it is not held.
 * Errors: LIMIT. O(p + log k). */
DYNSA_API dynsa_status dynsa_set_find(const dynsa_set *set, const void *key, size_t length,
                                      size_t *rank);

/* The keys that begin with a prefix; the count may be 0. Errors: LIMIT. O(p + log k). */
DYNSA_API dynsa_status dynsa_set_prefix(const dynsa_set *set, const void *prefix, size_t length,
                                        dynsa_range *out);

/* The keys from `low` to `high`, both included; none if low > high. Errors: LIMIT. O(p + log k). */
DYNSA_API dynsa_status dynsa_set_between(const dynsa_set *set, const void *low, size_t low_length,
                                         const void *high, size_t high_length, dynsa_range *out);

/* The key of a rank. It is the set's, and stays valid until the set changes.
 * Errors: RANGE. O(log k). */
DYNSA_API dynsa_status dynsa_set_key_at(const dynsa_set *set, size_t rank, const void **key,
                                        size_t *length);

/* Makes a cursor over a range of ranks. Errors: RANGE. O(log k). */
DYNSA_API dynsa_status dynsa_set_walk(const dynsa_set *set, dynsa_range range, dynsa_cursor *out);

/* Gives the cursor's next key, owned as above. NOT_FOUND after the last. Amortized O(1). */
DYNSA_API dynsa_status dynsa_set_next(const dynsa_set *set, dynsa_cursor *cursor, const void **key,
                                      size_t *length);

typedef struct dynsa_records dynsa_records;

/* Names one entry of a dynsa_records. Never 0, and never used twice. */
typedef uint64_t dynsa_record_id;

/* Gives a record's key, which must be the same for as long as the record is in the set. The
 * symbols need stay valid only until the next call on the same thread, so they may be computed
 * into a buffer. It must not call the set. */
typedef const void *(*dynsa_key_function)(void *context, const void *record, size_t *length);

/* Makes an empty set of records, yours to free. It keeps `key_of` and `context`.
 * Errors: as dynsa_set_new. O(1). */
DYNSA_API dynsa_status dynsa_records_new(const dynsa_options *options, dynsa_alphabet alphabet,
                                         dynsa_key_function key_of, void *context,
                                         dynsa_records **out);

/* Frees the set, but not the records. O(k). */
DYNSA_API void dynsa_records_free(dynsa_records *records);

/* Adds a record after those with an equal key, and keeps the pointer. `out` may be null.
 * Errors: as dynsa_set_add. O(p + log k). */
DYNSA_API dynsa_status dynsa_records_add(dynsa_records *records, const void *record,
                                         dynsa_record_id *out);

/* Removes an entry, or gives NOT_FOUND. Asks for no key, and has no other error. O(log k). */
DYNSA_API dynsa_status dynsa_records_remove(dynsa_records *records, dynsa_record_id id);

/* The number of entries. O(1). */
DYNSA_API size_t dynsa_records_size(const dynsa_records *records);

/* As dynsa_set_prefix and dynsa_set_between. Each bound asks for at most one key per tree level.
 * The symbols given must not lie in a buffer that `key_of` overwrites. */
DYNSA_API dynsa_status dynsa_records_prefix(const dynsa_records *records, const void *prefix,
                                            size_t length, dynsa_range *out);
DYNSA_API dynsa_status dynsa_records_between(const dynsa_records *records, const void *low,
                                             size_t low_length, const void *high,
                                             size_t high_length, dynsa_range *out);

/* As dynsa_set_key_at, dynsa_set_walk and dynsa_set_next, giving your record. They ask for no key.
 */
DYNSA_API dynsa_status dynsa_records_at(const dynsa_records *records, size_t rank,
                                        const void **record);
DYNSA_API dynsa_status dynsa_records_walk(const dynsa_records *records, dynsa_range range,
                                          dynsa_cursor *out);
DYNSA_API dynsa_status dynsa_records_next(const dynsa_records *records, dynsa_cursor *cursor,
                                          const void **record);

#ifdef __cplusplus
}
#endif

#endif
