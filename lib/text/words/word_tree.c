#include "text/words/word_tree.h"

#include "base/steps.h"

#include <string.h>

enum {
    WORD_SLOTS = TUNED(32, 4),
    COUNT_BYTES = 4,
    LEAF_BYTES = 502,
    LEAF_FULL_AT = TUNED(LEAF_BYTES, 24), /* a leaf with two words is split before it passes this */
    MOST_WORD_LEVELS = 32
};

_Static_assert(2 * (1 + LONGEST_WORD + COUNT_BYTES) <= LEAF_BYTES, "any two words fit a leaf");

struct word_leaf {
    uint16_t used;
    uint8_t entries[LEAF_BYTES];
};

struct word_node {
    size_t count;
    struct word_slot slots[WORD_SLOTS];
};

static struct word entry_word(const uint8_t *entry) {
    return (struct word){entry + 1, *entry};
}

static uint32_t entry_count(const uint8_t *entry) {
    return load_u32(entry + 1 + *entry);
}

static size_t entry_size(size_t length) {
    return 1 + length + COUNT_BYTES;
}

static uint64_t head_of_word(struct word word) {
    uint8_t padded[8] = {0};
    memcpy(padded, word.bytes, min_size(word.length, sizeof padded));
    return __builtin_bswap64(load_word(padded));
}

/* The last slot whose first word is not after this one, or else slot 0. */
static size_t word_slot_for(const struct word_node *node, struct word word, uint64_t head) {
    ASSERT(node && node->count > 0);
    size_t low = 0;
    for (size_t left = node->count; left > 1; left -= left / 2) {
        const struct word_slot *slot = &node->slots[low + left / 2];
        const bool reached = slot->head == head
                                 ? word_compare(entry_word(slot->first->entries), word) <= 0
                                 : slot->head < head;
        low += reached ? left / 2 : 0;
    }
    return low;
}

/* The offset of the first entry that is not before a word. */
static size_t entry_for(const struct word_leaf *leaf, struct word word) {
    size_t at = 0;
    COUNT_STEPS(word_pages, 1);
    prefetch_bytes(leaf, sizeof *leaf);
    while (at < leaf->used && word_compare(entry_word(leaf->entries + at), word) < 0)
        at += entry_size(leaf->entries[at]);
    return at;
}

static bool entry_is(const struct word_leaf *leaf, size_t at, struct word word) {
    return at < leaf->used && word_compare(entry_word(leaf->entries + at), word) == 0;
}

static struct word_slot slot_over(void *child, unsigned height) {
    struct word_slot slot = {child, child, 0, 0};
    if (!height) {
        const struct word_leaf *leaf = child;
        for (size_t at = 0; at < leaf->used; at += entry_size(leaf->entries[at]))
            slot.best = (uint32_t)max_size(slot.best, entry_count(leaf->entries + at));
        slot.head = head_of_word(entry_word(leaf->entries));
        return slot;
    }
    const struct word_node *node = child;
    for (size_t i = 0; i < node->count; i++)
        slot.best = (uint32_t)max_size(slot.best, node->slots[i].best);
    return (struct word_slot){child, node->slots->first, node->slots->head, slot.best};
}

static size_t word_node_bytes(unsigned height) {
    return height ? sizeof(struct word_node) : sizeof(struct word_leaf);
}

static void *new_word_node(struct word_tree *tree, struct memory *memory, unsigned height) {
    void *node = memory_alloc_zeroed(memory, 1, word_node_bytes(height));
    tree->bytes += node ? word_node_bytes(height) : 0;
    return node;
}

static void free_word_node(struct word_tree *tree, struct memory *memory, void *node,
                           unsigned height) {
    tree->bytes -= word_node_bytes(height);
    memory_free(memory, node, 1, word_node_bytes(height));
}

/* Moves the second half of a node to an empty one. A leaf has at least two words. */
static void move_second_half(void *child, void *sibling, unsigned height) {
    if (height) {
        struct word_node *left = child;
        struct word_node *right = sibling;
        right->count = left->count / 2;
        left->count -= right->count;
        memcpy(right->slots, left->slots + left->count, right->count * sizeof *right->slots);
        return;
    }
    struct word_leaf *left = child;
    struct word_leaf *right = sibling;
    size_t cut = entry_size(left->entries[0]);
    while (cut + entry_size(left->entries[cut]) <= left->used / 2U)
        cut += entry_size(left->entries[cut]);
    right->used = (uint16_t)(left->used - cut);
    left->used = (uint16_t)cut;
    memcpy(right->entries, left->entries + cut, right->used);
}

