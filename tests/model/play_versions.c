/* The undo tree, as operations of the play of a text. */
#include "model/allocator.h"
#include "model/play_text.h"
#include "model/random_text.h"
#include "model/sample_text.h"
#include "text/text.h"

/* Which versions a history limit drops is the library's choice, but not how many. */
void play_follow_limit(struct text_play *play) {
    struct history_model *model = &play->model;
    const size_t limit = play->options.history_limit;
    size_t before = 0;
    size_t kept = 0;
    for (size_t version = model->count; limit && version-- > 0;) {
        if (model->versions[version].gone)
            continue;
        before++;
        if (dynsa_text_read_version(play->text, version, 0, 0, NULL) == DYNSA_OK)
            kept++;
        else
            history_model_drop(model, version);
    }
    CHECK_EQUAL(kept, min_size(before, limit + 1));
}

void play_commit(struct text_play *play) {
    dynsa_version version = 0;
    say("commit");
    const bool is_dated = play->model.count % 32 > 20;
    if (is_dated ? REFUSED(dynsa_text_commit_at(play->text, TIME_AHEAD, &version), DYNSA_OK)
                 : REFUSED(dynsa_text_commit(play->text, &version), DYNSA_OK))
        return;
    const bool was_edited = play->model.edited;
    history_model_commit(&play->model);
    if (was_edited)
        play->model.versions[play->model.current].is_dated_ahead = is_dated;
    CHECK_EQUAL(version, play->model.current);
    play_follow_limit(play);
}

void play_follow_refusal(struct text_play *play) {
    bool edited = false;
    (void)dynsa_text_version(play->text, &edited);
    if (!edited)
        history_model_commit(&play->model);
}

static void follow_move(struct text_play *play, dynsa_status status, dynsa_version target) {
    CHECK_EQUAL(status, target == DYNSA_NO_VERSION ? DYNSA_NOT_FOUND : DYNSA_OK);
    if (status == DYNSA_OK)
        history_model_move(&play->model, target);
    play_follow_limit(play);
}

static void undo_or_redo(struct text_play *play, bool undo) {
    say(undo ? "undo" : "redo");
    const dynsa_status status =
        undo ? ATTEMPT(dynsa_text_undo(play->text)) : ATTEMPT(dynsa_text_redo(play->text));
    if (status == DYNSA_ERROR_MEMORY) {
        play_follow_refusal(play);
        return;
    }
    history_model_commit(&play->model);
    const struct copy *from = &play->model.versions[play->model.current];
    follow_move(play, status, undo ? from->parent : from->redo);
}

void play_undo_or_redo(struct text_play *play) {
    undo_or_redo(play, !one_in(play->script, 3));
}

void play_undo_or_redo_often(struct text_play *play) {
    const bool undo = one_in(play->script, 2);
    for (size_t left = choose_length(play->script, TUNED(80, 16)); left--;)
        undo_or_redo(play, undo);
}

/* Keys or words that are typed, backspaced over or deleted, each as a step. */
static void play_keys_of_one_kind(struct text_play *play, struct bytes source, uint64_t *state) {
    const size_t kind = current(play).length > 2 * play->longest ? 2 + random_below(state, 2)
                                                                 : random_below(state, 4);
    const size_t most = random_below(state, 3) ? 1 : 3;
    if (random_below(state, 2))
        play->cursor = random_below(state, current(play).length + 1);
    for (size_t left = 1 + random_below(state, 9), at = random_below(state, source.length + 1);
         left--;) {
        const size_t cursor = min_size(play->cursor, current(play).length);
        const size_t size = 1 + random_below(state, most);
        const size_t typed = kind < 2 ? min_size(size, source.length - at) : 0;
        const size_t back = kind == 2 ? min_size(size, cursor) : 0;
        const size_t ahead = kind == 3 ? min_size(size, current(play).length - cursor) : 0;
        play_replace(play, cursor - back, back + ahead,
                     (struct bytes){copy_of(source.data + at, typed), typed});
        play_commit(play);
        at += typed;
    }
}

void play_keys(struct text_play *play) {
    uint64_t state = choose(play->script, 1 << 16);
    const struct bytes source = choose_text(play->script, play->palette, 24);
    for (size_t left = 1 + choose_length(play->script, TUNED(150, 4)); left--;)
        play_keys_of_one_kind(play, source, &state);
    free(source.data);
    play->work += play->model.count;
}

void play_checkout(struct text_play *play) {
    const struct history_model *model = &play->model;
    const size_t target = choose(play->script, model->count + 2);
    const bool known = target < model->count ? !model->versions[target].gone
                                             : target == model->count && model->edited;
    say("check out %zu", target);
    if (REFUSED(dynsa_text_checkout(play->text, target), known ? DYNSA_OK : DYNSA_NOT_FOUND) ||
        !known) {
        play_follow_refusal(play);
        return;
    }
    history_model_commit(&play->model);
    follow_move(play, DYNSA_OK, target);
}

static bool has_current_bytes(const struct text_play *play, dynsa_version version) {
    return version != DYNSA_NO_VERSION &&
           play->model.versions[version].text.length == current(play).length &&
           !memcmp(play->model.versions[version].text.data, current(play).data,
                   current(play).length);
}

static dynsa_version nearest_equal_version(const struct text_play *play) {
    const struct copy *versions = play->model.versions;
    dynsa_version undone = play->model.current;
    dynsa_version redone = undone;
    for (size_t distance = 0; distance <= 100; distance++) {
        if (has_current_bytes(play, undone) || has_current_bytes(play, redone))
            return has_current_bytes(play, undone) ? undone : redone;
        undone = undone == DYNSA_NO_VERSION ? undone : versions[undone].parent;
        redone = redone == DYNSA_NO_VERSION ? redone : versions[redone].redo;
    }
    return DYNSA_NO_VERSION;
}

/* A host's own undo: an edit that usually leads to the bytes of some version. */
void play_undo_by_editing(struct text_play *play) {
    struct history_model *model = &play->model;
    const size_t back = min_size(choose_length(play->script, 8), model->count - 1);
    const struct bytes wanted = model->versions[model->count - 1 - back].text;
    const size_t shorter = min_size(wanted.length, current(play).length);
    size_t head = 0;
    size_t tail = 0;
    while (head < shorter && wanted.data[head] == current(play).data[head])
        head++;
    while (head + tail < shorter && wanted.data[wanted.length - 1 - tail] ==
                                        current(play).data[current(play).length - 1 - tail])
        tail++;
    const size_t length = wanted.length - head - tail;
    if (!one_in(play->script, 6))
        play_replace(play, head, current(play).length - head - tail,
                     (struct bytes){copy_of(wanted.data + head, length), length});

    const dynsa_version equal = nearest_equal_version(play);
    dynsa_version version = 0;
    say("commit or check out");
    if (REFUSED(dynsa_text_commit_or_checkout(play->text, &version), DYNSA_OK))
        return;
    if (equal == DYNSA_NO_VERSION)
        history_model_commit(model);
    else
        history_model_move(model, equal);
    model->edited = false;
    CHECK_EQUAL(version, model->current);
    play_follow_limit(play);
}

void play_forget(struct text_play *play) {
    struct history_model *model = &play->model;
    if (!one_in(play->script, 3))
        return;
    say("forget");
    if (REFUSED(dynsa_text_forget(play->text), DYNSA_OK))
        return;
    history_model_commit(model);
    for (size_t version = model->count; version-- > 0;)
        if (version != model->current)
            history_model_drop(model, version);
}
