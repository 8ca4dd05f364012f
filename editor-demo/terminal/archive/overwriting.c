#include "terminal/archive/overwriting.h"

#include "terminal/archive/folder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool is_own_file(const struct document *document, const char *path) {
    struct pathname own;
    struct pathname other;
    return document->path &&
           (strcmp(document->path, path) == 0 ||
            (folder_subject_of(document->path, &own) && folder_subject_of(path, &other) &&
             strcmp(own.path, other.path) == 0));
}

/* It becomes a branch off the current version. */
static bool keep_outside_change(struct archive *archive, struct document *document,
                                struct message *problem) {
    if (!document_changed_on_disk(document) || !disk_stamp(document->path).inode)
        return true;
    dynsa_text *text = document->text;
    struct buffer bytes = {0};
    struct encoding encoding;
    struct originals originals = {0};
    dynsa_version own = 0;
    const bool kept = disk_read(document->path, true, &bytes, problem) &&
                      encoding_decode(&bytes, document->asked, &encoding, &originals, problem) &&
                      ((dynsa_text_commit(text, &own) == DYNSA_OK &&
                        text_take_bytes(text, &bytes, NULL) == DYNSA_OK &&
                        dynsa_text_checkout(text, own) == DYNSA_OK) ||
                       message_set_error(problem, "", ENOMEM));
    buffer_free(&bytes);
    originals_free(&originals);
    if (kept)
        (void)archive_store(archive, text, document->saved, false);
    return kept;
}

static bool open_target(struct overwriting *job, const char *path, struct message *problem) {
    struct document *target = &job->target;
    struct message ignored;
    if (!document_open(target, path, NULL, true, problem))
        return false;
    if (job->archive.policy.cap)
        (void)archive_open(&job->archive, target, &ignored);
    if (archive_check_privacy(&job->archive, target->text, path) != DYNSA_OK)
        return message_set_error(problem, "", ENOMEM);
    if (dynsa_text_length(target->text))
        (void)archive_store(&job->archive, target->text, target->saved, false);
    return true;
}

bool overwriting_begin(struct overwriting *job, struct archive *archive, struct document *document,
                       const char *path, struct message *problem) {
    *job = (struct overwriting){.renames = !is_own_file(document, path),
                                .archive.policy = archive->policy,
                                .saved = document->saved,
                                .had_file = document->stamp.inode && archive->held &&
                                            archive_is_wanted(archive, document)};
    if (archive_check_privacy(archive, document->text, document_name(document)) != DYNSA_OK)
        return message_set_error(problem, "", ENOMEM);
    const bool begun = job->renames ? open_target(job, path, problem)
                                    : keep_outside_change(archive, document, problem);
    job->is_private = archive->private_reason || job->archive.private_reason;
    return begun;
}

/* Repeats the document's history on the target's text, and swaps the two texts. */
static dynsa_status continue_target(struct overwriting *job, const struct note *own,
                                    struct document *document) {
    struct version_map map;
    dynsa_text *merged = job->target.text;
    const dynsa_status status =
        merging_add_history(merged, &job->archive.note, document->text, own, &map);
    if (status == DYNSA_OK) {
        job->target.text = document->text;
        document->text = merged;
        document->saved = version_mapped(map, document->saved);
        document->originals.version = version_mapped(map, document->originals.version);
        note_outdate_kept(&job->archive.note);
    }
    free(map.to);
    return status;
}

bool overwriting_finish(struct overwriting *job, struct archive *archive, struct document *document,
                        struct message *message) {
    if (!job->renames)
        return true;
    (void)archive_leave(archive, document->text, job->saved, true, job->had_file);
    struct archive *next = &job->archive;
    const dynsa_text *old = job->target.text;
    if (!dynsa_text_length(old) && !text_has_steps(old)) {
        next->note = archive->note;
        next->note.kept_count = 0;
        next->stored = NOTHING_STORED;
    } else if (continue_target(job, &archive->note, document) != DYNSA_OK) {
        return message_set(message, "Saved, but history is no longer kept: out of memory");
    }
    if (archive->private_reason)
        next->private_reason = archive->private_reason;
    next->complained = archive->complained;
    *archive = *next;
    next->held = false;
    (void)archive_check_privacy(archive, document->text, document->path);
    return true;
}

void overwriting_close(struct overwriting *job) {
    archive_unlock(&job->archive);
    document_close(&job->target);
}
