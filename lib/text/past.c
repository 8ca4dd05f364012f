/* Looking at versions without moving to them. */
#include "text/past.h"

#include "base/steps.h"
#include "text/versions/version_reader.h"

dynsa_status text_history_status(const dynsa_text *text) {
    if (text_is_damaged(text) || !atomic_load(&text->unread))
        return text_status(text);
    system_mutex_lock(text->versions.lock);
    struct unread_history *unread = atomic_load(&text->unread);
    const dynsa_status status = unread && !text_is_damaged(text) ? unread->read(unread) : DYNSA_OK;
    if (status != DYNSA_OK && status != DYNSA_ERROR_MEMORY)
        atomic_store(&unread->text->damaged, true);
    system_mutex_unlock(text->versions.lock);
    return text_final_status(text, status);
}

struct outgoing_step text_outgoing_step(const dynsa_text *text, struct version version) {
    if (version_equals(version, text->versions.current))
        return (struct outgoing_step){version_number(version), version_place(version),
                                      change_set_list(&text->uncommitted), OLD_SIDE};
    if (!version_is_on_path(version))
        return outgoing_of_step(version);
    const struct version step = version_redo(version);
    struct outgoing_step outgoing = outgoing_of_step(step);
    if (step.block != version.block) /* so that the places of older versions come earlier */
        outgoing.place = version_place(version);
    return outgoing;
}

dynsa_version dynsa_text_version(const dynsa_text *text, bool *edited) {
    if (edited)
        *edited = text && text->edited;
    return text ? text->versions.now.number : DYNSA_NO_VERSION;
}

dynsa_status dynsa_text_versions(const dynsa_text *text, dynsa_version from,
                                 dynsa_version_info *out, size_t capacity, size_t *found) {
    if (!text || !found || (!out && capacity))
        return DYNSA_ERROR_ARGUMENT;
    const dynsa_status status = text_history_status(text);
    if (status != DYNSA_OK)
        return status;
    struct version version = versions_from(&text->versions, from);
    for (*found = 0; version.block && *found < capacity;
         version = versions_after(&text->versions, version))
        out[(*found)++] = (dynsa_version_info){
            version_number(version), version_number(version_parent(version)),
            version.block->log.times[version.index], place_length(version_place(version))};
    return DYNSA_OK;
}

/* Errors: NOT_FOUND, and those of text_history_status. */
static dynsa_status text_find_version(const dynsa_text *text, dynsa_version number,
                                      struct version *out) {
    const dynsa_status status = text_history_status(text);
    if (status != DYNSA_OK)
        return status;
    *out = versions_find(&text->versions, number);
    return out->block ? DYNSA_OK : DYNSA_NOT_FOUND;
}

dynsa_status text_find_past_range(const dynsa_text *text, dynsa_past_match range,
                                  struct version *out) {
    const dynsa_status status =
        text ? text_find_version(text, range.version, out) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    const size_t length = place_length(version_place(*out));
    return range.offset > length || range.length > length - range.offset ? DYNSA_ERROR_RANGE
                                                                         : DYNSA_OK;
}

dynsa_status dynsa_text_read_version(const dynsa_text *text, dynsa_version version, size_t offset,
                                     size_t length, void *out) {
    struct version found = {0};
    dynsa_status status = text ? text_find_version(text, version, &found) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    struct memory scratch = memory_open(text->memory.allocator);
    struct version_reader past;
    version_reader_open(&past, &text->versions, &scratch);
    const struct reader reader = version_reader_turn(&past, version_place(found));
    version_reader_expect(&past, min_size(offset, reader.length), min_size(length, reader.length));
    status = version_reader_status(&past, reader_read(reader, offset, length, out));
    version_reader_close(&past);
    return text_final_status(text, status);
}

static bool ranges_are_equal(struct reader *a, struct reader *b, size_t from, size_t to) {
    for (size_t size = 0; from < to; from += size) {
        const uint8_t *bytes = reader_chunk(a, from, &size);
        size = min_size(size, to - from);
        COUNT_STEPS(compared, size);
        if (!reader_equals(b, from, bytes, size))
            return false;
    }
    return true;
}

