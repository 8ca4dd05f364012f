#include "text/versions/versions.h"

#include "text/versions/deletions.h"
#include "text/versions/mapping.h"

void versions_init(struct versions *versions, const struct string_owner *strings,
                   struct deletions *deletions, size_t limit) {
    *versions = (struct versions){.memory = strings->memory,
                                  .deletions = deletions,
                                  .writer.strings = strings,
                                  .now.number = DYNSA_NO_VERSION,
                                  .limit = limit,
                                  .lock = &versions->own_lock};
    for (size_t i = 0; i < RECENT_ROPES; i++)
        versions->recent[i].number = DYNSA_NO_VERSION;
    system_mutex_init(versions->lock);
}

struct log_block *log_block_new(struct memory *memory, dynsa_version first) {
    struct log_block *block = memory_alloc_zeroed(memory, 1, sizeof *block);
    if (!block)
        return NULL;
    block->first = first;
    link_init(&block->unrecorded);
    link_init(&block->unexcerpted);
    return block;
}

void versions_free_block(struct versions *versions, struct log_block *block) {
    deletions_forget(versions->deletions, block);
    summaries_free(block, versions->memory);
    log_free(&block->log, versions->memory);
    memory_free(versions->memory, block, 1, sizeof *block);
}

void versions_clear(struct versions *versions) {
    ASSERT(!versions->pinned);
    for (size_t i = 0; i < versions->block_count; i++)
        versions_free_block(versions, versions_block_at(versions, i));
    versions->first_slot = versions->block_count = versions->summarized = versions->tidied = 0;
    versions->oldest = versions->current = versions->anchor = (struct version){0};
    rope_release(versions->memory, versions->anchor_rope);
    versions->anchor_rope = NULL;
    versions_drop_recent(versions, 0, DYNSA_NO_VERSION);
    log_writer_end_copies(&versions->writer);
}

void versions_free(struct versions *versions) {
    versions_clear(versions);
    rope_release(versions->memory, versions->now.rope);
    memory_free(versions->memory, versions->slots, versions->capacity, sizeof(struct log_block *));
    system_mutex_destroy(versions->lock);
}

static bool move_slots(struct versions *versions) {
    const size_t capacity = 2 * versions->block_count + 1;
    struct log_block **slots = memory_alloc(versions->memory, capacity, sizeof(struct log_block *));
    if (!slots)
        return false;
    for (size_t i = 0; i < versions->block_count; i++)
        slots[i] = versions_block_at(versions, i);
    memory_free(versions->memory, versions->slots, versions->capacity, sizeof(struct log_block *));
    versions->slots = slots;
    versions->first_slot = 0;
    versions->capacity = capacity;
    return true;
}

struct log_block *versions_add_block(struct versions *versions, dynsa_version first) {
    if (versions->first_slot + versions->block_count == versions->capacity && !move_slots(versions))
        return NULL;
    struct log_block *block = log_block_new(versions->memory, first);
    if (!block)
        return NULL;
    if (versions->block_count) {
        struct log_block *last = versions_last_block(versions);
        log_fit(&last->log, versions->memory);
        deletions_queue(versions->deletions, last);
        block->serial = last->serial + 1;
        block->lost_start = last->lost_start + log_lost_length(&last->log);
    }
    versions->slots[versions->first_slot + versions->block_count++] = block;
    return block;
}

static bool write_move(struct versions *versions, struct changes changes) {
    struct log_block *block = versions_last_block(versions);
    if (log_is_full(&block->log))
        block = versions_add_block(versions, versions->next_number);
    struct reader old = reader_of_rope(versions->anchor_rope);
    return block && log_write_move(&versions->writer, &block->log, &old, changes);
}

static void set_anchor(struct versions *versions, struct version version, struct rope *rope) {
    (void)rope_retain(rope);
    rope_release(versions->memory, versions->anchor_rope);
    versions->anchor = version;
    versions->anchor_rope = rope;
}

