#include "terminal/archive/loading.h"

#include "terminal/file/document.h"

dynsa_status archive_load(const char *path, const char *subject, size_t length, unsigned flags,
                          struct note *note, dynsa_text **out) {
    dynsa_options options = document_options(length);
    options.flags |= flags;
    const dynsa_status status = dynsa_text_open(&options, path, out);
    if (status != DYNSA_OK || note_read(*out, subject, note))
        return status;
    dynsa_text_free(*out);
    *out = NULL;
    note->kept_count = 0;
    return DYNSA_ERROR_FORMAT;
}

dynsa_status archive_write(const char *path, const char *subject, dynsa_text *text,
                           const struct note *note) {
    dynsa_status status = note_write(text, note, DYNSA_NO_VERSION, subject);
    if (status == DYNSA_OK)
        status = dynsa_text_save_start(text, path, note->indexed ? 0 : DYNSA_SAVE_NO_INDEX);
    return status == DYNSA_OK ? dynsa_text_save_wait(text, DYNSA_UNTIL_DONE) : status;
}

dynsa_status archive_catch_up(dynsa_text *text, struct note *note, const dynsa_text *fresh,
                              bool is_same_file) {
    const size_t count = note->kept_count;
    note->kept_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (text_has_same(text, note->kept[i], fresh))
            note->saved = note->kept[i];
        else
            note->kept[note->kept_count++] = note->kept[i];
    }
    dynsa_status status = dynsa_text_checkout(text, note->saved);
    if (status != DYNSA_OK || text_has_same(text, note->saved, fresh))
        return status;
    note_outdate_kept(note);
    status = text_take_version(text, fresh, dynsa_text_version(fresh, NULL), &note->saved);
    if (status == DYNSA_OK && !is_same_file)
        note_add_first(note, note->saved);
    return status;
}
