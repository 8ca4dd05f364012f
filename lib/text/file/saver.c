#include "text/file/saver.h"

#include "base/bytes.h"
#include "base/system/clock.h"

#include <errno.h>

enum {
    /* A worker syncs after so many bytes, so that cancelling never waits for a longer sync. */
    MOST_UNSYNCED = 32 << 20,
    /* How long to wait for another save of the same path, in microseconds. */
    LOCK_TIMEOUT = 60 * 1000 * 1000
};

static bool fail_save(struct saver *saver, dynsa_status status) {
    if (saver->status == DYNSA_PENDING) {
        saver->status = status;
        saver->error = errno;
    }
    return false;
}

static void flush(struct saver *saver) {
    if (saver->status == DYNSA_PENDING &&
        !output_write(&saver->plan.output, saver->buffer, saver->buffered))
        fail_save(saver, DYNSA_ERROR_IO);
    saver->unsynced += saver->buffered;
    saver->buffered = 0;
}

/* How many more bytes the next write takes. An append starts at any page, so its first write is
 * shorter than the others. */
static size_t room_in_buffer(const struct saver *saver) {
    const size_t past_boundary = (size_t)(saver->plan.output.position % WRITE_BYTES);
    return min_size(saver->buffer_size, WRITE_BYTES - past_boundary) - saver->buffered;
}

/* Appends bytes to the buffer, or with null as many zeroes. */
static void emit(struct saver *saver, const uint8_t *bytes, size_t length) {
    for (size_t done = 0, size = 0; done < length; done += size) {
        size = min_size(length - done, room_in_buffer(saver));
        if (bytes)
            memcpy(saver->buffer + saver->buffered, bytes + done, size);
        else
            memset(saver->buffer + saver->buffered, 0, size);
        saver->buffered += size;
        if (!room_in_buffer(saver))
            flush(saver);
    }
}

static void pad_to(struct saver *saver, uint64_t position) {
    emit(saver, NULL, (size_t)(position - saver->plan.output.position - saver->buffered));
}

/* How much of an entry is written at once: whole blocks of both its old file and the new. */
static size_t unit_of(const struct saver *saver, const struct plan_entry *entry) {
    enum { LEAST_READ_BITS = TUNED(16, 7) };
    const size_t read_bits =
        entry->checker ? max_size(entry->checker->blob.block_bits, LEAST_READ_BITS) : 0;
    return (size_t)1 << max_size(saver->plan.header.block_bits, read_bits);
}

/* Writes the next blocks of an entry. A damaged block of the index gets a wrong checksum on
 * purpose, so that it is still seen as damaged. */
static void emit_blocks(struct saver *saver, const struct plan_entry *entry) {
    const struct header *header = &saver->plan.header;
    const size_t block = (size_t)1 << header->block_bits;
    const size_t length = min_size(entry->length - saver->done, unit_of(saver, entry));
    const bool damaged =
        entry->checker && !checker_copy_blocks(entry->checker, saver->done, length, saver->staging);
    const uint8_t *bytes = entry->checker ? saver->staging : entry->bytes + saver->done;
    if (damaged && entry->essential)
        fail_save(saver, DYNSA_ERROR_FORMAT);
    for (size_t at = 0; at < length; at += block)
        store_number(saver->sums + ((saver->done + at) >> header->block_bits) * SUM_BYTES,
                     SUM_BYTES,
                     checksum(bytes + at, min_size(length - at, block),
                              header->nonce + entry->position + saver->done + at + damaged));
    emit(saver, bytes, length);
    saver->done += length;
}

static void write_some(struct saver *saver) {
    const struct plan *plan = &saver->plan;
    for (const uint64_t start = plan->output.position; saver->entry < plan->count &&
                                                       plan->output.position == start &&
                                                       saver->status == DYNSA_PENDING;) {
        const struct plan_entry *entry = &plan->entries[saver->entry];
        if (entry->position && !saver->done)
            pad_to(saver, entry->position);
        if (entry->position && saver->done < entry->length) {
            emit_blocks(saver, entry);
            continue;
        }
        emit(saver, saver->sums, blocks_in(saver->done, plan->header.block_bits) * SUM_BYTES);
        saver->entry++;
        saver->done = 0;
    }
    if (saver->entry == plan->count)
        flush(saver);
}

static void begin_new_file(struct saver *saver) {
    struct output *output = &saver->plan.output;
    if (!output_lock(output, saver->plan.header.nonce)) {
        fail_save(saver, DYNSA_ERROR_IO);
    } else if (output->locked) {
        uint8_t header[HEADER_BYTES];
        header_encode(&saver->plan.header, header);
        emit(saver, header, sizeof header);
        pad_to(saver, FILE_PAGE);
        emit(saver, header, sizeof header);
    } else if (!clock_has_passed(saver->lock_deadline)) {
        system_sleep(1000);
    } else {
        errno = EWOULDBLOCK;
        fail_save(saver, DYNSA_ERROR_IO);
    }
}

static bool take_buffers(struct saver *saver) {
    const struct plan *plan = &saver->plan;
    size_t longest = 0;
    for (const struct plan_entry *entry = plan->entries; entry < plan->entries + plan->count;
         entry++) {
        longest = max_size(longest, entry->position ? entry->length : 0);
        if (entry->position && entry->checker)
            saver->staging_size = max_size(saver->staging_size, unit_of(saver, entry));
    }
    const uint64_t total = plan->header.end - plan->output.position;
    saver->buffer_size = total < WRITE_BYTES ? (size_t)total : WRITE_BYTES;
    saver->sums_size = blocks_in(longest, plan->header.block_bits) * SUM_BYTES;
    saver->buffer =
        memory_alloc(plan->memory, saver->buffer_size + saver->sums_size + saver->staging_size, 1);
    saver->sums = saver->buffer ? saver->buffer + saver->buffer_size : NULL;
    saver->staging = saver->buffer ? saver->sums + saver->sums_size : NULL;
    return saver->buffer != NULL;
}

