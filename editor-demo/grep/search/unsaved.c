/* An editor's buffers, which stand in for their files. */
#include "grep/errors.h"
#include "grep/search/search.h"
#include "tree/names.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool unsaved_read(struct search *search) {
    struct source source = {.file = STDIN_FILENO};
    const int error = source_read_rest(&source, (struct encoding){.raw = true});
    search->unsaved = source.read;
    if (error)
        errors_report_path("<stdin>", error);
    return !error;
}

/* A file that is on disk but not in the list is ignored, so its unsaved text is too. */
static bool enter(struct file_list *file_list, const char *path, struct entry entry) {
    const size_t at = file_list_seek(file_list, entry.key);
    if (at == file_list->count || strcmp(file_list->entries[at].key, entry.key) != 0) {
        if (access(path, F_OK) == 0)
            return true;
        struct entry *grown = realloc(file_list->entries, (file_list->count + 1) * sizeof *grown);
        if (!grown)
            return false;
        memmove(grown + at + 1, grown + at, (file_list->count++ - at) * sizeof *grown);
        file_list->entries = grown;
    }
    file_list->entries[at] = entry;
    return true;
}

/* The tag of an UNSAVED entry is the offset of its text in the standard input. */
bool unsaved_enter(const struct search *search, struct file_list *file_list) {
    const char *real = file_list->place->real.path;
    const char *bytes = buffer_string(&search->unsaved);
    const char *end = bytes + search->unsaved.length;
    const size_t skipped = real[1] ? strlen(real) : 0;
    struct buffer *keys = &file_list->unsaved_keys;
    size_t size = 0; /* so that the keys need not move */
    for (const char *at = bytes; at < end; at += strlen(at) + 1)
        size += file_list->place->prefix.length + 2 * smaller(strlen(at), PATH_MAX) + 2;
    bool whole = buffer_room(keys, size);
    for (const char *path = bytes, *text = NULL;
         whole && path < end && (text = path + strlen(path) + 1) < end;
         path = text + strlen(text) + 1) {
        if (strncmp(path, real, skipped) != 0 || path[skipped] != '/' || strlen(path) >= PATH_MAX)
            continue;
        const char *key = buffer_string(keys) + keys->length;
        buffer_add(keys, file_list->place->prefix.bytes, file_list->place->prefix.length);
        names_add_key(keys, path + skipped + 1);
        buffer_add(keys, "", 1);
        whole = enter(file_list, path,
                      (struct entry){key, strlen(text), (uint64_t)(text - bytes), UNSAVED, 0, 0});
    }
    return whole;
}
