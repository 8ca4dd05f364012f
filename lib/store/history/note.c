#include "store/history/note.h"

#include <dynsa/save.h>
#include <string.h>

/* The notes of the editor's earlier archives start with a digit, which is above 47. */
enum { NOTE_FORMAT = 1 };

void note_init(struct note *note, const char *path, dynsa_version saved) {
    *note = (struct note){.saved = saved, .stamp = UNKNOWN_STAMP};
    (void)string_append(note->path, path);
}

unsigned note_event_of(const struct note *note, dynsa_version version) {
    for (size_t i = note->event_count; i-- > 0;)
        if (note->events[i].version == version)
            return note->events[i].bits;
    return DYNSA_VERSION_EDITED;
}

void note_add_event(struct note *note, dynsa_version version, unsigned bits) {
    if (version == DYNSA_NO_VERSION || !bits)
        return;
    for (size_t i = note->event_count; i-- > 0;) {
        unsigned *known = &note->events[i].bits;
        if (note->events[i].version == version) {
            *known = (bits & EVENT_KIND ? *known & ~(unsigned)EVENT_KIND : *known) | bits;
            return;
        }
    }
    if (note->event_count == MOST_EVENTS)
        memmove(note->events, note->events + 1, --note->event_count * sizeof *note->events);
    note->events[note->event_count].version = version;
    note->events[note->event_count++].bits = bits;
}

bool note_step_is_no_loss(const struct note *note, const dynsa_version_info *version) {
    const unsigned bits = note_event_of(note, version->version);
    return version->parent != DYNSA_NO_VERSION &&
           (bits & MOVED_AWAY || bits & note_event_of(note, version->parent) & CHECKED_OUT);
}

struct file_past {
    int64_t until;
    unsigned mode;
    const uint8_t *path;
    size_t path_length;
};

/* False at the end. */
static bool past_decode(struct decoder *decoder, struct file_past *out) {
    out->until = (int64_t)varint_decode(decoder, UINT64_MAX);
    out->mode = (unsigned)varint_decode(decoder, 0777);
    out->path = varint_decode_bytes(decoder, &out->path_length);
    return decoder_is_ok(decoder);
}

void note_add_past(struct note *note, struct memory *memory, int64_t until, unsigned mode,
                   const char *path) {
    struct encoder added = {.memory = memory};
    struct decoder kept = {note->past, note->past + note->past_length, DYNSA_OK};
    varint_encode(&added, (uint64_t)until);
    varint_encode(&added, mode);
    varint_encode_bytes(&added, path, strlen(path));
    if (!added.failed && added.length <= FILE_PAST_BYTES) {
        while ((size_t)(kept.end - kept.at) + added.length > FILE_PAST_BYTES)
            if (!past_decode(&kept, &(struct file_past){0}))
                kept.at = kept.end;
        const size_t length = (size_t)(kept.end - kept.at);
        memmove(note->past, kept.at, length);
        memcpy(note->past + length, added.bytes, added.length);
        note->past_length = length + added.length;
    }
    varint_free_encoder(&added);
}

unsigned note_file_at(const struct note *note, int64_t time, char path[PATH_BYTES]) {
    struct decoder decoder = {note->past, note->past + note->past_length, DYNSA_OK};
    unsigned mode = note->mode;
    bool has_mode = false;
    (void)string_append(path, note->path);
    for (struct file_past past; past_decode(&decoder, &past);) {
        if (past.until <= time)
            continue;
        mode = has_mode ? mode : past.mode;
        has_mode = true;
        if (past.path_length) {
            memcpy(path, past.path, past.path_length);
            path[past.path_length] = '\0';
            break;
        }
    }
    return mode;
}

void note_add_earlier(struct note *note, struct earlier_name name) {
    for (size_t i = 0; i < note->earlier_count; i++)
        if (note->earlier[i].key == name.key)
            return;
    if (note->earlier_count == MOST_EARLIER_NAMES)
        memmove(note->earlier, note->earlier + 1, --note->earlier_count * sizeof *note->earlier);
    note->earlier[note->earlier_count++] = name;
}

void note_renumber(struct note *note, const struct version_map *map) {
    note->saved = version_map_get(map, note->saved);
    note->last.version = version_map_get(map, note->last.version);
    note->former.version = version_map_get(map, note->former.version);
    for (size_t i = 0; i < note->event_count; i++)
        note->events[i].version = version_map_get(map, note->events[i].version);
}

void note_add_lists(struct note *note, const struct note *other) {
    note->is_only_recorded &= other->is_only_recorded;
    for (size_t i = 0; i < other->event_count; i++) {
        const dynsa_version version = other->events[i].version;
        const bool has_kind = note_kind_of(note, version) != DYNSA_VERSION_EDITED;
        note_add_event(note, version,
                       other->events[i].bits & ~(has_kind ? (unsigned)EVENT_KIND : 0));
    }
    for (size_t i = 0; i < other->earlier_count; i++)
        note_add_earlier(note, other->earlier[i]);
}

void note_take_file(struct note *note, const struct note *other) {
    note->saved = other->saved;
    note->noted = other->noted;
    note->stamp = other->stamp;
    note->mode = other->mode;
    note->is_raw = other->is_raw;
    note->last = other->last;
    note->former = other->former;
    memcpy(note->past, other->past, other->past_length);
    note->past_length = other->past_length;
}

