/* Telling a recorder which files its folder has and which have changed. Files that git ignores are
 * left out.
 *
 * An event names a path. A walk that enters only the folders on the way to such paths then tells
 * which of them are ignored. */
#ifndef DYNSA_COMMAND_CHANGES_H
#define DYNSA_COMMAND_CHANGES_H

#include "command/files.h"
#include "tree/folders.h"
#include "tree/walk.h"

struct changes {
    dynsa_recorder *recorder;
    const char *root;
    struct stat store; /* the store's folder, which may lie in the tree */
    struct folders folders;
    struct choice choice;
    struct path_list named; /* by events; a new folder has a slash at its end */
    bool needs_check;       /* events were lost or may have been, so the tree must be checked */
};

/* Prepares to watch the recorder's folder. False if memory runs out; call changes_close even then.
 */
bool changes_open(struct changes *changes, dynsa_recorder *recorder, const char *store_folder);
void changes_close(struct changes *changes);

/* Reads the queued events, and reports the paths that they name to the recorder. */
void changes_take_events(struct changes *changes);

/* Walks the whole tree, watches its folders, and has the recorder check its files. */
dynsa_status changes_check(struct changes *changes);

#endif
