/* A file's note has only the end of its key, from where the walk has changed that:
 *
 *     | stamp and flag | bytes kept of the last key | bytes added | the added bytes |
 */
#include "grep/index/walked_files.h"

#include <assert.h>

enum { IS_USUAL = 1 }; /* one of a stamp's free bits */

enum { NOTE_HEAD = sizeof(uint64_t) + 2 * sizeof(uint16_t) };

bool walked_files_add(void *notes, const struct walked *file) {
    assert(file->key->length <= UINT16_MAX); /* the system limits a path to far less */
    struct buffer *bytes = notes;
    const uint64_t stamp = file->stamp | (file->is_usual ? IS_USUAL : 0);
    const uint16_t kept = (uint16_t)file->kept;
    const uint16_t added = (uint16_t)(file->key->length - kept);
    char *note = buffer_room(bytes, NOTE_HEAD + (size_t)added);
    if (!note)
        return false;
    memcpy(note, &stamp, sizeof stamp);
    memcpy(note + sizeof stamp, &kept, sizeof kept);
    memcpy(note + sizeof stamp + sizeof kept, &added, sizeof added);
    memcpy(note + NOTE_HEAD, file->key->bytes + kept, added);
    buffer_resize(bytes, bytes->length + NOTE_HEAD + added);
    return true;
}

bool walked_cursor_next(struct walked_cursor *cursor) {
    uint64_t stamp = 0;
    uint16_t kept = 0;
    uint16_t added = 0;
    if (cursor->at == cursor->notes->length)
        return false;
    const char *note = cursor->notes->bytes + cursor->at;
    memcpy(&stamp, note, sizeof stamp);
    memcpy(&kept, note + sizeof stamp, sizeof kept);
    memcpy(&added, note + sizeof stamp + sizeof kept, sizeof added);
    cursor->at += NOTE_HEAD + (size_t)added;
    cursor->stamp = stamp & ~(uint64_t)STAMP_FLAGS;
    cursor->is_usual = stamp & IS_USUAL;
    buffer_resize(&cursor->key, kept);
    buffer_add_inline(&cursor->key, note + NOTE_HEAD, added);
    return !cursor->key.failed;
}
