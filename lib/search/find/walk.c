/* Looking up a query that has tokens. The walk extends a prefix by each spelling of the next token,
 * and drops those that do not occur. For "ok", ignoring case, it tries O and o, and then K, k and
 * the Kelvin sign after each of those that occurs. It goes no deeper than a key is long.
 *
 * In a sparse segment, a key may start at any of an occurrence's first bytes. So there is a walk
 * from each token that can start there, and from inside each of their spellings.
 *
 * Finding a range is costly, since both of its ends lie in leaves that are seldom in the cache. So
 * the walk asks only whether a prefix occurs, and finds the range where it stops. */
#include "buffer/unicode/unicode.h"
#include "pattern/query/spellings.h"
#include "search/find/lookup.h"

/* Verifying this many suffixes costs less than narrowing them down. */
enum { FEW_SUFFIXES = TUNED(6, 1) };

struct walk {
    struct lookup *lookup;
    const struct segment *segment;
    const dynsa_query *query;
    size_t searches; /* how many more searches are allowed */
    uint32_t depth;
    bool lacks_start; /* it has begun after the query's first byte */
    bool failed;
    uint8_t prefix[KEY_BYTES + 8];
};

/* A prefix of `length` bytes, which spells the query's first `tokens` tokens. */
struct branch {
    uint32_t length, tokens;
    /* The last search: for this prefix, or for a shorter one with the same witness. */
    struct nearest nearest;
    struct symbols witness; /* a suffix that begins with it, or else the first greater one */
};

static bool occurs(const struct branch *branch) {
    return branch->nearest.kind >= LEAF_KEY;
}

static struct symbols prefix_of(const struct walk *walk, uint32_t length) {
    return (struct symbols){walk->prefix, min_u32(length, walk->depth)};
}

static struct any_tree tree_to_search(struct walk *walk) {
    walk->failed |= !walk->searches--;
    return walk->segment->tree;
}

static struct keys range_of(struct walk *walk, uint32_t length) {
    struct prefix_search search = {tree_to_search(walk), prefix_of(walk, length), {0, 0}};
    tree_prefix_ranges(&search, 1, walk->lookup->scope);
    return (struct keys){walk->segment, search.range,
                         walk->segment->stride > 1 ? ANY_KEY_OFFSET : 0, walk->lacks_start};
}

static void walk_add(struct walk *walk, struct keys keys) {
    walk->failed |= !lookup_add(walk->lookup, keys);
}

/* Compares a suffix with the first bytes of the prefix, as far as those go. */
static int compare_with_prefix(const struct walk *walk, struct symbols suffix, uint32_t length) {
    const struct symbols prefix = prefix_of(walk, length);
    const uint32_t same = symbols_lcp(DYNSA_SYMBOLS_8, suffix, prefix, 0);
    if (same == prefix.length)
        return 0;
    return symbol_at(DYNSA_SYMBOLS_8, suffix, same) > walk->prefix[same] ? 1 : -1;
}

/* The branch of a longer prefix. No search is needed if the shorter one's witness begins with
 * it. */
static struct branch grow(struct walk *walk, struct branch branch, uint32_t length) {
    branch.length = length;
    if (compare_with_prefix(walk, branch.witness, length) == 0)
        return branch;
    branch.nearest = tree_nearest(tree_to_search(walk), prefix_of(walk, length), branch.nearest);
    branch.witness = branch.nearest.string;
    return branch;
}

static uint32_t append_spelling(struct walk *walk, struct branch branch,
                                const struct spelling *spelling) {
    ASSERT(branch.length + sizeof spelling->bytes <= sizeof walk->prefix);
    memcpy(walk->prefix + branch.length, spelling->bytes, sizeof spelling->bytes);
    return branch.length + spelling->length;
}

/* Adds the suffixes of a branch that continue with the first byte of an accent. */
static void add_accented(struct walk *walk, struct branch branch) {
    walk->prefix[branch.length] = FIRST_ACCENT_LEAD;
    if (compare_with_prefix(walk, grow(walk, branch, branch.length + 1).witness, branch.length) !=
        0)
        return;
    walk_add(walk, range_of(walk, branch.length + 1));
    walk->prefix[branch.length] = LAST_ACCENT_LEAD;
    walk_add(walk, range_of(walk, branch.length + 1));
}

/* Adds the suffixes of a branch that continue with any combining mark among, or right after, the
 * tokens from `first` on. Combining marks may come in any order, so the walk ends here. */
