#include "search/history/version_blocks.h"

/* With more changes than this between two versions, the blocks are counted anew. Unlike carrying
 * them over, that can be done in short steps. */
enum { MOST_CHANGES = TUNED(2048, 40) };

void version_blocks_free(struct blocks_of_version *blocks_of_version) {
    if (blocks_of_version->version.block)
        blocks_free(&blocks_of_version->blocks);
    blocks_of_version->version = (struct version){0};
}

/* Applies the changes between two versions to the blocks. After an error nothing has changed.
 * Errors: MEMORY; LIMIT if the versions are too far apart. */
static dynsa_status carry_over(struct blocks_of_version *blocks_of_version, struct memory *memory,
                               struct version version) {
    struct change_set change_set = {0};
    const dynsa_status status =
        tree_add_changes(&change_set, memory, blocks_of_version->version, version, MOST_CHANGES);
    for (size_t i = 0; status == DYNSA_OK && i < change_set.count; i++) {
        const dynsa_change change = change_set_at(&change_set, i);
        blocks_edit(&blocks_of_version->blocks, change.new_offset, change.old_length,
                    change.new_length);
    }
    change_set_clear(&change_set, memory);
    return status;
}

/* Makes the blocks divide another version. False if memory runs out. */
static bool version_blocks_move(struct blocks_of_version *blocks_of_version, struct memory *memory,
                                struct version version, size_t length) {
    const dynsa_status status = blocks_of_version->version.block
                                    ? carry_over(blocks_of_version, memory, version)
                                    : DYNSA_ERROR_LIMIT;
    if (status == DYNSA_ERROR_MEMORY)
        return false;
    if (status == DYNSA_ERROR_LIMIT) {
        version_blocks_free(blocks_of_version);
        if (!blocks_init(&blocks_of_version->blocks, memory, length))
            return false;
    }
    blocks_of_version->version = version;
    return true;
}

dynsa_status version_blocks_step(struct blocks_of_version *blocks_of_version, struct memory *memory,
                                 struct counter *counter, struct version version, size_t offset,
                                 struct resume_state *out) {
    if (!version_equals(blocks_of_version->version, version) &&
        !version_blocks_move(blocks_of_version, memory, version, counter->reader.length))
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
