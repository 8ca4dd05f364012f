/* The undo tree, and search through everything that was lost on the way to the current text.
 *
 * The first text is version 0. The edits since the last commit form one undo step, and an edit
 * after an undo starts a branch. A step is kept as its net changes: the ranges of the old version
 * that it removed, and those of the new one that it inserted. A version that was forgotten, or
 * never was, gets DYNSA_NOT_FOUND. In the costs, n is the text's length and v the versions kept.
 *
 * The first call here on an opened text reads its history, in O(v). So each one that gives a status
 * may give MEMORY, and FORMAT as save.h says.
 */
#ifndef DYNSA_HISTORY_H
#define DYNSA_HISTORY_H

#include "find.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Numbered in the order of their commits; no number is used twice. */
typedef uint64_t dynsa_version;

#define DYNSA_NO_VERSION UINT64_MAX

/* Ends the undo step, and gives the version that it made; with no edits, the current version.
 * `out` may be null. O(log n) for each change in the step, and each piece that it removes. */
DYNSA_API dynsa_status dynsa_text_commit(dynsa_text *text, dynsa_version *out);

/* As dynsa_text_commit, with the version's time in microseconds since 1970: for importing a
 * history. Like the clock's, that time is rounded towards zero to milliseconds. Times need not
 * rise. */
DYNSA_API dynsa_status dynsa_text_commit_at(dynsa_text *text, int64_t time, dynsa_version *out);

/* For a host with an undo stack of its own: mirror its undo or redo as ordinary edits, and end them
 * with this. If they leave the bytes of a version that is at most 100 undos or redos away, it drops
 * them and goes to the nearest such version, by undos if both are as near. Otherwise it commits.
 * `out` may be null. For versions of the text's length it costs O(log n)
 * for each change on the way, and a comparison of the bytes that those replace or shift. */
DYNSA_API dynsa_status dynsa_text_commit_or_checkout(dynsa_text *text, dynsa_version *out);

/* These commit first. They copy and sort no text: each costs O(log n) for each change on the way,
 * where keys that were typed or erased in a row count as one. Undo gives NOT_FOUND at the oldest
 * version. Redo follows the branch last visited, and gives NOT_FOUND at its end. */
DYNSA_API dynsa_status dynsa_text_undo(dynsa_text *text);
DYNSA_API dynsa_status dynsa_text_redo(dynsa_text *text);
DYNSA_API dynsa_status dynsa_text_checkout(dynsa_text *text, dynsa_version version);

/* The version last committed or moved to. If `edited` is not null, it is set to whether there
 * are edits since. DYNSA_NO_VERSION for a null text. O(1). */
DYNSA_API dynsa_version dynsa_text_version(const dynsa_text *text, bool *edited);

typedef struct {
    dynsa_version version;
    dynsa_version parent; /* DYNSA_NO_VERSION for the oldest */
    int64_t time;         /* of the commit, in microseconds since 1970 UTC */
    size_t length;        /* of its text */
} dynsa_version_info;

/* Lists the versions numbered `from` or higher into your array, oldest first. O(log v + found). */
DYNSA_API dynsa_status dynsa_text_versions(const dynsa_text *text, dynsa_version from,
                                           dynsa_version_info *out, size_t capacity, size_t *found);

/* Copies a range of a version into your buffer. Errors: RANGE. O(log v + log n) for each of its
 * pieces, and the copy. Until dynsa_text_index has caught up, it may first cost O(v). */
DYNSA_API dynsa_status dynsa_text_read_version(const dynsa_text *text, dynsa_version version,
                                               size_t offset, size_t length, void *out);

/* A range of the old version, and the range of the new one that took its place. */
typedef struct {
    size_t old_offset, old_length, new_offset, new_length;
} dynsa_change;

/* What a move between two versions changes, in text order, so that you can redraw and place the
 * cursor. Writes the first changes into your array, and sets `total` to how many there are, which
 * may be more than `capacity`. O(log n) for each change on the way. */
DYNSA_API dynsa_status dynsa_text_changes(const dynsa_text *text, dynsa_version from,
                                          dynsa_version to, dynsa_change *out, size_t capacity,
                                          size_t *total);