static void add_marked(struct walk *walk, struct branch branch, uint32_t first) {
    const dynsa_query *query = walk->query;
    add_accented(walk, branch);
    for (uint32_t index = first; index < query->length && !walk->failed; index++) {
        const bool is_mark = unicode_combining_class(query->tokens[index]);
        if (!is_mark && index >= branch.tokens)
            break;
        struct spelling spellings[MOST_SPELLINGS];
        const size_t count = is_mark ? spellings_list(query, index, spellings) : 0;
        for (size_t i = 0; i < count; i++)
            walk_add(walk, range_of(walk, append_spelling(walk, branch, &spellings[i])));
    }
}

static void extend(struct walk *walk, struct branch branch);

static void enter_branch(struct walk *walk, struct branch branch, struct fit fit) {
    const bool complete = fit.kind == WHOLE && branch.tokens == walk->query->length;
    const bool ends = complete || branch.length >= walk->depth;
    if (branch.length >= walk->depth + (uint32_t)complete)
        walk->lookup->verify = true;
    if (ends || (walk->lookup->verify && branch.nearest.kind == LEAF_KEY)) {
        const struct keys keys = range_of(walk, branch.length);
        if (ends || keys.range.count <= FEW_SUFFIXES) {
            walk_add(walk, keys);
            return;
        }
    }
    if (fit.kind == WHOLE)
        extend(walk, branch);
    else
        add_marked(walk, branch, branch.tokens - fit.tokens + 1);
}

/* Spellings are tried in byte order. If one is missing, its witness is the next key that exists, so
 * all spellings before that key are missing too. */
static bool is_ruled_out(const struct walk *walk, const struct branch *last, uint32_t length) {
    return !occurs(last) &&
           (!last->witness.length || compare_with_prefix(walk, last->witness, length) > 0);
}

/* Whether the witness of a missing spelling lies past the whole branch, so that no later spelling
 * occurs. */
static bool has_left(const struct walk *walk, const struct branch *last, struct branch branch) {
    return !occurs(last) && compare_with_prefix(walk, last->witness, branch.length) != 0;
}

static void walk_past_ignorable(struct walk *walk, struct branch branch) {
    struct branch last = {.nearest.kind = INNER_KEY};
    struct spelling spelling;
    for (size_t i = 0; (spelling = spelling_of_ignorable(i)).length && !walk->failed &&
                       !has_left(walk, &last, branch);
         i++) {
        const uint32_t length = append_spelling(walk, branch, &spelling);
        if (is_ruled_out(walk, &last, length))
            continue;
        last = grow(walk, branch, length);
        if (occurs(&last))
            enter_branch(walk, last, (struct fit){0, WHOLE});
    }
}

static void extend(struct walk *walk, struct branch branch) {
    struct spelling spellings[MOST_SPELLINGS];
    const size_t count = spellings_list(walk->query, branch.tokens, spellings);
    struct branch last = {.nearest.kind = INNER_KEY};
    for (size_t i = 0; i < count && !walk->failed && !has_left(walk, &last, branch); i++) {
        const uint32_t length = append_spelling(walk, branch, &spellings[i]);
        if (count > 2 && is_ruled_out(walk, &last, length))
            continue;
        const struct fit fit = spelling_fit(walk->query, branch.tokens, &spellings[i]);
        if (fit.kind == MISFIT)
            continue;
        last = grow(walk, branch, length);
        last.tokens += fit.tokens;
        if (occurs(&last))
            enter_branch(walk, last, fit);
    }
    if (branch.tokens && walk->query->flags & DYNSA_IGNORE_ACCENTS)
        add_accented(walk, branch);
    if (branch.tokens && walk->query->flags & DYNSA_LOOSE)
        walk_past_ignorable(walk, branch);
}

/* Walks from the end of a spelling, of which `cut` bytes lie before the key. */
static void enter_within(struct walk *walk, const struct spelling *spelling, uint32_t cut,
                         uint32_t index, struct fit fit) {
    memcpy(walk->prefix, spelling->bytes + cut, spelling->length - cut);
    const struct branch branch =
        grow(walk, (struct branch){.tokens = index + fit.tokens}, spelling->length - cut);
    if (occurs(&branch))
        enter_branch(walk, branch, fit);
}

