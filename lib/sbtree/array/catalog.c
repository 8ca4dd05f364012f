#include "sbtree/array/catalog.h"

/* The last lot stays unused, so that one past any key is still a key. */
#define LOT_LIMIT (((size_t)1 << (TUNED(32, 24) - LOT_BITS)) - 1)

/* An id is a serial number above the member's base, whose low bits are always 0. */
enum { BASE_BITS = 32 - SMALLEST_CLASS };
#define SERIAL_LIMIT (UINT64_MAX >> BASE_BITS)

static uint32_t shelf_room(unsigned shift) {
    return 1U << (LOT_BITS - shift);
}

static size_t shelf_size(unsigned shift) {
    return sizeof(struct shelf) + shelf_room(shift) * sizeof(struct member);
}

void catalog_init(struct catalog *catalog) {
    *catalog = (struct catalog){0};
    for (size_t shift = 0; shift < LOT_BITS; shift++)
        link_init(&catalog->vacant[shift]);
}

static void drop_shelf(struct catalog *catalog, struct memory *memory, struct shelf *shelf) {
    for (uint32_t lot = 0; lot < shelf->lots; lot++)
        catalog->lots[shelf->first_lot + lot] = NULL;
    catalog->lowest_free = min_size(catalog->lowest_free, shelf->first_lot);
    link_remove(&shelf->vacant);
    memory_free(memory, shelf, 1, shelf_size(shelf->shift));
}

void catalog_free(struct catalog *catalog, struct memory *memory,
                  void (*release)(struct memory *memory, struct member *member, void *context),
                  void *context) {
    for (size_t lot = 0; lot < catalog->capacity; lot++) {
        struct shelf *shelf = catalog->lots[lot];
        if (!shelf)
            continue;
        for (uint32_t i = 0; i < shelf->touched; i++)
            if (shelf->members[i].id)
                release(memory, &shelf->members[i], context);
        drop_shelf(catalog, memory, shelf);
    }
    memory_free(memory, catalog->lots, catalog->capacity, sizeof(struct shelf *));
}

/* The first run of free lots that is long enough; it may reach past the table. */
static size_t first_fit(struct catalog *catalog, size_t lots) {
    while (catalog->lowest_free < catalog->capacity && catalog->lots[catalog->lowest_free])
        catalog->lowest_free++;
    size_t first = catalog->lowest_free;
    for (size_t lot = first; lot < catalog->capacity && lot - first < lots; lot++)
        if (catalog->lots[lot])
            first = lot + 1;
    return first;
}

static dynsa_status add_shelf(struct catalog *catalog, struct memory *memory, unsigned shift,
                              size_t lots, struct shelf **out) {
    const size_t first = first_fit(catalog, lots);
    if (first + lots > LOT_LIMIT)
        return DYNSA_ERROR_LIMIT;
    struct shelf **table = memory_grow(memory, catalog->lots, &catalog->capacity, first + lots,
                                       sizeof(struct shelf *));
    if (!table)
        return DYNSA_ERROR_MEMORY;
    catalog->lots = table;
    struct shelf *shelf = memory_alloc(memory, 1, shelf_size(shift));
    if (!shelf)
        return DYNSA_ERROR_MEMORY;
    *shelf = (struct shelf){.first_lot = (uint32_t)first, .lots = (uint32_t)lots, .shift = shift};
    link_init(&shelf->vacant);
    if (shift < LOT_BITS)
        list_append(&catalog->vacant[shift], &shelf->vacant);
    for (size_t lot = first; lot < first + lots; lot++)
        table[lot] = shelf;
    *out = shelf;
    return DYNSA_OK;
}

static dynsa_status shelf_for(struct catalog *catalog, struct memory *memory, uint32_t suffixes,
                              struct shelf **out) {
    unsigned shift = SMALLEST_CLASS;
    while (shift < LOT_BITS && suffixes > 1U << shift)
        shift++;
    if (shift == LOT_BITS)
        return add_shelf(catalog, memory, shift, divide_up(suffixes, 1U << LOT_BITS), out);
    if (link_is_alone(&catalog->vacant[shift]))
        return add_shelf(catalog, memory, shift, 1, out);
    *out = CONTAINER_OF(catalog->vacant[shift].next, struct shelf, vacant);
    return DYNSA_OK;
}

dynsa_status catalog_add(struct catalog *catalog, struct memory *memory, uint32_t suffixes,
                         struct member **out) {
    struct shelf *shelf = NULL;
    const dynsa_status status = catalog->serial < SERIAL_LIMIT
                                    ? shelf_for(catalog, memory, suffixes, &shelf)
                                    : DYNSA_ERROR_LIMIT;
    if (status != DYNSA_OK)
        return status;
    struct member *member = shelf->free;
    if (member)
        shelf->free = member->owner;
    else
        member = &shelf->members[shelf->touched++];
    if (++shelf->used == shelf_room(shelf->shift))
        link_remove(&shelf->vacant);
    const uint32_t base =
        (shelf->first_lot << LOT_BITS) + ((uint32_t)(member - shelf->members) << shelf->shift);
    *member = (struct member){.base = base,
                              .suffixes = suffixes,
                              .id = ++catalog->serial << BASE_BITS | base >> SMALLEST_CLASS};
    *out = member;
    return DYNSA_OK;
}

void catalog_remove(struct catalog *catalog, struct memory *memory, struct member *member) {
    struct shelf *shelf = catalog->lots[member->base >> LOT_BITS];
    member->id = 0;
    member->owner = shelf->free;
    shelf->free = member;
    if (!--shelf->used)
        drop_shelf(catalog, memory, shelf);
    else if (link_is_alone(&shelf->vacant))
        list_append(&catalog->vacant[shelf->shift], &shelf->vacant);
}

struct member *catalog_find(const struct catalog *catalog, dynsa_string_id id) {
    const uint32_t key = (uint32_t)(id << SMALLEST_CLASS);
    if (!id || key >> LOT_BITS >= catalog->capacity || !catalog->lots[key >> LOT_BITS])
        return NULL;
    const struct shelf *shelf = catalog->lots[key >> LOT_BITS];
    struct member *member = catalog_member(catalog, key);
    return member < shelf->members + shelf->touched && member->id == id ? member : NULL;
}