static void plan_on(struct saver *saver) {
    struct plan *plan = &saver->plan;
    if (saver->maker.step(saver->maker.context, plan))
        return;
    saver->planned = true;
    saver->lock_deadline = clock_deadline(LOCK_TIMEOUT);
    if (plan->damaged)
        fail_save(saver, DYNSA_ERROR_FORMAT);
    else if (plan->failed || !plan_seal(plan) || !take_buffers(saver))
        fail_save(saver, DYNSA_ERROR_MEMORY);
}

static void write_on(struct saver *saver) {
    struct plan *plan = &saver->plan;
    if (saver->pool && saver->unsynced >= MOST_UNSYNCED) {
        saver->unsynced = 0;
        if (!output_sync(&plan->output))
            fail_save(saver, DYNSA_ERROR_IO);
    } else if (saver->entry < plan->count) {
        write_some(saver);
    } else if (output_commit(&plan->output, &plan->header, &plan->saved->header)) {
        saver->status = DYNSA_OK;
    } else {
        fail_save(saver, DYNSA_ERROR_IO);
    }
}

static bool step_save(void *context, unsigned strand) {
    (void)strand;
    struct saver *saver = context;
    struct output *output = &saver->plan.output;
    if (!saver->planned) {
        plan_on(saver);
    } else if (!output->locked) {
        begin_new_file(saver);
    } else if (!output_is_as_left(output)) {
        fail_save(saver, DYNSA_ERROR_IO);
    } else {
        write_on(saver);
        output_note_status(output);
    }
    return saver->status == DYNSA_PENDING;
}

static bool is_orphan(const struct saver *saver) {
    return saver->pool && pool_job_is_orphan(&saver->job);
}

static void end(struct save_state *saving) {
    struct saver *saver = saving->saver;
    if (saver->pool == &saver->own)
        pool_close(&saver->own);
    if (is_orphan(saver)) {
        *saving = (struct save_state){NULL, true, DYNSA_ERROR_IO, ECANCELED};
        plan_disown(&saver->plan);
    } else {
        *saving = (struct save_state){NULL, true, saver->status, saver->error};
        plan_end(&saver->plan, saver->memory,
                 saver->status == DYNSA_OK && !saver->plan.output.writer);
        memory_free(saver->plan.memory, saver->buffer,
                    saver->buffer_size + saver->sums_size + saver->staging_size, 1);
    }
    if (saver->maker.end)
        saver->maker.end(saver->maker.context);
    memory_free(saver->memory, saver, 1, sizeof *saver);
}

dynsa_status saver_report(struct save_state *saving) {
    if (!saving->unreported)
        return DYNSA_NOT_FOUND;
    saving->unreported = false;
    if (saving->status == DYNSA_ERROR_IO)
        errno = saving->error;
    return saving->status;
}

dynsa_status saver_open(struct save_state *saving, struct memory *memory, struct saved_file *saved,
                        struct destination destination) {
    ASSERT(!saving->saver);
    struct saver *saver = memory_alloc_zeroed(memory, 1, sizeof *saver);
    if (!saver)
        return DYNSA_ERROR_MEMORY;
    *saving = (struct save_state){.saver = saver};
    saver->status = DYNSA_PENDING;
    saver->job = (struct job){.step = step_save, .context = saver};
    saver->memory = memory;
    plan_init(&saver->plan, saved);
    plan_use_memory(&saver->plan, memory);
    if (output_open(&saver->plan.output, destination))
        return DYNSA_OK;
    fail_save(saver, DYNSA_ERROR_IO);
    end(saving);
    return saver_report(saving);
}

void saver_start(struct save_state *saving, struct plan_maker maker, bool on_worker,
                 dynsa_pool *pool) {
    ASSERT(saving->saver && !saving->saver->maker.step);
    struct saver *saver = saving->saver;
    saver->maker = maker;
    if (on_worker)
        saver->pool = pool ? pool : pool_open(&saver->own, 1) ? &saver->own : NULL;
    if (!saver->pool)
        return;
    saver->worker_memory = memory_open(memory_default_allocator());
    plan_use_memory(&saver->plan, &saver->worker_memory);
    if (pool_start(saver->pool, &saver->job, 1))
        return;
    if (saver->pool == &saver->own)
        pool_close(&saver->own);
    saver->pool = NULL;
    plan_use_memory(&saver->plan, saver->memory);
}

bool saver_wait(struct save_state *saving, uint64_t deadline) {
    struct saver *saver = saving->saver;
    if (!saver)
        return true;
    if (saver->pool && !pool_wait(saver->pool, &saver->job, deadline))
        return false;
    while (!saver->pool && saver->status == DYNSA_PENDING && step_save(saver, 0))
        if (clock_has_passed(deadline))
            return false;
    end(saving);
    return true;
}

void saver_cancel(struct save_state *saving) {
    if (saving->saver && saving->saver->pool)
        pool_cancel(saving->saver->pool, &saving->saver->job);
    if (saving->saver)
        end(saving);
    saving->unreported = false;
}
