#include "common/passages.h"

#include <errno.h>
#include <string.h>

dynsa_status passage_read(const dynsa_text *text, dynsa_past_match passage, struct buffer *out) {
    char *room = buffer_room(out, 2 * passage.length);
    size_t length = 0;
    const dynsa_status status =
        room ? dynsa_text_passage_bytes(text, passage, room, &length) : DYNSA_ERROR_MEMORY;
    buffer_resize(out, length);
    return status;
}

dynsa_status passage_restore(dynsa_text *text, dynsa_past_match passage) {
    dynsa_passage_info info;
    struct buffer bytes = {0};
    dynsa_status status = dynsa_text_commit(text, NULL);
    if (status == DYNSA_OK)
        status = dynsa_text_passage_info(text, passage, &info);
    if (status == DYNSA_OK)
        status = passage_read(text, passage, &bytes);
    if (status == DYNSA_OK)
        status = dynsa_text_replace(text, info.offset, info.length, bytes.bytes, bytes.length);
    buffer_free(&bytes);
    return status == DYNSA_OK ? dynsa_text_commit(text, NULL) : status;
}

const char *status_words(dynsa_status status) {
    return status == DYNSA_ERROR_IO ? strerror(errno) : dynsa_status_text(status);
}
