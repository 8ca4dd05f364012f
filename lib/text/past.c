/* Looking at versions without moving to them. */
#include "text/past.h"

#include "base/steps.h"
#include "buffer/reader.h"

struct outgoing_step text_outgoing_step(const dynsa_text *text, const struct version *version) {
    if (version == text->versions.current)
        return (struct outgoing_step){version, change_set_list(&text->uncommitted), OLD_SIDE};
    return outgoing_of_step(version->on_path ? version->redo : version);
}

dynsa_version dynsa_text_version(const dynsa_text *text, bool *edited) {
    if (edited)
        *edited = text && text->edited;
    return text ? text->versions.current->number : DYNSA_NO_VERSION;
}

dynsa_status dynsa_text_versions(const dynsa_text *text, dynsa_version from,
                                 dynsa_version_info *out, size_t capacity, size_t *found) {
    if (!text || !found || (!out && capacity))
        return DYNSA_ERROR_ARGUMENT;
    const size_t first = versions_index(&text->versions, from);
    *found = min_size(capacity, text->versions.count - first);
    for (size_t i = 0; i < *found; i++) {
        const struct version *version = versions_at(&text->versions, first + i);
        out[i] = (dynsa_version_info){version->number,
                                      version->parent ? version->parent->number : DYNSA_NO_VERSION,
                                      version->time, rope_length(version->rope)};
    }
    return DYNSA_OK;
}

dynsa_status dynsa_text_read_version(const dynsa_text *text, dynsa_version version, size_t offset,
                                     size_t length, void *out) {
    if (!text)
        return DYNSA_ERROR_ARGUMENT;
    if (text_is_damaged(text))
        return text_status(text);
    const struct version *found = versions_find(&text->versions, version);
    return found ? text_final_status(text, rope_read(found->rope, offset, length, out))
                 : DYNSA_NOT_FOUND;
}

/* Adds changes to a change set, as edits that lead away from one of their sides. */
static bool add_changes(struct change_set *change_set, struct memory *memory,
                        struct changes changes, enum side from) {
    for (size_t i = 0; i < changes.count; i++) {
        const dynsa_change change = changes_at(changes, i);
        const dynsa_match after = change_side(change, other_side(from));
        if (!change_set_reserve(change_set, memory, 1))
            return false;
        change_set_edit(change_set, memory, after.offset, change_side(change, from).length,
                        after.length);
    }
    return true;
}

