/* One path's history in memory, and the entries that it was read from.
 *
 * Each writer has an entry of its own, so two hosts that edit one file leave two. Reading merges
 * them, and the next write supersedes them all.
 *
 * A name stands for what was written under it. To append, a writer claims its entry by renaming it,
 * and gives it a new name when it is done:
 *
 *     A.text  ->  B.writing  ->  append  ->  C.text
 *
 * So whoever has read A.text or B.writing may remove it. If that comes first, a renaming fails, and
 * the writer writes all again. Otherwise the name is gone, and nothing is removed. */
#ifndef DYNSA_STORE_HISTORY_HISTORY_H
#define DYNSA_STORE_HISTORY_HISTORY_H

#include "store/folder/folder.h"
#include "store/history/note.h"

struct history {
    struct folder *folder;
    const dynsa_options *options; /* of the texts that it opens */
    uint64_t key, epoch;
    dynsa_text *text; /* null if nothing is stored; it is not freed with the history */
    struct note note;
    struct store_entry own;     /* that the text may append to, or NO_ENTRY */
    struct entries superseded;  /* other entries whose versions the text has */
    struct entries work;        /* the WORK and PLAIN entries that were listed */
    struct store_entry damaged; /* one that could not be read, or NO_ENTRY */
    struct trace linked[2];     /* the note's traces, as LINK entries last had them */
    uint64_t size;              /* of its entries */
    bool sets_aside;            /* reading renames a damaged entry */
    bool is_recording;          /* a recorder has read it */
};

INTERNAL void history_init(struct history *history, struct folder *folder,
                           const dynsa_options *options, uint64_t key);

/* Frees a history, but not its text. */
INTERNAL void history_end(struct history *history);

/* Frees a history and its text. */
INTERNAL void history_free(struct history *history);

/* Reads and merges the key's entries that it has not read yet. A text that it had stays at its
 * version and keeps its note's file; a new one is at the saved version. It reads nothing into a
 * text of an earlier epoch. Errors: MEMORY, IO. */
INTERNAL dynsa_status history_read(struct history *history);

/* Merges another text into the history's, and gives the other's note the new numbers. The text
 * stays at its version. */
INTERNAL dynsa_status history_merge(struct history *history, const dynsa_text *other,
                                    struct note *other_note);

/* Commits, and starts to save the text with these flags of dynsa_text_save_start. */
INTERNAL dynsa_status history_start_writing(struct history *history, unsigned flags);

/* As dynsa_text_save_wait. NOT_FOUND if the entry was superseded or erased meanwhile. */
INTERNAL dynsa_status history_finish_writing(struct history *history, uint64_t microseconds);

/* Writes a history now, with no index. If it was erased meanwhile, that succeeds and leaves
 * nothing. */
INTERNAL dynsa_status history_write(struct history *history);

/* Writes a history as one new entry, which is much quicker for a short history, since that is not
 * synced. It removes nothing, and leaves the entries that it replaces in `superseded`. The caller
 * looks for an erasure. */
INTERNAL dynsa_status history_write_unsynced(struct history *history);

/* Tells the text which of its passages are no loss. */
INTERNAL void history_unlist(const struct history *history);

/* Removes a history's own entry and the superseded ones, with their links. */
INTERNAL void history_remove(struct history *history);

/* As folder_visit_keys, for the keys that have a history or unsaved work. */
INTERNAL dynsa_status history_visit_keys(struct folder *folder, key_visitor *visit, void *context);

/* catching_up.c */

/* How a file can be recognized now. Its `version` is not set. */
INTERNAL struct trace trace_of_file(const char *path, const struct file_stamp *stamp,
                                    struct memory *memory);
INTERNAL struct trace trace_of_bytes(const struct file_bytes *bytes,
                                     const struct file_stamp *stamp);
INTERNAL uint64_t identity_of(const struct file_stamp *stamp);

/* The `contents` of a trace of the saved version, or 0 if only its file can tell. */
INTERNAL uint64_t history_contents_key(const struct history *history);

/* The stamp of the history's file. It is that of the note if the path is only a name. */
INTERNAL struct file_stamp history_stamp_now(const struct history *history);

/* When a file with this stamp became what it is, for a step from the saved version. */
INTERNAL int64_t history_time_of_change(const struct history *history,
                                        const struct file_stamp *stamp);

/* Notes that the file with this stamp holds the current version. With `is_outside`, no host has
 * written it, so it may be another file of the same name. */
INTERNAL void history_note_file(struct history *history, const struct file_stamp *stamp,
                                bool is_outside);

/* Notes that the file holds the text after a change from outside, whose bytes the caller has read.
 */
INTERNAL void history_note_bytes(struct history *history, const struct file_stamp *stamp,
                                 const struct file_bytes *bytes);

/* Notes if a switch of branches has made the current version, of a file with this stamp. */
INTERNAL void history_note_checkout(struct history *history, const struct file_stamp *stamp);

/* As history_step_to_file, with bytes that the caller has read. */
INTERNAL dynsa_status history_step_to_bytes(struct history *history, const struct file_bytes *bytes,
                                            int64_t time);

/* Makes the text what the file holds, by a step from the current version. That is what `fresh`
 * holds, or with null the file's bytes. With no text, it makes one of those. NOT_FOUND if the file
 * is not UTF-8, unlike the text. Errors: LIMIT for a huge file. */
INTERNAL dynsa_status history_step_to_file(struct history *history, const struct file_stamp *stamp,
                                           const dynsa_text *fresh);

/* An empty file that comes or goes changes no byte, but needs a version to record that event on.
 * This adds one in that case. */
INTERNAL dynsa_status history_step_if_empty(struct history *history, const struct file_stamp *stamp,
                                            int64_t time);

/* Steps to the file by history_step_to_file, and notes that by history_note_file. */
INTERNAL dynsa_status history_catch_up(struct history *history, const struct file_stamp *stamp,
                                       const dynsa_text *fresh);

#endif
