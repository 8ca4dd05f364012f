/* The standard output, for jobs that run in parallel but must be printed in the order of their
 * numbers.
 *
 * The first unfinished job has the turn, and writes as it goes. The others buffer their output, and
 * wait once that has grown large. */
#ifndef DYNSA_GREP_PRINT_OUTPUT_H
#define DYNSA_GREP_PRINT_OUTPUT_H

#include "common/buffer.h"

#include <pthread.h>

struct output {
    const char *separator; /* between files */
    pthread_mutex_t lock;
    pthread_cond_t moved;
    /* The output of finished jobs that wait for their turn, by rising number. */
    struct parked *parked;
    size_t parked_bytes;
    size_t turn;       /* the number of the job that may write */
    bool begun;        /* output about some file has been written */
    size_t separators; /* how many have been written */
};

/* One job's output. */
struct channel {
    struct output *output;
    size_t number;
    struct buffer bytes;
    bool begun;        /* it has output about some file */
    bool unseparated;  /* no separator goes before the first of that */
    bool written;      /* some of it has been written */
    size_t separators; /* among its bytes */
    size_t next_try;
};

void output_open(struct output *output, const char *separator);
void output_close(struct output *output);

static inline struct channel channel_open(struct output *output, size_t number) {
    return (struct channel){.output = output, .number = number};
}

/* Call this before the first output about each file. */
void channel_begin_file(struct channel *channel);

/* Begins output that gets no separator before it. */
void channel_begin_unseparated(struct channel *channel);

/* Call this now and then. If much output is buffered, it writes that, and may wait for the turn. */
void channel_flush_if_full(struct channel *channel);

/* Writes, if the job has the turn. */
void channel_flush_if_first(struct channel *channel);

/* Each job's channel must be closed exactly once, or later jobs never get the turn. */
void channel_close(struct channel *channel);

#endif
