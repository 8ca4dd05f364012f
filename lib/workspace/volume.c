#include "workspace/volume.h"

#include <string.h>

enum { LONGEST_APPEND_BUFFER = TUNED(32 << 20, 700), TAKEN_PER_APPEND_BUFFER = TUNED(8, 1) };

struct file *volume_seek(const struct volume *volume, const char *name) {
    struct item *found = NULL;
    for (struct item *item = volume->files.root; item;) {
        const bool before = name && strcmp(file_of(item)->name, name) < 0;
        found = before ? found : item;
        item = item->child[before];
    }
    return file_of(found);
}

struct file *volume_next_dirty(const struct volume *volume, const struct file *from) {
    size_t start = 0;
    if (!from || !sequence_subtree_weight(volume->files.root, FILE_DIRTY))
        return NULL;
    return file_of(sequence_at(&volume->files, FILE_DIRTY,
                               sequence_weight_before(&from->item, FILE_DIRTY), &start));
}

void volume_close_append_buffer(struct volume *volume) {
    string_release(volume->append_buffer);
    volume->append_buffer = NULL;
}

/* Retains a string with room for so many more bytes: the append buffer, or a new one just for
 * them. */
static struct string *find_room(struct volume *volume, uint32_t length, size_t taken) {
    if (volume->append_buffer &&
        volume->append_buffer->capacity - volume->append_buffer->length >= length)
        return string_retain(volume->append_buffer);
    const uint32_t roomy =
        (uint32_t)min_size(taken / TAKEN_PER_APPEND_BUFFER, LONGEST_APPEND_BUFFER);
    const bool shared = length <= roomy / 2;
    struct string *string = string_reserve(&volume->text->strings, shared ? roomy : length);
    if (!string)
        return NULL;
    string->length = 0;
    if (shared) {
        volume_close_append_buffer(volume);
        volume->append_buffer = string_retain(string);
    }
    return string;
}

/* A rope of a copy of the bytes, and a NUL. */
static struct rope *copy_in(struct volume *volume, struct rope_builder *builder,
                            const uint8_t *bytes, size_t length, size_t taken) {
    const uint32_t own = length < STRING_MAX ? (uint32_t)length : 0;
    struct string *string = find_room(volume, own + 1, taken);
    if (!string) {
        builder->failed = true;
        return NULL;
    }
    const uint32_t at = string->length;
    string->length += own + 1;
    string_fill(string, at, bytes, own);
    string_fill(string, at + own, (const uint8_t *)"", 1);
    struct rope *rope = rope_of_piece(builder, (struct piece){string, at, own + 1});
    string_release(string);
    return own == length ? rope
                         : rope_concat(builder, rope_of_bytes(builder, bytes, length, false), rope);
}

static bool volume_prepare(struct splice *splice, struct rope_builder *builder,
                           struct rope *middle) {
    splice->rope = rope_splice(builder, splice->volume->text->rope, splice->offset,
                               splice->offset + splice->removed, middle);
    rope_release(builder->owner->memory, middle);
    if (builder->failed)
        splice_discard(splice);
    return !builder->failed;
}

bool splice_prepare_adding(struct splice *splice, struct volume *volume, const char *name,
                           const uint8_t *bytes, size_t length, size_t taken) {
    struct rope_builder builder = {&volume->text->strings, false};
    *splice =
        (struct splice){volume, file_start(volume, volume_seek(volume, name)), 0, length + 1, NULL};
    return volume_prepare(splice, &builder, copy_in(volume, &builder, bytes, length, taken));
}

bool splice_prepare_removing(struct splice *splice, const struct file *file) {
    struct volume *volume = file->volume;
    *splice = (struct splice){volume, file_start(volume, file), file->length + 1, 0, NULL};
    return volume_prepare(splice, &(struct rope_builder){&volume->text->strings, false}, NULL);
}

void splice_discard(const struct splice *splice) {
    rope_release(&splice->volume->text->memory, splice->rope);
}

void splice_make(const struct splice *splice, struct file *file) {
    ASSERT(!splice->removed != !splice->added);
    ASSERT(!splice->removed || file->volume == splice->volume);
    struct volume *volume = splice->volume;
    volume->changed = true;
    text_renew_rope(volume->text, splice->rope);
    text_notify(volume->text, splice->offset, splice->removed, splice->added);
    compaction_note_edit(&volume->text->compaction, splice->removed);
    if (splice->removed) {
        sequence_remove(&volume->files, &file->item);
        return;
    }
    sequence_insert(&volume->files, &file->item, (struct item *)volume_seek(volume, file->name));
    file->volume = volume;
    file->length = splice->added - 1;
    sequence_set_weights(&file->item, file_weights(file));
}

dynsa_status volume_edit_file(struct file *file, dynsa_edit *edits, size_t count) {
    ASSERT(file->volume->text->versions.count == 1 && !file->volume->text->edited);
    dynsa_text *text = file->volume->text;
    const size_t start = file_start(file->volume, file);
    const size_t before = rope_length(text->rope);
    for (size_t i = 0; i < count; i++)
        edits[i].offset += start;
    const dynsa_status status = count == 1
                                    ? dynsa_text_replace(text, edits->offset, edits->old_length,
                                                         edits->bytes, edits->new_length)
                                    : dynsa_text_apply(text, edits, count);
    if (status != DYNSA_OK)
        return status;
    /* A volume has no history, so the edits become a part of its one version. */
    change_set_clear(&text->uncommitted, &text->memory);
    text->edited = false;
    file->volume->changed = true;
    text_drop_recent(text);
    text_renew_rope(text, rope_retain(text->rope));
    file->length += rope_length(text->rope) - before;
    sequence_set_weights(&file->item, file_weights(file));
    return DYNSA_OK;
}
