#include "store/history/copying.h"

#include "base/heapsort.h"
#include "store/folder/folder.h"
#include "text/text.h"

dynsa_version_info oldest_version_of(const dynsa_text *text) {
    dynsa_version_info info = {.version = DYNSA_NO_VERSION, .parent = DYNSA_NO_VERSION};
    (void)dynsa_text_versions(text, 0, &info, 1, &(size_t){0});
    return info;
}

dynsa_version_info version_info_of(const dynsa_text *text, dynsa_version version) {
    const dynsa_version_info none = {.version = DYNSA_NO_VERSION, .parent = DYNSA_NO_VERSION};
    dynsa_version_info info = none;
    (void)dynsa_text_versions(text, version, &info, 1, &(size_t){0});
    return info.version == version ? info : none;
}

dynsa_status version_list_make(const dynsa_text *text, struct memory *memory,
                               struct version_list *out) {
    *out = (struct version_list){0};
    for (size_t found = 0; out->count == out->capacity; out->count += found) {
        dynsa_version_info *grown =
            memory_grow(memory, out->at, &out->capacity, out->count + 32, sizeof *grown);
        if (!grown)
            return DYNSA_ERROR_MEMORY;
        out->at = grown;
        const dynsa_version from = out->count ? grown[out->count - 1].version + 1 : 0;
        const dynsa_status status =
            dynsa_text_versions(text, from, grown + out->count, out->capacity - out->count, &found);
        if (status != DYNSA_OK)
            return status;
    }
    return DYNSA_OK;
}

void version_list_free(struct version_list *list, struct memory *memory) {
    memory_free(memory, list->at, list->capacity, sizeof *list->at);
    *list = (struct version_list){0};
}

/* A fingerprint's low bits are those of the version's number, which tell apart two versions of one
 * time and length. */
enum { FINGERPRINT_NUMBER_BITS = 16 };

uint64_t fingerprint_of_time(int64_t time, size_t length) {
    return key_of_pair((uint64_t)time, length) << FINGERPRINT_NUMBER_BITS;
}

static uint64_t fingerprint_of_info(const dynsa_version_info *info) {
    return fingerprint_of_time(info->time, info->length) |
           (info->version & bits_below(FINGERPRINT_NUMBER_BITS));
}

uint64_t version_fingerprint(const dynsa_text *text, dynsa_version version) {
    const dynsa_version_info info = version_info_of(text, version);
    return fingerprint_of_info(&info);
}

/* Fills a page with the versions after its last. `count` starts as 0. False at the end. */
enum { VERSION_PAGE = 128 };

static bool turn_version_page(const dynsa_text *text, dynsa_version_info page[VERSION_PAGE],
                              size_t *count) {
    const dynsa_version from = *count ? page[*count - 1].version + 1 : 0;
    return dynsa_text_versions(text, from, page, VERSION_PAGE, count) == DYNSA_OK && *count;
}

dynsa_version version_with_fingerprint(const dynsa_text *text, uint64_t fingerprint) {
    dynsa_version_info page[VERSION_PAGE];
    dynsa_version found = DYNSA_NO_VERSION;
    for (size_t count = 0; turn_version_page(text, page, &count);)
        for (size_t i = 0; i < count; i++) {
            const uint64_t difference = fingerprint_of_info(&page[i]) ^ fingerprint;
            if (!difference)
                return page[i].version;
            if (!(difference >> FINGERPRINT_NUMBER_BITS))
                found = page[i].version;
        }
    return found;
}

int64_t newest_time_of(const dynsa_text *text) {
    dynsa_version_info page[VERSION_PAGE];
    int64_t newest = INT64_MIN;
    for (size_t count = 0; turn_version_page(text, page, &count);)
        for (size_t i = 0; i < count; i++)
            newest = page[i].time > newest ? page[i].time : newest;
    return newest;
}

