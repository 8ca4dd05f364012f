#include "text/versions/stretch.h"

/* As many of a run's steps within [from, to) as have at most `room` bytes: the first ones, or the
 * last. Its kind is RUN_LISTED if none has. */
static struct stretch stretch_in_run(const struct step_run *run, size_t from, size_t to,
                                     size_t room, bool last) {
    const size_t bytes = run->kind <= RUN_DELETING ? (size_t)run->old_length + run->new_length : 0;
    if (!bytes || bytes >= LONG_PIECE || bytes > room)
        return (struct stretch){last ? to - 1 : from, last ? to : from + 1, RUN_LISTED, {0, 0}};
    size_t first = minus(from, run->first);
    size_t end = min_size(to - run->first, run->steps);
    if ((end - first) * bytes > room && last)
        first = end - room / bytes;
    else if ((end - first) * bytes > room)
        end = first + room / bytes;
    return (struct stretch){run->first + first,
                            run->first + end,
                            (enum run_kind)run->kind,
                            {run_change(run, first, end).old_offset, (end - first) * bytes}};
}

/* One step that erases may go either way. */
static bool can_be(struct stretch stretch, enum run_kind kind) {
    return stretch.kind == kind || (stretch.to - stretch.from == 1 && kind != RUN_TYPING &&
                                    stretch.kind != RUN_TYPING && stretch.kind != RUN_LISTED);
}

/* False if the second does not go on from the first. */
static bool join_stretches(struct stretch first, struct stretch second, struct stretch *out) {
    const dynsa_match a = first.range;
    const dynsa_match b = second.range;
    enum run_kind kind = RUN_DELETING;
    if (b.offset == a.offset + a.length)
        kind = RUN_TYPING;
    else if (b.offset + b.length == a.offset)
        kind = RUN_BACKSPACING;
    else if (b.offset != a.offset)
        return false;
    if (!can_be(first, kind) || !can_be(second, kind))
        return false;
    *out = (struct stretch){
        first.from, second.to, kind, {min_size(a.offset, b.offset), a.length + b.length}};
    return true;
}

struct stretch stretch_first(const struct log *log, size_t from, size_t to) {
    ASSERT(from < to);
    const struct step_run *run = &log->runs[log_find_run(log, from)];
    struct stretch all = stretch_in_run(run, from, to, LONGEST_STRETCH, false);
    while (all.kind != RUN_LISTED && all.to < to && all.to == (size_t)run->first + run->steps &&
           join_stretches(
               all, stretch_in_run(++run, all.to, to, LONGEST_STRETCH - all.range.length, false),
               &all)) {
    }
    return all;
}

struct stretch stretch_last(const struct log *log, size_t from, size_t to) {
    ASSERT(from < to);
    const struct step_run *run = &log->runs[log_find_run(log, to - 1)];
    struct stretch all = stretch_in_run(run, from, to, LONGEST_STRETCH, true);
    while (all.kind != RUN_LISTED && all.from > from && all.from == run->first &&
           join_stretches(
               stretch_in_run(--run, from, all.from, LONGEST_STRETCH - all.range.length, true), all,
               &all)) {
    }
    return all;
}
