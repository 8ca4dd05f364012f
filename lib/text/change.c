/* What every change to the current text ends with: putting the new rope in place, and telling the
 * index and the watchers what has changed. */
#include "buffer/batch.h"
#include "text/text.h"

void text_notify(dynsa_text *text, size_t offset, size_t old_length, size_t new_length) {
    snapshot_copy(text->snapshot, SPANS);
    cover_edit(&text->index.cover, offset, old_length, new_length);
    for (struct link *link = text->watchers.next; link != &text->watchers; link = link->next)
        ((struct watcher *)link)->notice((struct watcher *)link, offset, old_length, new_length);
}

void text_set_rope(dynsa_text *text, struct rope *rope) {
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

void text_follow(dynsa_text *text, const dynsa_change *changes, size_t count, enum side from) {
    for (size_t first = 0, last = 0; first < count; first = ++last) {
        while (last + 1 < count &&
               changes[last + 1].old_offset - changes[last].old_offset - changes[last].old_length <
                   CLOSE)
            last++;
        const dynsa_change start = changes[first];
        const dynsa_change end = changes[last];
        const dynsa_change all = {
            start.old_offset, end.old_offset + end.old_length - start.old_offset, start.new_offset,
            end.new_offset + end.new_length - start.new_offset};
        const dynsa_match after = change_side(all, other_side(from));
        text_notify(text, after.offset, change_side(all, from).length, after.length);
    }
}