/* Commits, then forgets every version but the current one. Text that is gone leaves the index,
 * and its memory is given back, as dynsa_text_index catches up.
 * O(v + edits), and a copy of what remains of strings that are mostly gone. */
DYNSA_API dynsa_status dynsa_text_forget(dynsa_text *text);

/* A range of a version. */
typedef struct {
    dynsa_version version;
    size_t offset, length;
} dynsa_past_match;

/* Finds what was lost. Take any version but the current text, on any branch, and the one step from
 * it towards the current text; uncommitted edits count as a step. Each occurrence in that version
 * that the step breaks, by removing one of its bytes or inserting inside it, is a match,
 * overlapping or not. Writes the first ones into your array: newest version first, then by offset.
 *
 * Long removed ranges are looked up in the index, at O(log n) for each occurrence; about 64 bytes
 * around each change are scanned, with any flags. Keys that were typed or erased in a row count as
 * one change. A regular expression reads the lines around each change. If those do not tell where
 * its matches start, as with
 * "[^"]*", it costs one count of the text, and a few kilobytes for each step that leaves the later
 * matches as they were. */
DYNSA_API dynsa_status dynsa_text_find_history(const dynsa_text *text, const dynsa_query *query,
                                               dynsa_past_match *out, size_t capacity,
                                               size_t *found);

/* Counts those matches, with the same errors and cost. */
DYNSA_API dynsa_status dynsa_text_count_history(const dynsa_text *text, const dynsa_query *query,
                                                size_t *count);

/* The search of dynsa_text_find_history in slices of a time that you choose, for a host that must
 * not wait. It finds the matches in their order, so the first can be shown long before the count is
 * done. It starts anew after any change to the text or its versions. To abandon it, free it. */
typedef struct dynsa_history_search dynsa_history_search;

/* Makes a search, yours to free before the text and the query. This call and the next two count as
 * changing the text, where threads are concerned. Errors: MEMORY. O(1). */
DYNSA_API dynsa_status dynsa_history_search_new(dynsa_text *text, const dynsa_query *query,
                                                dynsa_history_search **out);
DYNSA_API void dynsa_history_search_free(dynsa_history_search *search);

/* Searches for about this long; 0 does one small step. DYNSA_PENDING: call again.
 * Errors: MEMORY; LIMIT if a regular expression runs away, until the text changes. */
DYNSA_API dynsa_status dynsa_history_search_advance(dynsa_history_search *search,
                                                    uint64_t microseconds);

/* What dynsa_text_count_history gives; or DYNSA_PENDING, with the matches found so far. Errors:
 * LIMIT. O(1). */
DYNSA_API dynsa_status dynsa_history_search_count(const dynsa_history_search *search,
                                                  size_t *count);

/* Writes a page of the matches into your array: those of dynsa_text_find_history, without the first
 * `skipped`. DYNSA_PENDING if the page is not full and more may come; the matches that it has are
 * final. Errors: MEMORY, LIMIT. O(log matches), and reading a few kilobytes for each match. */
DYNSA_API dynsa_status dynsa_history_search_find(const dynsa_history_search *search, size_t skipped,
                                                 dynsa_past_match *out, size_t capacity,
                                                 size_t *found);

/* A passage is what a person would call the thing that was deleted: a range of an old version, made
 * of whole words, lines or paragraphs around what was removed. Keys that erased in a row make one.
 * Read it with dynsa_text_read_version. docs/matching.md has the rules. */

/* The passages that have a match, each once, newest first. A passage is searched as a text of its
 * own. It is left out if, apart from white space, the current text has it or an earlier result is
 * the same. Writes them into your array, from the one that follows `after`, or with null from the
 * first. Errors: LIMIT if a regular expression runs away. It scans the passages up to the last that
 * it gives, those before `after` too, and looks each match's passage up in the current text. */
DYNSA_API dynsa_status dynsa_text_find_passages(const dynsa_text *text, const dynsa_query *query,
                                                const dynsa_past_match *after,
                                                dynsa_past_match *out, size_t capacity,
                                                size_t *found);

