/* Which files the ignore files of a folder and its parents leave out, as ripgrep reads them. */
#ifndef DYNSA_TREE_IGNORE_H
#define DYNSA_TREE_IGNORE_H

#include "tree/glob.h"

/* From the highest precedence down. Those from GIT_IGNORE on hold only within their repository. */
enum rule_file { RG_IGNORE, DOT_IGNORE, GIT_IGNORE, GIT_EXCLUDE, GIT_GLOBAL, RULE_FILES };

/* The rules of one folder. */
struct rules {
    const struct rules *parent; /* the rules of the nearest folder above that has any */
    size_t base;                /* the length of the folder's absolute path, with its slash */
    bool is_repository, in_repository;
    struct globs globs[RULE_FILES];
};

/* Which rules a search obeys. A zeroed struct is the default. */
struct policy {
    bool skips[RULE_FILES];
    bool no_git, no_parents;
    bool no_require_git; /* git's files hold outside a repository too */
    bool caseless;
};

/* Adds the lines of an ignore file. Those that are not well formed are left out. */
void rules_add_lines(struct globs *globs, const char *line);

/* Each name that rules_read looks for in a folder has a bit. Any other name gives 0. */
unsigned rules_name_bit(const char *name);
#define ALL_RULE_NAMES (~0U)

/* Reads the rules of a folder. `folder` is absolute, and ends with a slash. `names` has the bits of
 * the names that it may hold. Files that cannot be read have no rules. With `without_git`, a
 * .gitignore is read outside a repository too. */
void rules_read(struct rules *rules, const struct rules *parent, const char *folder, unsigned names,
                bool without_git);

/* Adds the user's own ignore file, which rules_read does only for a repository. */
void rules_read_global(struct rules *rules);
void rules_free(struct rules *rules);

/* Whether the folder has rules of its own. */
bool rules_matter(const struct rules *rules);

/* Judges an absolute path below the rules' folder. MATCHED means ignored. The rules may be null.
 * The path's first `start` bytes are the folder in which the search began. */
enum verdict rules_judge(const struct rules *rules, const struct policy *policy, size_t start,
                         struct judged judged);

#endif
