/* Keeping the packed shards few, since every query searches all of them.
 *
 * A merge sorts the strings of some shards into a new one, without those that are dead. No byte
 * moves, so the cover and history do not notice. The two smallest are merged, and with them each
 * next one that costs no more than was spent on smaller ones since it was made: renting until
 * buying would have paid. Shards that only history uses are merged among themselves. */
#include "text/index/shards.h"

enum { MOST_WARM = TUNED(3, 2), MOST_COLD = TUNED(8, 2), STEP_WORK = TUNED(1 << 14, 70) };

static size_t size_of(const struct shard *shard) {
    return shard_keys(shard, ALL_KEYS) - shard->dead_keys;
}

static bool is_cold(const struct shard *shard) {
    return shard_keys(shard, LIVE_KEYS) <= size_of(shard) / 16;
}

/* Lists the smallest shards that are of a kind with one, in rising order. */
static uint32_t list_alike(const struct shards *shards, const struct shard *model,
                           struct shard **out) {
    uint32_t count = 0;
    for (struct link *link = shards->all.next; link != &shards->all; link = link->next) {
        struct shard *shard = shard_in_list(link);
        if (!has_whole_strings(shard) || shard->stride != model->stride ||
            is_cold(shard) != is_cold(model))
            continue;
        uint32_t at = count;
        for (; at && size_of(out[at - 1]) > size_of(shard); at--)
            if (at < MOST_MERGED)
                out[at] = out[at - 1];
        if (at < MOST_MERGED)
            out[at] = shard;
        count += count < MOST_MERGED;
    }
    return count;
}

/* Returns how many shards to merge for the sake of one, and what the result will have cost. */
static uint32_t choose(const struct shards *shards, struct shard *shard, struct shard **olds,
                       size_t *keys, uint64_t *spent) {
    olds[0] = shard;
    *keys = size_of(shard);
    *spent = shard->spent;
    if (shard->dead_keys > shard_keys(shard, ALL_KEYS) / 4)
        return 1;
    const uint32_t most = is_cold(shard) ? MOST_COLD : MOST_WARM;
    const uint32_t alike = shards->count > most ? list_alike(shards, shard, olds) : 0;
    if (alike <= most)
        return 0;
    uint32_t count = 0;
    for (*keys = 0; count < alike && (count <= alike - most || size_of(olds[count]) <= *spent);
         count++) {
        *keys += size_of(olds[count]);
        *spent = olds[count]->spent + *keys;
    }
    return count;
}

static dynsa_status start(struct shards *shards, struct merge merge, uint64_t spent) {
    struct memory *memory = shards->cover->memory;
    uint32_t parts = 0;
    for (uint32_t i = 0; i < merge.count; i++)
        parts += merge.olds[i]->part_count - merge.olds[i]->dead_parts;
    struct extent *extents = memory_alloc(memory, parts, sizeof *extents);
    for (uint32_t i = 0, filled = 0; extents && i < merge.count; i++)
        for (uint32_t j = 0; j < merge.olds[i]->part_count; j++) {
            const struct part *part = &merge.olds[i]->parts[j];
            if (!part->string->buried)
                extents[filled++] = (struct extent){part->string, part->from, part->to};
        }
    const bool started =
        extents && shards_start_sorting(shards, extents, parts, merge.olds[0]->stride);
    memory_free(memory, extents, parts, sizeof *extents);
    if (!started)
        return memory->capped ? DYNSA_NOT_FOUND : DYNSA_ERROR_MEMORY;
    struct part *heir = shards->sorter->shard->parts;
    for (uint32_t i = 0; i < merge.count; i++)
        for (uint32_t j = 0; j < merge.olds[i]->part_count; j++)
            merge.olds[i]->parts[j].heir = merge.olds[i]->parts[j].string->buried ? NULL : heir++;
    shards->sorter->shard->spent = spent;
    shards->merge = merge;
    return DYNSA_OK;
}

dynsa_status shards_merge(struct shards *shards) {
    for (struct link *link = shards->all.next; !shards->sorter && link != &shards->all;
         link = link->next) {
        struct shard *shard = shard_in_list(link);
        if (!has_whole_strings(shard) || (shards->count <= MOST_WARM && !shard->dead_keys))
            continue;
        struct merge merge = {0};
        size_t keys = 0;
        uint64_t spent = 0;
        merge.count = choose(shards, shard, merge.olds, &keys, &spent);
        if (merge.count && shards_can_sort(shards, keys))
            return start(shards, merge, spent);
    }
    return DYNSA_NOT_FOUND;
}

static void pass_on_mark(struct merge *merge, const struct shard *old, uint32_t slot) {
    const uint32_t key = packed_key(&old->packed, 0, slot);
    const uint32_t source = gram_source(&old->packed.grams, key);
    const struct part *heir = old->parts[source].heir;
    if (!heir)
        return;
    const uint32_t moved =
        merge->whole->sources[heir - merge->whole->parts].first + key - old->sources[source].first;
    if (merge->sweep.shard)
        merge->sweep.keys.bits[moved / 64] |= bit(moved % 64);
    else
        shard_set_live(merge->whole, (dynsa_range){moved, 1}, false);
}

static void pass_on_marks(struct merge *merge) {
    const struct shard *old = merge->olds[merge->old];
    const struct marks *marks = &old->packed.marks;
    const uint32_t words = marks->total ? (uint32_t)divide_up(marks->slots, 64) : 0;
    for (size_t work = 0; merge->word < words && work < STEP_WORK; merge->word++, work++)
        for (uint64_t rest = marks->bits[merge->word]; rest; rest &= rest - 1) {
            pass_on_mark(merge, old, merge->word * 64 + lowest_bit(rest));
            work += merge->sweep.shard ? 2 : 64;
        }
    if (merge->word < words)
        return;
    merge->word = 0;
    if (++merge->old == merge->count)
        merge->sweep.stage = PASSING;
}

static void replace_olds(struct shards *shards) {
    struct merge *merge = &shards->merge;
    struct shard *whole = merge->whole;
    for (uint32_t i = 0; i < merge->count; i++) {
        for (uint32_t j = 0; j < merge->olds[i]->part_count; j++) {
            const struct part *part = &merge->olds[i]->parts[j];
            struct string *string = part->string;
            string->parts = part->heir;
            if (!part->heir) {
                shards_free_string(shards, string);
            } else if (string->buried) {
                whole->dead_parts++;
                whole->dead_keys += (uint32_t)divide_up(string->starts, whole->stride);
            }
        }
        shard_free(shards->cover->memory, merge->olds[i]);
    }
    list_append(&shards->all, &whole->link);
    shards->count -= merge->count - 1;
    shards->setbacks = 0;
    *merge = (struct merge){0};
}

dynsa_status shards_hand_over(struct shards *shards) {
    struct merge *merge = &shards->merge;
    if (!merge->whole)
        return DYNSA_NOT_FOUND;
    if (!merge->old && !merge->word && !merge->sweep.shard) {
        size_t marks = 0;
        for (uint32_t i = 0; i < merge->count; i++)
            marks += merge->olds[i]->packed.marks.total;
        if (marks > shard_keys(merge->whole, ALL_KEYS) / SLOTS_PER_SEARCH)
            (void)sweep_begin(&merge->sweep, shards->cover->memory, merge->whole, false);
    }
    if (merge->sweep.shard && merge->sweep.stage != NOTING)
        return sweep_step(&merge->sweep, shards->cover);
    if (merge->old < merge->count)
        pass_on_marks(merge);
    else
        replace_olds(shards);
    return DYNSA_OK;
}
