/* Committing, and moving through the undo tree. */
#include "text/past.h"

bool text_add_version(dynsa_text *text, struct changes changes, struct rope *rope, int64_t time) {
    if (!versions_add(&text->versions, changes, rope, versions_round_time(time)))
        return false;
    text->typed_kept = text->typed ? text->typed->length : 0;
    return true;
}

/* Commits the edits at a time, or with null at that of the clock. */
static dynsa_status commit_edits(dynsa_text *text, const int64_t *time) {
    const dynsa_status status = text ? text_history_status(text) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK || !text->edited)
        return status;
    if (!text_add_version(text, change_set_list(&text->uncommitted), text->rope,
                          time ? *time : system_time(CALENDAR_CLOCK)))
        return text_final_status(text, DYNSA_ERROR_MEMORY);
    change_set_clear(&text->uncommitted, &text->memory);
    text->edited = false;
    return text_status(text);
}

dynsa_status text_commit(dynsa_text *text) {
    return commit_edits(text, NULL);
}

static dynsa_status commit_and_trim(dynsa_text *text, const int64_t *time, dynsa_version *out) {
    const dynsa_status status = commit_edits(text, time);
    if (status != DYNSA_OK)
        return status;
    versions_trim(&text->versions);
    if (out)
        *out = text->versions.now.number;
    return DYNSA_OK;
}

dynsa_status dynsa_text_commit(dynsa_text *text, dynsa_version *out) {
    return commit_and_trim(text, NULL, out);
}

dynsa_status dynsa_text_commit_at(dynsa_text *text, int64_t time, dynsa_version *out) {
    return commit_and_trim(text, &time, out);
}

static void drop_uncommitted(dynsa_text *text) {
    const struct changes changes = change_set_list(&text->uncommitted);
    text_follow(text, changes, NEW_SIDE);
    for (size_t i = 0; i < changes.count; i++)
        compaction_note_edit(&text->compaction, changes_at(changes, i).new_length);
    text_set_rope(text, rope_retain(text->versions.now.rope));
    change_set_clear(&text->uncommitted, &text->memory);
    text->edited = false;
}

/* Goes to a version, and drops any edits. `changes` lie between it and the current version, which
 * is on their side `from`. */
static dynsa_status cross(dynsa_text *text, struct version target, struct changes changes,
                          enum side from) {
    struct versions *versions = &text->versions;
    struct rope *rope = NULL;
    if (!versions_make_rope(versions, target, changes, from, &rope))
        return DYNSA_ERROR_MEMORY;
    if (text_is_damaged(text) ||
        (versions_exceed_limit(versions) && !versions_anchor_at(versions, target, rope))) {
        rope_release(&text->memory, rope);
        return DYNSA_ERROR_MEMORY;
    }
    if (text->edited)
        drop_uncommitted(text);
    text_follow(text, changes, from);
    text->compaction.cuts += changes.count;
    versions_visit(versions, target, rope);
    text_set_rope(text, rope_retain(rope));
    versions_trim(versions);
    return DYNSA_OK;
}

static dynsa_status go_to(dynsa_text *text, struct version target) {
    const struct version current = text->versions.current;
    if (version_equals(target, version_parent(current)))
        return cross(text, target, step_changes(current), NEW_SIDE);
    if (version_equals(current, version_parent(target)))
        return cross(text, target, step_changes(target), OLD_SIDE);
    struct change_set way = {0};
    dynsa_status status = tree_add_changes(&way, &text->memory, current, target, SIZE_MAX);
    if (status == DYNSA_OK)
        status = cross(text, target, change_set_list(&way), OLD_SIDE);
    change_set_clear(&way, &text->memory);
    return status;
}

/* Ends a call that has committed without applying the history limit, since the limit might have
 * dropped its target. With no target it gives DYNSA_NOT_FOUND. */
static dynsa_status move(dynsa_text *text, struct version target) {
    if (target.block)
        return text_final_status(text, go_to(text, target));
    versions_trim(&text->versions);
    return DYNSA_NOT_FOUND;
}

dynsa_status dynsa_text_undo(dynsa_text *text) {
    const dynsa_status status = text_commit(text);
    return status == DYNSA_OK ? move(text, version_parent(text->versions.current)) : status;
}

dynsa_status dynsa_text_redo(dynsa_text *text) {
    const dynsa_status status = text_commit(text);
    return status == DYNSA_OK ? move(text, version_redo(text->versions.current)) : status;
}

dynsa_status dynsa_text_checkout(dynsa_text *text, dynsa_version version) {
    dynsa_status status = text ? text_history_status(text) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    /* A host may name the version that the commit below will make. */
    if (!versions_find(&text->versions, version).block &&
        !(text->edited && version == text->versions.next_number))
        return DYNSA_NOT_FOUND;
    status = text_commit(text);
    return status == DYNSA_OK ? move(text, versions_find(&text->versions, version)) : status;
}

dynsa_status dynsa_text_commit_or_checkout(dynsa_text *text, dynsa_version *out) {
    enum { MOST_STEPS_AWAY = 100 };
    if (!text || !text->edited)
        return dynsa_text_commit(text, out);
    struct version equal = {0};
    dynsa_status status = text_history_status(text);
    if (status == DYNSA_OK)
        status = text_final_status(text, past_find_equal(text, MOST_STEPS_AWAY, &equal));
    if (status == DYNSA_NOT_FOUND)
        return dynsa_text_commit(text, out);
    if (status == DYNSA_OK)
        status = move(text, equal);
    if (status == DYNSA_OK && out)
        *out = text->versions.now.number;
    return status;
}
