#include "grep/index/file_list.h"

#include "tree/names.h"

#include <stdlib.h>
#include <string.h>

const char *file_list_path(const struct file_list *file_list, const struct entry *entry,
                           struct buffer *out) {
    buffer_resize(out, 0);
    buffer_add(out, file_list->place->shown.bytes, file_list->place->shown.length);
    names_add_path(out, entry->key + file_list->place->prefix.length);
    return out->failed ? "" : out->bytes + file_list->place->shown.length;
}

size_t file_list_count(const struct file_list *file_list, enum state state) {
    size_t count = 0;
    for (size_t i = 0; i < file_list->count; i++)
        count += file_list->entries[i].state == state;
    return count;
}

size_t file_list_changes(const struct file_list *file_list) {
    return file_list_count(file_list, CHANGED) + file_list->gone.length / sizeof(char *);
}

size_t file_list_seek(const struct file_list *file_list, const char *key) {
    size_t low = 0;
    for (size_t high = file_list->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (strcmp(file_list->entries[middle].key, key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void file_list_drop_ruled_out(struct file_list *file_list) {
    size_t kept = 0;
    for (size_t i = 0; i < file_list->count; i++)
        if (!entry_is_ruled_out(&file_list->entries[i]))
            file_list->entries[kept++] = file_list->entries[i];
    file_list->dropped += file_list->count - kept;
    file_list->count = kept;
}

void file_list_free(struct file_list *file_list) {
    free(file_list->entries);
    buffer_free(&file_list->ranges);
    buffer_free(&file_list->gone);
    buffer_free(&file_list->keys);
    buffer_free(&file_list->unsaved_keys);
}
