#include "sbtree/array/suffixes.h"

/* If a finger would skip no more symbols than this, searching from the root is quicker, since the
 * top of the tree is in the cache. */
enum { FINGER_WORTH = TUNED(16, 1) };

static struct symbols string_of(const void *owner, uint32_t key) {
    const struct suffixes *array = owner;
    const struct member *member = members_at_key(&array->members, key);
    return symbols_from(array->tree.alphabet, member->string, key - member->base);
}

static uint32_t *leaf_of(const void *owner, uint32_t key) {
    const struct suffixes *array = owner;
    const struct member *member = members_at_key(&array->members, key);
    return &member->leaves[key - member->base];
}

void suffixes_init(struct suffixes *array, struct memory *memory, dynsa_alphabet alphabet) {
    tree_init(&array->tree, memory, alphabet, (struct tree_keys){string_of, leaf_of, array});
    members_init(&array->members);
    array->finger.member = NULL;
}

struct member_callback {
    member_visitor *visit;
    void *context;
};

static void release_member(struct memory *memory, struct member *member, void *context) {
    const struct member_callback *callback = context;
    memory_free(memory, member->leaves, member->suffixes, sizeof *member->leaves);
    if (callback->visit)
        callback->visit(member, callback->context);
}

void suffixes_free(struct suffixes *array, member_visitor *visit, void *context) {
    tree_clear(&array->tree);
    members_free(&array->members, array->tree.memory, release_member,
                 &(struct member_callback){visit, context});
}

dynsa_status suffixes_add(struct suffixes *array, struct symbols string, uint32_t count,
                          struct member **out) {
    ASSERT(count <= string.length);
    struct memory *memory = array->tree.memory;
    struct member *member = NULL;
    const dynsa_status status = members_add(&array->members, memory, count, &member);
    if (status != DYNSA_OK)
        return status;
    member->string = string;
    member->leaves = memory_alloc(memory, count, sizeof *member->leaves);
    if (!member->leaves) {
        suffixes_drop(array, member);
        return DYNSA_ERROR_MEMORY;
    }
    *out = member;
    return DYNSA_OK;
}

void suffixes_drop(struct suffixes *array, struct member *member) {
    ASSERT(member->first == member->end);
    release_member(array->tree.memory, member, &(struct member_callback){0});
    members_remove(&array->members, array->tree.memory, member);
}

static struct gap find_gap(const struct suffixes *array, const struct member *member,
                           struct symbols suffix) {
    const struct tree *tree = &array->tree;
    if (array->finger.member != member)
        return tree_find_gap(tree, suffix);
    const uint32_t key = array->finger.key;
    return tree_find_gap_near(tree, suffix, tree_place_in(tree, *leaf_of(array, key), key),
                              array->finger.shared);
}

/* If a suffix shares h symbols with its neighbour, the next suffix shares h - 1 with the
 * neighbour's next one (Lemma 10). Gives that key, if it is worth using and will be in the tree. */
static bool next_finger(const struct suffixes *array, const struct member *member, struct gap gap,
                        uint32_t *key) {
    if (gap.lcp <= FINGER_WORTH)
        return false;
    const struct tree *tree = &array->tree;
    const uint32_t neighbour =
        tree_key(tree, gap.nearer_right ? gap.place : tree_previous(tree, gap.place));
    const struct member *other = members_at_key(&array->members, neighbour);
    *key = neighbour + 1;
    return other == member || *key - other->base < other->end;
}

bool suffixes_insert(struct suffixes *array, struct member *member, uint32_t count) {
    for (; count && member->end < member->suffixes; count--) {
        const struct symbols suffix =
            symbols_from(array->tree.alphabet, member->string, member->end);
        const struct gap gap = find_gap(array, member, suffix);
        uint32_t key = 0;
        const bool has_finger = next_finger(array, member, gap, &key);
        if (!tree_insert(&array->tree, gap, member->base + member->end, suffix))
            return false;
        member->end++;
        array->finger.member = has_finger ? member : NULL;
        array->finger.key = key;
        array->finger.shared = gap.lcp - has_finger;
    }
    return true;
}

void suffixes_remove(struct suffixes *array, struct member *member, uint32_t count) {
    array->finger.member = NULL;
    for (; count && member->first < member->end; count--, member->first++)
        tree_remove(&array->tree, suffixes_place(array, member, member->first));
}
