/* Keeping and dropping deletion records, and the queue of blocks that lack some. */
#include "text/versions/deletions.h"

#include "text/text_string.h"

enum { PAGE_BYTES = TUNED(16 << 10, 96) };

void deletions_init(struct deletions *deletions, struct memory *memory) {
    *deletions = (struct deletions){.memory = memory};
    link_init(&deletions->unrecorded);
    link_init(&deletions->deferred);
    link_init(&deletions->unexcerpted);
}

struct range deletions_unrecorded(const struct log_block *block) {
    const struct deletion_records *old = block->records[OLD_SIDE];
    const struct deletion_records *new = block->records[NEW_SIDE];
    const size_t first = block_first_step(block);
    const size_t path_end = max_size(block->path_end, first);
    return (struct range){old ? min_size(max_size(old->reached, first), path_end) : first,
                          new ? max_size(min_size(new->reached, block->to), path_end) : block->to};
}

static void set_owed(struct deletions *deletions, struct log_block *block, size_t owed) {
    deletions->owed_steps += owed - block->owed_steps;
    block->owed_steps = owed;
    link_remove(&block->unrecorded);
    if (owed)
        list_append(&deletions->unrecorded, &block->unrecorded);
}

void deletions_count_owed(struct deletions *deletions, struct log_block *block) {
    const struct range unrecorded = deletions_unrecorded(block);
    set_owed(deletions, block, unrecorded.to - unrecorded.from);
}

void excerpts_free(struct excerpts *excerpts, struct memory *memory) {
    if (!excerpts)
        return;
    memory_free(memory, excerpts->at, excerpts->capacity, sizeof *excerpts->at);
    memory_free(memory, excerpts->bytes, excerpts->room, 1);
    memory_free(memory, excerpts, 1, sizeof *excerpts);
}

static void drop_excerpts(struct deletions *deletions, struct log_block *block) {
    excerpts_free(block->excerpts, deletions->memory);
    block->excerpts = NULL;
    link_remove(&block->unexcerpted);
}

void deletions_queue(struct deletions *deletions, struct log_block *block) {
    deletions_count_owed(deletions, block);
    drop_excerpts(deletions, block);
    list_append(&deletions->unexcerpted, &block->unexcerpted);
}

void deletions_end_deferring(struct deletions *deletions) {
    while (!link_is_alone(&deletions->deferred))
        deletions_count_owed(deletions,
                             CONTAINER_OF(deletions->deferred.next, struct log_block, unrecorded));
}

static size_t bins_size(const struct text_string *string) {
    return sizeof(struct range_bins) +
           divide_up(string->indexed.base.length, BIN_BYTES) * sizeof(struct link);
}

static bool open_bins(struct deletions *deletions, struct text_string *string) {
    string->ranges = memory_alloc(deletions->memory, 1, bins_size(string));
    if (!string->ranges)
        return false;
    string->ranges->ranges = 0;
    for (size_t i = 0; i < divide_up(string->indexed.base.length, BIN_BYTES); i++)
        link_init(&string->ranges->bin[i]);
    return true;
}

bool deletions_add_indexed_range(struct deletions *deletions, struct deletion_records *records,
                                 struct indexed_range indexed) {
    const struct piece piece = indexed.piece;
    ASSERT(piece.offset % BIN_BYTES + piece.length <= BIN_BYTES);
    struct text_string *string = text_string_of(piece.string);
    struct indexed_range *added = memory_alloc(deletions->memory, 1, sizeof *added);
    if (!added || (!string->ranges && !open_bins(deletions, string))) {
        memory_free(deletions->memory, added, 1, sizeof *added);
        return false;
    }
    *added = indexed;
    added->next = records->ranges;
    added->records = records;
    records->ranges = added;
    list_append(&string->ranges->bin[piece.offset / BIN_BYTES], &added->link);
    string->ranges->ranges++;
    (void)string_retain(piece.string);
    if (piece.offset + piece.length > string->indexed.required_end)
        indexed_string_set_required_end(&string->indexed, piece.offset + piece.length);
    deletions->indexed_bytes += piece.length;
    return true;
}

