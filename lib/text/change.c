/* What every change to the current text ends with: putting the new rope in place, and telling the
 * index and the listeners what has changed. */
#include "buffer/batch.h"
#include "text/text.h"

void text_notify(dynsa_text *text, size_t offset, size_t old_length, size_t new_length) {
    snapshot_copy_spans(text->snapshot);
    cover_edit(&text->index.cover, offset, old_length, new_length);
    word_list_edit(&text->words, offset, old_length, new_length);
    for (struct link *link = text->listeners.next; link != &text->listeners; link = link->next)
        ((struct listener *)link)->notice((struct listener *)link, offset, old_length, new_length);
}

void text_set_rope(dynsa_text *text, struct rope *rope) {
    word_list_keep_rope(&text->words, text->rope);
    rope_release(&text->memory, text->rope);
    text->rope = rope;
    text->index.cursor = NO_CURSOR;
    text->index.settled = false;
}

void text_renew_rope(dynsa_text *text, struct rope *rope) {
    /* The ropes of recent versions would keep the old pieces, and an undo would bring them back. */
    versions_drop_recent(&text->versions, 0, DYNSA_NO_VERSION);
    if (!text->edited)
        versions_renew_rope(&text->versions, rope);
    text_set_rope(text, rope);
}

void text_follow(dynsa_text *text, struct changes changes, enum side from) {
    for (size_t next = 0; next < changes.count;) {
        const dynsa_change all = changes_join(changes, &next, CLOSE);
        const dynsa_match after = change_side(all, other_side(from));
        text_notify(text, after.offset, change_side(all, from).length, after.length);
    }
}
