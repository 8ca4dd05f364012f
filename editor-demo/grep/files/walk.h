/* Listing the regular files below a folder that a search takes, in the order of their keys. */
#ifndef DYNSA_GREP_FILES_WALK_H
#define DYNSA_GREP_FILES_WALK_H

#include "grep/files/glob.h"

struct choice {
    bool hidden, no_ignore;
    struct globs globs; /* those of -g, which overrule all else */
};

static inline bool is_usual_choice(const struct choice *choice) {
    return !choice->hidden && !choice->no_ignore && !choice->globs.list.length;
}

struct walk {
    const struct choice *choice;
    const char *real;   /* the folder's absolute path, with no link in it */
    const char *shown;  /* what goes before the paths below it, for people and for -g */
    const char *prefix; /* what goes before their keys */
    void (*complain)(const char *path, int error);

    struct buffer keys; /* one after the other, each with its NUL */
    size_t count;
};

/* False if memory runs out. */
bool walk_tree(struct walk *walk);

#endif
