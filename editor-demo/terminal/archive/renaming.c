#include "terminal/archive/renaming.h"

#include "terminal/archive/folder.h"
#include "terminal/archive/identity.h"
#include "terminal/archive/loading.h"
#include "terminal/archive/merging.h"

#include <stdlib.h>
#include <string.h>

/* A move to another file system makes a new file, with the size and time of the old. */
static bool looks_like_a_copy(struct stamp old, struct stamp now) {
    return old.size && old.size == now.size && old.seconds == now.seconds &&
           old.nanoseconds == now.nanoseconds;
}

/* For a file that was renamed over another. `text` and `note` are those of the overwritten file,
 * and the renamed file's history is added to them. */
static dynsa_status merge_moved(dynsa_text *text, struct note *note, const dynsa_text *moved,
                                const struct note *moved_note) {
    struct version_map map = {0};
    dynsa_status status = note->kept_count + moved_note->kept_count < MOST_KEPT
                              ? dynsa_text_checkout(text, note->saved)
                              : DYNSA_ERROR_LIMIT;
    if (status == DYNSA_OK)
        status = merging_add_history(text, note, moved, moved_note, &map);
    note_outdate_kept(note);
    for (size_t i = 0; status == DYNSA_OK && i < moved_note->kept_count; i++) {
        note->kept[note->kept_count++] = version_mapped(map, moved_note->kept[i]);
        if (moved_note->kept[i] < moved_note->outdated_below)
            note_outdate_kept(note);
    }
    note->saved = version_mapped(map, moved_note->saved);
    free(map.to);
    return status;
}

static bool write_moved(const struct archive *archive, dynsa_text *moved,
                        const struct note *moved_note) {
    const char *subject = archive->subject.path;
    struct note note;
    dynsa_text *own = NULL;
    dynsa_status status = archive_load(archive->file.path, subject, 0, 0, &note, &own);
    if (status == DYNSA_OK)
        status = merge_moved(own, &note, moved, moved_note);
    else if (status == DYNSA_NOT_FOUND)
        status = DYNSA_OK;
    if (status == DYNSA_OK)
        status =
            archive_write(archive->file.path, subject, own ? own : moved, own ? &note : moved_note);
    if (status == DYNSA_OK)
        identity_write(archive->file.path, IDENTITY_ENDING,
                       (struct identity){archive->stamp, (own ? &note : moved_note)->saved});
    dynsa_text_free(own);
    return status == DYNSA_OK;
}

/* Restores a note to the time when the name belonged to the former file, which held `saved`. */
static void rewind_note(struct note *note, dynsa_version saved) {
    const dynsa_version first = note->first_count ? note->firsts[note->first_count - 1] : 0;
    while (first > saved && note->kept_count && note->kept[note->kept_count - 1] >= first)
        note->kept_count--;
    note->outdated_below = saved == note->saved ? note->outdated_below : 0;
    note->saved = saved;
}

/* An archive that may be about the document's file. */
struct candidate {
    const char *path;
    struct identity identity;
    bool is_former, is_same_file;
};

enum outcome { NOT_FOLLOWED, COPIED, MOVED };

/* A file that still has its old name is a link or a copy, and was not moved. */
static enum outcome follow_from(const struct archive *archive, const struct document *document,
                                struct candidate from, struct pathname *old_subject) {
    struct note note;
    dynsa_text *moved = NULL;
    const int lock = home_lock(from.path);
    if (lock < 0)
        return NOT_FOLLOWED;
    bool follows = archive_load(from.path, NULL, 0, 0, &note, &moved) == DYNSA_OK &&
                   note_subject(moved, old_subject) &&
                   text_version_info(moved, from.identity.version).version == from.identity.version;
    const struct stamp at_old_name = follows ? disk_stamp(old_subject->path) : (struct stamp){0};
    const bool is_taken = at_old_name.inode || from.is_former;
    if (follows && from.is_former)
        rewind_note(&note, from.identity.version);
    follows = follows &&
              (from.is_same_file ? !stamps_are_of_one_file(at_old_name, document->stamp)
                                 : !is_taken && text_has_same(moved, note.saved, document->text)) &&
              write_moved(archive, moved, &note);
    dynsa_text_free(moved);
    if (follows && !is_taken)
        (void)folder_erase_archive(from.path);
    home_unlock(from.path, lock);
    return !follows ? NOT_FOLLOWED : is_taken ? COPIED : MOVED;
}

static enum outcome follow_among(const struct archive *archive, const struct document *document,
                                 const struct stored_files *files, bool former,
                                 struct pathname *old_subject) {
    const char *ending = former ? FORMER_ENDING : IDENTITY_ENDING;
    enum outcome outcome = NOT_FOLLOWED;
    for (size_t i = 0; i < files->count && outcome == NOT_FOLLOWED; i++) {
        if (!strstr(files->at[i].name, ending))
            continue;
        struct candidate from = {.path = files->at[i].archive, .is_former = former};
        from.identity = identity_read(from.path, ending);
        from.is_same_file = stamps_are_of_one_file(from.identity.stamp, document->stamp);
        if (from.is_same_file || looks_like_a_copy(from.identity.stamp, document->stamp))
            outcome = follow_from(archive, document, from, old_subject);
    }
    return outcome;
}

bool renaming_follow(const struct archive *archive, const struct document *document,
                     struct pathname *old_subject) {
    const struct stamp own = identity_read(archive->file.path, IDENTITY_ENDING).stamp;
    if (!archive->held || archive->slot > 1 || !document->stamp.inode ||
        stamps_are_of_one_file(own, document->stamp) || looks_like_a_copy(own, document->stamp))
        return false;
    struct stored_files files;
    (void)stored_files_list(&files);
    /* Prefers an archive whose current identity matches the file to one whose former identity
     * does. */
    enum outcome outcome = follow_among(archive, document, &files, false, old_subject);
    if (outcome == NOT_FOLLOWED)
        outcome = follow_among(archive, document, &files, true, old_subject);
    stored_files_free(&files);
    return outcome == MOVED;
}
