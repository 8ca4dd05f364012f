/* What every change to the current text ends with: putting the new rope in place, and telling the
 * index and the watchers what has changed. */
#include "buffer/batch.h"
#include "text/text.h"

void text_notify(dynsa_text *text, size_t offset, size_t old_length, size_t new_length) {
    snapshot_copy(text->snapshot, SPANS);
    cover_edit(&text->index.cover, offset, old_length, new_length);
    word_list_edit(&text->words, offset, old_length, new_length);
    for (struct link *link = text->watchers.next; link != &text->watchers; link = link->next)
        ((struct watcher *)link)->notice((struct watcher *)link, offset, old_length, new_length);
}

void text_set_rope(dynsa_text *text, struct rope *rope) {
    word_list_keep_rope(&text->words, text->rope);
    rope_release(&text->memory, text->rope);
    text->rope = rope;
    text->index.cursor = NO_CURSOR;
    text->index.settled = false;
}

void text_renew_rope(dynsa_text *text, struct rope *rope) {
    struct version *current = text->versions.current;
    if (!text->edited) {
        rope_release(&text->memory, current->rope);
        current->rope = rope_retain(rope);
    }
    text_set_rope(text, rope);
}

void text_follow(dynsa_text *text, struct changes changes, enum side from) {
    for (size_t next = 0; next < changes.count;) {
        dynsa_change all = changes_at(changes, next);
        while (++next < changes.count) {
            const dynsa_change change = changes_at(changes, next);
            if (change.old_offset - all.old_offset - all.old_length >= CLOSE)
                break;
            all.old_length = change.old_offset + change.old_length - all.old_offset;
            all.new_length = change.new_offset + change.new_length - all.new_offset;
        }
        const dynsa_match after = change_side(all, other_side(from));
        text_notify(text, after.offset, change_side(all, from).length, after.length);
    }
}
