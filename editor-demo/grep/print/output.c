#include "grep/print/output.h"

#include "grep/errors.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { WORTH_WRITING = 64 << 10, MOST_KEPT = 32 << 20 };

struct parked {
    struct parked *next;
    struct channel channel;
};

void output_open(struct output *output, const char *separator) {
    *output = (struct output){.separator = separator};
    pthread_mutex_init(&output->lock, NULL);
    pthread_cond_init(&output->moved, NULL);
}

void output_close(struct output *output) {
    pthread_cond_destroy(&output->moved);
    pthread_mutex_destroy(&output->lock);
}

static _Noreturn void give_up(int error) {
    if (error != EPIPE)
        errors_report_path("the output", error);
    _exit(error == EPIPE ? 0 : 2);
}

static void write_all(const char *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        const ssize_t wrote = write(STDOUT_FILENO, bytes + done, length - done);
        if (wrote < 0 && errno != EINTR)
            give_up(errno);
        done += wrote > 0 ? (size_t)wrote : 0;
    }
}

/* Writes a channel's buffered output. Its job has the turn. */
static void write_out(struct channel *channel) {
    struct output *output = channel->output;
    if (channel->bytes.failed)
        give_up(ENOMEM);
    if (!channel->bytes.length)
        return;
    if (output->begun && !channel->written && !channel->unseparated) {
        write_all(output->separator, strlen(output->separator));
        channel->separators++;
    }
    output->separators += channel->separators;
    channel->separators = 0;
    output->begun = channel->written = true;
    write_all(channel->bytes.bytes, channel->bytes.length);
    buffer_resize(&channel->bytes, 0);
}

void channel_begin_file(struct channel *channel) {
    const char *separator = channel->output->separator;
    buffer_add(&channel->bytes, separator, channel->begun ? strlen(separator) : 0);
    channel->separators += channel->begun;
    channel->begun = true;
}

void channel_begin_unseparated(struct channel *channel) {
    channel->unseparated |= !channel->begun;
    channel->begun = true;
}

static bool has_turn(const struct channel *channel, bool waits) {
    struct output *output = channel->output;
    pthread_mutex_lock(&output->lock);
    while (waits && output->turn != channel->number)
        pthread_cond_wait(&output->moved, &output->lock);
    const bool own = output->turn == channel->number;
    pthread_mutex_unlock(&output->lock);
    return own;
}

/* Waits for its turn, and writes. A failure ends the process. */
static void channel_flush(struct channel *channel) {
    (void)has_turn(channel, true);
    write_out(channel);
}

void channel_flush_if_first(struct channel *channel) {
    if (channel->bytes.length && has_turn(channel, false))
        write_out(channel);
}

void channel_flush_if_full(struct channel *channel) {
    if ((channel->bytes.length < channel->next_try + WORTH_WRITING && !channel->bytes.failed))
        return;
    if (has_turn(channel, channel->bytes.length >= MOST_KEPT || channel->bytes.failed))
        write_out(channel);
    channel->next_try = channel->bytes.length;
}

/* Leaves a finished job's output for a later turn. False if the job has the turn, or must wait for
 * it. */
static bool park(const struct channel *channel) {
    struct output *output = channel->output;
    struct parked *parked = NULL;
    pthread_mutex_lock(&output->lock);
    if (output->turn != channel->number && output->parked_bytes < MOST_KEPT &&
        (parked = malloc(sizeof *parked))) {
        struct parked **link = &output->parked;
        while (*link && (*link)->channel.number < channel->number)
            link = &(*link)->next;
        *parked = (struct parked){*link, *channel};
        *link = parked;
        output->parked_bytes += channel->bytes.length;
    }
    pthread_mutex_unlock(&output->lock);
    return parked;
}

/* Gives the turn to the next job. If that has finished already, the caller must write its
 * output. */
static struct parked *pass_turn(struct output *output) {
    pthread_mutex_lock(&output->lock);
    output->turn++;
    struct parked *next = output->parked;
    if (next && next->channel.number == output->turn) {
        output->parked = next->next;
        output->parked_bytes -= next->channel.bytes.length;
    } else {
        next = NULL;
        pthread_cond_broadcast(&output->moved);
    }
    pthread_mutex_unlock(&output->lock);
    return next;
}

void channel_close(struct channel *channel) {
    if (park(channel))
        return;
    channel_flush(channel);
    buffer_free(&channel->bytes);
    for (struct parked *next = NULL; (next = pass_turn(channel->output)); free(next)) {
        write_out(&next->channel);
        buffer_free(&next->channel.bytes);
    }
}
