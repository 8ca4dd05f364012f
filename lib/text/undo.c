/* Committing, and moving through the undo tree. */
#include "text/past.h"

bool text_prepare_commit(dynsa_text *text, struct version **version) {
    if (text->edited)
        snapshot_copy(text->snapshot, STEPS);
    *version = text->edited ? versions_prepare(&text->versions, text->uncommitted.count) : NULL;
    return *version || !text->edited;
}

void text_finish_commit(dynsa_text *text, struct version *version) {
    ASSERT(!version == !text->edited);
    if (!version)
        return;
    for (size_t i = 0; i < version->change_count; i++)
        version->changes[i] = changes_at(change_set_list(&text->uncommitted), i);
    change_set_clear(&text->uncommitted, &text->memory);
    versions_add(&text->versions, version, text->rope);
    text->edited = false;
    text->typed_kept = text->typed ? text->typed->length : 0;
}

/* Commits without applying the history limit, since an undo may be about to go to the version that
 * the limit would drop. */
static dynsa_status commit(dynsa_text *text) {
    struct version *version = NULL;
    if (!text)
        return DYNSA_ERROR_ARGUMENT;
    if (!text_prepare_commit(text, &version))
        return DYNSA_ERROR_MEMORY;
    text_finish_commit(text, version);
    return DYNSA_OK;
}

dynsa_status dynsa_text_commit(dynsa_text *text, dynsa_version *out) {
    const dynsa_status status = commit(text);
    if (status != DYNSA_OK)
        return status;
    versions_trim(&text->versions, text->versions.limit);
    if (out)
        *out = text->versions.current->number;
    return DYNSA_OK;
}

static void cross(dynsa_text *text, struct version *step) {
    text_follow(text, step_changes(step), step->on_path ? NEW_SIDE : OLD_SIDE);
    step->on_path = !step->on_path;
    deletions_queue_step(&text->deletions, step);
}

/* Moves to a version; null gives DYNSA_NOT_FOUND. */
static dynsa_status move(dynsa_text *text, struct version *target) {
    ASSERT(!text->edited);
    struct versions *versions = &text->versions;
    if (target) {
        snapshot_copy(text->snapshot, STEPS);
        struct version *at = target;
        while (!at->on_path)
            at = at->parent;
        for (struct version *step = versions->current; step != at; step = step->parent)
            cross(text, step);
        for (struct version *step = target; step != at; step = step->parent)
            step->parent->redo = step;
        for (; at != target; at = at->redo)
            cross(text, at->redo);
        versions->current = target;
        text_set_rope(text, rope_retain(target->rope));
    }
    versions_trim(versions, versions->limit);
    return target ? DYNSA_OK : DYNSA_NOT_FOUND;
}

dynsa_status dynsa_text_undo(dynsa_text *text) {
    const dynsa_status status = commit(text);
    return status == DYNSA_OK ? move(text, text->versions.current->parent) : status;
}

dynsa_status dynsa_text_redo(dynsa_text *text) {
    const dynsa_status status = commit(text);
    return status == DYNSA_OK ? move(text, text->versions.current->redo) : status;
}

dynsa_status dynsa_text_checkout(dynsa_text *text, dynsa_version version) {
    /* A host may name the version that the commit below will make. */
    if (text && !versions_find(&text->versions, version) &&
        !(text->edited && version == text->versions.next_number))
        return DYNSA_NOT_FOUND;
    const dynsa_status status = commit(text);
    return status == DYNSA_OK ? move(text, versions_find(&text->versions, version)) : status;
}

static void drop_uncommitted(dynsa_text *text) {
    const struct changes changes = change_set_list(&text->uncommitted);
    text_follow(text, changes, NEW_SIDE);
    for (size_t i = 0; i < changes.count; i++)
        compaction_note_edit(&text->compaction, changes_at(changes, i).new_length);
    text_set_rope(text, rope_retain(text->versions.current->rope));
    change_set_clear(&text->uncommitted, &text->memory);
    text->edited = false;
}

dynsa_status dynsa_text_commit_or_checkout(dynsa_text *text, dynsa_version *out) {
    enum { MOST_STEPS_AWAY = 100 };
    if (!text || !text->edited)
        return dynsa_text_commit(text, out);
    struct version *equal = NULL;
    dynsa_status status = text_status(text);
    if (status == DYNSA_OK)
        status = text_final_status(text, past_find_equal(text, MOST_STEPS_AWAY, &equal));
    if (status == DYNSA_NOT_FOUND)
        return dynsa_text_commit(text, out);
    if (status != DYNSA_OK)
        return status;
    drop_uncommitted(text);
    if (out)
        *out = equal->number;
    return move(text, equal);
}
