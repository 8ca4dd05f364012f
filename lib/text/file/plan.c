#include "text/file/plan.h"

/* A file is replaced, and not appended to, once its unused bytes exceed its used ones by this
 * much. */
enum { SLACK = TUNED(128 << 10, 40 << 10) };

/* A serial for a plan. It must differ from that of any other file, but need not be secret. */
static uint64_t new_serial(const struct plan *plan) {
    const uint64_t sources[] = {(uint64_t)system_time(CALENDAR_CLOCK),
                                (uint64_t)system_time(STEADY_CLOCK),
                                (uint64_t)system_process(),
                                (uintptr_t)plan,
                                plan->saved->header.nonce,
                                ++plan->saved->plans};
    return checksum_digest(sources, sizeof sources).low | 1;
}

void plan_init(struct plan *plan, struct saved_file *saved) {
    *plan = (struct plan){.saved = saved, .output.file = NO_FILE};
    plan->serial = new_serial(plan);
}

void plan_use_memory(struct plan *plan, struct memory *memory) {
    ASSERT(plan->count == 0);
    plan->memory = plan->manifest.memory = plan->root.memory = memory;
    plan->history.memory = plan->history_root.memory = memory;
}

void plan_add(struct plan *plan, struct plan_entry entry) {
    struct plan_entry *grown = plan->failed
                                   ? NULL
                                   : memory_grow(plan->memory, plan->entries, &plan->capacity,
                                                 plan->count + 1, sizeof *grown);
    plan->failed = !grown;
    if (!grown)
        return;
    if (entry.address)
        entry.before = *entry.address;
    plan->entries = grown;
    grown[plan->count++] = entry;
}

void plan_add_string(struct plan *plan, struct string *string, struct saved_string *saved,
                     bool essential) {
    ASSERT(!string->open);
    if (saved->planned_by == plan->serial)
        return;
    saved->planned_by = plan->serial;
    saved->is_for_history = false;
    plan_add(plan, (struct plan_entry){.bytes = string->bytes,
                                       .length = string->length,
                                       .checker = string->checker,
                                       .essential = essential,
                                       .string = string,
                                       .address = &saved->address});
}

static uint64_t with_sums(size_t length, unsigned block_bits) {
    return (uint64_t)length + blocks_in(length, block_bits) * SUM_BYTES;
}

static bool is_worth_keeping(const struct plan *plan) {
    const struct saved_file *saved = plan->saved;
    uint64_t live = (uint64_t)saved->manifest_length + saved->history_length;
    for (size_t i = 0; i < plan->count; i++)
        if (plan->entries[i].address->nonce == saved->header.nonce)
            live += with_sums(plan->entries[i].length, saved->header.block_bits);
    return saved->header.nonce && saved->status.size <= 2 * live + SLACK;
}

/* A long blob starts on a page, so that checking a block touches no other. */
static uint64_t allocate_position(struct plan *plan, size_t length) {
    struct header *header = &plan->header;
    const uint64_t alignment = length >= (size_t)16 * FILE_PAGE ? FILE_PAGE : 1;
    const uint64_t position = (header->end + alignment - 1) / alignment * alignment;
    header->end = position + with_sums(length, header->block_bits);
    return position;
}

void plan_place(struct plan *plan, enum content content) {
    ASSERT(!plan->failed);
    struct header *header = &plan->header;
    if (is_worth_keeping(plan) && output_try_appending(&plan->output, plan->saved)) {
        *header = plan->saved->header;
        header->end = plan->output.position;
    } else {
        *header = (struct header){.content = content,
                                  .block_bits = FILE_BLOCK_BITS,
                                  .nonce = plan->serial,
                                  .end = FIRST_BLOB};
    }
    header->format = FORMAT_VERSION; /* the blobs of an earlier format stay valid */
    header->generation++;
    for (size_t i = 0; i < plan->count; i++) {
        struct plan_entry *entry = &plan->entries[i];
        if (entry->address->nonce == header->nonce)
            continue;
        entry->position = allocate_position(plan, entry->length);
        *entry->address = (struct address){header->nonce, entry->position};
    }
}

static uint64_t add_own(struct plan *plan, const uint8_t *bytes, size_t length) {
    const uint64_t position = allocate_position(plan, length);
    plan_add(plan, (struct plan_entry){.bytes = bytes, .length = length, .position = position});
    return position;
}

/* Adds those of a stream's chunks that the file lacks, and lists them all in a root. */
static void add_chunks(struct plan *plan, const struct encoder *stream, struct range chunks,
                       struct encoder *root) {
    for (size_t i = chunks.from, at = 0; i < chunks.to; at += plan->chunks.at[i++].length) {
        struct chunk *chunk = &plan->chunks.at[i];
        if (!chunk->position)
            chunk->position = add_own(plan, stream->bytes + at, chunk->length);
        varint_encode(root, chunk->position);
        varint_encode(root, chunk->length);
    }
}

static bool cut_stream(struct plan *plan, const struct encoder *stream) {
    return !stream->failed &&
           chunks_cut(&plan->chunks, plan->memory, stream->bytes, stream->length);
}

bool plan_seal(struct plan *plan) {
    struct encoder *history_root = &plan->history_root;
    if (!cut_stream(plan, &plan->history))
        return false;
    const size_t history_chunks = plan->chunks.count;
    if (!cut_stream(plan, &plan->manifest))
        return false;
    if (plan->output.appends)
        chunks_reuse(&plan->chunks, &plan->saved->chunks);
    add_chunks(plan, &plan->history, (struct range){0, history_chunks}, history_root);
    varint_encode(&plan->root,
                  history_chunks ? add_own(plan, history_root->bytes, history_root->length) : 0);
    varint_encode(&plan->root, history_root->length);
    add_chunks(plan, &plan->manifest, (struct range){history_chunks, plan->chunks.count},
               &plan->root);
    plan->header.root = add_own(plan, plan->root.bytes, plan->root.length);
    plan->header.root_length = plan->root.length;
    return !plan->failed && !plan->root.failed && !history_root->failed;
}

void plan_disown(struct plan *plan) {
    system_close(plan->output.file);
    plan->saved->header.nonce = 0;
}

void plan_end(struct plan *plan, struct memory *memory, bool in_place) {
    struct saved_file *saved = plan->saved;
    output_close(&plan->output);
    if (in_place || plan->output.appends)
        saved->status = plan->output.status;
    if (in_place) {
        (void)chunks_copy(&saved->chunks, memory,
                          &plan->chunks); /* if this fails, the next save just writes more */
        saved->header = plan->header;
        saved->manifest_length = plan->manifest.length;
        saved->history_length = plan->history.length;
    }
    for (size_t i = 0; !in_place && i < plan->count; i++)
        if (plan->entries[i].address)
            *plan->entries[i].address = plan->entries[i].before;
    memory_free(plan->memory, plan->entries, plan->capacity, sizeof *plan->entries);
    varint_free_encoder(&plan->manifest);
    varint_free_encoder(&plan->root);
    varint_free_encoder(&plan->history);
    varint_free_encoder(&plan->history_root);
    chunks_free(&plan->chunks, plan->memory);
}
