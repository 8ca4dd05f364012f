/* editor-demo/tree: walking, ignoring and watching a tree of files, for dynsa-grep and "dynsa
 * watch".
 *
 *     walk_tree of "src"    lists each folder             listing.h, or folders.h under inotify
 *                           reads its .gitignore          ignore.h, glob.h
 *                           shows each file that passes, in the order of the keys    names.h
 */
#ifndef DYNSA_TREE_WALK_H
#define DYNSA_TREE_WALK_H

#include "tree/ignore.h"
#include "tree/listing.h"

/* Which files are taken. The usual choice, which an index holds, is a zeroed struct. */
struct choice {
    bool hidden, follows_links, one_file_system;
    struct policy policy;
    struct globs globs;   /* those of -g, which overrule all else */
    struct globs types;   /* those of -t and -T */
    struct globs ignored; /* those of --ignore-file, which any other ignore file overrules */
    size_t depth_end;     /* one more than --max-depth, or 0 */
    size_t size_end;      /* one more than --max-filesize, or 0 */
};

bool choice_is_usual(const struct choice *choice);
void choice_free(struct choice *choice);

/* A file that the walk has found. Its strings are valid during the call to `take`. */
struct walked {
    const struct buffer *key, *shown;
    size_t kept; /* the first `kept` bytes of the key are the same as in the previous file's key */
    const char *real;
    uint64_t stamp; /* 0 if it is not known */
    bool is_usual;  /* the index should have it */
};

struct walk {
    const struct choice *choice;
    const char *real;    /* the folder's absolute path, with no link in it */
    const char *shown;   /* what goes before the paths below it, for people and for -g */
    const char *prefix;  /* what goes before their keys */
    const char *indexed; /* the folder at or above it that has an index; or null */
    void (*report)(const char *path, int error); /* may be null */
    const struct stat *skipped;                  /* a file that is left out, or null */

    const char *only; /* the key of the one file to go to, or null */

    /* Gives a folder's listing, or false if it must be read from disk. The path ends with a slash.
     * It may be null. */
    bool (*list)(void *context, const char *real, struct listing *out);
    void *lister;

    /* Returning false ends the walk. With null, only folders are visited. */
    bool (*take)(void *context, const struct walked *file);
    void *taker;

    size_t *left_out; /* counts the files and folders that the choice does not take; may be null */
};

/* False if memory runs out. */
bool walk_tree(const struct walk *walk);

#endif
