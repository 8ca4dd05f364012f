/* Counting and listing over all volumes. */
#include "workspace/matches.h"

#include <string.h>

/* How many of the indexes that a search of a volume may use are damaged. */
static size_t damaged_indexes(const struct volume *volume) {
    size_t count = index_is_damaged(&volume->text->index);
    for (const struct file *file = volume_next_dirty(volume, volume_seek(volume, NULL)); file;
         file = volume_next_dirty(volume, file_next(file)))
        count += index_is_damaged(&file->opened->text->index);
    return count;
}

static bool count_one(void *count, const struct file *file, dynsa_match match) {
    (void)file, (void)match;
    ++*(size_t *)count;
    return true;
}

static dynsa_status count_copies(const struct volume *volume, const dynsa_query *query,
                                 size_t *count) {
    *count = 0;
    if (!matches_are_plain(query))
        return matches_of_copies(&(struct request){query, volume, volume_seek(volume, NULL), NULL,
                                                   0, SIZE_MAX, count_one, count});
    dynsa_status status = dynsa_text_count(volume->text, query, 0, DYNSA_END, count);
    for (const struct file *file = volume_next_dirty(volume, volume_seek(volume, NULL));
         file && status == DYNSA_OK && *count; file = volume_next_dirty(volume, file_next(file))) {
        const size_t start = file_start(volume, file);
        size_t stale = 0;
        status = dynsa_text_count(volume->text, query, start, start + file->length, &stale);
        *count -= stale;
    }
    return status;
}

static dynsa_status count_volume(const struct volume *volume, const dynsa_query *query,
                                 size_t *total) {
    size_t count = 0;
    dynsa_status status = DYNSA_OK;
    for (struct attempts attempts = {0}; index_attempt(&volume->text->index, &attempts);)
        status = count_copies(volume, query, &count);
    *total += count;
    for (const struct file *file = volume_next_dirty(volume, volume_seek(volume, NULL));
         file && status == DYNSA_OK; file = volume_next_dirty(volume, file_next(file))) {
        status = dynsa_text_count(file->opened->text, query, 0, DYNSA_END, &count);
        *total += count;
    }
    return status;
}

dynsa_status dynsa_workspace_count(const dynsa_workspace *workspace, const dynsa_query *query,
                                   size_t *count) {
    if (!workspace || !query || !count)
        return DYNSA_ERROR_ARGUMENT;
    size_t total = 0;
    dynsa_status status = volumes_check(workspace);
    for (const struct volume *volume = workspace->volumes; volume && status == DYNSA_OK;
         volume = volume->next)
        status = count_volume(volume, query, &total);
    if (status == DYNSA_OK)
        *count = total;
    return status;
}

/* The hits for the caller so far. Those of the next source are gathered in `fresh`, and then merged
 * into them. */
struct page {
    dynsa_hit after; /* its name is null for the start */
    const char *end;
    dynsa_hit *out;
    size_t count, capacity;

    struct memory memory;
    dynsa_hit *fresh;
    size_t fresh_count, fresh_capacity;
    const struct file *own; /* the file of `after` */
    bool passed_empty;      /* `after` is an empty match, which a longer one may follow */
    bool failed;
};

static bool gather_hits(void *context, const struct file *file, dynsa_match match) {
    struct page *page = context;
    if (file == page->own && match.offset <= page->after.offset) {
        if (match.offset < page->after.offset || !match.length || !page->passed_empty) {
            page->passed_empty =
                match.offset == page->after.offset && !match.length && !page->after.length;
            return true;
        }
    }
    dynsa_hit *grown = memory_grow(&page->memory, page->fresh, &page->fresh_capacity,
                                   page->fresh_count + 1, sizeof *grown);
    page->failed = !grown;
    if (!grown)
        return false;
    page->fresh = grown;
    grown[page->fresh_count++] = (dynsa_hit){file->name, match.offset, match.length};
    return page->fresh_count < page->capacity;
}

/* Merges `fresh` into `out`, starting from their ends. No file has hits in both. */
static void merge_hits(struct page *page) {
    size_t old = page->count;
    size_t fresh = page->fresh_count;
    page->count = min_size(old + fresh, page->capacity);
    while (fresh) {
        const size_t at = old + fresh - 1;
        const dynsa_hit last =
            old && strcmp(page->out[old - 1].name, page->fresh[fresh - 1].name) > 0
                ? page->out[--old]
                : page->fresh[--fresh];
        if (at < page->capacity)
            page->out[at] = last;
    }
}

static dynsa_status add_source(struct page *page, const struct volume *volume,
                               const dynsa_query *query,
                               dynsa_status (*source)(const struct request *request)) {
    const char *end = page->count == page->capacity ? page->out[page->count - 1].name : page->end;
    const struct file *first = volume_seek(volume, page->after.name);
    const bool resumes = first && page->after.name && strcmp(first->name, page->after.name) == 0;
    page->own = resumes ? first : NULL;
    if (resumes && page->after.offset == DYNSA_END)
        first = file_next(first);
    const struct request request = {query,
                                    volume,
                                    first,
                                    end ? volume_seek(volume, end) : NULL,
                                    first == page->own ? page->after.offset : 0,
                                    page->capacity + resumes,
                                    gather_hits,
                                    page};
    dynsa_status status = DYNSA_OK;
    for (size_t known = SIZE_MAX, damaged = 0; (damaged = damaged_indexes(volume)) != known;) {
        known = damaged;
        page->fresh_count = 0;
        page->passed_empty = false;
        status = source(&request);
    }
    if (status == DYNSA_OK && !page->failed)
        merge_hits(page);
    return page->failed ? DYNSA_ERROR_MEMORY : status;
}

dynsa_status dynsa_workspace_find_until(const dynsa_workspace *workspace, const dynsa_query *query,
                                        const dynsa_hit *after, const char *end, dynsa_hit *out,
                                        size_t capacity, size_t *found) {
    if (!workspace || !query || !found || (!out && capacity) || (after && !after->name))
        return DYNSA_ERROR_ARGUMENT;
    struct page page = {.after = after ? *after : (dynsa_hit){0},
                        .end = end,
                        .out = out,
                        .capacity = min_size(capacity, SIZE_MAX / 2),
                        .memory = memory_open(workspace->memory.allocator)};
    dynsa_status status = volumes_check(workspace);
    for (const struct volume *volume = workspace->volumes; volume && capacity && status == DYNSA_OK;
         volume = volume->next) {
        status = add_source(&page, volume, query, matches_of_copies);
        if (status == DYNSA_OK && sequence_subtree_weight(volume->files.root, FILE_DIRTY))
            status = add_source(&page, volume, query, matches_of_open_texts);
    }
    memory_free(&page.memory, page.fresh, page.fresh_capacity, sizeof *page.fresh);
    if (status == DYNSA_OK)
        *found = page.count;
    return status;
}

dynsa_status dynsa_workspace_find(const dynsa_workspace *workspace, const dynsa_query *query,
                                  const dynsa_hit *after, dynsa_hit *out, size_t capacity,
                                  size_t *found) {
    return dynsa_workspace_find_until(workspace, query, after, NULL, out, capacity, found);
}
