#include "search/history/version_blocks.h"

#include "text/past.h"

/* With more changes than this between two versions, the blocks are counted anew. Unlike carrying
 * them over, that can be done in short steps. */
enum { MOST_CHANGES = TUNED(2048, 40) };

void version_blocks_free(struct blocks_of_version *blocks_of_version) {
    if (blocks_of_version->version)
        blocks_free(&blocks_of_version->blocks);
    blocks_of_version->version = NULL;
}

static bool are_near(const struct version *a, const struct version *b) {
    size_t changes = 0;
    while (a != b && changes <= MOST_CHANGES) {
        const struct version **newer = a->number > b->number ? &a : &b;
        changes += 1 + (*newer)->change_count;
        *newer = (*newer)->parent;
    }
    return changes <= MOST_CHANGES;
}

/* If memory runs out, it gives false and nothing has changed. */
static bool carry_over(struct blocks_of_version *blocks_of_version, struct memory *memory,
                       const struct version *version) {
    struct change_set change_set = {0};
    const bool added = past_add_changes(&change_set, memory, blocks_of_version->version, version);
    for (size_t i = 0; added && i < change_set.count; i++) {
        const dynsa_change change = changes_at(change_set_list(&change_set), i);
        blocks_edit(&blocks_of_version->blocks, change.new_offset, change.old_length,
                    change.new_length);
    }
    change_set_clear(&change_set, memory);
    return added;
}

static bool version_blocks_move(struct blocks_of_version *blocks_of_version, struct memory *memory,
                                const struct version *version) {
    if (blocks_of_version->version && !are_near(blocks_of_version->version, version))
        version_blocks_free(blocks_of_version);
    const bool moved = blocks_of_version->version ? carry_over(blocks_of_version, memory, version)
                                                  : blocks_init(&blocks_of_version->blocks, memory,
                                                                rope_length(version->rope));
    if (moved)
        blocks_of_version->version = version;
    return moved;
}

dynsa_status version_blocks_step(struct blocks_of_version *blocks_of_version, struct memory *memory,
                                 struct counter *counter, const struct version *version,
                                 size_t offset, struct resume_state *out) {
    ASSERT(counter->reader.rope == version->rope);
    if (blocks_of_version->version != version &&
        !version_blocks_move(blocks_of_version, memory, version))
        return DYNSA_ERROR_MEMORY;
    counter->counted_to = SIZE_MAX; /* the blocks that are skipped add nothing to the CPU budget */
    const dynsa_status status = blocks_step(&blocks_of_version->blocks, counter, offset);
    if (status != DYNSA_NOT_FOUND)
        return status == DYNSA_OK ? DYNSA_PENDING : status;
    size_t start = 0;
    const struct block *block =
        block_of(sequence_at(&blocks_of_version->blocks.all, STARTS, offset, &start));
    while (start + block->carry.resume.at > offset) {
        block = block_of(sequence_previous(&block->item));
        start -= block->length;
    }
    *out = carry_resume_state(block->carry, start);
    return DYNSA_OK;
}
