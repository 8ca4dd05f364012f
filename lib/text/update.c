/* Replacing a range by bytes that are much like it. */
#include "buffer/diff/diff.h"
#include "text/text.h"

static dynsa_status apply_difference(dynsa_text *text, dynsa_edit edit, bool by_words) {
    struct edits edits;
    const dynsa_status status =
        diff_find_edits(&text->memory, text->rope, edit, by_words, &edits)
            ? text_apply(text, edits.at, edits.count, by_words ? NULL : &edit)
            : DYNSA_ERROR_MEMORY;
    diff_free_edits(&edits, &text->memory);
    return text_final_status(text, status);
}

dynsa_status text_replace_sharing(dynsa_text *text, dynsa_edit edit) {
    return apply_difference(text, edit, false);
}

dynsa_status dynsa_text_update(dynsa_text *text, size_t offset, size_t old_length,
                               const void *bytes, size_t new_length) {
    const dynsa_edit edit = {offset, old_length, bytes, new_length};
    const dynsa_status status = text_check_edits(text, &edit, 1);
    return status == DYNSA_OK ? apply_difference(text, edit, true) : status;
}