/* `path[h]` is the slot over the node of height h that leads to a word. */
static void find_word_path(struct word_tree *tree, struct word word, struct word_slot **path) {
    const uint64_t head = head_of_word(word);
    path[tree->height] = &tree->root;
    for (unsigned height = tree->height; height > 0; height--) {
        struct word_node *node = path[height]->child;
        ASSERT(node);
        path[height - 1] = &node->slots[word_slot_for(node, word, head)];
    }
}

/* One step towards room in the leaf of a path: splits the lowest node whose parent has a free slot,
 * or else adds a root. */
static bool split_on_path(struct word_tree *tree, struct memory *memory, struct word_slot **path) {
    unsigned height = 0;
    while (height < tree->height &&
           ((struct word_node *)path[height + 1]->child)->count == WORD_SLOTS)
        height++;
    void *added = new_word_node(tree, memory, height == tree->height ? height + 1 : height);
    if (added && height == tree->height) {
        ASSERT(height + 2 < MOST_WORD_LEVELS);
        *(struct word_node *)added = (struct word_node){1, {tree->root}};
        tree->root.child = added;
        tree->height++;
    } else if (added) {
        struct word_node *parent = path[height + 1]->child;
        struct word_slot *slot = path[height];
        move_second_half(slot->child, added, height);
        memmove(slot + 1, slot, (size_t)(parent->slots + parent->count++ - slot) * sizeof *slot);
        slot[0] = slot_over(slot->child, height);
        slot[1] = slot_over(added, height);
    }
    return added != NULL;
}

static void change_entry(struct word_leaf *leaf, size_t at, struct word word, ptrdiff_t change) {
    uint8_t *entry = leaf->entries + at;
    const size_t size = entry_size(word.length);
    if (!entry_is(leaf, at, word)) {
        memmove(entry + size, entry, leaf->used - at);
        memset(entry, 0, size);
        *entry = (uint8_t)word.length;
        memcpy(entry + 1, word.bytes, word.length);
        leaf->used = (uint16_t)(leaf->used + size);
    }
    /* Only a damaged text can give a count below 0. */
    const int64_t count = (int64_t)entry_count(entry) + change;
    store_number(entry + 1 + word.length, COUNT_BYTES, (uint64_t)count);
    if (count <= 0) {
        leaf->used = (uint16_t)(leaf->used - size);
        memmove(entry, entry + size, leaf->used - at);
    }
}

/* After the leaf of a path has changed: frees the nodes that are empty, and updates the slots
 * above. */
static void repair_word_path(struct word_tree *tree, struct memory *memory,
                             struct word_slot **path) {
    unsigned height = 0;
    for (bool empty = !((struct word_leaf *)path[0]->child)->used; empty; height++) {
        free_word_node(tree, memory, path[height]->child, height);
        if (height == tree->height) {
            *tree = (struct word_tree){0};
            return;
        }
        struct word_node *parent = path[height + 1]->child;
        memmove(path[height], path[height] + 1,
                (size_t)(parent->slots + --parent->count - path[height]) * sizeof **path);
        empty = !parent->count;
    }
    for (; height <= tree->height; height++) {
        const struct word_slot old = *path[height];
        *path[height] = slot_over(old.child, height);
        if (path[height]->best == old.best && path[height]->head == old.head &&
            path[height]->first == old.first)
            return;
    }
}

bool word_tree_add(struct word_tree *tree, struct memory *memory, struct word word,
                   ptrdiff_t change) {
    ASSERT(word.length > 0 && word.length <= LONGEST_WORD);
    if (!tree->root.child && !(tree->root.child = new_word_node(tree, memory, 0)))
        return false;
    struct word_slot *path[MOST_WORD_LEVELS];
    do {
        find_word_path(tree, word, path);
        struct word_leaf *leaf = path[0]->child;
        ASSERT(leaf);
        const size_t at = entry_for(leaf, word);
        if (entry_is(leaf, at, word) || leaf->used + entry_size(word.length) <= LEAF_FULL_AT ||
            leaf->used <= entry_size(leaf->entries[0])) {
            change_entry(leaf, at, word, change);
            repair_word_path(tree, memory, path);
            return true;
        }
    } while (split_on_path(tree, memory, path));
    return false;
}

