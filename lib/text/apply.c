/* Making many edits at once. All that can fail is done before anything changes. */
#include "buffer/batch.h"
#include "text/text.h"

dynsa_status text_check_edits(const dynsa_text *text, const dynsa_edit *edits, size_t count) {
    if (!text || (!edits && count))
        return DYNSA_ERROR_ARGUMENT;
    const size_t length = rope_length(text->rope);
    size_t kept = length;
    for (size_t i = 0, end = 0; i < count; end = edits[i].offset + edits[i].old_length, i++) {
        if (edits[i].offset > length || edits[i].old_length > length - edits[i].offset)
            return DYNSA_ERROR_RANGE;
        if (edits[i].offset < end)
            return DYNSA_ERROR_ARGUMENT;
        kept -= edits[i].old_length;
    }
    for (size_t i = 0; i < count; kept += edits[i++].new_length) {
        if (edits[i].new_length > DYNSA_TEXT_LIMIT - kept)
            return DYNSA_ERROR_LIMIT;
        if (!edits[i].bytes && edits[i].new_length)
            return DYNSA_ERROR_ARGUMENT;
    }
    return text_status(text);
}

/* Writes the changes if `out` is not null, and counts them. Edits that touch make one. */
static size_t list_changes(const dynsa_edit *edits, size_t count, dynsa_change *out) {
    size_t listed = 0;
    dynsa_change change = {0};
    for (const dynsa_edit *edit = edits; edit < edits + count; edit++) {
        if (!edit->old_length && !edit->new_length)
            continue;
        const size_t gap = edit->offset - change.old_offset - change.old_length;
        if (gap || !listed) {
            change =
                (dynsa_change){edit->offset, 0, change.new_offset + change.new_length + gap, 0};
            listed++;
        }
        change.old_length += edit->old_length;
        change.new_length += edit->new_length;
        if (out)
            out[listed - 1] = change;
    }
    return listed;
}

static void take_effect(dynsa_text *text, struct rope *rope, const dynsa_change *changes,
                        size_t count) {
    text_follow(text, (struct changes){.array = changes, .count = count}, OLD_SIDE);
    text_set_rope(text, rope);
    for (size_t i = 0; i < count; i++)
        compaction_note_edit(&text->compaction, changes[i].old_length);
    if (count == 1)
        text->index.cursor = changes->new_offset + changes->new_length;
}

dynsa_status text_apply(dynsa_text *text, const dynsa_edit *edits, size_t count,
                        const dynsa_edit *whole) {
    ASSERT(!count ||
           edits[count - 1].offset + edits[count - 1].old_length <= rope_length(text->rope));
    const size_t change_count = count ? list_changes(edits, count, NULL) : 0;
    if (!change_count && !whole)
        return DYNSA_OK;
    struct memory *memory = &text->memory;
    dynsa_change *changes = memory_alloc(memory, change_count, sizeof *changes);
    struct rope_builder builder = {&text->strings, !changes};
    struct rope *rope =
        change_count ? rope_apply(&builder, text->rope, edits, count) : rope_retain(text->rope);
    const bool ready = changes && !builder.failed && !text_is_damaged(text) &&
                       change_set_reserve(&text->uncommitted, memory, whole ? 1 : change_count);
    if (ready) {
        if (change_count)
            list_changes(edits, count, changes);
        take_effect(text, rope, changes, change_count);
        if (whole)
            change_set_edit(&text->uncommitted, memory, whole->offset, whole->old_length,
                            whole->new_length);
        for (size_t i = 0; !whole && i < change_count; i++)
            change_set_edit(&text->uncommitted, memory, changes[i].new_offset,
                            changes[i].old_length, changes[i].new_length);
        text->edited = true;
    } else {
        rope_release(memory, rope);
    }
    memory_free(memory, changes, change_count, sizeof *changes);
    return ready ? DYNSA_OK : text_final_status(text, DYNSA_ERROR_MEMORY);
}

dynsa_status dynsa_text_apply(dynsa_text *text, const dynsa_edit *edits, size_t count) {
    const dynsa_status status = text_check_edits(text, edits, count);
    return status == DYNSA_OK ? text_apply(text, edits, count, NULL) : status;
}

dynsa_status text_apply_as_step(dynsa_text *text, const dynsa_edit *edits, size_t count) {
    dynsa_status status = text_check_edits(text, edits, count);
    const size_t change_count = status == DYNSA_OK ? list_changes(edits, count, NULL) : 0;
    if (!change_count)
        return status;
    dynsa_change *changes = memory_alloc(&text->memory, change_count, sizeof *changes);
    if (!changes)
        return DYNSA_ERROR_MEMORY;
    list_changes(edits, count, changes);
    struct rope_builder builder = {&text->strings, false};
    struct rope *rope = rope_apply(&builder, text->rope, edits, count);
    status = builder.failed ? DYNSA_ERROR_MEMORY : text_commit(text);
    if (status == DYNSA_OK &&
        !text_add_version(text, (struct changes){.array = changes, .count = change_count}, rope,
                          system_time(CALENDAR_CLOCK)))
        status = DYNSA_ERROR_MEMORY;
    if (status == DYNSA_OK) {
        take_effect(text, rope, changes, change_count);
        text->index.cursor = NO_CURSOR;
        versions_trim(&text->versions);
    } else {
        rope_release(&text->memory, rope);
    }
    memory_free(&text->memory, changes, change_count, sizeof *changes);
    return text_final_status(text, status);
}
