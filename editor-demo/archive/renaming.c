#include "archive/renaming.h"

#include "archive/folder.h"
#include "archive/identity.h"
#include "archive/loading.h"
#include "archive/merging.h"

#include <stdlib.h>
#include <string.h>

/* A move to another file system makes a new file, with the size and time of the old. */
static bool looks_like_a_copy(struct stamp old, struct stamp now) {
    return old.size && old.size == now.size && old.seconds == now.seconds &&
           old.nanoseconds == now.nanoseconds;
}

/* For a file that was renamed over another. `text` and `note` are the other's, and get the rest. */
static dynsa_status merge_moved(dynsa_text *text, struct note *note, const dynsa_text *moved,
                                const struct note *moved_note) {
    struct version_map map = {0};
    dynsa_status status = note->kept_count + moved_note->kept_count < MOST_KEPT
                              ? dynsa_text_checkout(text, note->saved)
                              : DYNSA_ERROR_LIMIT;
    if (status == DYNSA_OK)
        status = history_merge(text, note, moved, moved_note, &map);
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
    dynsa_text_free(own);
    return status == DYNSA_OK;
}

/* A file that still has its old name is a link or a copy, and was not moved. */
static bool follow_from(const struct archive *archive, const struct document *document,
                        const char *path, bool is_same_file, struct pathname *old_subject) {
    struct note note;
    dynsa_text *moved = NULL;
    const int lock = home_lock(path);
    if (lock < 0)
        return false;
    bool follows = archive_load(path, NULL, 0, 0, &note, &moved) == DYNSA_OK &&
                   note_subject(moved, old_subject);
    const struct stamp at_old_name = follows ? disk_stamp(old_subject->path) : (struct stamp){0};
    follows =
        follows &&
        (is_same_file ? !stamps_are_of_one_file(at_old_name, document->stamp)
                      : !at_old_name.inode && text_has_same(moved, note.saved, document->text)) &&
        write_moved(archive, moved, &note);
    dynsa_text_free(moved);
    if (follows)
        identity_write(archive->file.path, document->stamp);
    if (follows && !at_old_name.inode)
        (void)erase_archive(path);
    home_unlock(path, lock);
    return follows;
}

bool follow_rename(const struct archive *archive, const struct document *document,
                   struct pathname *old_subject) {
    const struct stamp own = identity_read(archive->file.path);
    if (!archive->held || archive->slot > 1 || !document->stamp.inode ||
        stamps_are_of_one_file(own, document->stamp) || looks_like_a_copy(own, document->stamp))
        return false;
    struct stored_files files;
    bool followed = false;
    (void)stored_files_list(&files);
    for (size_t i = 0; i < files.count && !followed; i++) {
        const char *path = files.at[i].archive;
        if (!strstr(files.at[i].name, IDENTITY_ENDING))
            continue;
        const struct stamp old = identity_read(path);
        const bool is_same_file = stamps_are_of_one_file(old, document->stamp);
        followed = (is_same_file || looks_like_a_copy(old, document->stamp)) &&
                   follow_from(archive, document, path, is_same_file, old_subject);
    }
    stored_files_free(&files);
    return followed;
}
