/* Making a plan and carrying it out in short steps, on a worker or on the caller's thread.
 *
 * The steps read only what does not change. Until the save has ended, no idle task may run, since
 * it could free some of that. On a worker they allocate with malloc, since the host's allocator
 * never runs there. */
#ifndef DYNSA_TEXT_FILE_SAVER_H
#define DYNSA_TEXT_FILE_SAVER_H

#include "base/system/pool.h"
#include "text/file/plan.h"

/* Writing 2 MB at once, at a multiple of that in the file, lets the page cache keep it as one huge
 * page, which later reads look up more quickly. */
enum { WRITE_BYTES = TUNED(2 << 20, 3000) };

/* The callbacks that fill in a plan. The saver then calls plan_seal. */
struct plan_maker {
    bool (*step)(void *context, struct plan *plan); /* false once it is done, or has failed */
    void (*end)(void *context); /* on the caller's thread, when the save has ended */
    void *context;
};

struct saver {
    struct memory *memory, worker_memory;
    struct plan_maker maker;
    bool planned;
    struct plan plan;
    dynsa_status status; /* DYNSA_PENDING until the last step */
    int error;           /* errno, with DYNSA_ERROR_IO */
    size_t entry, done;  /* the entry that is being written, and its bytes so far */
    uint8_t *buffer, *sums;
    uint8_t *staging; /* blocks of an opened file, copied here to be verified and then written */
    size_t buffered, buffer_size, sums_size, staging_size;
    uint64_t unsynced, lock_deadline;
    struct job job;
    dynsa_pool *pool; /* null if the caller takes the steps */
    dynsa_pool own;
};

/* The last save of an object. In a zeroed struct there is none. */
struct save_state {
    struct saver *saver; /* null once it has ended */
    bool unreported;     /* it has ended, and saver_report has not yet given these two */
    dynsa_status status;
    int error;
};

/* Begins a save, which is then to be started or cancelled. Errors: MEMORY, IO. */
INTERNAL dynsa_status saver_open(struct save_state *saving, struct memory *memory,
                                 struct saved_file *saved, struct destination destination);

/* With `on_worker`, hands the save to the pool, or to a thread of its own if that is null. */
INTERNAL void saver_start(struct save_state *saving, struct plan_maker maker, bool on_worker,
                          dynsa_pool *pool);

/* Works or waits until a time of clock_steady. False if a save is still under way then. */
INTERNAL bool saver_wait(struct save_state *saving, uint64_t deadline);

/* How the last save ended, once, with errno set; then DYNSA_NOT_FOUND. */
INTERNAL dynsa_status saver_report(struct save_state *saving);

/* Ends a save after the step that it is in, and leaves nothing to report. */
INTERNAL void saver_cancel(struct save_state *saving);

#endif
