#include "grep/index/indexed_files.h"

#include "grep/index/checking.h"

#include <stdlib.h>
#include <string.h>

static bool is_below(const struct buffer *prefix, const char *key) {
    return !prefix->length || strncmp(key, prefix->bytes, prefix->length) == 0;
}

/* Gives how many files it has read: a page of those after a key, or as many as the place has. */
static size_t read_after(const struct place *place, const char *after, dynsa_file *out) {
    size_t count = 0;
    (void)dynsa_file_index_files(place->cache.index, after, out, PAGE_FILES, &count);
    while (count && !is_below(&place->prefix, out[count - 1].name))
        count--;
    return count;
}

bool indexed_files_list(struct indexed_files *files, const struct place *place, enum state state) {
    dynsa_file page[PAGE_FILES];
    const char *after = place->prefix.bytes;
    size_t total = 0;
    *files = (struct indexed_files){.place = place};
    for (size_t count = PAGE_FILES; count == PAGE_FILES && !files->pages.failed; total += count) {
        buffer_add(&files->pages, (const void *)&after, sizeof after);
        count = read_after(place, after, page);
        after = count ? page[count - 1].name : after;
    }
    files->states = files->pages.failed ? NULL : malloc(total + 1);
    if (!files->states)
        return false;
    memset(files->states, (int)state, total);
    files->count = total;
    return true;
}

void indexed_files_free(struct indexed_files *files) {
    buffer_free(&files->pages);
    buffer_free(&files->candidates);
    free(files->states);
}

/* Gives how many entries the page has. They get no ranges. */
static size_t read_page(const struct indexed_files *files, size_t page, struct entry *out) {
    const char *const *keys = (const void *)files->pages.bytes;
    const uint8_t *states = files->states + page * PAGE_FILES;
    dynsa_file read[PAGE_FILES];
    const size_t count = read_after(files->place, keys[page], read);
    for (size_t i = 0; i < count; i++)
        out[i] =
            (struct entry){read[i].name, read[i].length, read[i].tag, (enum state)states[i], 0, 0};
    return count;
}

void indexed_files_check(const struct indexed_files *files, const struct file_list *file_list,
                         size_t page) {
    struct entry entries[PAGE_FILES];
    const size_t count = read_page(files, page, entries);
    checking_run(file_list, entries, count);
    for (size_t i = 0; i < count; i++)
        files->states[page * PAGE_FILES + i] = (uint8_t)entries[i].state;
}

/* Ranges that touch are joined up to so many bytes, which are then read at once. */
enum { LONGEST_JOINED = 128 << 10 };

static void add_range(struct buffer *ranges, struct entry *entry, struct line_range range) {
    const size_t count = ranges->length / sizeof range;
    struct line_range *last =
        entry->ranges ? (struct line_range *)(void *)ranges->bytes + count - 1 : NULL;
    if (last && last->offset + last->length == range.offset &&
        last->length + range.length <= LONGEST_JOINED) {
        last->length += range.length;
        return;
    }
    if (!entry->ranges++)
        entry->first_range = (uint32_t)count;
    buffer_add(ranges, &range, sizeof range);
}

struct range_finding {
    struct buffer *candidates, *ranges;
    struct entry *last; /* of the candidates, or null */
};

static bool take_candidate(void *context, const dynsa_candidate *candidate) {
    struct range_finding *finding = context;
    struct buffer *candidates = finding->candidates;
    if (!candidate->length)
        return true;
    if (!finding->last || finding->last->key != candidate->file.name) {
        finding->last = (void *)buffer_room(candidates, sizeof *finding->last);
        if (!finding->last)
            return false;
        *finding->last = (struct entry){.key = candidate->file.name};
        buffer_resize(candidates, candidates->length + sizeof *finding->last);
    }
    add_range(finding->ranges, finding->last,
              (struct line_range){candidate->offset, candidate->length, candidate->line});
    return !finding->ranges->failed;
}

dynsa_status indexed_files_search(struct indexed_files *files, const dynsa_query *query,
                                  struct buffer *ranges) {
    const struct place *place = files->place;
    struct range_finding finding = {&files->candidates, ranges, NULL};
    const dynsa_status status = dynsa_file_index_search(
        place->cache.index, query, place->prefix.bytes, take_candidate, &finding);
    return files->candidates.failed || ranges->failed ? DYNSA_ERROR_MEMORY : status;
}

const struct entry *indexed_cursor_next(struct indexed_cursor *cursor) {
    const struct indexed_files *files = cursor->files;
    const struct entry *candidates = (const void *)files->candidates.bytes;
    const size_t next = cursor->passed_candidates;
    if (cursor->passed == files->count)
        return NULL;
    if (cursor->passed % PAGE_FILES == 0)
        (void)read_page(files, cursor->passed / PAGE_FILES, cursor->page);
    struct entry *entry = &cursor->page[cursor->passed++ % PAGE_FILES];
    if (next < files->candidates.length / sizeof *candidates &&
        candidates[next].key == entry->key) {
        entry->first_range = candidates[next].first_range;
        entry->ranges = candidates[next].ranges;
        cursor->passed_candidates++;
    }
    return entry;
}
