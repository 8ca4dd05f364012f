/* Reading the versions of the formats 1 and 2.
 *
 * Those have the pieces that each step loses, seen from the current version. This makes the rope of
 * every version from them, and then commits the versions to the log in their order. */
#include "text/manifest/manifest.h"

struct old_version {
    dynsa_version number;
    int64_t time;
    size_t parent; /* an index; 0 in the oldest */
    bool is_redo, on_path;
    dynsa_change *changes;
    size_t change_count;
    struct rope *rope;
};

struct old_versions {
    struct manifest_reader *reader;
    struct memory *memory;
    struct old_version *at;
    size_t count, capacity;
};

/* The index of the version with a number, or the count if there is none. */
static size_t find_old_version(const struct old_versions *all, dynsa_version number) {
    size_t at = 0;
    for (size_t count = all->count; count > 1; count -= count / 2)
        at += all->at[at + count / 2].number <= number ? count / 2 : 0;
    return all->count && all->at[at].number == number ? at : all->count;
}

static void decode_old_version(struct old_versions *all) {
    struct decoder *decoder = all->reader->decoder;
    struct old_version version = {.number = varint_decode(decoder, INT64_MAX)};
    version.time = (int64_t)varint_decode(decoder, UINT64_MAX);
    if (all->count) {
        version.parent =
            find_old_version(all, version.number - varint_decode(decoder, version.number));
        version.is_redo = varint_decode(decoder, 1);
        version.change_count = varint_decode_count(decoder);
        if (!decoder_require(decoder, version.parent < all->count &&
                                          version.number > all->at[all->count - 1].number))
            return;
    }
    struct old_version *grown =
        memory_grow(all->memory, all->at, &all->capacity, all->count + 1, sizeof *grown);
    if (!decoder_require_memory(decoder, grown != NULL))
        return;
    all->at = grown;
    version.changes = memory_alloc(all->memory, version.change_count, sizeof *version.changes);
    grown[all->count++] = version;
    decoder_require_memory(decoder, version.changes != NULL);
    for (size_t i = 0; i < version.change_count && decoder_is_ok(decoder); i++)
        version.changes[i] =
            manifest_decode_change(decoder, i ? version.changes[i - 1] : (dynsa_change){0}, !i);
}

/* The range on one side from the start of a change to the end of a later one. */
static dynsa_match span_changes(const dynsa_change *changes, size_t first, size_t last,
                                enum side side) {
    const size_t from = change_side(changes[first], side).offset;
    const dynsa_match end = change_side(changes[last], side);
    return (dynsa_match){from, end.offset + end.length - from};
}

/* Makes the rope of one side of a step from that of the other. */
static struct rope *replay_step(struct old_versions *all, const struct old_version *step,
                                enum side side, struct rope *other) {
    struct decoder *decoder = all->reader->decoder;
    struct rope_builder builder = {&all->reader->text->strings, false};
    struct rope *rope = rope_retain(other);
    for (size_t first = 0, last = 0; first < step->change_count; first = last + 1) {
        last = first + (size_t)varint_decode(decoder, step->change_count - 1 - first);
        const dynsa_match lost = span_changes(step->changes, first, last, side);
        const size_t replaced = span_changes(step->changes, first, last, other_side(side)).length;
        if (!decoder_require(decoder,
                             lost.offset + replaced <= rope_length(rope) &&
                                 rope_length(rope) - replaced <= DYNSA_TEXT_LIMIT - lost.length))
            break;
        struct rope *middle = manifest_decode_rope(all->reader, lost.length);
        struct rope *spliced =
            rope_splice(&builder, rope, lost.offset, lost.offset + replaced, middle);
        rope_release(all->memory, middle);
        rope_release(all->memory, rope);
        rope = spliced;
        decoder_require_memory(decoder, !builder.failed);
    }
    return rope;
}

static void replay_all(struct old_versions *all, size_t current) {
    struct decoder *decoder = all->reader->decoder;
    all->at[current].rope =
        manifest_decode_rope(all->reader, (size_t)varint_decode(decoder, DYNSA_TEXT_LIMIT));
    for (struct old_version *step = &all->at[current]; step != all->at;
         step = &all->at[step->parent]) {
        step->on_path = true;
        all->at[step->parent].rope = replay_step(all, step, OLD_SIDE, step->rope);
    }
    for (struct old_version *step = all->at + 1; step < all->at + all->count; step++)
        if (!step->on_path)
            step->rope = replay_step(all, step, NEW_SIDE, all->at[step->parent].rope);
}

static void visit_old_version(struct versions *versions, const struct old_version *version) {
    versions_visit(versions, versions_find(versions, version->number), rope_retain(version->rope));
}

/* Adds all versions to the log. False if memory runs out. */
static bool commit_all(const struct old_versions *all, struct versions *versions) {
    for (const struct old_version *step = all->at; step < all->at + all->count; step++) {
        if (step != all->at && versions->now.number != all->at[step->parent].number)
            visit_old_version(versions, &all->at[step->parent]);
        versions->next_number = step->number;
        if (!versions_add(versions,
                          (struct changes){.array = step->changes, .count = step->change_count},
                          step->rope, step->time))
            return false;
    }
    return true;
}

/* Leaves the oldest version current, so that going to another sets only the redos on its way. */
static void restore_redos(const struct old_versions *all, struct versions *versions) {
    visit_old_version(versions, all->at);
    for (size_t i = 0; i < versions->block_count; i++)
        versions_block_at(versions, i)->redo = NULL;
    for (const struct old_version *step = all->at + 1; step < all->at + all->count; step++) {
        const struct version version = versions_find(versions, step->number);
        if (step->is_redo && !version.index)
            tree_make_redo(version.block);
    }
}

void manifest_convert_versions(struct manifest_reader *reader) {
    dynsa_text *text = reader->text;
    struct versions *versions = &text->versions;
    struct decoder *decoder = reader->decoder;
    struct old_versions all = {.reader = reader, .memory = &text->memory};
    for (size_t left = varint_decode_count(decoder); left && decoder_is_ok(decoder); left--)
        decode_old_version(&all);
    const dynsa_version next = varint_decode(decoder, INT64_MAX);
    const size_t current = find_old_version(&all, varint_decode(decoder, INT64_MAX));
    if (decoder_require(decoder, current < all.count && next > all.at[all.count - 1].number))
        replay_all(&all, current);
    if (decoder_is_ok(decoder) && decoder_require_memory(decoder, commit_all(&all, versions))) {
        restore_redos(&all, versions);
        visit_old_version(versions, &all.at[current]);
        versions->next_number = next;
        text->rope = rope_retain(versions->now.rope);
        decoder_require_memory(decoder,
                               versions_anchor_at(versions, versions->current, text->rope));
    }
    for (size_t i = 0; i < all.count; i++) {
        memory_free(all.memory, all.at[i].changes, all.at[i].change_count, sizeof(dynsa_change));
        rope_release(all.memory, all.at[i].rope);
    }
    memory_free(all.memory, all.at, all.capacity, sizeof *all.at);
}
