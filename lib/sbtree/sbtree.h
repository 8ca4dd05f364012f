/* lib/sbtree: the String B-tree of Ferragina and Grossi, in main memory. It knows nothing of texts.
 *
 * It is a B-tree whose keys are strings, such as the suffixes of a text. A node holds no copy of
 * its keys, but only where each differs from its neighbour. From that alone a search picks the one
 * key of the node that it must compare with the pattern. So it reads one key on each level, and
 * continues in the pattern from where the level above stopped.
 *
 * The keys that begin with a pattern are consecutive, so a count is the difference of two ranks.
 * Deleting a key only marks it, and undeleting clears the mark. For the suffixes of "banana":
 *
 *     rank    0    1      2        3         4     5
 *     key     a    ana    anana    banana    na    nana
 *     LCP     0    1      3        0         0     2
 *                  `---"an"---'
 *
 * "an" has the range [1, 3), and so occurs twice. With "anana" marked, its count is 1.
 *
 *     search.c, trie.h, lanes.h    the one search, for both forms of tree
 *     linked/                      the form in which keys are inserted and removed; start at node.h
 *     packed/                      the compact form, in which only marks change
 *     sort/                        sorting keys, to fill either form in bulk
 *     array/                       the dynamic suffix array, and the public sets
 */
#ifndef DYNSA_SBTREE_SBTREE_H
#define DYNSA_SBTREE_SBTREE_H

#include "sbtree/linked/tree.h"
#include "sbtree/packed/packed.h"

/* These are in search.c, and each takes O(length + log N). */

/* One of the two is null. */
struct any_tree {
    const struct tree *linked;
    const struct packed *packed;
};

struct prefix_search {
    struct any_tree tree;
    struct symbols prefix; /* in a packed tree, no longer than its keys */
    dynsa_range range;     /* the result: ranks in the scope, or the slots of a packed tree */
};

/* Does up to so many searches in step, so that their cache misses overlap. */
enum { SEARCHES_AT_ONCE = TUNED(16, 3) };
INTERNAL void tree_prefix_ranges(struct prefix_search *searches, size_t count, enum scope scope);

static inline dynsa_range tree_prefix_range(const struct tree *tree, struct symbols prefix,
                                            enum scope scope) {
    struct prefix_search search = {.tree.linked = tree, .prefix = prefix};
    tree_prefix_ranges(&search, 1, scope);
    return search.range;
}

/* A key, marked or not, that begins with a prefix; failing that, the first key that is greater. */
struct nearest {
    /* One that does was found in a leaf, or higher up, which shows that many do. */
    enum { NO_KEY, GREATER_KEY, LEAF_KEY, INNER_KEY } kind;
    struct symbols string;
    uint32_t level, node; /* the node in which it was found; all such keys lie under it */
    uint32_t length;      /* of the prefix */
};

/* To extend an earlier search, pass as `shorter` its result for a shorter start of this prefix that
 * occurs; otherwise a zeroed one. The tree is not empty. A frequent prefix is found in the top
 * levels, which are in the cache. */
INTERNAL struct nearest tree_nearest(struct any_tree tree, struct symbols prefix,
                                     struct nearest shorter);

/* The gap after all keys that are equal to the string or smaller. */
INTERNAL struct gap tree_find_gap(const struct tree *tree, struct symbols string);

/* As tree_find_gap, without reading the first `shared` symbols, which the key at `near` is known to
 * share.
 */
INTERNAL struct gap tree_find_gap_near(const struct tree *tree, struct symbols string,
                                       struct place near, uint32_t shared);

#endif
