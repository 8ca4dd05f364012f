/* Giving back what no kept version uses.
 *
 * A string lives for as long as any piece of it does. A census walks the ropes of all versions, and
 * notes which grains of each string they use. The used grains of a wasteful string are copied to an
 * heir, a second walk points the pieces at that, and the string dies with its keys.
 *
 * Edits go on between the steps. They only cut pieces that were counted, or add new strings, and a
 * piece that is missed merely keeps its string. */
#include "text/text.h"

enum {
    GRAIN = TUNED(256, 4),
    STEP_NODES = TUNED(512, 3),
    STEP_GRAINS = TUNED(1024, 8),
    LEAST_SHED = TUNED(16 << 10, 40)
};

#define UNUSED UINT32_MAX

struct usage {
    struct usage *next;
    struct string *string, *heir; /* both are retained; there is no heir if nothing is used */
    bool moves;
    /* For each grain, where the longest piece that starts in it ends. Later, its offset in the
     * heir. */
    uint32_t grains[];
};

struct census {
    enum { COUNTING, WEIGHING, MOVING, RELEASING } stage;
    struct usage *usages;
    struct usage *usage; /* that is being weighed */
    size_t at;           /* its next grain; or when releasing, the next bin of passages */
    bool weighed, any_moves;
    dynsa_version version; /* the next to walk */
    size_t removal;        /* likewise; they keep a string, but do not count as its use */
    size_t height;
    struct rope *stack[66]; /* retained */
};

static size_t grain_count(const struct string *string) {
    return divide_up(string->length, GRAIN);
}

static size_t usage_size(const struct string *string) {
    return sizeof(struct usage) + grain_count(string) * sizeof(uint32_t);
}

static void drop_usage(dynsa_text *text, struct census *census) {
    struct usage *usage = census->usages;
    struct string *string = usage->string;
    census->usages = usage->next;
    string->usage = NULL;
    string_release(usage->heir);
    memory_free(&text->memory, usage, 1, usage_size(string));
    string_release(string);
}

void census_end(dynsa_text *text) {
    struct census *census = text->wear.census;
    if (!census)
        return;
    while (census->height)
        rope_release(&text->memory, census->stack[--census->height]);
    while (census->usages)
        drop_usage(text, census);
    memory_free(&text->memory, census, 1, sizeof *census);
    text->wear.census = NULL;
}

static bool count_piece(dynsa_text *text, struct census *census, struct piece piece) {
    struct string *string = piece.string;
    if (string->length <= BREAK_BLOCK)
        return true;
    if (!string->usage) {
        string->usage = memory_alloc_zeroed(&text->memory, 1, usage_size(string));
        if (!string->usage)
            return false;
        string->usage->next = census->usages;
        string->usage->string = string_retain(string);
        census->usages = string->usage;
    }
    uint32_t *end = &string->usage->grains[piece.offset / GRAIN];
    if (!census->removal && *end < piece.offset + piece.length)
        *end = piece.offset + piece.length;
    return true;
}

static void move_piece(struct piece *piece) {
    struct string *string = piece->string;
    const struct usage *usage = string->usage;
    const uint32_t first = piece->offset / GRAIN;
    const uint32_t last = (piece->offset + piece->length - 1) / GRAIN;
    if (!usage || !usage->moves || usage->grains[first] == UNUSED ||
        usage->grains[last] - usage->grains[first] != (last - first) * GRAIN)
        return;
    piece->string = string_retain(usage->heir);
    piece->offset = usage->grains[first] + piece->offset % GRAIN;
    string_release(string);
}

static void push(struct census *census, struct rope *rope, uint8_t stamp) {
    if (rope && rope->stamp != stamp)
        census->stack[census->height++] = rope_retain(rope);
}

static void begin_walk(dynsa_text *text, struct census *census) {
    text->wear.stamp = (uint8_t)(text->wear.stamp % (SCRUB_STAMP - 1) + 1);
    census->version = census->removal = 0;
}

/* False when all are walked. */
static bool push_root(dynsa_text *text, struct census *census) {
    const struct versions *versions = &text->versions;
    const uint8_t stamp = text->wear.stamp;
    const size_t index = versions_index(versions, census->version);
    if (census->removal == REMOVALS)
        return false;
    if (!census->removal && index < versions->count) {
        census->version = versions_at(versions, index)->number + 1;
        push(census, versions_at(versions, index)->rope, stamp);
    } else if (!census->removal && text->rope && text->rope->stamp != stamp) {
        push(census, text->rope, stamp);
    } else {
        push(census, text->removals[census->removal++], stamp);
    }
    return true;
}

