/* Dropping versions, and freeing the parts of the log that no kept version needs.
 *
 * A version needs all of the log after it. So blocks are freed from the front, and later blocks
 * that keep no version are joined into one move. */
#include "text/versions/deletions.h"
#include "text/versions/version_reader.h"

#include <string.h>

static bool keeps_no_version(const struct log_block *block) {
    return block->from == block->to;
}

static void drop_last_version_of(struct versions *versions, struct log_block *block) {
    if (block->parent.block)
        tree_detach(block);
    block->from = block->path_end = block->to = 0;
    deletions_forget(versions->deletions, block);
}

static void drop_oldest(struct versions *versions) {
    struct log_block *block = versions->oldest.block;
    versions->oldest = version_redo(versions->oldest);
    if (versions->oldest.block == block) {
        block->from++;
    } else {
        tree_detach(versions->oldest.block);
        drop_last_version_of(versions, block);
    }
    deletions_queue(versions->deletions, versions->oldest.block);
}

static void drop_leaf(struct versions *versions, struct version leaf) {
    ASSERT(leaf.index + 1 == leaf.block->to && !version_is_on_path(leaf));
    if (!--leaf.block->to)
        drop_last_version_of(versions, leaf.block);
    else
        deletions_queue(versions->deletions, leaf.block);
}

/* The last version in the block of a version's oldest child that is not on the path. */
static struct version end_of_oldest_side_branch(struct version version) {
    const struct version next = {version.block, version.index + 1};
    struct log_block *oldest = NULL;
    if (next.index < next.block->to && !version_is_on_path(next))
        return (struct version){next.block, next.block->to - 1};
    for (struct log_block *child = version.block->child; child; child = child->sibling)
        if (child->parent.index == version.index && !child->path_end)
            oldest = child;
    return (struct version){oldest, oldest ? oldest->to - 1 : 0};
}

/* The oldest version's side branches are dropped first, leaf by leaf, since they need it. */
static void drop_one_version(struct versions *versions) {
    struct version dropped = versions->oldest;
    for (struct version end; (end = end_of_oldest_side_branch(dropped)).block;)
        dropped = end;
    ASSERT(!version_equals(dropped, versions->anchor));
    versions_drop_recent(versions, version_number(dropped), version_number(dropped));
    if (version_equals(dropped, versions->oldest))
        drop_oldest(versions);
    else
        drop_leaf(versions, dropped);
    versions->count--;
    versions->revision++;
}

static void note_garbage(struct versions *versions, uint64_t bytes) {
    const uint64_t garbage = versions->garbage + bytes;
    versions->garbage = garbage < SIZE_MAX / 4 ? (size_t)garbage : SIZE_MAX / 4;
}

/* Frees what the oldest version's block has before it, if that is much. */
static void drop_steps_before_oldest(struct versions *versions) {
    enum { LEAST_LOST = TUNED(4096, 8) };
    struct log_block *block = versions->oldest.block;
    const struct log_place place = version_place(versions->oldest);
    const size_t runs = place.run + (place.done == place_run(place)->steps);
    const uint64_t lost = log_lost_before(&block->log, runs);
    const bool has_huge_step =
        runs == block->log.run_count && block->log.patch_count > (size_t)2 * BLOCK_PATCHES;
    if (!has_huge_step && (lost < LEAST_LOST || lost < log_lost_length(&block->log) / 8))
        return;
    note_garbage(versions, lost);
    log_drop_changes(&block->log, versions->memory, runs);
    block->lost_start += lost;
    deletions_forget(versions->deletions, block);
    deletions_queue(versions->deletions, block);
    versions->revision++;
}

static void free_front(struct versions *versions) {
    struct log_block *oldest = versions->oldest.block;
    for (struct log_block *block; (block = versions_block_at(versions, 0)) != oldest;) {
        note_garbage(versions, log_lost_length(&block->log));
        versions_free_block(versions, block);
        versions->first_slot++;
        versions->block_count--;
        versions->revision++;
    }
    drop_steps_before_oldest(versions);
}

static bool add_all_patches(struct change_set *change_set, struct memory *memory,
                            const struct log *log) {
    for (const struct step_run *run = log->runs; run < log->runs + log->run_count; run++)
        if (!change_set_add(change_set, memory, run_patches(run, 0, run->steps).ranges, OLD_SIDE))
            return false;
    return true;
}