static void free_words_below(struct word_tree *tree, struct memory *memory, void *child,
                             unsigned height) {
    const struct word_node *node = child;
    for (size_t i = 0; height && i < node->count; i++)
        free_words_below(tree, memory, node->slots[i].child, height - 1);
    free_word_node(tree, memory, child, height);
}

void word_tree_free(struct word_tree *tree, struct memory *memory) {
    if (tree->root.child)
        free_words_below(tree, memory, tree->root.child, tree->height);
    *tree = (struct word_tree){0};
}

/* The first entry that is not before a word, or null. */
static const uint8_t *first_entry_from(const struct word_tree *tree, struct word word) {
    const uint64_t head = head_of_word(word);
    const struct word_leaf *next = NULL;
    const void *child = tree->root.child;
    if (!child)
        return NULL;
    for (unsigned height = tree->height; height > 0; height--) {
        const struct word_node *node = child;
        const size_t slot = word_slot_for(node, word, head);
        next = slot + 1 < node->count ? node->slots[slot + 1].first : next;
        child = node->slots[slot].child;
    }
    const struct word_leaf *leaf = child;
    const size_t at = entry_for(leaf, word);
    return at < leaf->used ? leaf->entries + at : next ? next->entries : NULL;
}

uint32_t word_tree_count(const struct word_tree *tree, struct word word) {
    const uint8_t *entry = first_entry_from(tree, word);
    return entry && word_compare(entry_word(entry), word) == 0 ? entry_count(entry) : 0;
}

bool word_tree_has_prefix(const struct word_tree *tree, struct word prefix) {
    const uint8_t *entry = first_entry_from(tree, prefix);
    return entry && word_has_prefix(entry_word(entry), prefix);
}

static void seek_in_leaf(const struct word_leaf *leaf, struct word prefix,
                         const struct word_seeker *seeker) {
    for (size_t at = entry_for(leaf, prefix); at < leaf->used;
         at += entry_size(leaf->entries[at])) {
        const uint8_t *entry = leaf->entries + at;
        if (!word_has_prefix(entry_word(entry), prefix))
            return;
        if (seeker->wants(seeker->context, entry_count(entry), entry_word(entry)))
            seeker->take(seeker->context, entry_word(entry), entry_count(entry));
    }
}

/* The last slot that can have a word with a prefix. No word has the byte 0xFF. */
static size_t last_slot_with(const struct word_node *node, struct word prefix) {
    uint8_t bytes[LONGEST_WORD + 1];
    const struct word after = {memcpy(bytes, prefix.bytes, prefix.length), prefix.length + 1};
    bytes[prefix.length] = UINT8_MAX;
    return word_slot_for(node, after, head_of_word(after));
}

static void seek_below(const void *child, unsigned height, struct word prefix,
                       const struct word_seeker *seeker) {
    if (!height) {
        seek_in_leaf(child, prefix, seeker);
        return;
    }
    const struct word_node *node = child;
    uint64_t left = bits_below((unsigned)last_slot_with(node, prefix) + 1) &
                    ~bits_below((unsigned)word_slot_for(node, prefix, head_of_word(prefix)));
    while (left) {
        const struct word_slot *best = &node->slots[lowest_bit(left)];
        for (uint64_t rest = left; rest; rest &= rest - 1)
            best = node->slots[lowest_bit(rest)].best > best->best ? &node->slots[lowest_bit(rest)]
                                                                   : best;
        if (!seeker->wants(seeker->context, best->best, entry_word(best->first->entries)))
            return; /* the others have lower counts, or come later */
        seek_below(best->child, height - 1, prefix, seeker);
        left ^= bit((unsigned)(best - node->slots));
    }
}

void word_tree_seek(const struct word_tree *tree, struct word prefix,
                    const struct word_seeker *seeker) {
    ASSERT(prefix.length <= LONGEST_WORD);
    if (tree->root.child)
        seek_below(tree->root.child, tree->height, prefix, seeker);
}