bool versions_anchor_at(struct versions *versions, struct version version, struct rope *rope) {
    if (version_equals(version, versions->anchor))
        return true;
    struct change_set way = {0};
    const bool written =
        tree_add_changes(&way, versions->memory, versions->anchor, version, SIZE_MAX) == DYNSA_OK &&
        (!way.count || write_move(versions, change_set_list(&way)));
    change_set_clear(&way, versions->memory);
    if (written)
        set_anchor(versions, version, rope);
    return written;
}

/* The block that the next version goes into. Null if memory runs out. */
static struct log_block *block_for_next_step(struct versions *versions) {
    struct log_block *last = versions->block_count ? versions_last_block(versions) : NULL;
    if (!last || log_is_full(&last->log))
        return versions_add_block(versions, versions->next_number);
    const size_t count = last->log.step_count;
    if (!count)
        last->first = versions->next_number;
    const bool goes_on = version_equals(versions->current, (struct version){last, count - 1}) &&
                         last->first + count == versions->next_number;
    return !count || goes_on ? last : versions_add_block(versions, versions->next_number);
}

int64_t versions_round_time(int64_t time) {
    return time / 1000 * 1000;
}

bool versions_add(struct versions *versions, struct changes changes, struct rope *rope,
                  int64_t time) {
    const struct version parent = versions->current;
    if (!versions_anchor_at(versions, parent, versions->now.rope))
        return false;
    struct log_block *block = block_for_next_step(versions);
    struct reader old = reader_of_rope(parent.block ? versions->now.rope : rope);
    if (!block || !log_write_step(&versions->writer, &block->log, &old, changes, time))
        return false;
    const struct version added = {block, block->log.step_count - 1};
    block->to = added.index + 1;
    if (!parent.block)
        versions->oldest = added;
    else if (parent.block != block)
        tree_attach(block, parent);
    deletions_note_added(versions->deletions, block);
    versions->next_number++;
    versions->count++;
    versions_visit(versions, added, rope_retain(rope));
    versions->writer.may_prepend = true;
    set_anchor(versions, added, rope);
    return true;
}

/* The last block whose first step has this number or a lower one; or else the first block. */
static struct log_block *block_near(const struct versions *versions, dynsa_version number) {
    size_t at = 0;
    for (size_t count = versions->block_count; count > 1; count -= count / 2)
        at += versions_block_at(versions, at + count / 2)->first <= number ? count / 2 : 0;
    return versions_block_at(versions, at);
}

static struct version first_kept_from(const struct versions *versions, size_t serial) {
    struct log_block *block = versions_block(versions, serial);
    while (block && block->from == block->to)
        block = versions_block(versions, block->serial + 1);
    return (struct version){block, block ? block->from : 0};
}

static struct version last_kept_up_to(const struct versions *versions, size_t serial) {
    struct log_block *block = versions_block(versions, serial);
    while (block && block->from == block->to)
        block = versions_block(versions, block->serial - 1);
    return (struct version){block, block ? block->to - 1 : 0};
}

static bool block_keeps(const struct log_block *block, dynsa_version number) {
    return number >= block->first + block->from && number < block->first + block->to;
}

struct version versions_find(const struct versions *versions, dynsa_version number) {
    struct log_block *block = block_near(versions, number);
    if (!block_keeps(block, number))
        return (struct version){0};
    return (struct version){block, (size_t)(number - block->first)};
}

struct version versions_from(const struct versions *versions, dynsa_version number) {
    struct log_block *block = block_near(versions, number);
    if (block_keeps(block, number))
        return (struct version){block, (size_t)(number - block->first)};
    return first_kept_from(versions, block->serial + (number >= block->first + block->to));
}

struct version versions_up_to(const struct versions *versions, dynsa_version number) {
    struct log_block *block = block_near(versions, number);
    if (block_keeps(block, number))
        return (struct version){block, (size_t)(number - block->first)};
    return last_kept_up_to(versions, block->serial - (number < block->first + block->from));
}

struct version versions_after(const struct versions *versions, struct version version) {
    if (version.index + 1 < version.block->to)
        return (struct version){version.block, version.index + 1};
    return first_kept_from(versions, version.block->serial + 1);
}

struct version versions_before(const struct versions *versions, struct version version) {
    if (version.index > version.block->from)
        return (struct version){version.block, version.index - 1};
    return last_kept_up_to(versions, version.block->serial - 1);
}
