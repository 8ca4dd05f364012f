/* Searching the String B-tree (paper, sections 3.1, 4.1 and 4.2).
 *
 * The algorithms are written once. They are compiled for both forms of tree, and for the vector and
 * the portable tests of lanes.h. */
#include "sbtree/lanes_avx2.h"
#include "sbtree/lanes_neon.h"
#include "sbtree/lanes_wasm.h"
#include "sbtree/trie.h"

/* Slots with an LCP below this are compared with the head. Deeper ones are tested one by one. */
enum { SEEN = (int)HEAD < (int)LONG_LCP ? (int)HEAD : (int)LONG_LCP };

/* What the code is specialised for: the two tests of lanes.h, and the form of the tree. */
struct form {
    uint64_t (*below)(const uint8_t *lcps, uint8_t depth);
    uint64_t (*agree)(const uint8_t *lcps, const uint8_t *symbols, const uint8_t *head,
                      uint8_t seen);
    bool packed;
};

SPECIALISED struct form when_packed(struct form form) {
    return (struct form){form.below, form.agree, true};
}

struct tree_search {
    struct any_tree tree;
    struct symbols pattern;
    /* If true, the pattern sorts before every key that it is a prefix of. If false, it sorts after
     * keys that equal it: its end reads as the symbol 0, as theirs does in their slots. */
    bool is_prefix;
    uint8_t head[HEAD]; /* the low bytes of the first symbols */
};

/* What the search of one node found. */
struct hit {
    unsigned slot;   /* the first key that is not smaller than the pattern */
    uint32_t lcp;    /* the pattern's longest LCP with any key of the node, or with its fence */
    bool smaller;    /* the pattern is smaller than the key that it was compared with */
    uint32_t symbol; /* of that key, at `lcp` */
};

SPECIALISED dynsa_alphabet alphabet_of(struct form form, const struct tree_search *search) {
    return form.packed ? DYNSA_SYMBOLS_8 : search->tree.linked->alphabet;
}

SPECIALISED void search_init(struct form form, struct tree_search *search, struct any_tree tree,
                             struct symbols pattern, bool is_prefix) {
    *search = (struct tree_search){.tree = tree, .pattern = pattern, .is_prefix = is_prefix};
    const uint32_t count = min_u32(pattern.length, HEAD);
    if (alphabet_of(form, search) == DYNSA_SYMBOLS_8 && count)
        memcpy(search->head, pattern.data, count);
    else
        for (uint32_t i = 0; i < count; i++)
            search->head[i] = (uint8_t)symbol_at(alphabet_of(form, search), pattern, i);
}

/* The slots whose LCP is below `depth`. They cut the node into groups that share `depth` symbols.
 */
SPECIALISED uint64_t cuts(struct form form, struct any_tree tree, struct trie trie,
                          uint32_t depth) {
    const uint64_t used = UINT64_MAX >> (64 - trie_count(form.packed, trie));
    if (form.packed)
        return form.below(trie.lcps, (uint8_t)depth) & used;
    uint64_t mask = form.below(trie.lcps, (uint8_t)min_u32(depth, LONG_LCP)) & used;
    if (depth > LONG_LCP)
        for (uint64_t rest = used & ~mask; rest; rest &= rest - 1)
            if (trie_lcp(false, tree, trie, lowest_bit(rest)) < depth)
                mask |= bit(lowest_bit(rest));
    return mask;
}

/* The first slot of a mask from `from` on, or the node's count. */
SPECIALISED unsigned first_from(struct form form, struct trie trie, uint64_t mask, unsigned from) {
    mask &= ~bits_below(from);
    return mask ? lowest_bit(mask) : trie_count(form.packed, trie);
}

/* The last slot of a mask. Only a damaged tree gives an empty mask, and then this is 0. */
static inline unsigned last_of(uint64_t mask) {
    return highest_bit(mask | 1);
}

/* The first phase of PT-Search: follows the pattern down the trie by branching symbols alone, to a
 * key that shares the most with it. Returns one past that key's slot, so 0 for the fence. */
