#include "sbtree/array/bulk.h"

#include "base/steps.h"
#include "sbtree/linked/load.h"
#include "sbtree/sort/lcp.h"
#include "sbtree/sort/ranks.h"
#include "sbtree/sort/sais.h"

/* The member's leaf table serves as scratch space, unless it is too small for the buckets. */
static bool sort_suffixes(struct memory *memory, dynsa_alphabet alphabet,
                          const struct member *member, uint32_t *order) {
    const struct symbols string = member->string;
    const bool wide = alphabet != DYNSA_SYMBOLS_8;
    uint32_t *ranks = wide ? memory_alloc(memory, string.length, sizeof *ranks) : NULL;
    if (wide && !ranks)
        return false;
    const uint32_t distinct = wide ? ranks_of_symbols(alphabet, string, ranks, order) : 256;
    uint32_t *scratch = distinct > string.length / 2
                            ? memory_alloc(memory, distinct, 2 * sizeof *scratch)
                            : member->leaves;
    if (scratch)
        sais_sort(wide ? ranks : string.data, wide, string.length, distinct, order, scratch);
    if (scratch != member->leaves)
        memory_free(memory, scratch, distinct, 2 * sizeof *scratch);
    memory_free(memory, ranks, string.length, sizeof *ranks);
    return scratch != NULL;
}

bool bulk_load(struct suffixes *array, struct member *member) {
    ASSERT(array->tree.root == NO_NODE && array->tree.alphabet != DYNSA_SYMBOLS_PARAMETERIZED);
    ASSERT(member->suffixes > 0 && member->suffixes == member->string.length);
    struct tree *tree = &array->tree;
    const struct symbols string = member->string;
    uint32_t *order = memory_alloc(tree->memory, string.length, sizeof *order);
    bool loaded = order && sort_suffixes(tree->memory, tree->alphabet, member, order);
    if (loaded) {
        lcp_measure(tree->alphabet, string, order, member->leaves);
        loaded = tree_load(tree, string, member->base, order, member->leaves);
    }
    memory_free(tree->memory, order, string.length, sizeof *order);
    member->end = loaded ? string.length : 0;
    COUNT_STEPS(sorted, member->end);
    return loaded;
}