/* Writes one move that does what the blocks [from, to) do, or none if they cancel out. */
static bool write_as_one_move(struct versions *versions, size_t from, size_t to, struct log *out) {
    struct change_set all = {0};
    struct version_reader past;
    bool written = true;
    for (size_t i = from; written && i < to; i++)
        written = add_all_patches(&all, versions->memory, &versions_block_at(versions, i)->log);
    version_reader_open(&past, versions, versions->memory);
    struct reader old =
        version_reader_turn(&past, (struct log_place){versions_block_at(versions, from), 0, 0});
    if (written && all.count)
        written = log_write_move(&versions->writer, out, &old, change_set_list(&all));
    version_reader_close(&past);
    change_set_clear(&all, versions->memory);
    return written;
}

/* The blocks [from, to), which keep no version, and the log that is to take their place. */
struct joined_blocks {
    size_t from, to;
    struct log joined;
};

/* Finds the next blocks to join, from an index on. The last block may still get versions. */
static bool find_blocks_to_join(const struct versions *versions, size_t at,
                                struct joined_blocks *out) {
    for (size_t from = at; at < versions->block_count; at++) {
        if (at + 1 < versions->block_count && keeps_no_version(versions_block_at(versions, at)))
            continue;
        if (at - from > 1) {
            *out = (struct joined_blocks){.from = from, .to = at};
            return true;
        }
        from = at + 1;
    }
    return false;
}

static void replace_blocks(struct versions *versions, const struct joined_blocks *blocks) {
    struct log_block *first = versions_block_at(versions, blocks->from);
    const size_t kept = blocks->from + (blocks->joined.run_count > 0);
    for (size_t i = blocks->from; i < blocks->to; i++) {
        struct log_block *block = versions_block_at(versions, i);
        note_garbage(versions, log_lost_length(&block->log));
        if (i >= kept)
            versions_free_block(versions, block);
    }
    if (kept > blocks->from) {
        log_free(&first->log, versions->memory);
        first->log = blocks->joined;
    }
    struct log_block **slots = versions->slots + versions->first_slot;
    memmove(slots + kept, slots + blocks->to,
            (versions->block_count - blocks->to) * sizeof(struct log_block *));
    versions->block_count -= blocks->to - kept;
    for (size_t i = 1; i < versions->block_count; i++) {
        slots[i]->serial = slots[i - 1]->serial + 1;
        slots[i]->lost_start = slots[i - 1]->lost_start + log_lost_length(&slots[i - 1]->log);
        summaries_free(slots[i], versions->memory);
    }
    versions->summarized = 0;
    versions->revision++;
}

/* Joins the longest row of blocks that keep no version. False if there is none, or if memory runs
 * out. */
static bool join_longest_row(struct versions *versions) {
    struct joined_blocks longest = {0};
    for (struct joined_blocks row = {0}; find_blocks_to_join(versions, row.to, &row);)
        if (row.to - row.from > longest.to - longest.from)
            longest = row;
    if (!longest.to)
        return false;
    if (!write_as_one_move(versions, longest.from, longest.to, &longest.joined)) {
        log_free(&longest.joined, versions->memory);
        return false;
    }
    replace_blocks(versions, &longest);
    return true;
}

void versions_trim(struct versions *versions) {
    enum { SLACK_BLOCKS = TUNED(8, 1), MOST_JOINS = 16 };
    const bool drops = versions_exceed_limit(versions);
    while (versions_exceed_limit(versions))
        drop_one_version(versions);
    if (versions->pinned)
        return;
    if (drops || versions_block_at(versions, 0) != versions->oldest.block)
        free_front(versions);
    versions->tidied = min_size(versions->tidied, versions->block_count);
    if (versions->block_count < 2 * versions->tidied + SLACK_BLOCKS)
        return;
    for (size_t i = 0; i < MOST_JOINS && join_longest_row(versions); i++) {
    }
    versions->tidied = versions->block_count;
}

bool versions_restart(struct versions *versions, struct version_rope only, int64_t time) {
    struct log_block *block = log_block_new(versions->memory, only.number);
    struct reader text = reader_of_rope(only.rope);
    if (!block)
        return false;
    if (!log_write_step(&versions->writer, &block->log, &text, (struct changes){0}, time)) {
        versions_free_block(versions, block);
        return false;
    }
    (void)rope_retain(only.rope);
    versions_clear(versions);
    rope_release(versions->memory, versions->now.rope);
    block->path_end = block->to = 1;
    versions->slots[versions->block_count++] = block;
    versions->oldest = versions->current = versions->anchor = (struct version){block, 0};
    versions->now = only;
    versions->anchor_rope = rope_retain(only.rope);
    versions->next_number += only.number == versions->next_number;
    versions->count = 1;
    versions->revision++;
    return true;
}
