/*
 * The standard output, for jobs that run at once and must be seen in the order of their numbers.
 *
 * The first job that is not done writes as it goes. The others keep their output, and wait when
 * that has grown large.
 */
#ifndef GREP_OUTPUT_H
#define GREP_OUTPUT_H

#include "common/buffer.h"

#include <pthread.h>

struct output {
    const char *separator; /* between files */
    pthread_mutex_t lock;
    pthread_cond_t moved;
    struct parked *parked; /* by rising number */
    size_t parked_bytes;
    size_t turn; /* the number of the job that may write */
    bool begun;  /* some file has been written of */
};

/* One job's part. */
struct channel {
    struct output *output;
    size_t number;
    struct buffer bytes;
    bool begun;   /* as above */
    bool written; /* some of it has gone out */
    size_t next_try;
};

void output_open(struct output *output, const char *separator);
void output_close(struct output *output);

static inline struct channel channel_open(struct output *output, size_t number) {
    return (struct channel){.output = output, .number = number};
}

/* Call it before the first output about each file. */
void channel_begin_file(struct channel *channel);

/* Call it now and then, to write or to wait if there is much. */
void channel_flush_if_full(struct channel *channel);

/* Waits for its turn, and writes. A failure ends the process. */
void channel_flush(struct channel *channel);

/* Every number is to be closed once. */
void channel_close(struct channel *channel);

#endif
