/* Searching the String B-tree (paper, sections 3.1, 4.1 and 4.2).
 *
 * The algorithms are written once, and compiled for the vector and the portable tests of lanes.h.
 */
#include "tree/lanes_avx2.h"
#include "tree/lanes_neon.h"

/* The depth up to which a slot's LCP byte is an index into the head. */
enum { SEEN = (int)HEAD < (int)LONG_LCP ? (int)HEAD : (int)LONG_LCP };

struct lanes {
    uint64_t (*below)(const struct node *node, uint8_t depth);
    uint64_t (*agree)(const struct node *node, const uint8_t *head, uint8_t seen);
};

struct search {
    const struct tree *tree;
    struct symbols pattern;
    /* A prefix sorts before every key that it begins. Any other pattern sorts after its equals,
     * which it finds by reading its own end as the symbol 0, just as their slots do. */
    bool is_prefix;
    uint8_t head[HEAD]; /* the low bytes of the first symbols */
};

/* What the search of one node found. */
struct hit {
    unsigned slot;   /* the first key that is not smaller than the pattern */
    uint32_t lcp;    /* the pattern's longest with any key of the node, or its fence */
    bool smaller;    /* than the key that it was compared with */
    uint32_t symbol; /* of that key, at `lcp` */
};

SPECIALISED void search_init(struct search *search, const struct tree *tree, struct symbols pattern,
                             bool is_prefix) {
    *search = (struct search){.tree = tree, .pattern = pattern, .is_prefix = is_prefix};
    const uint32_t count = min_u32(pattern.length, HEAD);
    if (tree->alphabet == DYNSA_SYMBOLS_8 && count)
        memcpy(search->head, pattern.data, count);
    else
        for (uint32_t i = 0; i < count; i++)
            search->head[i] = (uint8_t)symbol_at(tree->alphabet, pattern, i);
}

/* The slots whose LCP is below `depth`. They cut the node into groups that share `depth` symbols.
 */
SPECIALISED uint64_t cuts(struct lanes lanes, const struct tree *tree, const struct node *node,
                          uint32_t depth) {
    const uint64_t used = bits_below(node->count);
    uint64_t mask = lanes.below(node, (uint8_t)min_u32(depth, LONG_LCP)) & used;
    if (depth > LONG_LCP)
        for (uint64_t rest = used & ~mask; rest; rest &= rest - 1)
            if (node_lcp(tree, node, lowest_bit(rest)) < depth)
                mask |= bit(lowest_bit(rest));
    return mask;
}

/* The first slot of a mask from `from` on, or the node's count. */
SPECIALISED unsigned first_from(const struct node *node, uint64_t mask, unsigned from) {
    mask &= ~bits_below(from);
    return mask ? lowest_bit(mask) : node->count;
}

/* The first phase of PT-Search: follows the pattern down the trie by branching symbols alone, to a
 * key that shares the most with it. Returns one past that key's slot, so 0 for the fence. */
SPECIALISED unsigned blind_search(struct lanes lanes, const struct search *search,
                                  const struct node *node) {
    const struct tree *tree = search->tree;
    const uint32_t reach = search->pattern.length + !search->is_prefix;
    uint64_t branches = lanes.agree(node, search->head, SEEN) & cuts(lanes, tree, node, reach);
    unsigned after = 0;
    for (; branches; branches &= branches - 1) {
        const unsigned slot = lowest_bit(branches);
        const uint32_t depth = node_lcp(tree, node, slot);
        if ((depth >= SEEN || tree->alphabet != DYNSA_SYMBOLS_8) &&
            node_symbol(tree, node, slot) != symbol_at(tree->alphabet, search->pattern, depth))
            continue;
        /* A shallower slot since the last choice starts a subtrie that the pattern did not take. */
        const uint64_t between = bits_below(slot) & ~bits_below(after);
        after = cuts(lanes, tree, node, depth) & between ? after : slot + 1;
    }
    return after;
}

/* The key that a blind search leads to. */
struct choice {
    unsigned after;
    struct symbols string; /* unless `after` is 0 */
};

