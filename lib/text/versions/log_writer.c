#include "text/versions/log_writer.h"

#include "buffer/batch.h"

#include <string.h>

_Static_assert((size_t)LONG_PIECE <= BREAK_BLOCK, "a copied piece must fit an open string");

void log_writer_end_copies(struct log_writer *writer) {
    if (writer->copies && writer->copies->references > 1)
        string_seal(writer->copies);
    string_release(writer->copies);
    writer->copies = NULL;
}

static bool copies_have_room(const struct log_writer *writer, size_t length) {
    const struct string *copies = writer->copies;
    return copies && copies->open && copies->length + length <= BREAK_BLOCK;
}

static bool add_copy(struct log_writer *writer, struct log *log, struct piece piece) {
    if (!copies_have_room(writer, piece.length)) {
        log_writer_end_copies(writer);
        writer->copies = string_open(writer->strings);
    }
    struct string *copies = writer->copies;
    uint8_t *room = copies ? string_extend(copies, piece.length) : NULL;
    if (!room)
        return false;
    copies->has_copies = true;
    memcpy(room, string_bytes(piece.string, piece.offset, piece.length), piece.length);
    return log_add_lost(log, writer->strings->memory,
                        (struct piece){copies, copies->length - piece.length, piece.length});
}

/* Adds the old bytes of the steps [from, run->steps) of a run to the lost ones, or none of them. */
static bool add_old_bytes(struct log_writer *writer, struct log *log, struct reader *old,
                          const struct step_run *run, size_t from) {
    const uint64_t before = log_lost_length(log);
    const struct changes patches = run_patches(run, from, run->steps).ranges;
    bool added = true;
    for (size_t i = 0; added && i < patches.count; i++) {
        const dynsa_change patch = changes_at(patches, i);
        for (size_t done = 0; added && done < patch.old_length;) {
            const struct piece piece =
                reader_piece(old, patch.old_offset + done, patch.old_length - done);
            added = !reader_has_failed(old) &&
                    (piece.length >= LONG_PIECE ? log_add_lost(log, writer->strings->memory, piece)
                                                : add_copy(writer, log, piece));
            done += piece.length;
        }
    }
    if (!added)
        log_cut_lost(log, before);
    return added;
}

dynsa_change next_patch(struct changes changes, size_t *next) {
    return changes_join(changes, next, changes.count > MANY_CHANGES ? CLOSE : 0);
}

static size_t count_patches(struct changes changes) {
    size_t count = 0;
    for (size_t next = 0; next < changes.count; count++)
        (void)next_patch(changes, &next);
    return count;
}

/* A move has just its patches, since nothing reports its changes. */
static struct change_list *list_changes_and_patches(struct memory *memory, struct changes changes,
                                                    size_t length_before, bool is_move) {
    const size_t patches = count_patches(changes);
    const size_t copied = is_move || patches == changes.count ? 0 : changes.count;
    struct change_list *list = copied ? change_list_new(memory, copied, patches, length_before)
                                      : change_list_new(memory, patches, 0, length_before);
    if (!list)
        return NULL;
    for (size_t i = 0; i < copied; i++)
        list->changes[i] = changes_at(changes, i);
    for (size_t i = 0, next = 0; i < patches; i++)
        list->changes[copied + i] = next_patch(changes, &next);
    change_list_finish(list);
    return list;
}

static enum run_kind kind_of_step(struct changes changes) {
    if (changes.count != 1)
        return RUN_LISTED;
    const dynsa_change change = changes_at(changes, 0);
    if (max_size(change.old_length, change.new_length) > TUNED(UINT16_MAX, 40))
        return RUN_LISTED;
    if (change.old_length && change.new_length)
        return RUN_REPLACING;
    return change.old_length ? RUN_DELETING : RUN_TYPING;
}

