#include "model/annals.h"

static void free_copy(struct copy *copy) {
    free(copy->text.data);
    free(copy->origins);
}

static struct copy draft_of(struct bytes text, dynsa_version parent) {
    const struct copy draft = {{copy_of(text.data, text.length), text.length},
                               take(text.length, sizeof(size_t)),
                               parent,
                               DYNSA_NO_VERSION,
                               false};
    for (size_t i = 0; i < text.length; i++)
        draft.origins[i] = i + 1;
    return draft;
}

void annals_init(struct annals *annals, struct bytes text) {
    *annals = (struct annals){.draft = draft_of(text, DYNSA_NO_VERSION), .edited = true};
    annals_commit(annals);
}

void annals_free(struct annals *annals) {
    for (size_t i = 0; i < annals->count; i++)
        free_copy(&annals->versions[i]);
    free(annals->versions);
    free_copy(&annals->draft);
}

void annals_replace(struct annals *annals, size_t offset, size_t old_length, struct bytes bytes) {
    struct copy *draft = &annals->draft;
    const size_t length = draft->text.length;
    draft->text.data =
        splice(draft->text.data, 1, length, offset, old_length, bytes.data, bytes.length);
    draft->origins =
        splice(draft->origins, sizeof(size_t), length, offset, old_length, NULL, bytes.length);
    draft->text.length += bytes.length - old_length;
    annals->edited |= old_length || bytes.length;
}

void annals_commit(struct annals *annals) {
    if (!annals->edited)
        return;
    annals->versions = splice(annals->versions, sizeof(struct copy), annals->count, annals->count,
                              0, &annals->draft, 1);
    annals->draft = (struct copy){0};
    annals->edited = false;
    annals_move(annals, annals->count++);
}

void annals_move(struct annals *annals, dynsa_version version) {
    struct copy *versions = annals->versions;
    free_copy(&annals->draft);
    annals->draft = draft_of(versions[version].text, version);
    annals->current = version;
    for (; versions[version].parent != DYNSA_NO_VERSION; version = versions[version].parent)
        versions[versions[version].parent].redo = version;
}

void annals_drop(struct annals *annals, dynsa_version version) {
    struct copy *versions = annals->versions;
    const dynsa_version parent = versions[version].parent;
    const bool followed = parent != DYNSA_NO_VERSION && versions[parent].redo == version;
    versions[version].gone = true;
    if (followed)
        versions[parent].redo = DYNSA_NO_VERSION;
    for (size_t i = 0; i < annals->count; i++) {
        if (versions[i].parent == version)
            versions[i].parent = DYNSA_NO_VERSION;
        if (followed && !versions[i].gone && versions[i].parent == parent)
            versions[parent].redo = i;
    }
}

size_t *annals_fates(const struct annals *annals, dynsa_version version) {
    const struct copy *own = &annals->versions[version];
    const struct copy *next = &annals->draft;
    while (next->parent != version && next->parent != DYNSA_NO_VERSION)
        next = &annals->versions[next->parent];
    if (next->parent != version)
        return copy_of(own->origins, own->text.length * sizeof(size_t));
    size_t *fates = take(own->text.length, sizeof *fates);
    for (size_t i = 0; i < next->text.length; i++)
        if (next->origins[i])
            fates[next->origins[i] - 1] = i + 1;
    return fates;
}

static bool is_broken(const size_t *fates, dynsa_match match) {
    for (size_t i = 0; i < match.length; i++)
        if (!fates[match.offset + i] || fates[match.offset + i] != fates[match.offset] + i)
            return true;
    return false;
}

dynsa_past_match *annals_lost(const struct annals *annals, struct bytes pattern, unsigned flags,
                              size_t *count) {
    dynsa_past_match *lost = take(0, sizeof *lost);
    *count = 0;
    for (size_t version = annals->count; version-- > 0;) {
        if (annals->versions[version].gone)
            continue;
        const struct matches all =
            naive_matches(annals->versions[version].text, pattern, flags | DYNSA_OVERLAPPING);
        if (all.unknown) {
            free(all.at);
            free(lost);
            return NULL;
        }
        size_t *fates = annals_fates(annals, version);
        lost = splice(lost, sizeof *lost, *count, *count, 0, NULL, all.count);
        for (const dynsa_match *match = all.at; match < all.at + all.count; match++)
            if (is_broken(fates, *match))
                lost[(*count)++] = (dynsa_past_match){version, match->offset, match->length};
        free(fates);
        free(all.at);
    }
    return lost;
}
