#include "terminal/archive/takeover.h"

#include "terminal/archive/folder.h"
#include "terminal/archive/loading.h"

#include <errno.h>
#include <unistd.h>

/* Makes the unsaved work of another slot branches of this text, and erases it once they are safe.
 */
static void take_over(struct archive *archive, const struct document *document, const char *subject,
                      const char *path) {
    struct note *own = &archive->note;
    struct note its = {0};
    dynsa_text *other = NULL;
    dynsa_status status = archive_load(path, subject, 0, 0, &its, &other);
    const bool is_on_this_file =
        status == DYNSA_OK && text_has_same(other, its.saved, document->text);
    for (size_t i = 0; status == DYNSA_OK && i < its.kept_count; i++) {
        if (text_has_same(other, its.kept[i], document->text))
            continue;
        status =
            own->kept_count + 1 < MOST_KEPT
                ? text_take_version(document->text, other, its.kept[i], &own->kept[own->kept_count])
                : DYNSA_ERROR_LIMIT;
        own->kept_count += status == DYNSA_OK;
        if (its.kept[i] < its.outdated_below || !is_on_this_file)
            note_outdate_kept(own);
        (void)dynsa_text_checkout(document->text, document->saved);
    }
    dynsa_text_free(other);
    if (status == DYNSA_OK &&
        archive_store(archive, document->text, document->saved, false) == DYNSA_OK)
        (void)folder_erase_archive(path);
}

/* The text that a crash has left is newer than the last unsaved work in that archive. */
void takeover_from_crash(struct archive *archive, const struct document *document, const char *path,
                         bool own) {
    struct note *note = &archive->note;
    struct pathname name;
    struct buffer bytes = {0};
    struct message problem;
    if (!pathname_print(&name, "%s" CRASH_ENDING, path) || !disk_stamp(name.path).inode)
        return;
    const bool goes_on =
        own && note->kept_count && note->kept[note->kept_count - 1] == archive->stored.current;
    const size_t at = note->kept_count - goes_on;
    dynsa_version made = 0;
    const bool taken =
        at + 1 < MOST_KEPT && disk_read(name.path, true, &bytes, &problem) &&
        (!goes_on || dynsa_text_checkout(document->text, note->kept[at]) == DYNSA_OK) &&
        text_take_bytes(document->text, &bytes, &made) == DYNSA_OK;
    buffer_free(&bytes);
    (void)dynsa_text_checkout(document->text, document->saved);
    if (!taken)
        return;
    note->kept[at] = made;
    note->kept_count = at + (made != document->saved);
    const bool has_caught_up = own && archive->has_past && archive->stored.saved != document->saved;
    if (has_caught_up || document->stamp.changed >= disk_stamp(name.path).changed)
        note_outdate_kept(note);
    if (archive_store(archive, document->text, document->saved, false) == DYNSA_OK)
        disk_remove(name.path);
}

bool takeover_from_slots(struct archive *archive, const struct document *document,
                         const char *subject, unsigned first) {
    bool shared = false;
    for (unsigned slot = first; slot <= SLOTS; slot++) {
        struct pathname file;
        if (!folder_slot_path(subject, slot, &file))
            break;
        const int lock = home_lock(file.path);
        shared |= lock < 0 && errno == EWOULDBLOCK;
        if (lock < 0)
            continue;
        if (access(file.path, F_OK) == 0)
            take_over(archive, document, subject, file.path);
        takeover_from_crash(archive, document, file.path, false);
        home_unlock(file.path, lock);
    }
    return shared;
}
