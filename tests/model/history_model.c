#include "model/history_model.h"

static void free_copy(struct copy *copy) {
    free(copy->text.data);
    free(copy->origins);
}

static struct copy uncommitted_copy_of(struct bytes text, dynsa_version parent) {
    const struct copy uncommitted = {{copy_of(text.data, text.length), text.length},
                                     take(text.length, sizeof(size_t)),
                                     parent,
                                     DYNSA_NO_VERSION,
                                     false,
                                     false};
    for (size_t i = 0; i < text.length; i++)
        uncommitted.origins[i] = i + 1;
    return uncommitted;
}

void history_model_init(struct history_model *model, struct bytes text) {
    *model = (struct history_model){.uncommitted = uncommitted_copy_of(text, DYNSA_NO_VERSION),
                                    .edited = true};
    history_model_commit(model);
}

void history_model_free(struct history_model *model) {
    for (size_t i = 0; i < model->count; i++)
        free_copy(&model->versions[i]);
    free(model->versions);
    free_copy(&model->uncommitted);
}

void history_model_replace(struct history_model *model, size_t offset, size_t old_length,
                           struct bytes bytes) {
    struct copy *uncommitted = &model->uncommitted;
    const size_t length = uncommitted->text.length;
    uncommitted->text.data =
        splice(uncommitted->text.data, 1, length, offset, old_length, bytes.data, bytes.length);
    uncommitted->origins = splice(uncommitted->origins, sizeof(size_t), length, offset, old_length,
                                  NULL, bytes.length);
    uncommitted->text.length += bytes.length - old_length;
    model->edited |= old_length || bytes.length;
}

void history_model_commit(struct history_model *model) {
    if (!model->edited)
        return;
    model->versions = splice(model->versions, sizeof(struct copy), model->count, model->count, 0,
                             &model->uncommitted, 1);
    model->uncommitted = (struct copy){0};
    model->edited = false;
    history_model_move(model, model->count++);
}

void history_model_move(struct history_model *model, dynsa_version version) {
    struct copy *versions = model->versions;
    free_copy(&model->uncommitted);
    model->uncommitted = uncommitted_copy_of(versions[version].text, version);
    model->current = version;
    for (; versions[version].parent != DYNSA_NO_VERSION; version = versions[version].parent)
        versions[versions[version].parent].redo = version;
}

void history_model_drop(struct history_model *model, dynsa_version version) {
    struct copy *versions = model->versions;
    const dynsa_version parent = versions[version].parent;
    const bool followed = parent != DYNSA_NO_VERSION && versions[parent].redo == version;
    versions[version].gone = true;
    if (followed)
        versions[parent].redo = DYNSA_NO_VERSION;
    for (size_t i = 0; i < model->count; i++) {
        if (versions[i].parent == version)
            versions[i].parent = DYNSA_NO_VERSION;
        if (followed && !versions[i].gone && versions[i].parent == parent)
            versions[parent].redo = i;
    }
}

size_t *history_model_kept_bytes(const struct history_model *model, dynsa_version version) {
    const struct copy *own = &model->versions[version];
    const struct copy *next = &model->uncommitted;
    while (next->parent != version && next->parent != DYNSA_NO_VERSION)
        next = &model->versions[next->parent];
    if (next->parent != version)
        return copy_of(own->origins, own->text.length * sizeof(size_t));
    size_t *kept_at = take(own->text.length, sizeof *kept_at);
    for (size_t i = 0; i < next->text.length; i++)
        if (next->origins[i])
            kept_at[next->origins[i] - 1] = i + 1;
    return kept_at;
}

static bool is_broken(const size_t *kept_at, dynsa_match match) {
    for (size_t i = 0; i < match.length; i++)
        if (!kept_at[match.offset + i] || kept_at[match.offset + i] != kept_at[match.offset] + i)
            return true;
    return false;
}

dynsa_past_match *history_model_lost(const struct history_model *model, struct bytes pattern,
                                     unsigned flags, size_t *count) {
    dynsa_past_match *lost = take(0, sizeof *lost);
    *count = 0;
    for (size_t version = model->count; version-- > 0;) {
        if (model->versions[version].gone)
            continue;
        const struct matches all =
            naive_matches(model->versions[version].text, pattern, flags | DYNSA_OVERLAPPING);
        if (all.unknown) {
            free(all.at);
            free(lost);
            return NULL;
        }
        size_t *kept_at = history_model_kept_bytes(model, version);
        lost = splice(lost, sizeof *lost, *count, *count, 0, NULL, all.count);
        for (const dynsa_match *match = all.at; match < all.at + all.count; match++)
            if (is_broken(kept_at, *match))
                lost[(*count)++] = (dynsa_past_match){version, match->offset, match->length};
        free(kept_at);
        free(all.at);
    }
    return lost;
}