static void drop_indexed_ranges(struct deletions *deletions, struct indexed_range *indexed) {
    for (struct indexed_range *next = NULL; indexed; indexed = next) {
        struct text_string *string = text_string_of(indexed->piece.string);
        next = indexed->next;
        link_remove(&indexed->link);
        deletions->indexed_bytes -= indexed->piece.length;
        memory_free(deletions->memory, indexed, 1, sizeof *indexed);
        if (!--string->ranges->ranges) {
            memory_free(deletions->memory, string->ranges, 1, bins_size(string));
            string->ranges = NULL;
            indexed_string_set_required_end(&string->indexed, 0);
        }
        string_release(&string->indexed.base);
    }
}

void context_page_fit(struct context_page *page, struct memory *memory) {
    if (!page)
        return;
    page->contexts =
        memory_fit(memory, page->contexts, &page->capacity, page->count, sizeof *page->contexts);
    page->bytes = memory_fit(memory, page->bytes, &page->room, page->used, 1);
}

static struct context_page *page_with_room(struct memory *memory, struct context_page **pages,
                                           size_t length) {
    struct context_page *page = *pages;
    if (!page || page->used >= PAGE_BYTES) {
        context_page_fit(page, memory);
        page = memory_alloc_zeroed(memory, 1, sizeof *page);
        if (!page)
            return NULL;
        page->next = *pages;
        *pages = page;
    }
    struct edit_context *contexts =
        memory_grow(memory, page->contexts, &page->capacity, page->count + 1, sizeof *contexts);
    if (!contexts)
        return NULL;
    page->contexts = contexts;
    uint8_t *bytes = memory_grow(memory, page->bytes, &page->room, page->used + length, 1);
    if (!bytes)
        return NULL;
    page->bytes = bytes;
    return page;
}

bool deletions_add_context(struct deletions *deletions, struct context_page **pages,
                           struct edit_context context, struct reader *version) {
    struct context_page *page = page_with_room(deletions->memory, pages, context.length);
    if (!page)
        return false;
    reader_copy(version, context.position, context.length, page->bytes + page->used);
    if (reader_has_failed(version))
        return false;
    context.offset = (uint16_t)page->used;
    page->contexts[page->count++] = context;
    page->used += context.length;
    deletions->context_count++;
    return true;
}

static void drop_pages(struct deletions *deletions, struct context_page *page) {
    for (struct context_page *next = NULL; page; page = next) {
        next = page->next;
        deletions->context_count -= page->count;
        memory_free(deletions->memory, page->contexts, page->capacity, sizeof *page->contexts);
        memory_free(deletions->memory, page->bytes, page->room, 1);
        memory_free(deletions->memory, page, 1, sizeof *page);
    }
}

static void drop_records(struct deletions *deletions, struct log_block *block, enum side side) {
    struct deletion_records *records = block->records[side];
    if (!records)
        return;
    if (records == deletions->unfinished)
        deletions->unfinished = NULL;
    drop_indexed_ranges(deletions, records->ranges);
    for (size_t kind = 0; kind < PAGE_KINDS; kind++)
        drop_pages(deletions, records->pages[kind]);
    memory_free(deletions->memory, records, 1, sizeof *records);
    block->records[side] = NULL;
}

void deletions_note_added(struct deletions *deletions, struct log_block *block) {
    drop_records(deletions, block, NEW_SIDE);
}

void deletions_forget(struct deletions *deletions, struct log_block *block) {
    drop_records(deletions, block, OLD_SIDE);
    drop_records(deletions, block, NEW_SIDE);
    set_owed(deletions, block, 0);
    drop_excerpts(deletions, block);
}

void deletions_redo_one(struct deletions *deletions, const struct text_string *string,
                        size_t *bin) {
    ASSERT(string->ranges);
    while (link_is_alone(&string->ranges->bin[*bin]))
        ++*bin;
    struct log_block *block =
        ((struct indexed_range *)string->ranges->bin[*bin].next)->records->block;
    deletions_forget(deletions, block);
    deletions_queue(deletions, block);
}
