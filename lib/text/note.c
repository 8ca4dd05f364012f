/* The bytes that a host keeps with a text. */
#include "text/text.h"

#include <dynsa/save.h>

dynsa_status dynsa_text_set_note(dynsa_text *text, const void *bytes, size_t length) {
    if (length > DYNSA_NOTE_LIMIT)
        return DYNSA_ERROR_LIMIT;
    if (!text || (!bytes && length))
        return DYNSA_ERROR_ARGUMENT;
    uint8_t *note = length ? memory_alloc(&text->memory, length, 1) : NULL;
    if (length && !note)
        return DYNSA_ERROR_MEMORY;
    if (note)
        memcpy(note, bytes, length);
    memory_free(&text->memory, text->note, text->note_length, 1);
    text->note = note;
    text->note_length = length;
    return DYNSA_OK;
}

const void *dynsa_text_note(const dynsa_text *text, size_t *length) {
    if (length)
        *length = text ? text->note_length : 0;
    return text ? text->note : NULL;
}