static void enter_within_accents(struct walk *walk, uint32_t index) {
    for (unsigned last = 0x80; last < 0xC0 && !walk->failed; last++)
        enter_within(walk, &(struct spelling){{FIRST_ACCENT_LEAD, (uint8_t)last}, 2}, 1, index,
                     (struct fit){0, WHOLE});
}

/* Walks from inside the ignorable characters. Those that differ only in their last byte are ruled
 * out by one search. */
static void enter_within_ignorable(struct walk *walk, uint32_t index, uint32_t key_offsets) {
    struct spelling spelling;
    for (uint32_t cut = 1; cut < min_u32(key_offsets, 3); cut++) {
        struct spelling missing = {{0}, 0};
        for (size_t i = 0; (spelling = spelling_of_ignorable(i)).length && !walk->failed; i++) {
            if (cut + 1 >= spelling.length ||
                (missing.length && memcmp(missing.bytes, spelling.bytes, missing.length) == 0))
                continue;
            memcpy(walk->prefix, spelling.bytes + cut, spelling.length - cut);
            const struct branch start = grow(walk, (struct branch){0}, spelling.length - cut - 1);
            missing = spelling;
            missing.length = occurs(&start) ? 0 : spelling.length - 1;
            if (!missing.length)
                enter_within(walk, &spelling, cut, index, (struct fit){0, WHOLE});
        }
    }
}

/* Walks from the token at an index, which starts at least `earliest[index]` bytes into an
 * occurrence. Updates `earliest` for the tokens that can follow it. */
static void extend_sparse(struct walk *walk, uint32_t index, uint32_t *earliest) {
    const uint32_t key_offsets = walk->segment->stride - earliest[index];
    struct spelling spellings[MOST_SPELLINGS];
    const size_t count = spellings_list(walk->query, index, spellings);
    walk->lacks_start = index > 0;
    extend(walk, (struct branch){.tokens = index});
    walk->lacks_start = true;
    if (index && key_offsets > 1 && walk->query->flags & (DYNSA_IGNORE_ACCENTS | DYNSA_LOOSE))
        enter_within_accents(walk, index);
    if (index && walk->query->flags & DYNSA_LOOSE)
        enter_within_ignorable(walk, index, key_offsets);
    for (const struct spelling *spelling = spellings; spelling < spellings + count; spelling++) {
        const struct fit fit = spelling_fit(walk->query, index, spelling);
        if (fit.kind == MISFIT)
            continue;
        for (uint32_t cut = 1; cut < min_u32(spelling->length, key_offsets) && !walk->failed; cut++)
            enter_within(walk, spelling, cut, index, fit);
        if (spelling->length >= key_offsets)
            continue;
        /* A key could start among marks, or after the occurrence. */
        walk->failed |= fit.kind != WHOLE || index + fit.tokens == walk->query->length;
        uint32_t *next = &earliest[index + fit.tokens];
        *next = min_u32(*next, earliest[index] + spelling->length);
    }
}

static void walk_sparse(struct walk *walk) {
    enum { MOST_TOKENS = LOOSE_TOKENS_PER_BYTE * DYNSA_STRIDE_LIMIT };
    uint32_t earliest[MOST_TOKENS];
    for (uint32_t index = 0; index < MOST_TOKENS; index++)
        earliest[index] = index ? UINT32_MAX : 0;
    walk->lookup->verify = true;
    for (uint32_t index = 0; index < MOST_TOKENS && !walk->failed; index++)
        if (earliest[index] < walk->segment->stride)
            extend_sparse(walk, index, earliest);
}

bool lookup_spellings(struct lookup *lookup, const struct segments *segments, enum scope scope,
                      const dynsa_query *query, size_t searches) {
    ASSERT(query->tokens && query->length > 0);
    if (!query->spelled || (query->flags & ANY_FORM && unicode_combining_class(query->tokens[0])))
        return false;
    lookup_begin(lookup, query, scope, !query_stands_alone(query));
    struct walk walk = {.lookup = lookup, .query = query, .searches = searches};
    for (struct link *link = segments->all.next; link != &segments->all; link = link->next) {
        walk.segment = segment_in_list(link);
        walk.depth = segment_depth(walk.segment);
        walk.lacks_start = false;
        if (!segment_keys(walk.segment, scope))
            continue;
        if (walk.segment->stride > 1)
            walk_sparse(&walk);
        else
            extend(&walk, (struct branch){0});
    }
    return !walk.failed;
}
