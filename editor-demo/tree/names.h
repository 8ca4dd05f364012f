/*
 * A path as an index knows it: its key. Slashes become the lowest byte, so that strcmp gives the
 * order of a walk that takes each folder's names in turn.
 *
 *     /  becomes  01        01  becomes  02 02        02  becomes  02 03
 */
#ifndef DYNSA_TREE_NAMES_H
#define DYNSA_TREE_NAMES_H

#include "common/buffer.h"

enum { KEY_SLASH = 1, KEY_ESCAPE = 2 };

/* Whether a name is the same in a path and in a key. */
static inline bool names_is_plain(const char *name) {
    return !name[strcspn(name, "/\1\2")];
}

/* These append the key of a path, and the path of a key. */
void names_add_key(struct buffer *key, const char *path);
void names_add_path(struct buffer *path, const char *key);

#endif
