/* When an archive is saved, and what goes into it. */
#include "common/seconds.h"
#include "terminal/archive/archive.h"
#include "terminal/archive/identity.h"

#include <errno.h>
#include <string.h>

/* In seconds. */
static const double PAUSE = 0.8, LONGEST_UNSTORED = 20, REST_BEFORE_INDEX = 3, RETRY = 10;

/* A shorter text is indexed so quickly that its index is not worth storing. */
enum { WORTH_AN_INDEX = 1 << 20 };

void archive_unlock(struct archive *archive) {
    if (archive->held)
        home_unlock(archive->file.path, archive->lock);
    archive->held = false;
}

dynsa_status archive_check_privacy(struct archive *archive, dynsa_text *text, const char *path) {
    dynsa_status status = DYNSA_OK;
    if (!archive->private_reason && !archive->policy.keeps_private)
        status = dynsa_privacy_check(archive->policy.privacy, path, text, &archive->private_reason);
    if (archive->private_reason && archive->held) {
        dynsa_text_save_cancel(text);
        archive->running = NOT_STORING;
        archive_unlock(archive);
    }
    return status;
}

bool archive_tell_private(const struct archive *archive, const char *outcome,
                          struct message *message) {
    return message_set(message, "%s. That is because %s.", outcome,
                       dynsa_private_reason_text(archive->private_reason));
}

static bool has_room_for_index(const struct archive *archive, const dynsa_text *text) {
    const uint64_t length = dynsa_text_length(text);
    dynsa_statistics statistics;
    (void)dynsa_text_statistics(text, &statistics, sizeof statistics);
    return archive->slot == 1 && !archive->keeps_only_work && length >= WORTH_AN_INDEX &&
           length + statistics.index_memory <= archive->policy.cap;
}

static bool is_indexed(const dynsa_text *text) {
    dynsa_statistics statistics;
    (void)dynsa_text_statistics(text, &statistics, sizeof statistics);
    return !statistics.building && (statistics.limited || statistics.owed_bytes < WORTH_AN_INDEX);
}

static dynsa_status store_only_work(struct archive *archive, dynsa_text *text, dynsa_version saved,
                                    bool discard) {
    struct pathname name;
    dynsa_version current = 0;
    const dynsa_status status = dynsa_text_commit(text, &current);
    if (status != DYNSA_OK)
        return status;
    if (!pathname_print(&name, "%s" CRASH_ENDING, archive->file.path))
        return DYNSA_ERROR_IO;
    if (discard || current == saved)
        disk_remove(name.path);
    else if (!disk_keep_text(name.path, text))
        return DYNSA_ERROR_IO;
    archive->stored = (struct contents){current, saved, archive->note.kept_count, archive->stamp};
    archive->last_stored = seconds_now();
    return DYNSA_OK;
}

/* Every store begins here, and so asks whether the text is private by now: DYNSA_NOT_FOUND if it
 * is. */
static dynsa_status start(struct archive *archive, dynsa_text *text, dynsa_version saved,
                          bool discard, enum running_save running) {
    dynsa_status status = archive_check_privacy(archive, text, archive->subject.path);
    if (status != DYNSA_OK || !archive->held)
        return archive->held ? status : DYNSA_NOT_FOUND;
    if (archive->keeps_only_work)
        return store_only_work(archive, text, saved, discard);
    dynsa_version current = 0;
    archive->note.saved = saved;
    archive->note.indexed = has_room_for_index(archive, text);
    const unsigned flags = !archive->note.indexed    ? DYNSA_SAVE_NO_INDEX
                           : running == STORING_WORK ? DYNSA_SAVE_NO_NEW_INDEX
                                                     : 0;
    status = dynsa_text_commit(text, &current);
    if (status == DYNSA_OK)
        status = note_write(text, &archive->note,
                            discard || current == saved ? DYNSA_NO_VERSION : current,
                            archive->subject.path);
    if (status == DYNSA_OK)
        status = dynsa_text_save_start(text, archive->file.path, flags);
    archive->running = status == DYNSA_OK ? running : NOT_STORING;
    archive->storing = (struct contents){current, saved, archive->note.kept_count, archive->stamp};
    return status;
}

/* A file that is gone may have been renamed, so its last stamp stays. */
static void record_identity(struct archive *archive) {
    const struct stamp stamp = archive->storing.stamp;
    if (archive->slot == 1 && stamp.inode && !stamps_are_equal(stamp, archive->identity)) {
        identity_write(archive->file.path, IDENTITY_ENDING,
                       (struct identity){stamp, archive->storing.saved});
        archive->identity = stamp;
    }
}

