/* Saving a text with its undo tree and its index, and opening it at once.
 *
 * The file holds deleted text, so only its owner may read it. docs/format.md describes it.
 * DYNSA_ERROR_IO comes with errno set.
 *
 * An opened text keeps its file open. It reads its history at its first use. It also reads each
 * block of a long text at its first use, checks it, and keeps it
 * in memory that comes from the system and not from your allocator. Any process may save to the
 * file, replace it or remove it meanwhile.
 *
 * A block that is damaged, cannot be read, or was written over since the opening never gives a
 * wrong answer. In the index it costs only time. Once a call meets one in the text or its history,
 * that call and all later ones that read or edit bytes give DYNSA_ERROR_FORMAT; or
 * DYNSA_ERROR_MEMORY, if the system had no memory for it. With DYNSA_READ_WHOLE that cannot happen.
 */
#ifndef DYNSA_SAVE_H
#define DYNSA_SAVE_H

#include "text.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Commits, then saves the text, its versions, its note and its index so far. After a crash at any
 * moment the file is the old one or the new one, and an error changes nothing but for the
 * commit. If the file is as this text last saved or opened it, only what is new is appended.
 * Otherwise, or once half of it is dead, or after dynsa_text_forget, PATH.saving is written and
 * renamed. Errors: IO, MEMORY, FORMAT. O(pieces + the history's bytes + bytes written). */
DYNSA_API dynsa_status dynsa_text_save(dynsa_text *text, const char *path);

/* Makes a text, yours to free, from a saved file. Versions keep their numbers and times, and the
 * index its stride. Call dynsa_text_index as after an edit: marks, the records of history and
 * small parts of the index are not saved. NOT_FOUND if there is no file. Errors: FORMAT, IO,
 * MEMORY, ARGUMENT. O(pieces of the current text), and reading a thousandth of the file, or a text
 * of under 256 KiB whole. A file of an earlier format costs O(changes in all versions). */
DYNSA_API dynsa_status dynsa_text_open(const dynsa_options *options, const char *path,
                                       dynsa_text **out);

/* Leave out the index, or as much of it as the file does not have yet. */
#define DYNSA_SAVE_NO_INDEX 0x400000U
#define DYNSA_SAVE_NO_NEW_INDEX 0x800000U

/* Starts a save of the text as it is now, on a worker; with DYNSA_NO_THREADS, dynsa_text_save_wait
 * does the work. Meanwhile the text can be edited and searched, and dynsa_text_index only waits for
 * the save; so does dynsa_text_forget. Starting another or freeing the text cancels it. A worker
 * takes its scratch memory from malloc, not from your allocator. Errors: as dynsa_text_save, and
 * ARGUMENT; dynsa_text_save_wait reports those that come later. It costs a commit, the changes
 * since the newest version after an undo, and some 20 ns for each hundred steps; more if it follows
 * dynsa_text_forget. An edit or undo that comes before the worker has copied the index's spans
 * waits for that: some 30 ns for each. */
DYNSA_API dynsa_status dynsa_text_save_start(dynsa_text *text, const char *path, unsigned flags);

/* Waits for that save for about this long. DYNSA_PENDING: call again. Otherwise the result of the
 * save, once; and from then on NOT_FOUND. */
DYNSA_API dynsa_status dynsa_text_save_wait(dynsa_text *text, uint64_t microseconds);

/* Stops that save after its current write or sync. The file is the old one, or the new one if it
 * came too late. */
DYNSA_API void dynsa_text_save_cancel(dynsa_text *text);

/* Takes the next bytes of an export; `length` is never 0. It must not use the text. Returning false
 * ends the export. */
typedef bool dynsa_writer(void *context, const void *bytes, size_t length);

/* Saving with no file: commits, then gives the writer the bytes of a saved file, in order, on this
 * thread. Either flag of dynsa_text_save_start leaves out the index. It first waits for a save that
 * is under way, and makes no difference to later ones. Errors: IO if the writer returns false;
 * MEMORY, FORMAT, ARGUMENT. It costs as much as a first save. */
DYNSA_API dynsa_status dynsa_text_export(dynsa_text *text, unsigned flags, dynsa_writer *writer,
                                         void *context);

/* Makes a text, yours to free, from the bytes of an export or a saved file. As with
 * DYNSA_NO_MAPPING, it copies what it needs: damage to the text or its history is FORMAT at once,
 * and damage to the index costs only time. Errors: FORMAT, MEMORY, ARGUMENT. O(length). */
DYNSA_API dynsa_status dynsa_text_import(const dynsa_options *options, const void *bytes,
                                         size_t length, dynsa_text **out);

#define DYNSA_NOTE_LIMIT ((size_t)1 << 20)

/* A note is a few bytes of yours that are saved with the text, such as the cursor. It is not part
 * of any version. This keeps a copy. Errors: MEMORY, LIMIT. O(length). */
DYNSA_API dynsa_status dynsa_text_set_note(dynsa_text *text, const void *bytes, size_t length);

/* The note, which is valid until the next one is set; null if it is empty. O(1). */
DYNSA_API const void *dynsa_text_note(const dynsa_text *text, size_t *length);

#ifdef __cplusplus
}
#endif

#endif
