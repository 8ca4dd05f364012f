/* What stands behind the public dynsa_workspace. */
#ifndef DYNSA_WORKSPACE_WORKSPACE_H
#define DYNSA_WORKSPACE_WORKSPACE_H

#include "workspace/volume.h"

#include <dynsa/workspace.h>

/* A file that is open as a text. The volume keeps a copy, which follows when there is time. */
struct open_file {
    struct watcher watcher;
    dynsa_workspace *workspace;
    struct file *file;
    dynsa_text *text;
    struct change_set changes; /* that the copy lacks */
    bool lost_track;           /* of those, for lack of memory */
    size_t forgets;            /* of the text, as the last save knew them */
    struct link all;
    struct link turn; /* among those to be copied, or to be indexed, or in neither list */
};

struct dynsa_workspace {
    struct memory memory;  /* all but that of the texts */
    dynsa_options options; /* for new texts; it holds a reference to the pool */
    struct volume *volumes;
    struct link open_files, to_copy, to_index;
    size_t taken;   /* bytes that were added since the append buffers were closed */
    size_t granted; /* under a memory limit: the sum of the limits of the texts' indexes */

    struct saved_file saved;
    struct save_state saving;
    uint8_t *manifest; /* of the file that was opened */
    size_t manifest_length;
    struct loaded_files *blocks;
};

/* The files that a volume was opened with. */
struct loaded_files {
    struct loaded_files *next;
    size_t count;
    struct file files[];
};

/* volumes.c */

/* Null if there is none. */
struct file *volumes_find_file(const dynsa_workspace *workspace, const char *name);

/* Adds a volume that takes over a text. Null without memory, and then the text is freed. */
struct volume *volumes_add(dynsa_workspace *workspace, dynsa_text *text);

/* Puts a file into a volume that has room, and takes it out of the one that it is in, if any.
 * Errors: MEMORY. */
dynsa_status volumes_place_file(dynsa_workspace *workspace, struct file *file, const uint8_t *bytes,
                                size_t length);

/* Makes bytes the whole of a file's copy. Errors: MEMORY, FORMAT. */
dynsa_status volumes_rewrite_file(dynsa_workspace *workspace, struct file *file,
                                  const uint8_t *bytes, size_t length);

/* As text_check_all, for all volumes. */
dynsa_status volumes_check(const dynsa_workspace *workspace);

/* open_file.c */

/* Gives a file a text that is equal to its copy. False without memory, and then that is freed. */
bool open_file_new(dynsa_workspace *workspace, struct file *file, dynsa_text *text);
void open_file_free(struct open_file *opened);

/* Brings the copy of the first dirty file up to date. Errors: MEMORY, FORMAT. */
dynsa_status open_files_copy_one(dynsa_workspace *workspace);

static inline struct open_file *open_file_among_all(struct link *link) {
    return CONTAINER_OF(link, struct open_file, all);
}

/* workspace.c: takes a volume out of its list, and frees it with its files. */
void workspace_free_volume(dynsa_workspace *workspace, struct volume **link);

/* share.c: a text's share of the index's memory limit. It starts with none, gets all that is free
 * while it is indexed, and then keeps what it uses and a little for edits. */
void share_begin(const dynsa_workspace *workspace, dynsa_text *text);
void share_widen(dynsa_workspace *workspace, dynsa_text *text);
void share_narrow(dynsa_workspace *workspace, dynsa_text *text);

/* Gives back the share, and frees the text. */
void share_end(dynsa_workspace *workspace, dynsa_text *text);

#endif
