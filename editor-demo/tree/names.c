#include "tree/names.h"

#include <string.h>

void names_add_key(struct buffer *key, const char *path) {
    char *out = buffer_room(key, 2 * strlen(path));
    for (; out && *path; path++) {
        const bool low = *path == KEY_SLASH || *path == KEY_ESCAPE;
        if (low)
            *out++ = KEY_ESCAPE;
        *out++ = (char)(*path == '/' ? KEY_SLASH : *path + low);
    }
    if (out)
        buffer_resize(key, (size_t)(out - key->bytes));
}

void names_add_path(struct buffer *path, const char *key) {
    char *out = buffer_room(path, strlen(key));
    for (; out && *key; key++)
        *out++ = (char)(*key == KEY_SLASH ? '/' : *key == KEY_ESCAPE && key[1] ? *++key - 1 : *key);
    if (out)
        buffer_resize(path, (size_t)(out - path->bytes));
}
