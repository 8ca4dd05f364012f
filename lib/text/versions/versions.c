#include "text/versions/versions.h"

#include "base/system/system.h"

#include <string.h>

size_t versions_index(const struct versions *versions, dynsa_version number) {
    size_t low = 0;
    for (size_t high = versions->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (versions_at(versions, middle)->number < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct version *versions_find(const struct versions *versions, dynsa_version number) {
    const size_t index = versions_index(versions, number);
    struct version *version = index < versions->count ? versions_at(versions, index) : NULL;
    return version && version->number == number ? version : NULL;
}

static bool move_slots(struct versions *versions) {
    const size_t capacity = 2 * versions->count + 4;
    struct version **slots = memory_alloc(versions->memory, capacity, sizeof(struct version *));
    if (!slots)
        return false;
    for (size_t i = 0; i < versions->count; i++)
        slots[i] = versions_at(versions, i);
    memory_free(versions->memory, versions->slots, versions->capacity, sizeof(struct version *));
    versions->slots = slots;
    versions->first = 0;
    versions->capacity = capacity;
    return true;
}

struct version *versions_prepare(struct versions *versions, size_t change_count) {
    if (versions->first + versions->count + 2 > versions->capacity && !move_slots(versions))
        return NULL;
    struct version *version = memory_alloc_zeroed(versions->memory, 1, sizeof *version);
    if (!version)
        return NULL;
    link_init(&version->unrecorded);
    version->change_count = change_count;
    version->changes = memory_alloc(versions->memory, change_count, sizeof *version->changes);
    if (version->changes)
        return version;
    versions_discard(versions, version);
    return NULL;
}

/* Detaches a version from its parent, and drops the step's records. The changes stay until the
 * version is freed. */
static void drop_step(struct versions *versions, struct version *version) {
    for (size_t i = 0; version->parent && i < version->change_count; i++)
        versions->garbage = min_size(
            SIZE_MAX / 4,
            versions->garbage + change_side(version->changes[i], step_lost_side(version)).length);
    deletions_forget(versions->deletions, version);
    version->parent = version->sibling = NULL;
}

static void free_changes(struct versions *versions, struct version *version) {
    memory_free(versions->memory, version->changes, version->change_count,
                sizeof *version->changes);
    version->changes = NULL;
    version->change_count = 0;
}

static void free_version(struct versions *versions, struct version *version) {
    free_changes(versions, version);
    rope_release(versions->memory, version->rope);
    memory_free(versions->memory, version, 1, sizeof *version);
}

void versions_discard(struct versions *versions, struct version *version) {
    if (!version)
        return;
    drop_step(versions, version);
    if (!versions->pinned) {
        free_version(versions, version);
        return;
    }
    version->sibling = versions->dropped;
    versions->dropped = version;
}

void versions_unpin(struct versions *versions) {
    versions->pinned = false;
    for (struct version *version; (version = versions->dropped) != NULL;) {
        versions->dropped = version->sibling;
        free_version(versions, version);
    }
}

void versions_restore(struct versions *versions, struct version *version, struct version *parent) {
    ASSERT(versions->first + versions->count < versions->capacity);
    ASSERT(!versions->count ||
           version->number > versions_at(versions, versions->count - 1)->number);
    versions->slots[versions->first + versions->count++] = version;
    version->parent = parent;
    if (parent) {
        version->sibling = parent->child;
        parent->child = version;
    }
}

void versions_add(struct versions *versions, struct version *version, struct rope *rope) {
    struct version *parent = versions->current;
    version->number = versions->next_number++;
    version->time = system_time(CALENDAR_CLOCK);
    version->rope = rope_retain(rope);
    version->on_path = true;
    versions_restore(versions, version, parent);
    versions->current = version;
    if (!parent)
        return;
    parent->redo = version;
    deletions_queue_step(versions->deletions, version);
}

static void drop_root(struct versions *versions) {
    struct version *root = versions_at(versions, 0);
    struct version *new_root = root->child;
    ASSERT(root != versions->current && !new_root->sibling);
    drop_step(versions, new_root);
    free_changes(versions, root);
    /* A running save may read them, so they are freed with the root. */
    root->changes = new_root->changes;
    root->change_count = new_root->change_count;
    new_root->changes = NULL;
    new_root->change_count = 0;
    versions_discard(versions, root);
    versions->first++;
    versions->count--;
}

static void drop_leaf(struct versions *versions, struct version *leaf) {
    ASSERT(!leaf->child && !leaf->on_path);
    struct version *parent = leaf->parent;
    struct version **link = &parent->child;
    while (*link != leaf)
        link = &(*link)->sibling;
    *link = leaf->sibling;
    if (parent->redo == leaf)
        parent->redo = parent->child;
    struct version **slots = versions->slots + versions->first;
    memmove(slots + 1, slots, versions_index(versions, leaf->number) * sizeof(struct version *));
    versions->first++;
    versions->count--;
    versions_discard(versions, leaf);
}

static struct version *oldest_side_child(const struct version *version) {
    struct version *oldest = NULL;
    for (struct version *child = version->child; child; child = child->sibling)
        if (!child->on_path)
            oldest = child;
    return oldest;
}

void versions_trim(struct versions *versions, size_t most) {
    while (versions->count - 1 > most) {
        /* The root's side branches are dropped first, leaf by leaf, since they need it. */
        struct version *leaf = oldest_side_child(versions_at(versions, 0));
        while (leaf && leaf->child)
            leaf = oldest_side_child(leaf);
        if (leaf)
            drop_leaf(versions, leaf);
        else
            drop_root(versions);
    }
}

void versions_forget(struct versions *versions) {
    ASSERT(!versions->pinned);
    struct version *current = versions->current;
    for (size_t i = versions->count; i-- > 0;)
        if (versions_at(versions, i) == current)
            drop_step(versions, current);
        else
            versions_discard(versions, versions_at(versions, i));
    free_changes(versions, current);
    current->child = current->redo = NULL;
    versions->slots[versions->first] = current;
    versions->count = 1;
    (void)move_slots(versions); /* if memory runs out, the long array stays */
}

void versions_free(struct versions *versions) {
    for (size_t i = versions->count; i-- > 0;)
        versions_discard(versions, versions_at(versions, i));
    memory_free(versions->memory, versions->slots, versions->capacity, sizeof(struct version *));
}

const struct version *versions_fork(const struct version *a, const struct version *b) {
    while (a != b)
        if (a->number > b->number)
            a = a->parent;
        else
            b = b->parent;
    return a;
}