static bool have_same_range(const dynsa_text *text, dynsa_version version, const dynsa_text *other,
                            dynsa_version other_version, struct range range) {
    uint8_t own[1 << 14];
    uint8_t its[sizeof own];
    for (size_t at = range.from, size = 0; at < range.to; at += size) {
        size = min_size(sizeof own, range.to - at);
        if (dynsa_text_read_version(text, version, at, size, own) != DYNSA_OK ||
            dynsa_text_read_version(other, other_version, at, size, its) != DYNSA_OK ||
            memcmp(own, its, size) != 0)
            return false;
    }
    return true;
}

bool versions_have_same_bytes(const dynsa_text *text, dynsa_version version,
                              const dynsa_text *other, dynsa_version other_version) {
    const dynsa_version_info own = version_info_of(text, version);
    const dynsa_version_info its = version_info_of(other, other_version);
    return own.version != DYNSA_NO_VERSION && its.version != DYNSA_NO_VERSION &&
           own.length == its.length &&
           have_same_range(text, version, other, other_version, (struct range){0, own.length});
}

void text_set_first_time(dynsa_text *text, int64_t time) {
    const struct version only = text->versions.current;
    only.block->log.times[only.index] = versions_round_time(time);
}

dynsa_status text_step_to_bytes(dynsa_text *text, const void *bytes, size_t length, int64_t time) {
    const dynsa_status status = dynsa_text_update(text, 0, dynsa_text_length(text), bytes, length);
    return status == DYNSA_OK ? dynsa_text_commit_at(text, time, NULL) : status;
}

dynsa_status text_step_in_place(dynsa_text *text, int64_t time) {
    dynsa_status status = dynsa_text_replace(text, 0, 0, " ", 1);
    if (status == DYNSA_OK)
        status = dynsa_text_replace(text, 0, 1, NULL, 0);
    return status == DYNSA_OK ? dynsa_text_commit_at(text, time, NULL) : status;
}

/* The caller frees `*out`, which has the version's length, even after an error. */
static dynsa_status read_whole_version(const dynsa_text *text, struct memory *memory,
                                       const dynsa_version_info *info, uint8_t **out) {
    *out = memory_alloc(memory, info->length, 1);
    return *out ? dynsa_text_read_version(text, info->version, 0, info->length, *out)
                : DYNSA_ERROR_MEMORY;
}

dynsa_status text_step_to_version(dynsa_text *text, struct memory *memory, const dynsa_text *source,
                                  dynsa_version version, int64_t time) {
    const dynsa_version_info info = version_info_of(source, version);
    uint8_t *bytes = NULL;
    dynsa_status status = read_whole_version(source, memory, &info, &bytes);
    if (status == DYNSA_OK)
        status = text_step_to_bytes(text, bytes, info.length, time);
    memory_free(memory, bytes, info.length, 1);
    return status;
}

/* The changes that lead to a version from its parent. */
struct step_changes {
    dynsa_change *at;
    size_t count;
};

static dynsa_status list_step(const dynsa_text *text, struct memory *memory,
                              const dynsa_version_info *info, struct step_changes *out) {
    *out = (struct step_changes){0};
    const dynsa_status status =
        dynsa_text_changes(text, info->parent, info->version, NULL, 0, &out->count);
    if (status != DYNSA_OK)
        return status;
    out->at = memory_alloc(memory, out->count, sizeof *out->at);
    return out->at ? dynsa_text_changes(text, info->parent, info->version, out->at, out->count,
                                        &out->count)
                   : DYNSA_ERROR_MEMORY;
}

/* Widens a range of a version by what its step has changed. */
static bool add_changed_range(const dynsa_text *text, struct memory *memory,
                              const dynsa_version_info *info, struct range *range) {
    struct step_changes step;
    const bool is_listed = list_step(text, memory, info, &step) == DYNSA_OK;
    if (is_listed && step.count) {
        const dynsa_change last = step.at[step.count - 1];
        range->from = min_size(range->from, step.at[0].new_offset);
        range->to = max_size(range->to, last.new_offset + last.new_length);
    }
    memory_free(memory, step.at, step.count, sizeof *step.at);
    return is_listed;
}

