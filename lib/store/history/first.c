#include "store/history/first.h"

void first_encode(struct encoder *encoder, const dynsa_text *text, const struct note *note) {
    const dynsa_version_info only = oldest_version_of(text);
    ASSERT(only.version == 0 && dynsa_text_version(text, NULL) == 0);
    uint8_t part[1 << 14];
    note_encode(encoder, note);
    varint_encode(encoder, (uint64_t)only.time);
    for (size_t at = 0, size = 0; at < only.length; at += size) {
        size = min_size(sizeof part, only.length - at);
        encoder->failed |= dynsa_text_read(text, at, size, part) != DYNSA_OK;
        encoder_append(encoder, part, size);
    }
}

dynsa_status first_open(const struct folder *folder, const dynsa_options *options,
                        const struct store_entry *entry, dynsa_text **text, struct note *note) {
    struct file_bytes bytes = {0};
    struct decoder decoder;
    dynsa_status status = folder_read_checked(folder, entry, &bytes, &decoder);
    if (status == DYNSA_OK) {
        note_decode(&decoder, note);
        const int64_t time = (int64_t)varint_decode(&decoder, UINT64_MAX);
        status = decoder.status;
        if (status == DYNSA_OK)
            status = dynsa_text_new(options, decoder.at, (size_t)(decoder.end - decoder.at), text);
        if (status == DYNSA_OK)
            text_set_first_time(*text, time);
    }
    file_bytes_free(&bytes, folder->memory);
    return status;
}
