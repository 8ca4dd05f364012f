/* The ropes of versions. The text keeps those of the versions that it has just left. Any other is
 * made from the current one, by putting the version's own pieces into the ranges that differ. */
#include "text/versions/version_reader.h"

/* A longer range is not compared with what its neighbours' strings have there. */
enum { LONGEST_REJOINED = TUNED(4096, 30) };

static struct version_rope *recent_slot(struct versions *versions, dynsa_version number) {
    return &versions->recent[number % RECENT_ROPES];
}

static void replace_recent(struct versions *versions, struct version_rope *slot,
                           struct version_rope kept) {
    rope_release(versions->memory, slot->rope);
    *slot = kept;
}

void versions_set_rope(struct versions *versions, struct version_rope now) {
    const struct version_rope left = versions->now;
    struct version_rope *slot = recent_slot(versions, now.number);
    versions->now = now;
    if (slot->number == now.number)
        replace_recent(versions, slot, (struct version_rope){DYNSA_NO_VERSION, NULL});
    if (left.number == now.number || left.number == DYNSA_NO_VERSION)
        rope_release(versions->memory, left.rope);
    else
        replace_recent(versions, recent_slot(versions, left.number), left);
}

void versions_drop_recent(struct versions *versions, dynsa_version first, dynsa_version last) {
    for (struct version_rope *recent = versions->recent; recent < versions->recent + RECENT_ROPES;
         recent++) {
        if (recent->number >= first && recent->number <= last)
            replace_recent(versions, recent, (struct version_rope){DYNSA_NO_VERSION, NULL});
    }
}

void versions_renew_rope(struct versions *versions, struct rope *rope) {
    versions_set_rope(versions, (struct version_rope){versions->now.number, rope_retain(rope)});
    if (version_equals(versions->anchor, versions->current)) {
        rope_release(versions->memory, versions->anchor_rope);
        versions->anchor_rope = rope_retain(rope);
    }
    if (versions_are_bare(versions))
        run_set_length(versions->current.block->log.runs, rope_length(rope));
}

struct rope *versions_kept_rope(const struct versions *versions, size_t index) {
    ASSERT(index < KEPT_ROPES);
    if (index < RECENT_ROPES)
        return versions->recent[index].rope;
    return index == RECENT_ROPES ? versions->now.rope : versions->anchor_rope;
}

/* Whether a range of a sealed string, which may reach outside it, has the bytes of a range of the
 * version. */
static bool string_has_bytes(const struct string *string, size_t at, struct reader *version,
                             dynsa_match range) {
    return !string->open && at <= string->length && range.length <= string->length - at &&
           reader_equals(version, range.offset, string_bytes(string, at, range.length),
                         range.length);
}

/* The log has only a copy of a short removed range. But the piece before or after it often goes on
 * with those very bytes, whose keys the index still has. This gives that part of its string, or
 * else no string. In the rope, `replaced` bytes stand in the range's place. */
static struct piece rejoin(const struct rope *rope, struct reader *version, dynsa_match range,
                           size_t replaced) {
    const size_t after = range.offset + replaced;
    size_t start = 0;
    if (range.length > LONGEST_REJOINED)
        return (struct piece){0};
    if (range.offset) {
        const struct piece left = rope_piece_at(rope, range.offset - 1, &start);
        const size_t at = left.offset + (range.offset - start);
        if (string_has_bytes(left.string, at, version, range))
            return (struct piece){left.string, (uint32_t)at, (uint32_t)range.length};
    }
    if (after < rope_length(rope)) {
        const struct piece right = rope_piece_at(rope, after, &start);
        const size_t at = right.offset + (after - start) - range.length;
        if (string_has_bytes(right.string, at, version, range))
            return (struct piece){right.string, (uint32_t)at, (uint32_t)range.length};
    }
    return (struct piece){0};
}

struct rebuilding {
    struct rope_builder builder;
    struct version_reader past;
    struct reader version;
    struct piece *pieces; /* scratch space */
    size_t capacity;
};

static struct rope *rope_of_range(struct rebuilding *job, dynsa_match range) {
    size_t count = 0;
    for (size_t done = 0; done < range.length && !job->builder.failed;) {
        const struct piece piece =
            reader_piece(&job->version, range.offset + done, range.length - done);
        struct piece *grown = memory_grow(job->builder.owner->memory, job->pieces, &job->capacity,
                                          count + 1, sizeof *grown);
        job->pieces = grown ? grown : job->pieces;
        job->builder.failed = !grown || reader_has_failed(&job->version);
        if (job->builder.failed)
            return NULL;
        struct piece *last = count ? &grown[count - 1] : NULL;
        if (last && last->string == piece.string && last->offset + last->length == piece.offset)
            last->length += piece.length;
        else
            grown[count++] = piece;
        done += piece.length;
    }
    return rope_of_pieces(&job->builder, job->pieces, count);
}

/* Gives a rope the version's bytes in a range, in place of so many. Takes over the reference. */
static struct rope *restore_range(struct rebuilding *job, struct rope *rope, dynsa_match range,
                                  size_t replaced) {
    struct rope *middle = NULL;
    if (range.length) {
        const struct piece rejoined = rejoin(rope, &job->version, range, replaced);
        middle =
            rejoined.string ? rope_of_piece(&job->builder, rejoined) : rope_of_range(job, range);
    }
    struct rope *restored =
        rope_splice(&job->builder, rope, range.offset, range.offset + replaced, middle);
    rope_release(job->builder.owner->memory, middle);
    rope_release(job->builder.owner->memory, rope);
    return restored;
}

bool versions_make_rope(struct versions *versions, struct version target, struct changes changes,
                        enum side from, struct rope **out) {
    const struct version_rope *recent = recent_slot(versions, version_number(target));
    if (recent->number == version_number(target)) {
        *out = rope_retain(recent->rope);
        return true;
    }
    struct rebuilding job = {.builder.owner = versions->writer.strings};
    version_reader_open(&job.past, versions, versions->memory);
    job.version = version_reader_turn(&job.past, version_place(target));
    struct rope *rope = rope_retain(versions->now.rope);
    for (size_t next = 0; next < changes.count && !job.builder.failed;) {
        const dynsa_change patch = next_patch(changes, &next);
        rope = restore_range(&job, rope, change_side(patch, other_side(from)),
                             change_side(patch, from).length);
    }
    const bool made = !job.builder.failed && !reader_has_failed(&job.version);
    memory_free(versions->memory, job.pieces, job.capacity, sizeof *job.pieces);
    version_reader_close(&job.past);
    if (made)
        *out = rope;
    else
        rope_release(versions->memory, rope);
    return made;
}