/* Repeats a step of a source on a text that equals its parent. */
static dynsa_status repeat_step(dynsa_text *text, struct memory *memory, const dynsa_text *source,
                                const dynsa_version_info *info) {
    struct step_changes step;
    dynsa_status status = list_step(source, memory, info, &step);
    size_t length = 0;
    for (size_t i = 0; status == DYNSA_OK && i < step.count; i++)
        length += step.at[i].new_length;
    uint8_t *bytes = memory_alloc(memory, length, 1);
    dynsa_edit *edits = memory_alloc(memory, step.count, sizeof *edits);
    if (status == DYNSA_OK && (!bytes || !edits))
        status = DYNSA_ERROR_MEMORY;
    for (size_t i = 0, at = 0; status == DYNSA_OK && i < step.count;
         at += step.at[i++].new_length) {
        const dynsa_change change = step.at[i];
        edits[i] =
            (dynsa_edit){change.old_offset, change.old_length, bytes + at, change.new_length};
        status = dynsa_text_read_version(source, info->version, change.new_offset,
                                         change.new_length, bytes + at);
    }
    if (status == DYNSA_OK)
        status = step.count ? dynsa_text_apply(text, edits, step.count)
                            : text_step_in_place(text, info->time);
    memory_free(memory, edits, step.count, sizeof *edits);
    memory_free(memory, bytes, length, 1);
    memory_free(memory, step.at, step.count, sizeof *step.at);
    return status == DYNSA_OK ? dynsa_text_commit_at(text, info->time, NULL) : status;
}