SPECIALISED unsigned blind_search(struct form form, const struct tree_search *search,
                                  struct trie trie) {
    const struct any_tree tree = search->tree;
    const dynsa_alphabet alphabet = alphabet_of(form, search);
    const uint32_t depth_limit = search->pattern.length + !search->is_prefix;
    uint64_t branches = form.agree(trie.lcps, trie_symbols(form.packed, trie), search->head, SEEN) &
                        cuts(form, tree, trie, depth_limit);
    unsigned after = 0;
    for (; branches; branches &= branches - 1) {
        const unsigned slot = lowest_bit(branches);
        const uint32_t depth = trie_lcp(form.packed, tree, trie, slot);
        if ((depth >= SEEN || alphabet != DYNSA_SYMBOLS_8) &&
            trie_symbol(form.packed, tree, trie, slot) !=
                symbol_at(alphabet, search->pattern, depth))
            continue;
        /* If a slot with a smaller LCP lies between the last choice and this one, this one is in a
         * subtrie that the pattern did not take. */
        const uint64_t between = (bit(slot) - 1) & ~(bit(after) - 1);
        after = cuts(form, tree, trie, depth) & between ? after : slot + 1;
    }
    return after;
}

/* The key that a blind search leads to. */
struct choice {
    unsigned after;
    struct symbols string; /* unless `after` is 0 */
};

/* Prefetches a child in which the search may go on: its branches, and in the lowest levels of a
 * packed tree, which are seldom in the cache, its keys too. */
SPECIALISED void prefetch_child(struct form form, struct any_tree tree, struct trie trie,
                                unsigned slot) {
    const struct trie child = trie_child(form.packed, tree, trie, slot);
    if (form.packed && child.level < 2)
        trie_prefetch(true, tree, child);
    else
        trie_prefetch_branches(form.packed, child);
}

/* Does the blind search of a node. It also prefetches the chosen key's symbols, and the children on
 * either side of that key. */
SPECIALISED struct choice tree_choose(struct form form, const struct tree_search *search,
                                      struct trie trie, uint32_t matched) {
    trie_check(form.packed, search->tree, trie);
    struct choice choice = {.after = blind_search(form, search, trie)};
    COUNT_STEPS(nodes, 1);
    if (!choice.after)
        return choice;
    choice.string = trie_string(form.packed, search->tree, trie, choice.after - 1);
    if (matched < choice.string.length)
        PREFETCH(symbols_from(alphabet_of(form, search), choice.string, matched).data);
    if (trie.level)
        prefetch_child(form, search->tree, trie, choice.after - 1);
    if (form.packed && trie.level && choice.after < trie_count(true, trie))
        prefetch_child(form, search->tree, trie, choice.after);
    return choice;
}

/* The one key comparison of a level, which starts after what is already matched. */
SPECIALISED struct hit tree_compare(struct form form, const struct tree_search *search,
                                    struct symbols string, uint32_t matched) {
    const dynsa_alphabet alphabet = alphabet_of(form, search);
    const struct symbols pattern = search->pattern;
    struct hit hit = {.lcp = symbols_lcp(alphabet, pattern, string, matched)};
    hit.symbol = symbol_at(alphabet, string, hit.lcp);
    if (hit.lcp == pattern.length)
        hit.smaller = search->is_prefix || hit.lcp < string.length;
    else
        hit.smaller = symbol_at(alphabet, pattern, hit.lcp) < hit.symbol;
    COUNT_STEPS(keys, 1);
    COUNT_STEPS(symbols, hit.lcp - matched + 1);
    return hit;
}

/* The first slot from `from` on that branches off to the right of a pattern that has matched
 * `depth` symbols of the key before `from`, and is greater than it. */
SPECIALISED unsigned skip_smaller(struct form form, const struct tree_search *search,
                                  struct trie trie, unsigned from, uint32_t depth) {
    const struct any_tree tree = search->tree;
    const uint32_t symbol = symbol_at(alphabet_of(form, search), search->pattern, depth);
    const unsigned end = first_from(form, trie, cuts(form, tree, trie, depth), from);
    uint64_t siblings = cuts(form, tree, trie, depth + 1) & ~bits_below(from) & bits_below(end);
    for (; siblings; siblings &= siblings - 1)
        if (trie_symbol(form.packed, tree, trie, lowest_bit(siblings)) > symbol)
            return lowest_bit(siblings);
    return end;
}

