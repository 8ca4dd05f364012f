/* Taking over what hosts stored by themselves, before there was one store. */
#ifndef DYNSA_STORE_HISTORY_RELEASED_H
#define DYNSA_STORE_HISTORY_RELEASED_H

#include "store/history/history.h"

/* Moves each archive of the terminal editor from a folder into the store. One is removed only after
 * it is written, and merging makes a second copy harmless, so a kill loses and doubles nothing. An
 * archive that is damaged, or that a running editor has, stays. Errors: MEMORY, IO. */
INTERNAL dynsa_status released_take_archives(struct folder *folder, const dynsa_options *options,
                                             const char *from);

/* Takes into the store the plain text that a crash has left of a path with no archive. */
INTERNAL void released_take_crashes(struct folder *folder, const char *from, const char *path);

/* Removes what is left there of one path, or with null of all. */
INTERNAL dynsa_status released_erase(struct folder *folder, const char *from, const char *path);

/* Removes the histories that the Neovim plugin has in its usual folder. Their names do not tell
 * their paths. */
INTERNAL dynsa_status released_erase_plugin(struct folder *folder);

/* Writes a text that has no note as one more entry of a path, unless it is older than its epoch. */
INTERNAL dynsa_status released_add_text(struct folder *folder, const dynsa_options *options,
                                        const char *path, dynsa_text *text, int64_t time);

#endif
