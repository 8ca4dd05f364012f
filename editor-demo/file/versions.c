#include "file/versions.h"

#include <string.h>

static size_t length_of(const dynsa_text *text, dynsa_version version) {
    dynsa_version_info info = {0};
    size_t found = 0;
    (void)dynsa_text_versions(text, version, &info, 1, &found);
    return info.length;
}

bool text_has_same(const dynsa_text *text, dynsa_version version, const dynsa_text *other) {
    char own[1 << 15];
    char its[sizeof own];
    const size_t length = dynsa_text_length(other);
    bool same = length_of(text, version) == length;
    for (size_t at = 0, size = 0; same && at < length; at += size) {
        size = smaller(sizeof own, length - at);
        same = dynsa_text_read_version(text, version, at, size, own) == DYNSA_OK &&
               dynsa_text_read(other, at, size, its) == DYNSA_OK && memcmp(own, its, size) == 0;
    }
    return same;
}

dynsa_status text_take_bytes(dynsa_text *text, const struct buffer *bytes, dynsa_version *out) {
    dynsa_status status = bytes->failed ? DYNSA_ERROR_MEMORY : dynsa_text_commit(text, NULL);
    if (status == DYNSA_OK)
        status = dynsa_text_update(text, 0, dynsa_text_length(text), bytes->bytes, bytes->length);
    return status == DYNSA_OK ? dynsa_text_commit(text, out) : status;
}

dynsa_status text_take_version(dynsa_text *text, const dynsa_text *source, dynsa_version version,
                               dynsa_version *out) {
    dynsa_version_info info = {0};
    size_t found = 0;
    struct buffer bytes = {0};
    dynsa_status status = dynsa_text_versions(source, version, &info, 1, &found);
    if (status == DYNSA_OK && buffer_room(&bytes, info.length)) {
        status = dynsa_text_read_version(source, version, 0, info.length, bytes.bytes);
        buffer_resize(&bytes, info.length);
    }
    if (status == DYNSA_OK)
        status = text_take_bytes(text, &bytes, out);
    buffer_free(&bytes);
    return status;
}