/* The second phase of PT-Search. */
SPECIALISED struct hit place_pattern(struct form form, const struct tree_search *search,
                                     struct trie trie, struct choice choice, uint32_t matched) {
    const unsigned after = choice.after;
    struct hit hit =
        after ? tree_compare(form, search, choice.string, matched) : (struct hit){.lcp = matched};
    if (!hit.smaller) {
        hit.slot = skip_smaller(form, search, trie, after, hit.lcp);
    } else if (search->is_prefix && hit.lcp == search->pattern.length) {
        hit.slot = after - 1;
    } else {
        hit.slot = last_of(cuts(form, search->tree, trie, hit.lcp + 1) & bits_below(after));
    }
    return hit;
}

/* PT-Search. The pattern is greater than the fence, and shares `matched` symbols with it or with
 * some key of the node. */
SPECIALISED struct hit search_node(struct form form, const struct tree_search *search,
                                   struct trie trie, uint32_t matched) {
    return place_pattern(form, search, trie, tree_choose(form, search, trie, matched), matched);
}

/* The slot under which a search goes on. Past the last key of all, that is the last one. */
SPECIALISED unsigned clamp_slot(struct form form, struct trie trie, unsigned slot) {
    return min_u32(slot, trie_count(form.packed, trie) - 1);
}

SPECIALISED struct trie fetch_child(struct form form, struct any_tree tree, struct trie trie,
                                    unsigned slot) {
    const struct trie child = trie_child(form.packed, tree, trie, slot);
    trie_prefetch(form.packed, tree, child);
    return child;
}

/* One end of a range on its way down: a slot, and in a linked tree the keys before its node. */
struct search_bound {
    struct trie trie;
    unsigned slot;
    uint32_t rank;
};

/* Moves a bound down to its child. With `known`, the whole prefix is matched already, so only LCPs
 * will be read there, and no key. */
SPECIALISED void descend(struct form form, struct any_tree tree, struct search_bound *bound,
                         enum scope scope, bool known) {
    const struct trie parent = bound->trie;
    const unsigned slot = clamp_slot(form, parent, bound->slot);
    bound->trie = trie_child(form.packed, tree, parent, slot);
    if (form.packed && known)
        PREFETCH(bound->trie.lcps);
    else
        trie_prefetch(form.packed, tree, bound->trie);
    if (form.packed) {
        if (!bound->trie.level && tree.packed->marks.total)
            marks_prefetch(&tree.packed->marks, bound->trie.id * FANOUT, known);
        return;
    }
    if (bound->trie.level)
        prefetch_bytes(as_inner(trie_node(bound->trie))->size[scope], FANOUT * sizeof(uint32_t));
    bound->rank += node_size_before(trie_node(parent), slot, scope);
}

SPECIALISED uint32_t rank_of_bound(struct form form, struct search_bound bound, enum scope scope) {
    return form.packed ? bound.trie.id * FANOUT + bound.slot
                       : bound.rank + node_size_before(trie_node(bound.trie), bound.slot, scope);
}

/* DSA-Search, a level at a time. Counts take the place of the paper's list of live leaves. */
struct descent {
    struct tree_search search;
    struct choice choice;
    struct search_bound low, high; /* `high` is used once all of the prefix is matched */
    uint32_t matched;
    bool to_the_end; /* the range goes on to the tree's last key */
};

/* False if the range is already known. */
SPECIALISED bool begin_descent(struct form form, struct descent *descent, struct prefix_search *job,
                               enum scope scope) {
    ASSERT(!job->tree.linked != !job->tree.packed);
    ASSERT(!form.packed || job->prefix.length <= job->tree.packed->grams.length);
    const struct any_tree tree = job->tree;
    job->range =
        (dynsa_range){0, form.packed ? tree.packed->grams.count : tree.linked->size[scope]};
    if (!job->range.count || !job->prefix.length)
        return false;
    search_init(form, &descent->search, tree, job->prefix, true);
    descent->matched = 0;
    descent->choice.after = 0;
    descent->low = (struct search_bound){.trie = trie_root(form.packed, tree)};
    return true;
}