bool past_add_changes(struct change_set *change_set, struct memory *memory,
                      const struct version *from, const struct version *to) {
    const struct version *fork = versions_fork(from, to);
    size_t depth = 0;
    for (const struct version *step = to; step != fork; step = step->parent)
        depth++;
    const struct version **down = memory_alloc(memory, depth, sizeof(struct version *));
    if (!down)
        return false;
    for (size_t i = depth; i-- > 0; to = to->parent)
        down[i] = to;
    bool added = true;
    for (; added && from != fork; from = from->parent)
        added = add_changes(change_set, memory, step_changes(from), NEW_SIDE);
    for (size_t i = 0; added && i < depth; i++)
        added = add_changes(change_set, memory, step_changes(down[i]), OLD_SIDE);
    memory_free(memory, down, depth, sizeof(struct version *));
    return added;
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

/* Whether two ropes of one length have the same bytes. It reads only what the changes between them
 * have replaced or shifted. */
static bool ropes_are_equal(const struct rope *old, const struct rope *new,
                            struct changes changes) {
    struct reader readers[] = {reader_of_rope(old), reader_of_rope(new)};
    for (size_t i = 0, end = 0; i < changes.count; i++) {
        const dynsa_change change = changes_at(changes, i);
        const size_t from = change.old_offset == change.new_offset ? change.old_offset : end;
        end = change.old_offset + change.old_length;
        if (!ranges_are_equal(&readers[0], &readers[1], from, end))
            return false;
    }
    return true;
}

/* A walk away from the current version, by undos or by redos. */
struct version_walk {
    struct version *at;
    /* `changes` lead from the edited text to this version; null until they are first needed. */
    const struct version *compared;
    struct change_set changes;
};

/* DYNSA_OK if the walk's version has the bytes of the edited text, and else DYNSA_NOT_FOUND. */
static dynsa_status compare_with_text(const dynsa_text *text, struct version_walk *walk,
                                      struct memory *scratch) {
    if (!walk->at || rope_length(walk->at->rope) != rope_length(text->rope))
        return DYNSA_NOT_FOUND;
    if (!walk->compared &&
        !add_changes(&walk->changes, scratch, change_set_list(&text->uncommitted), NEW_SIDE))
        return DYNSA_ERROR_MEMORY;
    if (!past_add_changes(&walk->changes, scratch,
                          walk->compared ? walk->compared : text->versions.current, walk->at))
        return DYNSA_ERROR_MEMORY;
    walk->compared = walk->at;
    return ropes_are_equal(text->rope, walk->at->rope, change_set_list(&walk->changes))
               ? DYNSA_OK
               : DYNSA_NOT_FOUND;
}

dynsa_status past_find_equal(const dynsa_text *text, size_t most_steps, struct version **out) {
    struct memory scratch = memory_open(text->memory.allocator);
    struct version_walk undos = {.at = text->versions.current};
    struct version_walk redos = undos;
    struct version_walk *last = &undos;
    dynsa_status status = compare_with_text(text, last, &scratch);
    for (size_t i = 0; i < 2 * most_steps && status == DYNSA_NOT_FOUND; i++) {
        last = i % 2 ? &redos : &undos;
        if (last->at)
            last->at = i % 2 ? last->at->redo : last->at->parent;
        status = compare_with_text(text, last, &scratch);
    }
    *out = last->at;
    change_set_clear(&undos.changes, &scratch);
    change_set_clear(&redos.changes, &scratch);
    return status;
}

dynsa_status dynsa_text_changes(const dynsa_text *text, dynsa_version from, dynsa_version to,
                                dynsa_change *out, size_t capacity, size_t *total) {
    if (!text || !total || (!out && capacity))
        return DYNSA_ERROR_ARGUMENT;
    struct version *start = versions_find(&text->versions, from);
    struct version *end = versions_find(&text->versions, to);
    if (!start || !end)
        return DYNSA_NOT_FOUND;
    struct memory scratch = memory_open(text->memory.allocator);
    struct change_set change_set = {0};
    const bool added = past_add_changes(&change_set, &scratch, start, end);
    if (added)
        *total = change_set.count;
    for (size_t i = 0; added && i < min_size(capacity, change_set.count); i++)
        out[i] = changes_at(change_set_list(&change_set), i);
    change_set_clear(&change_set, &scratch);
    return added ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

size_t outgoing_find(struct outgoing_step outgoing, size_t offset) {
    size_t low = 0;
    for (size_t high = outgoing.changes.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        const dynsa_match range = outgoing_range(outgoing, middle);
        if (range.offset + range.length <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

dynsa_status dynsa_text_passage(const dynsa_text *text, dynsa_past_match match,
                                dynsa_past_match *out) {
    if (!text || !out)
        return DYNSA_ERROR_ARGUMENT;
    const struct version *version = versions_find(&text->versions, match.version);
    if (!version)
        return DYNSA_NOT_FOUND;
    const size_t length = rope_length(version->rope);
    if (match.offset > length || match.length > length - match.offset)
        return DYNSA_ERROR_RANGE;
    const struct outgoing_step outgoing = text_outgoing_step(text, version);
    const size_t end = match.offset + match.length;
    dynsa_status status = DYNSA_NOT_FOUND;
    for (size_t i = outgoing_find(outgoing, match.offset); i < outgoing.changes.count; i++) {
        const dynsa_match range = outgoing_range(outgoing, i);
        if (range.offset >= end)
            break;
        match.offset = min_size(match.offset, range.offset);
        match.length = max_size(end, range.offset + range.length) - match.offset;
        *out = match;
        status = DYNSA_OK;
    }
    return status;
}

dynsa_status dynsa_text_list_passages(const dynsa_text *text, const dynsa_past_match *after,
                                      dynsa_past_match *out, size_t capacity, size_t *found) {
    if (!text || !found || (!out && capacity))
        return DYNSA_ERROR_ARGUMENT;
    const struct versions *versions = &text->versions;
    const dynsa_past_match last = after ? *after : (dynsa_past_match){DYNSA_NO_VERSION, 0, 0};
    size_t left = min_size(versions_index(versions, last.version) + 1, versions->count);
    for (*found = 0; left && *found < capacity;) {
        const struct version *version = versions_at(versions, --left);
        if (version->number > last.version)
            continue;
        const struct outgoing_step outgoing = text_outgoing_step(text, version);
        for (size_t i = version->number == last.version
                            ? outgoing_find(outgoing, last.offset + last.length)
                            : 0;
             i < outgoing.changes.count && *found < capacity; i++) {
            const dynsa_match range = outgoing_range(outgoing, i);
            if (range.length)
                out[(*found)++] = (dynsa_past_match){version->number, range.offset, range.length};
        }
    }
    return DYNSA_OK;
}
