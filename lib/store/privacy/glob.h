/* Matching paths against globs. */
#ifndef DYNSA_STORE_PRIVACY_GLOB_H
#define DYNSA_STORE_PRIVACY_GLOB_H

#include "store/privacy/privacy.h"

/* Whether one name matches a glob with *, ? and [...]. O(their lengths multiplied). */
INTERNAL bool glob_matches_name(struct path_part glob, struct path_part name);

/* Whether a glob matches a path, or a folder above it. A name of two stars stands for any number of
 * folders. Unless it is `anchored`, the glob may start at any name of the path. */
INTERNAL bool glob_matches_path(struct path_part glob, struct path_part path, bool anchored);

/* What follows a folder in a path, which is empty or starts with a slash. Null if the path does not
 * lie under the folder, or if that is empty. */
INTERNAL const char *path_below(const char *path, const char *folder);

#endif