/* Also asks for the key's symbols, and for the child in which the search will most often go on. */
SPECIALISED struct choice choose(struct lanes lanes, const struct search *search,
                                 const struct node *node, uint32_t matched) {
    const struct tree *tree = search->tree;
    struct choice choice = {.after = blind_search(lanes, search, node)};
    COUNT_STEPS(nodes, 1);
    if (!choice.after)
        return choice;
    choice.string = tree->keys.string_of(tree->keys.owner, node->key[choice.after - 1]);
    if (matched < choice.string.length)
        PREFETCH(symbols_from(tree->alphabet, choice.string, matched).data);
    if (node->level)
        prefetch_bytes(node_at(tree, node->level - 1U, as_inner(node)->child[choice.after - 1]),
                       offsetof(struct node, key));
    return choice;
}

/* The one key comparison of a level, which starts after what is already matched. */
SPECIALISED struct hit compare(const struct search *search, struct symbols string,
                               uint32_t matched) {
    const struct tree *tree = search->tree;
    const struct symbols pattern = search->pattern;
    struct hit hit = {.lcp = symbols_lcp(tree->alphabet, pattern, string, matched)};
    hit.symbol = symbol_at(tree->alphabet, string, hit.lcp);
    if (hit.lcp == pattern.length)
        hit.smaller = search->is_prefix || hit.lcp < string.length;
    else
        hit.smaller = symbol_at(tree->alphabet, pattern, hit.lcp) < hit.symbol;
    COUNT_STEPS(keys, 1);
    COUNT_STEPS(symbols, hit.lcp - matched + 1);
    return hit;
}

/* The first slot from `from` on that branches off to the right of a pattern that has matched
 * `depth` symbols of the key before `from`, and is greater than it. */
SPECIALISED unsigned skip_smaller(struct lanes lanes, const struct search *search,
                                  const struct node *node, unsigned from, uint32_t depth) {
    const struct tree *tree = search->tree;
    const uint32_t symbol = symbol_at(tree->alphabet, search->pattern, depth);
    const unsigned end = first_from(node, cuts(lanes, tree, node, depth), from);
    uint64_t siblings = cuts(lanes, tree, node, depth + 1) & ~bits_below(from) & bits_below(end);
    for (; siblings; siblings &= siblings - 1)
        if (node_symbol(tree, node, lowest_bit(siblings)) > symbol)
            return lowest_bit(siblings);
    return end;
}

/* The second phase of PT-Search. */
SPECIALISED struct hit place_pattern(struct lanes lanes, const struct search *search,
                                     const struct node *node, struct choice choice,
                                     uint32_t matched) {
    const unsigned after = choice.after;
    struct hit hit = after ? compare(search, choice.string, matched) : (struct hit){.lcp = matched};
    if (!hit.smaller) {
        hit.slot = skip_smaller(lanes, search, node, after, hit.lcp);
    } else if (search->is_prefix && hit.lcp == search->pattern.length) {
        hit.slot = after - 1;
    } else {
        hit.slot = highest_bit(cuts(lanes, search->tree, node, hit.lcp + 1) & bits_below(after));
    }
    return hit;
}

/* PT-Search. The pattern is greater than the fence, and shares `matched` symbols with it or with
 * some key of the node. */
SPECIALISED struct hit search_node(struct lanes lanes, const struct search *search,
                                   const struct node *node, uint32_t matched) {
    return place_pattern(lanes, search, node, choose(lanes, search, node, matched), matched);
}

/* The child in which a search goes on. Past the last key of all, that is the last child. */
SPECIALISED unsigned clamp_slot(const struct node *node, unsigned slot) {
    return slot < node->count ? slot : node->count - 1U;
}

/* Fetches a child's cache lines together, instead of one after another as they are needed. */
SPECIALISED const struct node *fetch_child(const struct tree *tree, const struct node *node,
                                           unsigned slot) {
    const struct node *child = node_at(tree, node->level - 1U, as_inner(node)->child[slot]);
    prefetch_bytes(child, sizeof(struct node));
    if (node->level > 1)
        prefetch_bytes(as_inner(child)->child, sizeof as_inner(child)->child);
    return child;
}

/* One end of a range on its way down: a slot, and the keys before its node. */
struct bound {
    const struct node *node;
    unsigned slot;
    uint32_t rank;
};

