/* dynsa_text_replace: makes a new rope, adds the edit to the uncommitted changes, and tells the
 * cover. */
#include "buffer/batch.h"
#include "buffer/reader.h"
#include "text/text.h"

/* Seals the typed string, and releases it. No other string of the text is open. */
static void end_typed(dynsa_text *text) {
    if (text->typed && text->typed->references > 1)
        string_seal(text->typed);
    string_release(text->typed);
    text->typed = NULL;
}

void text_drop_recent(dynsa_text *text) {
    for (size_t i = 0; i < REMOVALS; i++) {
        rope_release(&text->memory, text->removals[i]);
        text->removals[i] = NULL;
    }
    end_typed(text);
    log_writer_end_copies(&text->versions.writer);
}

/* The entry of `removals` that has these very bytes, or null. */
static struct rope **find_removal(dynsa_text *text, const uint8_t *bytes, size_t length) {
    for (size_t age = 1; length >= KEY_BYTES && age <= REMOVALS; age++) {
        struct rope **removal = &text->removals[(text->next_removal + REMOVALS - age) % REMOVALS];
        struct reader reader = reader_of_rope(*removal);
        if (reader.length == length && reader_equals(&reader, 0, bytes, length))
            return removal;
    }
    return NULL;
}

/* Adds a removal. The older ones may keep whole strings in memory, so they are dropped past a
 * quarter of the text's length, or past 1 MB if that is more. */
static void remember_removal(dynsa_text *text, struct rope *removed) {
    size_t room = max_size(rope_length(text->rope) / 4, TUNED(1 << 20, 200));
    for (size_t age = 1; age <= REMOVALS; age++) {
        struct rope **removal = &text->removals[(text->next_removal + REMOVALS - age) % REMOVALS];
        if (age == REMOVALS || rope_length(*removal) > room) {
            rope_release(&text->memory, *removal);
            *removal = NULL;
        }
        room -= rope_length(*removal);
    }
    text->removals[text->next_removal++ % REMOVALS] = removed;
    text->typed_kept = text->typed ? text->typed->length : 0;
}

/* Whether the piece before an offset ends where the next typed bytes will go. */
static bool goes_on_typing(const dynsa_text *text, size_t offset, uint32_t length) {
    const struct string *typed = text->typed;
    if (!offset || !typed || !typed->open || typed->length + length > BREAK_BLOCK)
        return false;
    size_t start = 0;
    const struct piece piece = rope_piece_at(text->rope, offset - 1, &start);
    return piece.string == typed && piece.offset + (offset - start) == typed->length;
}

/* Appends short bytes to the typed string, so that consecutive keystrokes make one piece. If they
 * do not follow the last ones, as with many cursors, a short piece before them is copied too, and
 * `from` moves back to its start. */
static struct rope *type(dynsa_text *text, struct rope_builder *builder, size_t *from,
                         const uint8_t *bytes, uint32_t length) {
    const size_t start =
        goes_on_typing(text, *from, length) ? *from : rope_short_piece_before(text->rope, *from);
    const uint32_t taken = (uint32_t)(*from - start);
    struct string *typed = text->typed;
    if (!typed || !typed->open || typed->length + taken + length > BREAK_BLOCK) {
        end_typed(text);
        text->typed = typed = string_open(&text->strings);
        text->typed_kept = 0;
    }
    uint8_t *room = typed ? string_extend(typed, taken + length) : NULL;
    if (!room) {
        builder->failed = true;
        return NULL;
    }
    struct reader reader = reader_of_rope(text->rope);
    reader_copy(&reader, start, taken, room);
    memcpy(room + taken, bytes, length);
    *from = start;
    return rope_of_piece(builder,
                         (struct piece){typed, typed->length - taken - length, taken + length});
}

/* How many bytes at the end of the typed string a removal frees, so that typing after a backspace
 * continues the same piece. None if a word list may still read them. */
static uint32_t untyped(const dynsa_text *text, size_t offset, size_t length) {
    const struct string *typed = text->typed;
    if (!typed || !typed->open || text->words.state == WORDS_LISTED)
        return 0;
    size_t start = 0;
    const struct piece piece = rope_piece_at(text->rope, offset + length - 1, &start);
    const uint32_t within = (uint32_t)(offset + length - start);
    if (piece.string != typed || piece.offset + within != typed->length)
        return 0;
    return min_u32((uint32_t)min_size(length, within), typed->length - text->typed_kept);
}

static struct rope *rope_to_insert(dynsa_text *text, struct rope_builder *builder, size_t *from,
                                   const uint8_t *bytes, size_t length) {
    if (length && length <= BREAK_BLOCK - SHORT_PIECE)
        return type(text, builder, from, bytes, (uint32_t)length);
    return rope_of_bytes(builder, bytes, length, false);
}

static bool replace_in_rope(dynsa_text *text, size_t offset, size_t old_length,
                            const uint8_t *bytes, size_t new_length) {
    struct rope_builder builder = {&text->strings, false};
    const size_t end = offset + old_length;
    size_t from = offset;
    struct rope **put_back = find_removal(text, bytes, new_length);
    struct rope *middle = put_back ? rope_retain(*put_back)
                                   : rope_to_insert(text, &builder, &from, bytes, new_length);
    struct rope *removed =
        old_length >= KEY_BYTES ? rope_slice(&builder, text->rope, offset, end) : NULL;
    struct rope *rope = rope_splice(&builder, text->rope, from, end, middle);
    rope_release(&text->memory, middle);
    if (builder.failed || text_is_damaged(text)) {
        rope_release(&text->memory, removed);
        rope_release(&text->memory, rope);
        return false;
    }
    const uint32_t freed = removed || new_length ? 0 : untyped(text, offset, old_length);
    if (freed)
        text->typed->length -= freed;
    if (put_back) {
        rope_release(&text->memory, *put_back);
        *put_back = NULL;
    }
    if (removed)
        remember_removal(text, removed);
    text_set_rope(text, rope);
    return true;
}

dynsa_status dynsa_text_replace(dynsa_text *text, size_t offset, size_t old_length,
                                const void *bytes, size_t new_length) {
    const dynsa_edit edit = {offset, old_length, bytes, new_length};
    const dynsa_status status = text_check_edits(text, &edit, 1);
    if (status != DYNSA_OK || (!old_length && !new_length))
        return status;
    if (min_size(old_length, new_length) >= TUNED(4096, 60) &&
        !find_removal(text, bytes, new_length))
        return text_replace_sharing(text, edit);
    if (!change_set_reserve(&text->uncommitted, &text->memory, 1) ||
        !replace_in_rope(text, offset, old_length, bytes, new_length))
        return text_final_status(text, DYNSA_ERROR_MEMORY);
    change_set_edit(&text->uncommitted, &text->memory, offset, old_length, new_length);
    text->edited = true;
    text_notify(text, offset, old_length, new_length);
    text->index.cursor = offset + new_length;
    compaction_note_edit(&text->compaction, old_length);
    return DYNSA_OK;
}
