/* lib/text: dynsa_text, which is a rope with its undo tree, its index and its saved file.
 *
 * An edit does only what a keystroke can afford, and leaves the rest to idle work:
 *
 *     dynsa_text_replace    makes a new rope, and notes in the cover which positions have no key
 *     dynsa_text_commit     makes the edits since the last commit one version
 *     dynsa_text_index      gives those positions keys, marks the keys of removed text, and records
 *                           what each step has deleted
 *     dynsa_text_undo       puts the earlier pieces back; idle work then clears the marks again
 *
 *     edit.c, apply.c, update.c    one edit, many at once, and those that a diff finds
 *     undo.c, past.c, versions/    the undo tree, its log, and the records of what steps delete
 *     passages/                    what was deleted, as whole words, lines and paragraphs
 *     idle.c, index/               the idle tasks, and the index; start at index/cover.h
 *     words/                       the counts of its words, for completion
 *     compaction/                  joining short pieces, and freeing bytes that no version uses
 *     snapshot.h, manifest/        a text as a list of numbers, and back
 *     file/                        the saved file: blobs, headers, and writing them safely
 */
#ifndef DYNSA_TEXT_TEXT_H
#define DYNSA_TEXT_TEXT_H

#include "text/compaction/compaction.h"
#include "text/file/saver.h"
#include "text/index/index.h"
#include "text/snapshot.h"
#include "text/text_string.h"
#include "text/versions/deletions.h"
#include "text/words/word_list.h"

enum { REMOVALS = TUNED(16, 3) };

/* Follows a text's edits. Each is reported in the offsets that the earlier ones have left. The
 * callback must not read the text. */
struct listener {
    struct link link;
    void (*notice)(struct listener *listener, size_t offset, size_t old_length, size_t new_length);
};

/* A saved history that is not read yet. Until it is, `versions` has only the current rope and its
 * numbers. */
struct unread_history {
    dynsa_text *text;
    /* Call this with the versions' lock. If it succeeds, it ends this. Errors: MEMORY, FORMAT. */
    dynsa_status (*read)(struct unread_history *unread);
    /* Clears `text->unread`, and frees this. */
    void (*end)(struct unread_history *unread);
};

struct dynsa_text {
    struct memory memory; /* all but the index's */
    struct string_owner strings;
    struct rope *rope;
    struct versions versions;
    _Atomic(struct unread_history *) unread;
    struct change_set uncommitted; /* the changes since the current version */
    struct index index;
    struct deletions deletions; /* in the index's memory */
    struct word_list words;     /* in the index's memory */
    struct compaction compaction;
    struct link listeners;

    struct string *typed; /* what a run of keystrokes is appended to */
    /* How much of it a version or a removal may use; the rest can be taken back. */
    uint32_t typed_kept;
    struct rope *removals[REMOVALS]; /* the latest removed ranges, in case the host puts one back */
    size_t next_removal;

    struct saved_file saved;
    const struct saved_file
        *opened_from; /* the file that it was opened from: `saved`, or its workspace's; or null */
    struct save_state saving;
    struct snapshot *snapshot; /* while a save reads the text */
    size_t forgets;            /* how often dynsa_text_forget was called */
    uint8_t *note;
    size_t note_length;
    /* The versions whose passages are no loss, because the store knows them to be elsewhere. */
    dynsa_version *unlisted;
    size_t unlisted_count, unlisted_capacity;

    bool edited;         /* since the current version, also if the changes cancel out */
    bool is_lent;        /* it belongs to a workspace, which sets the limit of its index */
    bool forgot;         /* its strings may hold forgotten bytes, so a save must scrub it first */
    atomic_bool damaged; /* a string of the saved file has failed to load */
};

/* text.c: a text that has no version yet, and whose cover is empty. Null if memory runs out. */
INTERNAL dynsa_text *text_make(const dynsa_options *settings);

static inline bool text_is_damaged(const dynsa_text *text) {
    return atomic_load(&text->damaged);
}

/* DYNSA_OK, or the error of a text that has failed to load some of its bytes. Each call that will
 * read bytes of the text starts with this. */
static inline dynsa_status text_status(const dynsa_text *text) {
    if (!text_is_damaged(text))
        return DYNSA_OK;
    const struct lazy_file *lazy = text->opened_from ? text->opened_from->lazy : NULL;
    return lazy && atomic_load(&lazy->exhausted) ? DYNSA_ERROR_MEMORY : DYNSA_ERROR_FORMAT;
}

/* A call's status, or that error. Each call that has read bytes of the text ends with this. */
static inline dynsa_status text_final_status(const dynsa_text *text, dynsa_status status) {
    return text_is_damaged(text) ? text_status(text) : status;
}

/* past.c: as text_status, for a call that will use the versions. It reads a saved history at its
 * first use. Errors: MEMORY, FORMAT. */
INTERNAL dynsa_status text_history_status(const dynsa_text *text);

/* idle.c: one step of a task that covers positions, as segments.h defines a task. */
INTERNAL dynsa_status text_index_step(dynsa_text *text);

/* change.c */

/* Tells the cover and the listeners of an edit. */
INTERNAL void text_notify(dynsa_text *text, size_t offset, size_t old_length, size_t new_length);

/* Puts a rope in place of the text's, and takes over the reference. The caller must update the
 * cover. */
INTERNAL void text_set_rope(dynsa_text *text, struct rope *rope);

/* Gives the text another rope of equal bytes. If there are no edits, the current version gets it
 * too. */
INTERNAL void text_renew_rope(dynsa_text *text, struct rope *rope);

/* Calls text_notify for some changes, going from one side of them to the other. Changes that are
 * close together are reported as one, since the text between them may have been copied to a new
 * piece. */
INTERNAL void text_follow(dynsa_text *text, struct changes changes, enum side from);

/* edit.c: releases the open strings and the removals. */
INTERNAL void text_drop_recent(dynsa_text *text);

/* undo.c: dynsa_text_commit, without applying the history limit. */
INTERNAL dynsa_status text_commit(dynsa_text *text);

/* Makes a version of a rope that some changes lead to from the current one. False if memory runs
 * out. */
INTERNAL bool text_add_version(dynsa_text *text, struct changes changes, struct rope *rope,
                               int64_t time);

/* update.c: dynsa_text_replace for a long, valid edit. It keeps the old pieces wherever the new
 * bytes repeat them. */
INTERNAL dynsa_status text_replace_sharing(dynsa_text *text, dynsa_edit edit);

/* apply.c */

/* The checks of dynsa_text_apply. */
INTERNAL dynsa_status text_check_edits(const dynsa_text *text, const dynsa_edit *edits,
                                       size_t count);

/* Makes valid edits. If `whole` is not null, history is told of that one edit in their place. */
INTERNAL dynsa_status text_apply(dynsa_text *text, const dynsa_edit *edits, size_t count,
                                 const dynsa_edit *whole);

/* Commits, and makes edits as an undo step of their own; unless they are all empty. */
INTERNAL dynsa_status text_apply_as_step(dynsa_text *text, const dynsa_edit *edits, size_t count);

#endif