/* DYNSA_PENDING, DYNSA_OK at the end, or DYNSA_ERROR_MEMORY. */
static dynsa_status walk(dynsa_text *text, struct census *census) {
    for (size_t work = 0; work < STEP_NODES; work++) {
        if (!census->height && !push_root(text, census))
            return DYNSA_OK;
        if (!census->height)
            continue;
        struct rope *node = census->stack[census->height - 1];
        if (census->stage == MOVING)
            move_piece(&node->piece);
        else if (!count_piece(text, census, node->piece))
            return DYNSA_ERROR_MEMORY;
        census->height--;
        node->stamp = text->wear.stamp;
        push(census, node->right, node->stamp);
        push(census, node->left, node->stamp);
        rope_release(&text->memory, node);
    }
    return DYNSA_PENDING;
}

/* Turns the ends into offsets, and returns how many bytes are used. */
static uint32_t place_grains(struct usage *usage) {
    const uint32_t length = usage->string->length;
    uint32_t used = 0;
    for (uint32_t grain = 0, reach = 0; grain < grain_count(usage->string); grain++) {
        reach = (uint32_t)max_size(reach, usage->grains[grain]);
        usage->grains[grain] = reach > grain * GRAIN ? used : UNUSED;
        used += reach > grain * GRAIN ? min_u32(GRAIN, length - grain * GRAIN) : 0;
    }
    return used;
}

static void copy_grains(struct census *census, const struct usage *usage) {
    const struct string *string = usage->string;
    const size_t end = min_size(grain_count(string), census->at + STEP_GRAINS);
    for (; census->at < end; census->at++) {
        const size_t length = min_size(GRAIN, string->length - census->at * GRAIN);
        if (usage->grains[census->at] != UNUSED)
            string_fill(usage->heir, usage->grains[census->at],
                        string_bytes(string, census->at * GRAIN, length), length);
    }
}

static dynsa_status weigh(dynsa_text *text, struct census *census) {
    struct usage *usage = census->usage;
    if (!usage)
        return DYNSA_OK;
    if (!census->weighed) {
        const uint32_t used = place_grains(usage);
        usage->moves = is_wasteful(usage->string, used);
        if (usage->moves && used && !(usage->heir = string_reserve(&text->memory, used)))
            return DYNSA_ERROR_MEMORY;
        census->any_moves |= usage->moves;
        census->weighed = true;
    }
    if (usage->heir)
        copy_grains(census, usage);
    if (!usage->heir || census->at == grain_count(usage->string)) {
        census->usage = usage->next;
        census->weighed = false;
        census->at = 0;
    }
    return DYNSA_PENDING;
}

/* Ends the index's hold on a string that has moved: one record of a loss, or one claim. */
static dynsa_status release(dynsa_text *text, struct census *census) {
    if (!census->usages)
        return DYNSA_OK;
    struct string *string = census->usages->string;
    if (census->usages->moves && string->passages) {
        losses_redo_one(&text->losses, string, &census->at);
    } else if (census->usages->moves && string->claims.root) {
        cover_give_up(&text->index.cover, span_from(&string->claims, 0));
    } else {
        drop_usage(text, census);
        census->at = 0;
    }
    return DYNSA_PENDING;
}

static dynsa_status begin(dynsa_text *text) {
    struct wear *wear = &text->wear;
    if (wear->shed + text->versions.shed < max_size(LEAST_SHED, text->memory.used / 8))
        return DYNSA_NOT_FOUND;
    wear->census = memory_alloc_zeroed(&text->memory, 1, sizeof *wear->census);
    if (!wear->census)
        return DYNSA_ERROR_MEMORY;
    wear->shed = text->versions.shed = 0;
    begin_walk(text, wear->census);
    return DYNSA_OK;
}

dynsa_status census_step(dynsa_text *text) {
    struct census *census = text->wear.census;
    if (!census)
        return begin(text);
    const dynsa_status status = census->stage == WEIGHING    ? weigh(text, census)
                                : census->stage == RELEASING ? release(text, census)
                                                             : walk(text, census);
    if (status == DYNSA_PENDING)
        return DYNSA_OK;
    if (status != DYNSA_OK || census->stage == RELEASING) {
        census_end(text);
        return status;
    }
    census->stage += census->stage == WEIGHING && !census->any_moves ? 2U : 1U;
    census->usage = census->usages;
    if (census->stage == MOVING) {
        text_drop_recent(text);
        begin_walk(text, census);
    }
    return DYNSA_OK;
}
