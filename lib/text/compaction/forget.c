/* dynsa_text_forget. A string is kept for as long as any piece uses it. So the pieces of a string
 * that is largely unused are copied to a new one, and the old one is freed with all its
 * suffixes. */
#include "text/text.h"

struct move_job {
    struct rope_builder builder;
    struct rope *rope;        /* the text, with the pieces moved so far */
    struct string *compacted; /* the string that they are copied to */
    size_t moved;             /* how many bytes move, or have so far */
    struct cover *cover;
};

typedef void move_visitor(struct move_job *job, struct piece piece, size_t position);

static void visit_pieces(struct move_job *job, const struct rope *rope, move_visitor *function) {
    for (size_t at = 0; at < rope_length(rope);) {
        const struct piece piece = rope_piece_at(rope, at, &at);
        function(job, piece, at);
        at += piece.length;
    }
}

static void clear_use(struct move_job *job, struct piece piece, size_t position) {
    (void)job, (void)position;
    text_string_of(piece.string)->use.bytes = 0;
}

static void add_to_use(struct move_job *job, struct piece piece, size_t position) {
    (void)job, (void)position;
    text_string_of(piece.string)->use.bytes += piece.length;
}

static bool moves(struct piece piece) {
    return compaction_is_worthwhile(piece.string, text_string_of(piece.string)->use.bytes);
}

static void forget_measure(struct move_job *job, struct piece piece, size_t position) {
    (void)position;
    job->moved += moves(piece) ? piece.length : 0;
}

static void forget_copy(struct move_job *job, struct piece piece, size_t position) {
    (void)position;
    if (!moves(piece))
        return;
    string_fill(job->compacted, job->moved, string_bytes(piece.string, piece.offset, piece.length),
                piece.length);
    job->moved += piece.length;
}

static void forget_move(struct move_job *job, struct piece piece, size_t position) {
    if (job->builder.failed || !moves(piece))
        return;
    struct rope *middle = rope_of_piece(
        &job->builder, (struct piece){job->compacted, (uint32_t)job->moved, piece.length});
    struct rope *rope =
        rope_splice(&job->builder, job->rope, position, position + piece.length, middle);
    rope_release(job->builder.owner->memory, middle);
    rope_release(job->builder.owner->memory, job->rope);
    job->rope = rope;
    job->moved += piece.length;
}

static void uncover(struct move_job *job, struct piece piece, size_t position) {
    if (moves(piece))
        cover_edit(job->cover, position, piece.length, piece.length);
}

/* Moves the pieces of largely unused strings to `compacted`, which stays null if there are none. */
static bool compact(struct move_job *job, const struct rope *rope) {
    visit_pieces(job, rope, clear_use);
    visit_pieces(job, rope, add_to_use);
    visit_pieces(job, rope, forget_measure);
    if (!job->moved || job->moved > STRING_MAX)
        return true;
    job->compacted = string_reserve(job->builder.owner, (uint32_t)job->moved);
    if (!job->compacted)
        return false;
    job->moved = 0;
    visit_pieces(job, rope, forget_copy);
    job->moved = 0;
    visit_pieces(job, rope, forget_move);
    return !job->builder.failed;
}

/* Leaves just the version that a commit would give, with another rope of its bytes. */
static bool restart_versions(dynsa_text *text, struct rope *rope) {
    struct versions *versions = &text->versions;
    if (text->edited)
        return versions_restart(versions, (struct version_rope){versions->next_number, rope},
                                versions_round_time(system_time(CALENDAR_CLOCK)));
    return versions_restart(versions, (struct version_rope){versions->now.number, rope},
                            versions->current.block->log.times[versions->current.index]);
}

dynsa_status dynsa_text_forget(dynsa_text *text) {
    if (!text)
        return DYNSA_ERROR_ARGUMENT;
    (void)saver_wait(&text->saving, UINT64_MAX); /* a running save reads the versions */
    const dynsa_status status = text_history_status(text);
    if (status != DYNSA_OK)
        return status;
    struct move_job job = {.builder = {&text->strings, false},
                           .rope = rope_retain(text->rope),
                           .cover = &text->index.cover};
    const bool ready =
        compact(&job, text->rope) && !text_is_damaged(text) && restart_versions(text, job.rope);
    if (ready) {
        gc_end(text);
        if (job.compacted)
            visit_pieces(&job, text->rope, uncover);
        change_set_clear(&text->uncommitted, &text->memory);
        text->edited = false;
        text_drop_recent(text);
        text_set_rope(text, rope_retain(job.rope));
        word_list_release_ropes(&text->words, text->rope);
        text->forgot = true;
        text->forgets++;
        text->compaction.cuts = SIZE_MAX / 2; /* the pieces that have moved may be worth joining */
    }
    rope_release(&text->memory, job.rope);
    string_release(job.compacted);
    return ready ? DYNSA_OK : text_final_status(text, DYNSA_ERROR_MEMORY);
}
