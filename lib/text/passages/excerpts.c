#include "text/passages/excerpts.h"

#include "text/passages/passage.h"
#include "text/versions/version_reader.h"

enum { LONGEST_EXCERPT = TUNED(4096, 30), MOST_EXCERPTED_CHANGES = TUNED(32, 2) };

/* The versions at the edges of a block and of its path have passages that depend on other
 * blocks. */
static bool is_at_edge(const struct log_block *block, struct version version) {
    return version.block != block || !version.index || version.index + 1 == block->path_end ||
           version.index + 1 == block->to;
}

/* Copies the passages of a version. False if they are too long, or if memory runs out. */
static bool copy_passages(struct excerpts *excerpts, struct memory *memory,
                          struct version_passages *all, struct reader *version, bool *failed) {
    const size_t start = excerpts->used;
    for (struct passage passage; version_passages_next(all, version, &passage);) {
        const size_t length = passage.all.to - passage.all.from;
        if (length > minus(LONGEST_EXCERPT, excerpts->used - start))
            return false;
        uint8_t *grown =
            memory_grow(memory, excerpts->bytes, &excerpts->room, excerpts->used + length + 1, 1);
        *failed = !grown;
        if (!grown)
            return false;
        excerpts->bytes = grown;
        reader_copy(version, passage.all.from, length, grown + excerpts->used);
        grown[excerpts->used + length] = 0;
        excerpts->used += length + 1;
    }
    return true;
}

static bool is_worth_copying(const struct version_passages *all, const struct log_block *block) {
    const struct changes changes = all->outgoing.changes;
    size_t removed = all->erasure.range.length;
    for (size_t i = 0; i < min_size(changes.count, MOST_EXCERPTED_CHANGES); i++)
        removed = max_size(removed, outgoing_range(&all->outgoing, i).length);
    return changes.count <= MOST_EXCERPTED_CHANGES && removed <= LONGEST_EXCERPT &&
           !is_at_edge(block, all->erasure.last);
}

/* Adds the excerpt of a version, if it has passages. False if memory runs out. */
static bool add_excerpt(struct excerpts *excerpts, dynsa_text *text, struct version_reader *past,
                        struct version version) {
    struct memory *memory = text->deletions.memory;
    struct version_passages all;
    const bool at_edge = is_at_edge(version.block, version);
    if (!at_edge && !version_passages_begin(&all, text, version))
        return true;
    const size_t start = excerpts->used;
    bool failed = false;
    bool is_copied = !at_edge && is_worth_copying(&all, version.block);
    if (is_copied) {
        struct reader reader = version_reader_turn(past, all.outgoing.place);
        is_copied = copy_passages(excerpts, memory, &all, &reader, &failed);
    }
    if (failed || (is_copied && excerpts->used == start))
        return !failed;
    excerpts->used = is_copied ? excerpts->used : start;
    struct excerpt *grown =
        memory_grow(memory, excerpts->at, &excerpts->capacity, excerpts->count + 1, sizeof *grown);
    if (!grown)
        return false;
    excerpts->at = grown;
    grown[excerpts->count++] =
        (struct excerpt){(uint32_t)excerpts->used, (uint16_t)version.index, is_copied};
    return true;
}

static bool make_excerpts(dynsa_text *text, struct log_block *block) {
    struct memory *memory = text->deletions.memory;
    struct excerpts *excerpts = memory_alloc_zeroed(memory, 1, sizeof *excerpts);
    struct version_reader past;
    bool made = excerpts != NULL;
    version_reader_open(&past, &text->versions, &text->memory);
    for (struct version version = {block, block->to - 1}; made && version.block == block;
         version = passages_version_before(&text->versions, version))
        made = add_excerpt(excerpts, text, &past, version) && !past.source.failed;
    version_reader_close(&past);
    if (!made) {
        excerpts_free(excerpts, memory);
        return false;
    }
    excerpts->at = memory_fit(memory, excerpts->at, &excerpts->capacity, excerpts->count,
                              sizeof *excerpts->at);
    excerpts->bytes = memory_fit(memory, excerpts->bytes, &excerpts->room, excerpts->used, 1);
    block->excerpts = excerpts;
    return true;
}

dynsa_status excerpts_make_some(dynsa_text *text) {
    const struct versions *versions = &text->versions;
    struct link *queue = &text->deletions.unexcerpted;
    while (!link_is_alone(queue)) {
        struct log_block *block = CONTAINER_OF(queue->previous, struct log_block, unexcerpted);
        const bool is_wanted = block->to && !block->from && block != versions->current.block &&
                               block != versions_last_block(versions);
        if (is_wanted && !make_excerpts(text, block))
            return DYNSA_ERROR_MEMORY;
        link_remove(&block->unexcerpted);
        if (is_wanted)
            return DYNSA_OK;
    }
    return DYNSA_NOT_FOUND;
}