/* The first index of a sorted list whose item does not precede a given one. */
static size_t find_info(const struct version_list *list, const dynsa_version_info *wanted,
                        ordering *precedes) {
    size_t low = 0;
    for (size_t high = list->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (precedes(&list->at[middle], wanted))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool has_lower_number(const void *first, const void *second) {
    return ((const dynsa_version_info *)first)->version <
           ((const dynsa_version_info *)second)->version;
}

static bool is_shorter_or_older(const void *first, const void *second) {
    const dynsa_version_info *a = first;
    const dynsa_version_info *b = second;
    return a->length != b->length ? a->length < b->length : a->time < b->time;
}

dynsa_version version_map_get(const struct version_map *map, dynsa_version version) {
    const size_t at =
        find_info(&map->from, &(dynsa_version_info){.version = version}, has_lower_number);
    return map->to && at < map->from.count && map->from.at[at].version == version
               ? map->to[at]
               : DYNSA_NO_VERSION;
}

void version_map_free(struct version_map *map, struct memory *memory) {
    memory_free(memory, map->to, map->from.count, sizeof *map->to);
    version_list_free(&map->from, memory);
    map->to = NULL;
}

static dynsa_status version_map_make(const dynsa_text *source, struct memory *memory,
                                     struct version_map *map) {
    *map = (struct version_map){0};
    const dynsa_status status = version_list_make(source, memory, &map->from);
    if (status != DYNSA_OK)
        return status;
    map->to = memory_alloc(memory, map->from.count, sizeof *map->to);
    for (size_t i = 0; map->to && i < map->from.count; i++)
        map->to[i] = DYNSA_NO_VERSION;
    return map->to ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

struct history_merge {
    dynsa_text *text;
    const dynsa_text *source;
    struct memory *memory;
    struct version_list own; /* the text's versions before the merge, by length and time */
    struct version_map *map;
};

static bool are_infos_equal(const dynsa_version_info *a, const dynsa_version_info *b) {
    return a->version == b->version && a->parent == b->parent && a->time == b->time &&
           a->length == b->length;
}

/* How many of the oldest versions agree in number, parent, time and length, less the last 100. Two
 * writers can make a few such twins by chance, but not so many in a row, so these are not compared.
 */
static size_t count_shared_start(const struct version_list *a, const struct version_list *b) {
    size_t count = 0;
    while (count < min_size(a->count, b->count) && are_infos_equal(&a->at[count], &b->at[count]))
        count++;
    return minus(count, 100);
}

/* Versions with equal parents can differ only where their steps have changed something. */
static bool is_copy_of(const struct history_merge *merge, const dynsa_version_info *own,
                       const dynsa_version_info *its) {
    struct range range = {own->length, 0};
    if (own->parent == DYNSA_NO_VERSION ||
        own->parent != version_map_get(merge->map, its->parent) ||
        !add_changed_range(merge->text, merge->memory, own, &range) ||
        !add_changed_range(merge->source, merge->memory, its, &range))
        range = (struct range){0, own->length};
    return have_same_range(merge->text, own->version, merge->source, its->version, range);
}

/* Finds the text's copy of a source's version. A copy has the same time, except that two hosts may
 * each have begun a history with the same bytes. */
static dynsa_version find_copy(const struct history_merge *merge, const dynsa_version_info *its) {
    enum { MOST_TRIED = 64 };
    const struct version_list *own = &merge->own;
    size_t at = find_info(own, its, is_shorter_or_older);
    for (; at < own->count && !is_shorter_or_older(its, &own->at[at]); at++)
        if (is_copy_of(merge, &own->at[at], its))
            return own->at[at].version;
    if (its->parent != DYNSA_NO_VERSION)
        return DYNSA_NO_VERSION;
    const size_t end = min_size(own->count, at + MOST_TRIED);
    for (at = minus(at, MOST_TRIED); at < end; at++)
        if (own->at[at].length == its->length && is_copy_of(merge, &own->at[at], its))
            return own->at[at].version;
    return DYNSA_NO_VERSION;
}

/* A limit on the text's history may have dropped the copy of the parent. */
static dynsa_status copy_version(const struct history_merge *merge, size_t index) {
    const dynsa_version_info *info = &merge->map->from.at[index];
    dynsa_status status =
        dynsa_text_checkout(merge->text, version_map_get(merge->map, info->parent));
    if (status == DYNSA_OK)
        status = repeat_step(merge->text, merge->memory, merge->source, info);
    else if (status == DYNSA_NOT_FOUND)
        status = text_step_to_version(merge->text, merge->memory, merge->source, info->version,
                                      info->time);
    if (status == DYNSA_OK)
        merge->map->to[index] = dynsa_text_version(merge->text, NULL);
    return status;
}

dynsa_status text_merge(dynsa_text *text, struct memory *memory, const dynsa_text *source,
                        struct version_map *map) {
    struct history_merge merge = {text, source, memory, {0}, map};
    dynsa_status status = version_map_make(source, memory, map);
    if (status == DYNSA_OK)
        status = version_list_make(text, memory, &merge.own);
    const size_t shared = status == DYNSA_OK ? count_shared_start(&merge.own, &map->from) : 0;
    if (status == DYNSA_OK)
        heapsort_items(merge.own.at, merge.own.count, sizeof *merge.own.at, is_shorter_or_older);
    for (size_t i = 0; status == DYNSA_OK && i < map->from.count; i++) {
        map->to[i] = i < shared ? map->from.at[i].version : find_copy(&merge, &map->from.at[i]);
        if (map->to[i] == DYNSA_NO_VERSION)
            status = copy_version(&merge, i);
    }
    version_list_free(&merge.own, memory);
    return status;
}

dynsa_status text_copy_from(const dynsa_options *options, struct memory *memory,
                            const dynsa_text *source, dynsa_version root, dynsa_version last,
                            struct version_map *map, dynsa_text **out) {
    const dynsa_version_info first = version_info_of(source, root);
    struct history_merge merge = {NULL, source, memory, {0}, map};
    uint8_t *bytes = NULL;
    dynsa_status status = version_map_make(source, memory, map);
    if (status == DYNSA_OK)
        status = read_whole_version(source, memory, &first, &bytes);
    if (status == DYNSA_OK)
        status = dynsa_text_new(options, bytes, first.length, &merge.text);
    memory_free(memory, bytes, first.length, 1);
    if (status == DYNSA_OK)
        text_set_first_time(merge.text, first.time);
    for (size_t i = 0; status == DYNSA_OK && i < map->from.count && map->from.at[i].version <= last;
         i++) {
        if (map->from.at[i].version == root)
            map->to[i] = 0;
        else if (version_map_get(map, map->from.at[i].parent) != DYNSA_NO_VERSION)
            status = copy_version(&merge, i);
    }
    if (status == DYNSA_OK)
        *out = merge.text;
    else
        dynsa_text_free(merge.text);
    return status;
}
