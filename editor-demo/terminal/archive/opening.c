/* Opening and closing an archive. */
#include "common/seconds.h"
#include "terminal/archive/archive.h"
#include "terminal/archive/folder.h"
#include "terminal/archive/identity.h"
#include "terminal/archive/loading.h"
#include "terminal/archive/pruning.h"
#include "terminal/archive/renaming.h"
#include "terminal/archive/takeover.h"

#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool give_up(struct archive *archive, const char *cause, struct message *message) {
    const bool known = archive->complained;
    archive->complained = true;
    return known || message_set(message, "History and unsaved work are not being kept: %s.", cause);
}

/* Locks the first free slot. A private file takes none, and only reads the first. A
 * failure sets errno. */
static bool lock_free_slot(struct archive *archive, const struct document *document) {
    struct pathname folder;
    *archive = (struct archive){.policy = archive->policy,
                                .slot = 1,
                                .stamp = document->stamp,
                                .stored = NOTHING_STORED,
                                .last_stored = seconds_now()};
    if (archive_check_privacy(archive, document->text, document_name(document)) != DYNSA_OK) {
        errno = ENOMEM;
        return false;
    }
    if (!folder_subject_of(document->path, &archive->subject) || !home_folder(STATE_HOME, &folder))
        return false;
    if (archive->private_reason)
        return folder_slot_path(archive->subject.path, 1, &archive->file);
    if (!home_make(&folder))
        return false;
    errno = EWOULDBLOCK;
    for (unsigned slot = 1; slot <= SLOTS && !archive->held && errno == EWOULDBLOCK; slot++) {
        archive->slot = slot;
        archive->held = folder_slot_path(archive->subject.path, slot, &archive->file) &&
                        (archive->lock = home_lock(archive->file.path)) >= 0;
    }
    return archive->held;
}

static dynsa_status inherit(struct archive *archive, struct document *document) {
    struct note *note = &archive->note;
    dynsa_text *text = NULL;
    dynsa_status status =
        archive_load(archive->file.path, archive->subject.path, dynsa_text_length(document->text),
                     DYNSA_READ_WHOLE, note, &text);
    if (status != DYNSA_OK)
        return status;
    archive->stored =
        (struct contents){dynsa_text_version(text, NULL), note->saved, note->kept_count, {0}};
    const struct identity identity = identity_read(archive->file.path, IDENTITY_ENDING);
    const bool is_same_file = stamps_are_of_one_file(identity.stamp, document->stamp);
    archive->identity = identity.stamp;
    if (archive->held && identity.stamp.inode && !is_same_file)
        identity_write(archive->file.path, FORMER_ENDING, identity);
    status = archive_catch_up(text, note, document->text, is_same_file);
    dynsa_text_free(status == DYNSA_OK ? document->text : text);
    if (status == DYNSA_OK) {
        document->text = text;
        document->saved = document->originals.version = note->saved;
        archive->has_past = document->path != NULL;
    }
    return status;
}

bool archive_open(struct archive *archive, struct document *document, struct message *message) {
    struct pathname aside;
    if (!lock_free_slot(archive, document))
        return give_up(archive, strerror(errno), message);
    struct pathname old_subject;
    const bool renamed = renaming_follow(archive, document, &old_subject);
    const dynsa_status status = inherit(archive, document);
    const bool set_aside = status == DYNSA_ERROR_FORMAT && archive->held &&
                           pathname_print(&aside, "%s.damaged", archive->file.path) &&
                           rename(archive->file.path, aside.path) == 0;
    if (status != DYNSA_OK && status != DYNSA_NOT_FOUND && !set_aside) {
        const char *cause = status == DYNSA_ERROR_IO ? strerror(errno) : dynsa_status_text(status);
        archive->note.kept_count = 0;
        archive_unlock(archive); /* so that it is not overwritten */
        return give_up(archive, cause, message);
    }
    takeover_from_crash(archive, document, archive->file.path, true);
    if (renamed)
        (void)takeover_from_slots(archive, document, old_subject.path, 1);
    const bool shared =
        takeover_from_slots(archive, document, archive->subject.path, archive->slot + 1) ||
        archive->slot > 1;
    archive->keeps_only_work = !document->path;
    if (set_aside)
        return message_set(message,
                           "The stored history is damaged or too new, so it starts afresh.");
    if (archive->private_reason && archive->has_past) {
        archive_tell_private(archive, "Private file: nothing new is stored", message);
        message_add(message, "--forget erases its old history.");
        return false;
    }
    if (archive->private_reason) {
        archive_tell_private(archive, "Private file: no history is stored", message);
        message_add(message, "--keep-history would store it.");
        return false;
    }
    if (!document->path)
        return message_set(message,
                           "No history is stored until the text has a file. Unsaved work is kept.");
    return !shared ||
           message_set(message,
                       "Another editor has this file open. Each keeps its own unsaved work.");
}

bool archive_leave(struct archive *archive, dynsa_text *text, dynsa_version saved, bool discard,
                   bool has_file) {
    if (!archive->held)
        return false;
    const bool is_worth_keeping =
        archive->note.kept_count || (archive->slot == 1 && (has_file || archive->has_past));
    bool kept = true;
    if (!discard || is_worth_keeping || archive->keeps_only_work)
        kept = archive_store(archive, text, saved, discard) == DYNSA_OK;
    if (archive->held && !is_worth_keeping && (discard || archive->keeps_only_work)) {
        dynsa_text_save_cancel(text);
        (void)folder_erase_archive(archive->file.path);
    }
    archive_unlock(archive);
    return kept;
}

bool archive_close(struct archive *archive, struct document *document, bool discard) {
    const bool held = archive->held;
    archive->stamp = document->stamp;
    const bool kept = archive_leave(archive, document->text, document->saved,
                                    discard || !document_is_modified(document),
                                    document->stamp.inode && archive_is_wanted(archive, document));
    if (held)
        pruning_apply_cap(archive->policy.cap);
    return kept;
}

/* Drops the newest unsaved work from the stored note, and leaves the stored text as it is. */
static void drop_from_stored_note(const struct archive *archive, dynsa_version dropped) {
    struct note note;
    dynsa_text *text = NULL;
    if (archive_load(archive->file.path, archive->subject.path, 0, 0, &note, &text) == DYNSA_OK &&
        note.kept_count && note.kept[note.kept_count - 1] == dropped) {
        note.kept_count--;
        (void)archive_write(archive->file.path, archive->subject.path, text, &note);
    }
    dynsa_text_free(text);
}

/* A text whose history is stored writes the note with its next store. */
void archive_drop_kept(struct archive *archive) {
    assert(archive->note.kept_count);
    const dynsa_version dropped = archive->note.kept[--archive->note.kept_count];
    const int lock = archive->private_reason ? home_lock(archive->file.path) : -1;
    if (lock >= 0 || (archive->held && archive->keeps_only_work))
        drop_from_stored_note(archive, dropped);
    if (lock >= 0)
        home_unlock(archive->file.path, lock);
}