SPECIALISED void descend(const struct tree *tree, struct bound *bound, enum scope scope) {
    const struct node *node = bound->node;
    const unsigned slot = clamp_slot(node, bound->slot);
    bound->node = fetch_child(tree, node, slot);
    if (node->level > 1)
        prefetch_bytes(as_inner(bound->node)->size[scope], sizeof as_inner(node)->size[scope]);
    bound->rank += node_size_before(node, slot, scope);
}

SPECIALISED uint32_t rank_of_bound(struct bound bound, enum scope scope) {
    return bound.rank + node_size_before(bound.node, bound.slot, scope);
}

/* DSA-Search, a level at a time. Counts in the inner nodes take the place of the paper's list of
 * live leaves. */
struct descent {
    struct search search;
    struct choice choice;
    struct bound low, high; /* `high` is used once all of the prefix is matched */
    uint32_t matched;
    bool to_the_end; /* of the tree, the keys match */
};

/* Once a key begins with the whole prefix, LCPs alone lead to both ends of the range: below the
 * first such slot the last key matches, and below the first slot after them the fence does. */
SPECIALISED void find_slots(struct lanes lanes, struct descent *descent) {
    const struct tree *tree = descent->search.tree;
    const uint32_t length = descent->search.pattern.length;
    struct bound *low = &descent->low;
    struct bound *high = &descent->high;
    if (descent->matched == length) {
        low->slot = highest_bit(cuts(lanes, tree, low->node, length));
        high->slot = descent->to_the_end ? high->node->count
                                         : lowest_bit(cuts(lanes, tree, high->node, length));
        COUNT_STEPS(nodes, 2);
        return;
    }
    const struct hit hit =
        place_pattern(lanes, &descent->search, low->node, descent->choice, descent->matched);
    low->slot = hit.slot;
    descent->matched = hit.lcp;
    *high = *low;
    if (hit.lcp == length)
        high->slot = first_from(low->node, cuts(lanes, tree, low->node, length), low->slot + 1);
    descent->to_the_end = high->slot == high->node->count;
}

/* Goes down a level, or gives the range and returns false. */
SPECIALISED bool go_down(struct descent *descent, enum scope scope, dynsa_range *out) {
    if (!descent->low.node->level) {
        const uint32_t first = rank_of_bound(descent->low, scope);
        *out = (dynsa_range){first, rank_of_bound(descent->high, scope) - first};
        return false;
    }
    descend(descent->search.tree, &descent->low, scope);
    if (descent->matched == descent->search.pattern.length)
        descend(descent->search.tree, &descent->high, scope);
    return true;
}

SPECIALISED void prefix_ranges(struct lanes lanes, const struct tree *const *trees, size_t count,
                               struct symbols prefix, enum scope scope, dynsa_range *out) {
    struct descent descents[TREES_AT_ONCE];
    uint64_t going = 0;
    for (unsigned i = 0; i < count; i++) {
        const struct tree *tree = trees[i];
        out[i] = (dynsa_range){0, tree->size[scope]};
        if (tree->root == NO_NODE || !prefix.length)
            continue;
        search_init(&descents[i].search, tree, prefix, true);
        descents[i].matched = 0;
        descents[i].low = (struct bound){.node = node_at(tree, tree->height, tree->root)};
        going |= bit(i);
    }
    while (going) {
        for (uint64_t rest = going; rest; rest &= rest - 1) {
            struct descent *next = &descents[lowest_bit(rest)];
            if (next->matched < prefix.length)
                next->choice = choose(lanes, &next->search, next->low.node, next->matched);
        }
        for (uint64_t rest = going; rest; rest &= rest - 1) {
            const unsigned i = lowest_bit(rest);
            find_slots(lanes, &descents[i]);
            if (!go_down(&descents[i], scope, &out[i]))
                going ^= bit(i);
        }
    }
}

SPECIALISED struct nearest nearest(struct lanes lanes, const struct tree *tree,
                                   struct symbols prefix, struct nearest shorter) {
    struct search search;
    search_init(&search, tree, prefix, true);
    const struct node *node = shorter.node ? shorter.node : node_at(tree, tree->height, tree->root);
    for (struct hit hit = {.lcp = shorter.length};; node = fetch_child(tree, node, hit.slot)) {
        hit = search_node(lanes, &search, node, hit.lcp);
        if (hit.slot == node->count)
            return (struct nearest){.kind = NO_KEY};
        if (hit.lcp == prefix.length)
            return (struct nearest){node->level ? INNER_KEY : LEAF_KEY, node->key[hit.slot], node,
                                    hit.lcp};
        if (!node->level)
            return (struct nearest){.kind = GREATER_KEY, .key = node->key[hit.slot]};
    }
}