void stamp_encode(struct encoder *encoder, const struct file_stamp *stamp) {
    const uint64_t numbers[] = {stamp->kind, stamp->number, stamp->size, (uint64_t)stamp->written,
                                (uint64_t)stamp->changed};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        varint_encode(encoder, numbers[i]);
}

struct file_stamp stamp_decode(struct decoder *decoder) {
    struct file_stamp stamp = {.kind = (enum file_kind)varint_decode(decoder, SPECIAL_FILE)};
    stamp.number = varint_decode(decoder, UINT64_MAX);
    stamp.size = varint_decode(decoder, UINT64_MAX);
    stamp.written = (int64_t)varint_decode(decoder, UINT64_MAX);
    stamp.changed = (int64_t)varint_decode(decoder, UINT64_MAX);
    return stamp;
}

void path_decode(struct decoder *decoder, char out[PATH_BYTES]) {
    size_t length = 0;
    const uint8_t *bytes = varint_decode_bytes(decoder, &length);
    *out = '\0';
    if (!decoder_require(decoder, length && length < PATH_BYTES && !memchr(bytes, 0, length)))
        return;
    memcpy(out, bytes, length);
    out[length] = '\0';
}

static void trace_encode(struct encoder *encoder, const struct trace *trace) {
    varint_encode(encoder, trace->identity);
    varint_encode(encoder, trace->contents);
    varint_encode(encoder, trace->version);
}

static void trace_decode(struct decoder *decoder, struct trace *out) {
    out->identity = varint_decode(decoder, UINT64_MAX);
    out->contents = varint_decode(decoder, UINT64_MAX);
    out->version = varint_decode(decoder, UINT64_MAX);
}

void note_encode(struct encoder *encoder, const struct note *note) {
    varint_encode(encoder, NOTE_FORMAT);
    varint_encode_bytes(encoder, note->path, strlen(note->path));
    varint_encode(encoder, note->saved);
    varint_encode(encoder, (uint64_t)note->noted);
    stamp_encode(encoder, &note->stamp);
    varint_encode(encoder, note->mode);
    varint_encode(encoder, note->is_raw);
    varint_encode(encoder, note->is_only_recorded);
    trace_encode(encoder, &note->last);
    trace_encode(encoder, &note->former);
    varint_encode(encoder, note->event_count);
    for (size_t i = 0; i < note->event_count; i++) {
        varint_encode(encoder, note->events[i].version);
        varint_encode(encoder, note->events[i].bits);
    }
    varint_encode(encoder, note->earlier_count);
    for (size_t i = 0; i < note->earlier_count; i++) {
        varint_encode(encoder, note->earlier[i].key);
        varint_encode(encoder, note->earlier[i].fingerprint);
    }
    varint_encode_bytes(encoder, note->past, note->past_length);
}

void note_decode(struct decoder *decoder, struct note *out) {
    (void)decoder_require(decoder, varint_decode(decoder, NOTE_FORMAT) == NOTE_FORMAT);
    path_decode(decoder, out->path);
    out->saved = varint_decode(decoder, UINT64_MAX);
    out->noted = (int64_t)varint_decode(decoder, UINT64_MAX);
    out->stamp = stamp_decode(decoder);
    out->mode = (unsigned)varint_decode(decoder, 0777);
    out->is_raw = varint_decode(decoder, 1);
    out->is_only_recorded = varint_decode(decoder, 1);
    trace_decode(decoder, &out->last);
    trace_decode(decoder, &out->former);
    out->event_count = (size_t)varint_decode(decoder, MOST_EVENTS);
    for (size_t i = 0; i < out->event_count; i++) {
        out->events[i].version = varint_decode(decoder, UINT64_MAX);
        out->events[i].bits = (unsigned)varint_decode(decoder, EVENT_BITS);
        (void)decoder_require(decoder, (out->events[i].bits & EVENT_KIND) <= DYNSA_VERSION_REMOVED);
    }
    out->earlier_count = (size_t)varint_decode(decoder, MOST_EARLIER_NAMES);
    for (size_t i = 0; i < out->earlier_count; i++) {
        out->earlier[i].key = varint_decode(decoder, UINT64_MAX);
        out->earlier[i].fingerprint = varint_decode(decoder, UINT64_MAX);
    }
    const uint8_t *past = varint_decode_bytes(decoder, &out->past_length);
    if (decoder_require(decoder, out->past_length <= FILE_PAST_BYTES))
        memcpy(out->past, past, out->past_length);
    else
        out->past_length = 0;
}

dynsa_status note_write(dynsa_text *text, struct memory *memory, const struct note *note) {
    struct encoder encoder = {.memory = memory};
    note_encode(&encoder, note);
    const dynsa_status status = encoder.failed
                                    ? DYNSA_ERROR_MEMORY
                                    : dynsa_text_set_note(text, encoder.bytes, encoder.length);
    varint_free_encoder(&encoder);
    return status;
}

dynsa_status note_read(const dynsa_text *text, struct note *out) {
    size_t length = 0;
    const uint8_t *bytes = dynsa_text_note(text, &length);
    if (!length)
        return DYNSA_ERROR_FORMAT;
    struct decoder decoder = {bytes, bytes + length, DYNSA_OK};
    note_decode(&decoder, out);
    return decoder.status;
}
