/* Telling what a switch of git's branches has written, which git can give back.
 *
 * Git is not run, since a repository's settings can make it run anything. A switch creates the new
 * index, then makes each file that differs anew, and last adds a line to the log of HEAD. */
#ifndef DYNSA_STORE_HISTORY_CHECKOUTS_H
#define DYNSA_STORE_HISTORY_CHECKOUTS_H

#include "store/folder/paths.h"

/* Whether the last switch of the repository around a path has written a file or a folder with this
 * stamp. */
INTERNAL bool checkout_has_written(const char *path, const struct file_stamp *stamp);

/* Whether git has begun to change the work tree around a path within the last seconds, and has not
 * ended. */
INTERNAL bool checkout_is_running(const char *path);

#endif
