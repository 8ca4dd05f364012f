#include "sbtree/array/members.h"

/* The last key block stays unused, so that one past any key is still a key. */
#define KEY_BLOCK_LIMIT (((size_t)1 << (TUNED(32, 24) - KEY_BLOCK_BITS)) - 1)

/* An id has a serial number in its high bits, and the member's base in the rest. The base's low
 * SMALLEST_CLASS bits are always 0, and are left out. */
enum { BASE_BITS = 32 - SMALLEST_CLASS };
#define SERIAL_LIMIT (UINT64_MAX >> BASE_BITS)

static uint32_t member_slab_room(unsigned shift) {
    return 1U << (KEY_BLOCK_BITS - shift);
}

static size_t slab_size(unsigned shift) {
    return sizeof(struct member_slab) + member_slab_room(shift) * sizeof(struct member);
}

void members_init(struct member_table *members) {
    *members = (struct member_table){0};
    for (size_t shift = 0; shift < KEY_BLOCK_BITS; shift++)
        link_init(&members->vacant[shift]);
}

static void drop_slab(struct member_table *members, struct memory *memory,
                      struct member_slab *slab) {
    for (uint32_t block = 0; block < slab->blocks; block++)
        members->blocks[slab->first_block + block] = NULL;
    members->lowest_free = min_size(members->lowest_free, slab->first_block);
    link_remove(&slab->vacant);
    memory_free(memory, slab, 1, slab_size(slab->shift));
}

void members_free(struct member_table *members, struct memory *memory,
                  void (*release)(struct memory *memory, struct member *member, void *context),
                  void *context) {
    for (size_t block = 0; block < members->capacity; block++) {
        struct member_slab *slab = members->blocks[block];
        if (!slab)
            continue;
        for (uint32_t i = 0; i < slab->touched; i++)
            if (slab->members[i].id)
                release(memory, &slab->members[i], context);
        drop_slab(members, memory, slab);
    }
    memory_free(memory, members->blocks, members->capacity, sizeof(struct member_slab *));
}

/* The first run of `blocks` free key blocks. It may go past the end of the table. */
static size_t first_fit(struct member_table *members, size_t blocks) {
    while (members->lowest_free < members->capacity && members->blocks[members->lowest_free])
        members->lowest_free++;
    size_t first = members->lowest_free;
    for (size_t block = first; block < members->capacity && block - first < blocks; block++)
        if (members->blocks[block])
            first = block + 1;
    return first;
}

static dynsa_status add_member_slab(struct member_table *members, struct memory *memory,
                                    unsigned shift, size_t blocks, struct member_slab **out) {
    const size_t first = first_fit(members, blocks);
    if (first + blocks > KEY_BLOCK_LIMIT)
        return DYNSA_ERROR_LIMIT;
    struct member_slab **table = memory_grow(memory, members->blocks, &members->capacity,
                                             first + blocks, sizeof(struct member_slab *));
    if (!table)
        return DYNSA_ERROR_MEMORY;
    members->blocks = table;
    struct member_slab *slab = memory_alloc(memory, 1, slab_size(shift));
    if (!slab)
        return DYNSA_ERROR_MEMORY;
    *slab = (struct member_slab){
        .first_block = (uint32_t)first, .blocks = (uint32_t)blocks, .shift = shift};
    link_init(&slab->vacant);
    if (shift < KEY_BLOCK_BITS)
        list_append(&members->vacant[shift], &slab->vacant);
    for (size_t block = first; block < first + blocks; block++)
        table[block] = slab;
    *out = slab;
    return DYNSA_OK;
}

static dynsa_status slab_for(struct member_table *members, struct memory *memory, uint32_t suffixes,
                             struct member_slab **out) {
    unsigned shift = SMALLEST_CLASS;
    while (shift < KEY_BLOCK_BITS && suffixes > 1U << shift)
        shift++;
    if (shift == KEY_BLOCK_BITS)
        return add_member_slab(members, memory, shift, divide_up(suffixes, 1U << KEY_BLOCK_BITS),
                               out);
    if (link_is_alone(&members->vacant[shift]))
        return add_member_slab(members, memory, shift, 1, out);
    *out = CONTAINER_OF(members->vacant[shift].next, struct member_slab, vacant);
    return DYNSA_OK;
}

dynsa_status members_add(struct member_table *members, struct memory *memory, uint32_t suffixes,
                         struct member **out) {
    struct member_slab *slab = NULL;
    const dynsa_status status = members->serial < SERIAL_LIMIT
                                    ? slab_for(members, memory, suffixes, &slab)
                                    : DYNSA_ERROR_LIMIT;
    if (status != DYNSA_OK)
        return status;
    struct member *member = slab->free;
    if (member)
        slab->free = member->owner;
    else
        member = &slab->members[slab->touched++];
    if (++slab->used == member_slab_room(slab->shift))
        link_remove(&slab->vacant);
    const uint32_t base =
        (slab->first_block << KEY_BLOCK_BITS) + ((uint32_t)(member - slab->members) << slab->shift);
    *member = (struct member){.base = base,
                              .suffixes = suffixes,
                              .id = ++members->serial << BASE_BITS | base >> SMALLEST_CLASS};
    *out = member;
    return DYNSA_OK;
}

void members_remove(struct member_table *members, struct memory *memory, struct member *member) {
    ASSERT(member->id != 0);
    struct member_slab *slab = members->blocks[member->base >> KEY_BLOCK_BITS];
    member->id = 0;
    member->owner = slab->free;
    slab->free = member;
    if (!--slab->used)
        drop_slab(members, memory, slab);
    else if (link_is_alone(&slab->vacant))
        list_append(&members->vacant[slab->shift], &slab->vacant);
}

struct member *members_find(const struct member_table *members, dynsa_string_id id) {
    const uint32_t key = (uint32_t)(id << SMALLEST_CLASS);
    if (!id || key >> KEY_BLOCK_BITS >= members->capacity ||
        !members->blocks[key >> KEY_BLOCK_BITS])
        return NULL;
    const struct member_slab *slab = members->blocks[key >> KEY_BLOCK_BITS];
    struct member *member = members_at_key(members, key);
    return member < slab->members + slab->touched && member->id == id ? member : NULL;
}
