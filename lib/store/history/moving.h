/* Making a history follow its file to another name. */
#ifndef DYNSA_STORE_HISTORY_MOVING_H
#define DYNSA_STORE_HISTORY_MOVING_H

#include "store/history/history.h"

/* Merges a history into one that has been read for another path, writes that, and removes the
 * first. Unsaved work goes along. */
INTERNAL dynsa_status history_move(struct history *from, struct history *to, const char *path);

/* Takes in the histories that the file at a path has under other names, by the links of its
 * identity and its contents. If another file has such a name now, that keeps a copy. A file that
 * still has its old name too is a link or a copy, and takes nothing. */
INTERNAL dynsa_status history_follow(struct history *history, const char *path,
                                     const struct file_stamp *stamp);

/* Reads a path's history, and follows if the file is not the one that it was about. */
INTERNAL dynsa_status history_read_path(struct history *history, const char *path);

/* The path under which the file that a history was last about has another history, if it does. */
INTERNAL bool history_find_new_name(const struct history *history, char out[PATH_BYTES]);

#endif