/* A node that encloses a pattern, and holds a key that shares `matched` symbols with it. */
struct start {
    unsigned level;
    uint32_t id, matched;
};

/* SB-Search-Down. */
SPECIALISED struct gap find_gap(struct lanes lanes, const struct tree *tree, struct symbols string,
                                struct start start) {
    struct search search;
    search_init(&search, tree, string, false);
    const struct node *node = node_at(tree, start.level, start.id);
    struct hit hit = {.lcp = start.matched};
    for (uint32_t id = start.id;;) {
        hit = search_node(lanes, &search, node, hit.lcp);
        if (!node->level)
            return (struct gap){{id, hit.slot}, hit.lcp, hit.smaller, hit.symbol};
        const unsigned slot = clamp_slot(node, hit.slot);
        id = as_inner(node)->child[slot];
        node = fetch_child(tree, node, slot);
    }
}

#define PORTABLE ((struct lanes){lanes_below_portable, lanes_agree_portable})

#ifdef HAVE_VECTOR
#define VECTOR ((struct lanes){lanes_below_vector, lanes_agree_vector})

VECTOR_CODE static void prefix_ranges_vector(const struct tree *const *trees, size_t count,
                                             struct symbols prefix, enum scope scope,
                                             dynsa_range *out) {
    prefix_ranges(VECTOR, trees, count, prefix, scope, out);
}

VECTOR_CODE static struct nearest nearest_vector(const struct tree *tree, struct symbols prefix,
                                                 struct nearest shorter) {
    return nearest(VECTOR, tree, prefix, shorter);
}

VECTOR_CODE static struct gap find_gap_vector(const struct tree *tree, struct symbols string,
                                              struct start start) {
    return find_gap(VECTOR, tree, string, start);
}
#endif

void tree_prefix_ranges(const struct tree *const *trees, size_t count, struct symbols prefix,
                        enum scope scope, dynsa_range *out) {
#ifdef HAVE_VECTOR
    if (cpu_has_vector()) {
        prefix_ranges_vector(trees, count, prefix, scope, out);
        return;
    }
#endif
    prefix_ranges(PORTABLE, trees, count, prefix, scope, out);
}

struct nearest tree_nearest(const struct tree *tree, struct symbols prefix,
                            struct nearest shorter) {
#ifdef HAVE_VECTOR
    if (cpu_has_vector())
        return nearest_vector(tree, prefix, shorter);
#endif
    return nearest(PORTABLE, tree, prefix, shorter);
}

static struct gap find_gap_from(const struct tree *tree, struct symbols string,
                                struct start start) {
#ifdef HAVE_VECTOR
    if (cpu_has_vector())
        return find_gap_vector(tree, string, start);
#endif
    return find_gap(PORTABLE, tree, string, start);
}

struct gap tree_find_gap(const struct tree *tree, struct symbols string) {
    if (tree->root == NO_NODE)
        return (struct gap){.place = {NO_NODE, 0}};
    return find_gap_from(tree, string, (struct start){tree->height, tree->root, 0});
}

/* SB-Search-Up-Down. The string belongs among the keys that share `shared` symbols with it, so
 * this climbs until that group touches neither the node's fence nor its last key. */
struct gap tree_find_gap_near(const struct tree *tree, struct symbols string, struct place near,
                              uint32_t shared) {
    struct start start = {0, near.leaf, shared};
    const struct node *node = node_at(tree, 0, near.leaf);
    for (unsigned after = near.slot + 1; node->parent != NO_NODE;) {
        const uint64_t mask = cuts(PORTABLE, tree, node, shared);
        const bool has_fence = !(mask & bits_below(after));
        const bool has_last = !(mask & ~bits_below(after));
        if (!has_fence && !has_last)
            break;
        after = node->slot + (unsigned)has_last;
        start.id = node->parent;
        node = node_at(tree, ++start.level, start.id);
        COUNT_STEPS(nodes, 1);
    }
    return find_gap_from(tree, string, start);
}
