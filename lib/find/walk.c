/* Walking an array with a query that has keys: a prefix is extended by each spelling of the next
 * key, and those that do not occur are dropped. The depth is at most CONTEXT. */
#include "find/lookup.h"
#include "find/spellings.h"
#include "find/unicode.h"

/* Verifying this many suffixes costs less than narrowing them down. */
enum { FEW_SUFFIXES = TUNED(6, 1) };

struct walk {
    struct lookup *lookup;
    const struct shard *shard;
    const dynsa_query *query;
    size_t searches; /* left */
    bool failed;
    uint8_t prefix[CONTEXT + 4];
};

/* A prefix that occurs, and the keys that it has written. */
struct branch {
    uint32_t length, keys;
    dynsa_range range;
};

static dynsa_range search(struct walk *walk, uint32_t length) {
    walk->failed |= !walk->searches--;
    return tree_prefix_range(&walk->shard->array.tree,
                             (struct symbols){walk->prefix, min_u32(length, CONTEXT)},
                             walk->lookup->tally);
}

static dynsa_range search_spelling(struct walk *walk, uint32_t length,
                                   const struct spelling *spelling) {
    memcpy(walk->prefix + length, spelling->bytes, sizeof spelling->bytes);
    return search(walk, length + spelling->length);
}

static void add(struct walk *walk, dynsa_range range) {
    walk->failed |= !lookup_add(walk->lookup, walk->shard, range);
}

static size_t end_of(dynsa_range range) {
    return range.first + range.count;
}

/* The suffixes of a branch that go on with an accent, or with another character of its block. */
static void add_accented(struct walk *walk, struct branch branch) {
    walk->prefix[branch.length] = FIRST_ACCENT_LEAD;
    const size_t first = search(walk, branch.length + 1).first;
    if (first == end_of(branch.range))
        return;
    walk->prefix[branch.length] = LAST_ACCENT_LEAD;
    add(walk, (dynsa_range){first, end_of(search(walk, branch.length + 1)) - first});
}

/* Those that go on with any of the marks among or right after the keys from `first` on. Marks come
 * in any order, so the walk ends here. */
static void add_marked(struct walk *walk, struct branch branch, uint32_t first) {
    const dynsa_query *query = walk->query;
    add_accented(walk, branch);
    for (uint32_t index = first; index < query->length && !walk->failed; index++) {
        const bool is_mark = unicode_combining_class(query->keys[index]);
        if (!is_mark && index >= branch.keys)
            break;
        struct spelling spellings[MOST_SPELLINGS];
        const size_t count = is_mark ? spellings_list(query, index, spellings) : 0;
        for (size_t i = 0; i < count; i++)
            add(walk, search_spelling(walk, branch.length, &spellings[i]));
    }
}

/* How the suffix of a rank goes on after `length` bytes, with zeros past its end. */
static struct spelling peek(const struct walk *walk, size_t rank, uint32_t length) {
    const struct tree *tree = &walk->shard->array.tree;
    uint32_t offset = 0;
    const struct string *string = shard_suffix(
        walk->shard, tree_key(tree, tree_select(tree, (uint32_t)rank, walk->lookup->tally)),
        &offset);
    struct spelling next = {{0}, 0};
    offset += length;
    memcpy(next.bytes, string->bytes + offset,
           min_size(sizeof next.bytes, string->length - offset));
    return next;
}

static void extend(struct walk *walk, struct branch branch);

static void enter(struct walk *walk, struct branch branch, struct fit fit) {
    const bool complete = fit.kind == WHOLE && branch.keys == walk->query->length;
    if (!branch.range.count)
        return;
    if (branch.length >= CONTEXT + (uint32_t)complete)
        walk->lookup->verify = true;
    if (complete || branch.length >= CONTEXT ||
        (walk->lookup->verify && branch.range.count <= FEW_SUFFIXES))
        add(walk, branch.range);
    else if (fit.kind == WHOLE)
        extend(walk, branch);
    else
        add_marked(walk, branch, branch.keys - fit.keys + 1);
}

static void extend(struct walk *walk, struct branch branch) {
    struct spelling spellings[MOST_SPELLINGS];
    const size_t count = spellings_list(walk->query, branch.keys, spellings);
    struct spelling least = {{0}, 0}; /* nothing smaller follows in the suffixes that are left */
    for (size_t i = 0; i < count && !walk->failed; i++) {
        const struct spelling *spelling = &spellings[i];
        const uint32_t length = branch.length + spelling->length;
        if (memcmp(spelling->bytes, least.bytes, min_u32(length, CONTEXT) - branch.length) < 0)
            continue;
        const struct fit fit = spelling_fit(walk->query, branch.keys, spelling);
        if (fit.kind == MISFIT)
            continue;
        const dynsa_range range = search_spelling(walk, branch.length, spelling);
        enter(walk, (struct branch){length, branch.keys + fit.keys, range}, fit);
        const size_t next = spelling->bytes[0] == '\r' ? range.first : end_of(range);
        if (next == end_of(branch.range))
            break;
        if (count - i > 3)
            least = peek(walk, next, branch.length);
    }
    if (branch.keys && walk->query->flags & DYNSA_IGNORE_ACCENTS)
        add_accented(walk, branch);
}

/* Whether bytes that spell the whole pattern are an occurrence, whatever lies around them. */
static bool stands_alone(const dynsa_query *query) {
    for (uint32_t i = 0; i < query->length; i++)
        if (query->keys[i] >= INVALID)
            return false;
    return !(query->flags & (ANY_FORM | DYNSA_ANY_NEWLINE));
}

bool lookup_spellings(struct lookup *lookup, const struct shards *shards, enum tally tally,
                      const dynsa_query *query, size_t searches) {
    if (!spellings_known() || (query->flags & ANY_FORM && unicode_combining_class(query->keys[0])))
        return false;
    lookup_begin(lookup, tally, !stands_alone(query));
    struct walk walk = {.lookup = lookup, .query = query, .searches = searches};
    for (const struct link *link = shards->all.next; link != &shards->all; link = link->next) {
        walk.shard = shard_in_list(link);
        const dynsa_range all = {0, walk.shard->array.tree.size[tally]};
        if (all.count)
            extend(&walk, (struct branch){0, 0, all});
    }
    return !walk.failed;
}