/* For browsing: as dynsa_text_find_passages, for all passages of ten characters or more. */
DYNSA_API dynsa_status dynsa_text_list_passages(const dynsa_text *text,
                                                const dynsa_past_match *after,
                                                dynsa_past_match *out, size_t capacity,
                                                size_t *found);

/* Widens a match of dynsa_text_find_history to its passage, which may be of an earlier version.
 * Where its step only inserts or removes white space, that is the match itself. NOT_FOUND if the
 * step does not break the range. Errors: RANGE. It reads the passage. */
DYNSA_API dynsa_status dynsa_text_passage(const dynsa_text *text, dynsa_past_match match,
                                          dynsa_past_match *out);

typedef struct {
    int64_t time;          /* when it was deleted */
    size_t line;           /* where it starts in its version, from 0 */
    size_t offset, length; /* the range of the current text that stands in its place; often empty */
} dynsa_passage_info;

/* Describes a passage, or any range of a version. To restore it, replace that range of the current
 * text by its bytes. Errors: RANGE. O(changes since that version + its pieces). */
DYNSA_API dynsa_status dynsa_text_passage_info(const dynsa_text *text, dynsa_past_match passage,
                                               dynsa_passage_info *out);

/* Copies a passage for restoring it, into room for twice its length. If its version has only LF and
 * the current text only CRLF, or the other way round, the line breaks are converted. The first 16
 * KB of each tell. Errors: RANGE. */
DYNSA_API dynsa_status dynsa_text_passage_bytes(const dynsa_text *text, dynsa_past_match passage,
                                                void *out, size_t *length);

/* The line that stands for a passage in a list: that of its first match, or with no match or a null
 * query, that of the first word that was removed. It has no white space at its ends, and of a long
 * line it has some 300 bytes. `match`, if not null, gets that match, or an empty range at that
 * word. Errors: RANGE, LIMIT. It reads the passage up to that line. */
DYNSA_API dynsa_status dynsa_text_passage_line(const dynsa_text *text, dynsa_past_match passage,
                                               const dynsa_query *query, dynsa_past_match *out,
                                               dynsa_match *match);

/* For a preview: the ranges of a passage that have been removed or replaced since, as offsets of
 * its version. Writes the first ones into your array, and sets `total` to how many there are.
 * Errors: RANGE. O(log n) for each change since that version. */
DYNSA_API dynsa_status dynsa_text_passage_changes(const dynsa_text *text, dynsa_past_match passage,
                                                  dynsa_match *out, size_t capacity, size_t *total);

/* Finds passages in slices of a time that you choose. It starts anew after any change to the text
 * or its versions. To abandon it, free it. */
typedef struct dynsa_passage_search dynsa_passage_search;

#define DYNSA_PASSAGE_QUERY_LIMIT 64

/* Makes a search for the passages that have a match of every query, in any order; with no query,
 * for those of dynsa_text_list_passages. It is yours to free before the text and the queries, and
 * it copies the array. This call and the next two count as changing the text, where threads are
 * concerned. Errors: MEMORY, LIMIT. O(count). */
DYNSA_API dynsa_status dynsa_passage_search_new(dynsa_text *text, const dynsa_query *const *queries,
                                                size_t count, dynsa_passage_search **out);
DYNSA_API void dynsa_passage_search_free(dynsa_passage_search *search);

/* Searches for about this long, and at least through one passage. DYNSA_PENDING: call again.
 * Errors: LIMIT if a regular expression runs away, until the text changes. */
DYNSA_API dynsa_status dynsa_passage_search_advance(dynsa_passage_search *search,
                                                    uint64_t microseconds);

/* Sets `total` to how many it has found so far, and writes those after the first `skipped` into
 * your array, as many as fit. DYNSA_PENDING if more may come. Errors: LIMIT. O(capacity). */
DYNSA_API dynsa_status dynsa_passage_search_find(const dynsa_passage_search *search, size_t skipped,
                                                 dynsa_past_match *out, size_t capacity,
                                                 size_t *total);

#ifdef __cplusplus
}
#endif

#endif