/* Whether two texts of one length have the same bytes. It reads only what the changes between them
 * have replaced or shifted. */
static bool texts_are_equal(struct reader old, struct reader new, struct changes changes) {
    for (size_t i = 0, end = 0; i < changes.count; i++) {
        const dynsa_change change = changes_at(changes, i);
        const size_t from = change.old_offset == change.new_offset ? change.old_offset : end;
        end = change.old_offset + change.old_length;
        if (!ranges_are_equal(&old, &new, from, end))
            return false;
    }
    return true;
}

/* A walk away from the current version, by undos or by redos. */
struct version_walk {
    struct version at;
    /* `changes` lead from the edited text to this version; none until they are first needed. */
    struct version compared;
    struct change_set changes;
};

/* DYNSA_OK if the walk's version has the bytes of the edited text, and else DYNSA_NOT_FOUND. */
static dynsa_status compare_with_text(const dynsa_text *text, struct version_walk *walk,
                                      struct version_reader *past, struct memory *scratch) {
    if (!walk->at.block || place_length(version_place(walk->at)) != rope_length(text->rope))
        return DYNSA_NOT_FOUND;
    if (!walk->compared.block) {
        walk->compared = text->versions.current;
        if (!change_set_add(&walk->changes, scratch, change_set_list(&text->uncommitted), NEW_SIDE))
            return DYNSA_ERROR_MEMORY;
    }
    if (tree_add_changes(&walk->changes, scratch, walk->compared, walk->at, SIZE_MAX) != DYNSA_OK)
        return DYNSA_ERROR_MEMORY;
    walk->compared = walk->at;
    const bool equal = texts_are_equal(reader_of_rope(text->rope),
                                       version_reader_turn(past, version_place(walk->at)),
                                       change_set_list(&walk->changes));
    return version_reader_status(past, equal ? DYNSA_OK : DYNSA_NOT_FOUND);
}

dynsa_status past_find_equal(const dynsa_text *text, size_t most_steps, struct version *out) {
    struct memory scratch = memory_open(text->memory.allocator);
    struct version_walk undos = {.at = text->versions.current};
    struct version_walk redos = undos;
    struct version_walk *last = &undos;
    struct version_reader past;
    version_reader_open(&past, &text->versions, &scratch);
    dynsa_status status = compare_with_text(text, last, &past, &scratch);
    for (size_t i = 0; i < 2 * most_steps && status == DYNSA_NOT_FOUND; i++) {
        last = i % 2 ? &redos : &undos;
        if (last->at.block)
            last->at = i % 2 ? version_redo(last->at) : version_parent(last->at);
        status = compare_with_text(text, last, &past, &scratch);
    }
    *out = last->at;
    version_reader_close(&past);
    change_set_clear(&undos.changes, &scratch);
    change_set_clear(&redos.changes, &scratch);
    return status;
}

dynsa_status dynsa_text_changes(const dynsa_text *text, dynsa_version from, dynsa_version to,
                                dynsa_change *out, size_t capacity, size_t *total) {
    if (!text || !total || (!out && capacity))
        return DYNSA_ERROR_ARGUMENT;
    struct version start = {0};
    struct version end = {0};
    dynsa_status status = text_find_version(text, from, &start);
    if (status == DYNSA_OK)
        status = text_find_version(text, to, &end);
    if (status != DYNSA_OK)
        return status;
    struct memory scratch = memory_open(text->memory.allocator);
    struct change_set change_set = {0};
    status = tree_add_changes(&change_set, &scratch, start, end, SIZE_MAX);
    if (status == DYNSA_OK)
        *total = change_set.count;
    for (size_t i = 0; status == DYNSA_OK && i < min_size(capacity, change_set.count); i++)
        out[i] = change_set_at(&change_set, i);
    change_set_clear(&change_set, &scratch);
    return status;
}