/* Once a key begins with the whole prefix, LCPs alone lead to both ends of the range: below the
 * first such slot the last key matches, and below the first slot after them the fence does. */
SPECIALISED void find_slots(struct form form, struct descent *descent) {
    const struct any_tree tree = descent->search.tree;
    const uint32_t length = descent->search.pattern.length;
    struct search_bound *low = &descent->low;
    struct search_bound *high = &descent->high;
    if (descent->matched == length) {
        trie_check(form.packed, tree, low->trie);
        trie_check(form.packed, tree, high->trie);
        low->slot = last_of(cuts(form, tree, low->trie, length));
        high->slot = first_from(form, high->trie,
                                descent->to_the_end ? 0 : cuts(form, tree, high->trie, length), 0);
        COUNT_STEPS(nodes, 2);
        return;
    }
    const struct hit hit =
        place_pattern(form, &descent->search, low->trie, descent->choice, descent->matched);
    low->slot = hit.slot;
    descent->matched = hit.lcp;
    *high = *low;
    if (hit.lcp == length)
        high->slot =
            first_from(form, low->trie, cuts(form, tree, low->trie, length), low->slot + 1);
    descent->to_the_end = high->slot == trie_count(form.packed, high->trie);
}

/* Goes down a level, or from a leaf gives the range. */
SPECIALISED void go_down(struct form form, struct descent *descent, enum scope scope,
                         dynsa_range *out) {
    find_slots(form, descent);
    if (!descent->low.trie.level) {
        const uint32_t first = rank_of_bound(form, descent->low, scope);
        *out = (dynsa_range){first, minus(rank_of_bound(form, descent->high, scope), first)};
        return;
    }
    const bool known = descent->matched == descent->search.pattern.length;
    descend(form, descent->search.tree, &descent->low, scope, known);
    if (known)
        descend(form, descent->search.tree, &descent->high, scope, true);
}

/* Runs the searches level by level, so that all reach their leaves together. While one waits for a
 * prefetch, the others are worked on. */
SPECIALISED void prefix_ranges(struct form linked, struct prefix_search *jobs, size_t count,
                               enum scope scope) {
    const struct form packed = when_packed(linked);
    struct descent descents[SEARCHES_AT_ONCE];
    uint64_t begun = 0;
    unsigned height = 0;
    for (unsigned i = 0; i < count; i++)
        if (jobs[i].tree.packed ? begin_descent(packed, &descents[i], &jobs[i], scope)
                                : begin_descent(linked, &descents[i], &jobs[i], scope)) {
            begun |= bit(i);
            height = (unsigned)max_size(height, descents[i].low.trie.level);
        }
    for (unsigned level = height + 1; level-- > 0;) {
        uint64_t going = 0;
        for (uint64_t rest = begun; rest; rest &= rest - 1) {
            struct descent *next = &descents[lowest_bit(rest)];
            if (next->low.trie.level != level)
                continue;
            going |= bit(lowest_bit(rest));
            if (next->matched < next->search.pattern.length)
                next->choice =
                    next->search.tree.packed
                        ? tree_choose(packed, &next->search, next->low.trie, next->matched)
                        : tree_choose(linked, &next->search, next->low.trie, next->matched);
        }
        for (; going; going &= going - 1) {
            const unsigned i = lowest_bit(going);
            if (jobs[i].tree.packed)
                go_down(packed, &descents[i], scope, &jobs[i].range);
            else
                go_down(linked, &descents[i], scope, &jobs[i].range);
        }
    }
}

