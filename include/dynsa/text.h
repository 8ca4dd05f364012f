/* The editable text, and the idle work that keeps its index in step.
 *
 * A text holds any bytes, NUL and invalid UTF-8 included. Offsets count bytes, and ranges are
 * half-open. In the costs, n is the text's length.
 */
#ifndef DYNSA_TEXT_H
#define DYNSA_TEXT_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The longest text: 1 TiB, or 1 GiB where size_t has 32 bits. */
#if SIZE_MAX > 0xFFFFFFFF
#define DYNSA_TEXT_LIMIT ((size_t)1 << 40)
#else
#define DYNSA_TEXT_LIMIT ((size_t)1 << 30)
#endif

/* The longest text that is indexed. A longer one is scanned. */
#define DYNSA_INDEX_LIMIT ((size_t)0x7FFFFFFF)

/* A budget for dynsa_text_index. */
#define DYNSA_UNTIL_DONE UINT64_MAX

typedef struct dynsa_text dynsa_text;

/* Makes a text, yours to free, from a copy of the bytes (or from the bytes themselves, with
 * DYNSA_BORROW). It can be edited and searched at once; nothing is indexed yet.
 * Errors: MEMORY, ARGUMENT, LIMIT. O(length): one pass to copy and to count lines. */
DYNSA_API dynsa_status dynsa_text_new(const dynsa_options *options, const void *bytes,
                                      size_t length, dynsa_text **out);

/* Frees the text, its history and its index, and cancels a running build. O(blocks held). */
DYNSA_API void dynsa_text_free(dynsa_text *text);

/* The length in bytes. O(1). */
DYNSA_API size_t dynsa_text_length(const dynsa_text *text);

/* Copies a range into your buffer. Errors: RANGE. O(log n + length). */
DYNSA_API dynsa_status dynsa_text_read(const dynsa_text *text, size_t offset, size_t length,
                                       void *out);

/* Replaces a range by a copy of the bytes. History takes all of the range as removed. Long runs of
 * it that the bytes repeat, and a passage that was removed lately and is put back, keep their
 * memory and their suffixes. Errors: RANGE, LIMIT, MEMORY. O(new_length + log n), plus O(log n) for
 * each earlier edit inside the range. If both lengths are 4 KB or more, O(old_length) too. */
DYNSA_API dynsa_status dynsa_text_replace(dynsa_text *text, size_t offset, size_t old_length,
                                          const void *bytes, size_t new_length);

/* Leaves the same text as dynsa_text_replace, but edits only the words and lines that differ, so
 * history and the index keep the rest. Equal bytes make no edit, and no edit cuts a UTF-8
 * character. Errors: RANGE, LIMIT, MEMORY. O(old_length + new_length): where finding the smallest
 * edits would take longer, it makes larger ones. */
DYNSA_API dynsa_status dynsa_text_update(dynsa_text *text, size_t offset, size_t old_length,
                                         const void *bytes, size_t new_length);

/* As the arguments of dynsa_text_replace. */
typedef struct {
    size_t offset, old_length;
    const void *bytes;
    size_t new_length;
} dynsa_edit;

/* Makes all of these edits, or none. Their offsets are those of the text before the call. They are
 * in text order and do not overlap; insertions at one offset stay in their order.
 * Errors: ARGUMENT if they are not in order; RANGE, LIMIT, MEMORY. O(log n) for each, and its
 * bytes.
 */
DYNSA_API dynsa_status dynsa_text_apply(dynsa_text *text, const dynsa_edit *edits, size_t count);

/* Catches the index up, and compacts it and the text, for about this long; 0 does one small step.
 * Answers never depend on how far it has got. Big strings are sorted on worker threads, which this
 * call starts, waits for within its budget, and leaves running. DYNSA_PENDING: call again when
 * idle. DYNSA_OK: all that is worth indexing is indexed, or a limit prevents the rest. Errors:
 * MEMORY, after which the text works as before and the call may be repeated. */
DYNSA_API dynsa_status dynsa_text_index(dynsa_text *text, uint64_t microseconds);

/* For when memory runs short: frees what was sorted in bulk, and keeps the index from growing again
 * past this many bytes, or past what is left. It waits for a running save, and allocates nothing
 * else. ARGUMENT for a text of a workspace. O(blocks held). */
DYNSA_API dynsa_status dynsa_text_shrink_index(dynsa_text *text, size_t limit);

/* Later releases add fields at the end. */
typedef struct {
    size_t memory;        /* bytes allocated for the text, its history and its index */
    size_t index_memory;  /* the index's share of that */
    size_t indexed_bytes; /* positions of the text that the index answers for */
    size_t owed_bytes;    /* the other positions, which queries scan */
    size_t owed_marks;    /* suffixes of removed text that are not marked yet */
    size_t owed_steps;    /* undo steps that history search still has to read in full */
    size_t versions;      /* versions kept */
    double progress;      /* of indexing, from 0 to 1; it includes a running build */
    bool building;        /* a big string is being sorted */
    bool limited;         /* index_memory_limit or DYNSA_INDEX_LIMIT leaves a part unindexed */
} dynsa_statistics;

/* Fills in the statistics. Pass sizeof(*out) as `size`; only that much is written. O(1). */
DYNSA_API dynsa_status dynsa_text_statistics(const dynsa_text *text, dynsa_statistics *out,
                                             size_t size);

#ifdef __cplusplus
}
#endif

#endif
