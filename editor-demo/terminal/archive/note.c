#include "terminal/archive/note.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { FORMAT = 1 };

dynsa_status note_write(dynsa_text *text, const struct note *note, dynsa_version unsaved,
                        const char *subject) {
    struct buffer bytes = {0};
    buffer_print(&bytes, "%d %" PRIu64 " %d", FORMAT, note->saved, note->indexed);
    for (size_t i = 0; i < note->kept_count; i++)
        if (note->kept[i] != unsaved)
            buffer_print(&bytes, " %" PRIu64, note->kept[i]);
    if (unsaved != DYNSA_NO_VERSION)
        buffer_print(&bytes, " %" PRIu64, unsaved);
    buffer_print(&bytes, "\n%s", subject);
    buffer_add(&bytes, "", 1);
    buffer_print(&bytes, "%" PRIu64, note->outdated_below);
    for (size_t i = 0; i < note->first_count; i++)
        buffer_print(&bytes, " %" PRIu64, note->firsts[i]);
    const dynsa_status status =
        bytes.failed ? DYNSA_ERROR_MEMORY : dynsa_text_set_note(text, bytes.bytes, bytes.length);
    buffer_free(&bytes);
    return status;
}

static bool read_version(const dynsa_text *text, char **at, dynsa_version *out) {
    char none = 0;
    const char *start = *at;
    *out = strtoull(start, at, 10);
    return *at != start && dynsa_text_read_version(text, *out, 0, 0, &none) == DYNSA_OK;
}

bool note_read(const dynsa_text *text, const char *subject, struct note *out) {
    size_t length = 0;
    const char *note = dynsa_text_note(text, &length);
    struct buffer bytes = {0};
    buffer_add(&bytes, note, length);
    char *at = bytes.bytes;
    bool sound = at && strtoul(at, &at, 10) == FORMAT && read_version(text, &at, &out->saved);
    out->indexed = sound && strtoul(at, &at, 10);
    for (out->kept_count = 0; sound && *at == ' '; out->kept_count++)
        sound = out->kept_count < MOST_KEPT && read_version(text, &at, &out->kept[out->kept_count]);
    sound = sound && *at == '\n' && (!subject || strcmp(at + 1, subject) == 0);
    at = sound && strlen(bytes.bytes) < length ? strchr(at, '\0') + 1 : NULL;
    out->outdated_below = at ? strtoull(at, &at, 10) : 0;
    out->first_count = 0;
    for (dynsa_version first = 0; at && *at == ' ' && read_version(text, &at, &first);)
        note_add_first(out, first);
    buffer_free(&bytes);
    return sound;
}

bool note_subject(const dynsa_text *text, struct pathname *out) {
    size_t length = 0;
    const char *note = dynsa_text_note(text, &length);
    const char *end = length ? memchr(note, '\n', length) : NULL;
    return end && pathname_print(out, "%.*s", (int)(note + length - end - 1), end + 1) &&
           out->path[0] == '/';
}

void note_add_first(struct note *note, dynsa_version version) {
    if (note->first_count == MOST_FIRSTS)
        memmove(note->firsts, note->firsts + 1, --note->first_count * sizeof *note->firsts);
    note->firsts[note->first_count++] = version;
}

bool note_has_first(const struct note *note, dynsa_version version) {
    for (size_t i = 0; i < note->first_count; i++)
        if (note->firsts[i] == version)
            return true;
    return false;
}