SPECIALISED struct nearest nearest_in(struct form form, struct any_tree tree, struct symbols prefix,
                                      struct nearest shorter) {
    struct tree_search search;
    search_init(form, &search, tree, prefix, true);
    struct trie trie = shorter.length ? trie_at(form.packed, tree, shorter.level, shorter.node)
                                      : trie_root(form.packed, tree);
    for (struct hit hit = {.lcp = shorter.length};;
         trie = fetch_child(form, tree, trie, hit.slot)) {
        hit = search_node(form, &search, trie, hit.lcp);
        if (hit.slot == trie_count(form.packed, trie))
            return (struct nearest){.kind = NO_KEY};
        const bool found = hit.lcp == prefix.length;
        if (found || !trie.level)
            return (struct nearest){!found       ? GREATER_KEY
                                    : trie.level ? INNER_KEY
                                                 : LEAF_KEY,
                                    trie_string(form.packed, tree, trie, hit.slot), trie.level,
                                    trie.id, found ? hit.lcp : 0};
    }
}

SPECIALISED struct nearest nearest(struct form linked, struct any_tree tree, struct symbols prefix,
                                   struct nearest shorter) {
    return tree.packed ? nearest_in(when_packed(linked), tree, prefix, shorter)
                       : nearest_in(linked, tree, prefix, shorter);
}

/* A node that encloses a pattern, and holds a key that shares `matched` symbols with it. */
struct start {
    unsigned level;
    uint32_t id, matched;
};

/* SB-Search-Down. */
SPECIALISED struct gap search_gap(struct form form, const struct tree *linked,
                                  struct symbols string, struct start start) {
    const struct any_tree tree = {.linked = linked};
    struct tree_search search;
    search_init(form, &search, tree, string, false);
    struct trie trie = trie_at(false, tree, start.level, start.id);
    for (struct hit hit = {.lcp = start.matched};;) {
        hit = search_node(form, &search, trie, hit.lcp);
        if (!trie.level)
            return (struct gap){{trie.id, hit.slot}, hit.lcp, hit.smaller, hit.symbol};
        trie = fetch_child(form, tree, trie, clamp_slot(form, trie, hit.slot));
    }
}

#define PORTABLE ((struct form){lanes_below_portable, lanes_agree_portable, false})

#ifdef HAVE_VECTOR
#define VECTOR ((struct form){lanes_below_vector, lanes_agree_vector, false})

VECTOR_CODE static void prefix_ranges_vector(struct prefix_search *searches, size_t count,
                                             enum scope scope) {
    prefix_ranges(VECTOR, searches, count, scope);
}

VECTOR_CODE static struct nearest nearest_vector(struct any_tree tree, struct symbols prefix,
                                                 struct nearest shorter) {
    return nearest(VECTOR, tree, prefix, shorter);
}

VECTOR_CODE static struct gap find_gap_vector(const struct tree *tree, struct symbols string,
                                              struct start start) {
    return search_gap(VECTOR, tree, string, start);
}
#endif

void tree_prefix_ranges(struct prefix_search *searches, size_t count, enum scope scope) {
    ASSERT(count <= SEARCHES_AT_ONCE);
#ifdef HAVE_VECTOR
    if (cpu_has_vector()) {
        prefix_ranges_vector(searches, count, scope);
        return;
    }
#endif
    prefix_ranges(PORTABLE, searches, count, scope);
}

struct nearest tree_nearest(struct any_tree tree, struct symbols prefix, struct nearest shorter) {
    ASSERT(shorter.length <= prefix.length);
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
    return search_gap(PORTABLE, tree, string, start);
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
    ASSERT(shared <= string.length);
    const struct any_tree any = {.linked = tree};
    struct trie trie = trie_at(false, any, 0, near.leaf);
    for (unsigned after = near.slot + 1; trie_node(trie)->parent != NO_NODE;) {
        const uint64_t mask = cuts(PORTABLE, any, trie, shared);
        const bool has_fence = !(mask & bits_below(after));
        const bool has_last = !(mask & ~bits_below(after));
        if (!has_fence && !has_last)
            break;
        after = trie_node(trie)->slot + (unsigned)has_last;
        trie = trie_at(false, any, trie.level + 1U, trie_node(trie)->parent);
        COUNT_STEPS(nodes, 1);
    }
    return find_gap_from(tree, string, (struct start){trie.level, trie.id, shared});
}
