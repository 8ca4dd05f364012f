#include "sbtree/array/catalog.h"

/* The last key block stays unused, so that one past any key is still a key. */
#define KEY_BLOCK_LIMIT (((size_t)1 << (TUNED(32, 24) - KEY_BLOCK_BITS)) - 1)

/* An id has a serial number in its high bits, and the member's base in the rest. The base's low
 * SMALLEST_CLASS bits are always 0, and are left out. */
enum { BASE_BITS = 32 - SMALLEST_CLASS };
#define SERIAL_LIMIT (UINT64_MAX >> BASE_BITS)

static uint32_t catalog_slab_room(unsigned shift) {
    return 1U << (KEY_BLOCK_BITS - shift);
}

static size_t slab_size(unsigned shift) {
    return sizeof(struct member_slab) + catalog_slab_room(shift) * sizeof(struct member);
}

void catalog_init(struct catalog *catalog) {
    *catalog = (struct catalog){0};
    for (size_t shift = 0; shift < KEY_BLOCK_BITS; shift++)
        link_init(&catalog->vacant[shift]);
}

static void drop_slab(struct catalog *catalog, struct memory *memory, struct member_slab *slab) {
    for (uint32_t block = 0; block < slab->blocks; block++)
        catalog->blocks[slab->first_block + block] = NULL;
    catalog->lowest_free = min_size(catalog->lowest_free, slab->first_block);
    link_remove(&slab->vacant);
    memory_free(memory, slab, 1, slab_size(slab->shift));
}

void catalog_free(struct catalog *catalog, struct memory *memory,
                  void (*release)(struct memory *memory, struct member *member, void *context),
                  void *context) {
    for (size_t block = 0; block < catalog->capacity; block++) {
        struct member_slab *slab = catalog->blocks[block];
        if (!slab)
            continue;
        for (uint32_t i = 0; i < slab->touched; i++)
            if (slab->members[i].id)
                release(memory, &slab->members[i], context);
        drop_slab(catalog, memory, slab);
    }
    memory_free(memory, catalog->blocks, catalog->capacity, sizeof(struct member_slab *));
}

/* The first run of `blocks` free key blocks. It may go past the end of the table. */
static size_t first_fit(struct catalog *catalog, size_t blocks) {
    while (catalog->lowest_free < catalog->capacity && catalog->blocks[catalog->lowest_free])
        catalog->lowest_free++;
    size_t first = catalog->lowest_free;
    for (size_t block = first; block < catalog->capacity && block - first < blocks; block++)
        if (catalog->blocks[block])
            first = block + 1;
    return first;
}

static dynsa_status catalog_add_slab(struct catalog *catalog, struct memory *memory, unsigned shift,
                                     size_t blocks, struct member_slab **out) {
    const size_t first = first_fit(catalog, blocks);
    if (first + blocks > KEY_BLOCK_LIMIT)
        return DYNSA_ERROR_LIMIT;
    struct member_slab **table = memory_grow(memory, catalog->blocks, &catalog->capacity,
                                             first + blocks, sizeof(struct member_slab *));
    if (!table)
        return DYNSA_ERROR_MEMORY;
    catalog->blocks = table;
    struct member_slab *slab = memory_alloc(memory, 1, slab_size(shift));
    if (!slab)
        return DYNSA_ERROR_MEMORY;
    *slab = (struct member_slab){
        .first_block = (uint32_t)first, .blocks = (uint32_t)blocks, .shift = shift};
    link_init(&slab->vacant);
    if (shift < KEY_BLOCK_BITS)
        list_append(&catalog->vacant[shift], &slab->vacant);
    for (size_t block = first; block < first + blocks; block++)
        table[block] = slab;
    *out = slab;
    return DYNSA_OK;
}

static dynsa_status slab_for(struct catalog *catalog, struct memory *memory, uint32_t suffixes,
                             struct member_slab **out) {
    unsigned shift = SMALLEST_CLASS;
    while (shift < KEY_BLOCK_BITS && suffixes > 1U << shift)
        shift++;
    if (shift == KEY_BLOCK_BITS)
        return catalog_add_slab(catalog, memory, shift, divide_up(suffixes, 1U << KEY_BLOCK_BITS),
                                out);
    if (link_is_alone(&catalog->vacant[shift]))
        return catalog_add_slab(catalog, memory, shift, 1, out);
    *out = CONTAINER_OF(catalog->vacant[shift].next, struct member_slab, vacant);
    return DYNSA_OK;
}

dynsa_status catalog_add(struct catalog *catalog, struct memory *memory, uint32_t suffixes,
                         struct member **out) {
    struct member_slab *slab = NULL;
    const dynsa_status status = catalog->serial < SERIAL_LIMIT
                                    ? slab_for(catalog, memory, suffixes, &slab)
                                    : DYNSA_ERROR_LIMIT;
    if (status != DYNSA_OK)
        return status;
    struct member *member = slab->free;
    if (member)
        slab->free = member->owner;
    else
        member = &slab->members[slab->touched++];
    if (++slab->used == catalog_slab_room(slab->shift))
        link_remove(&slab->vacant);
    const uint32_t base =
        (slab->first_block << KEY_BLOCK_BITS) + ((uint32_t)(member - slab->members) << slab->shift);
    *member = (struct member){.base = base,
                              .suffixes = suffixes,
                              .id = ++catalog->serial << BASE_BITS | base >> SMALLEST_CLASS};
    *out = member;
    return DYNSA_OK;
}

void catalog_remove(struct catalog *catalog, struct memory *memory, struct member *member) {
    ASSERT(member->id != 0);
    struct member_slab *slab = catalog->blocks[member->base >> KEY_BLOCK_BITS];
    member->id = 0;
    member->owner = slab->free;
    slab->free = member;
    if (!--slab->used)
        drop_slab(catalog, memory, slab);
    else if (link_is_alone(&slab->vacant))
        list_append(&catalog->vacant[slab->shift], &slab->vacant);
}

struct member *catalog_find(const struct catalog *catalog, dynsa_string_id id) {
    const uint32_t key = (uint32_t)(id << SMALLEST_CLASS);
    if (!id || key >> KEY_BLOCK_BITS >= catalog->capacity ||
        !catalog->blocks[key >> KEY_BLOCK_BITS])
        return NULL;
    const struct member_slab *slab = catalog->blocks[key >> KEY_BLOCK_BITS];
    struct member *member = catalog_member(catalog, key);
    return member < slab->members + slab->touched && member->id == id ? member : NULL;
}
