#include "common/versions.h"

#include <stdlib.h>
#include <string.h>

dynsa_version_info text_version_info(const dynsa_text *text, dynsa_version version) {
    dynsa_version_info info = {.version = DYNSA_NO_VERSION, .parent = DYNSA_NO_VERSION};
    size_t found = 0;
    (void)dynsa_text_versions(text, version, &info, 1, &found);
    return info;
}

dynsa_status text_read_whole_version(const dynsa_text *text, dynsa_version version,
                                     struct buffer *out) {
    const size_t length = text_version_info(text, version).length;
    char *room = buffer_room(out, length);
    if (!room)
        return DYNSA_ERROR_MEMORY;
    buffer_resize(out, length);
    return dynsa_text_read_version(text, version, 0, length, room);
}

dynsa_status text_list_changes(const dynsa_text *text, dynsa_version from, dynsa_version to,
                               struct listed_changes *out) {
    size_t count = 0;
    *out = (struct listed_changes){0};
    dynsa_status status = dynsa_text_changes(text, from, to, NULL, 0, &count);
    if (status != DYNSA_OK)
        return status;
    dynsa_change *changes = calloc(count + 1, sizeof *changes);
    if (!changes)
        return DYNSA_ERROR_MEMORY;
    status = dynsa_text_changes(text, from, to, changes, count, &count);
    if (status == DYNSA_OK)
        *out = (struct listed_changes){changes, count};
    else
        free(changes);
    return status;
}

dynsa_status text_take_bytes(dynsa_text *text, const struct buffer *bytes, dynsa_version *out) {
    dynsa_status status = bytes->failed ? DYNSA_ERROR_MEMORY : dynsa_text_commit(text, NULL);
    if (status == DYNSA_OK)
        status = dynsa_text_update(text, 0, dynsa_text_length(text), bytes->bytes, bytes->length);
    return status == DYNSA_OK ? dynsa_text_commit(text, out) : status;
}

dynsa_status text_take_version(dynsa_text *text, const dynsa_text *source, dynsa_version version,
                               dynsa_version *out) {
    struct buffer bytes = {0};
    dynsa_status status = text_read_whole_version(source, version, &bytes);
    if (status == DYNSA_OK)
        status = text_take_bytes(text, &bytes, out);
    buffer_free(&bytes);
    return status;
}

static dynsa_status apply_changes(dynsa_text *text, const dynsa_text *source, dynsa_version to,
                                  const dynsa_change *changes, size_t count) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += changes[i].new_length;
    dynsa_edit *edits = malloc(count * sizeof *edits + total + 1);
    if (!edits)
        return DYNSA_ERROR_MEMORY;
    char *bytes = (char *)(edits + count);
    dynsa_status status = DYNSA_OK;
    for (size_t i = 0; status == DYNSA_OK && i < count; bytes += changes[i++].new_length) {
        const dynsa_change change = changes[i];
        edits[i] = (dynsa_edit){change.old_offset, change.old_length, bytes, change.new_length};
        status = dynsa_text_read_version(source, to, change.new_offset, change.new_length, bytes);
    }
    if (status == DYNSA_OK && count)
        status = dynsa_text_apply(text, edits, count);
    free(edits);
    return status;
}

dynsa_status text_take_changes(dynsa_text *text, const dynsa_text *source, dynsa_version from,
                               dynsa_version to, dynsa_version *out) {
    struct listed_changes changes;
    dynsa_status status = text_list_changes(source, from, to, &changes);
    if (status == DYNSA_OK)
        status = apply_changes(text, source, to, changes.at, changes.count);
    free(changes.at);
    return status == DYNSA_OK ? dynsa_text_commit(text, out) : status;
}