static bool write_new_run(struct log_writer *writer, struct log *log, struct reader *old,
                          struct changes changes, enum run_kind kind) {
    struct memory *memory = writer->strings->memory;
    const dynsa_change last =
        changes.count ? changes_at(changes, changes.count - 1) : (dynsa_change){0};
    const size_t tail = old->length - last.old_offset - last.old_length;
    struct step_run run = {.list = NULL, .steps = 1};
    run_set_length(&run, last.new_offset + last.new_length + tail);
    run_set_lost(&run, log_lost_length(log));
    run_set_kind(&run, kind);
    if (!run_has_list(&run)) {
        run.offset = last.old_offset;
        run.old_length = (uint16_t)last.old_length;
        run.new_length = (uint16_t)last.new_length;
    } else if (changes.count) {
        run.list = list_changes_and_patches(memory, changes, old->length, kind == RUN_MOVING);
        if (!run.list)
            return false;
    }
    if (!add_old_bytes(writer, log, old, &run, 0)) {
        if (run_has_list(&run))
            change_list_free(memory, run.list);
        return false;
    }
    log_add_run(log, run);
    return true;
}

/* Whether the last run's lost bytes are the end of the open string of copies, which has room for
 * those of one more step. */
static bool can_prepend(const struct log_writer *writer, const struct log *log,
                        const struct step_run *run) {
    const struct piece last = log->lost[log->lost_count - 1].piece;
    return writer->may_prepend && copies_have_room(writer, run->old_length) &&
           last.string == writer->copies && last.offset + last.length == last.string->length &&
           last.length >= (size_t)run->steps * run->old_length;
}

static bool prepend_old_bytes(struct log_writer *writer, struct log *log, struct reader *old,
                              const struct step_run *run, size_t offset) {
    const size_t earlier = (size_t)run->steps * run->old_length;
    uint8_t *room = string_extend(writer->copies, run->old_length);
    if (!room)
        return false;
    memmove(room - earlier + run->old_length, room - earlier, earlier);
    reader_copy(old, offset, run->old_length, room - earlier);
    log->lost[log->lost_count - 1].piece.length += run->old_length;
    log->lost[log->lost_count - 1].end += run->old_length;
    return true;
}

/* The last run with one more step, if that is a step of this change. Otherwise it has no steps. */
static struct step_run extended_run(const struct log_writer *writer, const struct log *log,
                                    struct changes changes, int64_t time) {
    const struct step_run none = {0};
    if (!log->run_count || changes.count != 1)
        return none;
    const struct step_run *last = &log->runs[log->run_count - 1];
    const dynsa_change change = changes_at(changes, 0);
    if (last->kind > RUN_DELETING || change.old_length != last->old_length ||
        change.new_length != last->new_length || change.old_length >= LONG_PIECE ||
        is_long_pause(log->times[log->step_count - 1], time))
        return none;
    struct step_run run = *last;
    if (run.kind == RUN_DELETING && run.steps == 1 && change.old_offset < run.offset)
        run.kind = RUN_BACKSPACING;
    run.steps++;
    run_set_length(&run, run_length(last) + change.new_length - change.old_length);
    if (run_change(&run, last->steps, run.steps).old_offset != change.old_offset ||
        (run.kind == RUN_BACKSPACING && !can_prepend(writer, log, last)))
        return none;
    return run;
}

static bool extend_last_run(struct log_writer *writer, struct log *log, struct reader *old,
                            const struct step_run *run) {
    struct step_run *last = &log->runs[log->run_count - 1];
    const size_t offset = run_change(run, last->steps, run->steps).old_offset;
    if (run->kind == RUN_BACKSPACING ? !prepend_old_bytes(writer, log, old, last, offset)
                                     : !add_old_bytes(writer, log, old, run, last->steps))
        return false;
    *last = *run;
    log->step_count++;
    return true;
}

bool log_write_step(struct log_writer *writer, struct log *log, struct reader *old,
                    struct changes changes, int64_t time) {
    ASSERT(!log_is_full(log));
    if (!log_reserve(log, writer->strings->memory, 1, 1))
        return false;
    const struct step_run extended = extended_run(writer, log, changes, time);
    writer->may_prepend = extended.steps
                              ? extend_last_run(writer, log, old, &extended)
                              : write_new_run(writer, log, old, changes, kind_of_step(changes));
    if (!writer->may_prepend)
        return false;
    log->times[log->step_count - 1] = time;
    return true;
}

bool log_write_move(struct log_writer *writer, struct log *log, struct reader *old,
                    struct changes changes) {
    ASSERT(!log_is_full(log) && changes.count > 0);
    writer->may_prepend = false;
    return log_reserve(log, writer->strings->memory, 1, 0) &&
           write_new_run(writer, log, old, changes, RUN_MOVING);
}