static dynsa_status finish(struct archive *archive, dynsa_text *text, uint64_t microseconds) {
    const dynsa_status status = dynsa_text_save_wait(text, microseconds);
    if (status == DYNSA_PENDING)
        return status;
    if (status == DYNSA_OK) {
        archive->stored = archive->storing;
        record_identity(archive);
    }
    /* An index that does not fit on the disk is not tried again. */
    archive->index_stored |= archive->running == STORING_INDEX;
    archive->running = NOT_STORING;
    archive->last_stored = seconds_now();
    return status;
}

static dynsa_status run(struct archive *archive, dynsa_text *text, dynsa_version saved,
                        bool discard, enum running_save running) {
    const dynsa_status status = start(archive, text, saved, discard, running);
    return status == DYNSA_OK && archive->running ? finish(archive, text, DYNSA_UNTIL_DONE)
                                                  : status;
}

static bool is_behind(const struct archive *archive, const struct contents *contents,
                      const struct document *document) {
    bool edited = false;
    return dynsa_text_version(document->text, &edited) != contents->current || edited ||
           document->saved != contents->saved || archive->note.kept_count != contents->kept_count;
}

dynsa_status archive_store(struct archive *archive, dynsa_text *text, dynsa_version saved,
                           bool discard) {
    if (!archive->held)
        return DYNSA_NOT_FOUND;
    const bool in_haste = !discard; /* unsaved work does not wait for an index */
    if (archive->running == STORING_WORK || (archive->running && !in_haste))
        (void)finish(archive, text, DYNSA_UNTIL_DONE);
    const dynsa_status status = run(archive, text, saved, discard, STORING_WORK);
    if (status == DYNSA_OK && !in_haste && archive->note.indexed && !archive->index_stored)
        (void)run(archive, text, saved, discard, STORING_INDEX);
    return status;
}

bool archive_is_wanted(const struct archive *archive, const struct document *document) {
    return archive->has_past || archive->stored.current != DYNSA_NO_VERSION ||
           document_is_modified(document) || text_has_steps(document->text) ||
           dynsa_text_length(document->text) >= WORTH_AN_INDEX ||
           !stamps_are_equal(disk_stamp(archive->subject.path), document->stamp);
}

static enum running_save next_errand(struct archive *archive, const struct document *document,
                                     double quiet_seconds) {
    const double now = seconds_now();
    const bool modified = document_is_modified(document);
    if (archive->running == STORING_WORK || now < archive->retry ||
        (!modified && archive->stored.current == DYNSA_NO_VERSION &&
         (!document->stamp.inode || !archive_is_wanted(archive, document))))
        return NOT_STORING;
    if (is_behind(archive, archive->running ? &archive->storing : &archive->stored, document))
        return !modified || quiet_seconds >= PAUSE || now - archive->last_stored >= LONGEST_UNSTORED
                   ? STORING_WORK
                   : NOT_STORING;
    archive->last_stored = now;
    if (!is_indexed(document->text))
        archive->index_stored = false;
    else if (!archive->running && !archive->index_stored && quiet_seconds >= REST_BEFORE_INDEX &&
             has_room_for_index(archive, document->text))
        return STORING_INDEX;
    return NOT_STORING;
}

bool archive_poll(struct archive *archive, struct document *document, double quiet_seconds,
                  struct message *message) {
    if (!archive->held)
        return true;
    archive->stamp = document->stamp;
    enum running_save running = archive->running;
    dynsa_status status = running ? finish(archive, document->text, 0) : DYNSA_OK;
    if (status == DYNSA_OK || status == DYNSA_PENDING) {
        running = next_errand(archive, document, quiet_seconds);
        status =
            running ? start(archive, document->text, document->saved, false, running) : DYNSA_OK;
    }
    if (archive->private_reason)
        return archive_tell_private(archive, "The file is private now, so nothing more is stored",
                                    message);
    if (status == DYNSA_OK || running == STORING_INDEX)
        return true;
    const char *cause = status == DYNSA_ERROR_IO ? strerror(errno) : dynsa_status_text(status);
    const bool known = archive->complained;
    archive->retry = seconds_now() + RETRY;
    archive->complained = true;
    return known || message_set(message, "History and unsaved work are not being kept: %s", cause);
}
