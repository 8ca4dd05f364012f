/* The patterns of .gitignore and of -g. */
#ifndef DYNSA_TREE_GLOB_H
#define DYNSA_TREE_GLOB_H

#include "common/buffer.h"

/* A zeroed struct has none. */
struct globs {
    struct buffer list;
    bool affirms; /* some line does not start with ! */
};

/* Adds one line in the syntax of gitignore(5), with {a,b} too. False if it is not well formed. */
bool globs_add(struct globs *globs, const char *line, size_t length, bool caseless);

/* Whether a line has a [ that nothing closes. In an ignore file that stands for itself. */
bool globs_has_open_class(const char *line);

void globs_free(struct globs *globs);

enum verdict { UNDECIDED, MATCHED, NEGATED };

struct judged {
    const char *path, *name; /* a relative path, and its last component */
    bool is_folder;
    bool caseless; /* all globs ignore the case of ASCII letters */
};

/* The verdict of the last glob that matches. */
enum verdict globs_judge(const struct globs *globs, struct judged judged);

#endif
