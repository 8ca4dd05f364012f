/* lib/workspace: dynsa_workspace, which searches many files at once.
 *
 * An index for each file would make a search cost one lookup for each file. So the files are joined
 * into a few large texts, the volumes, and adding, updating or removing a file is an edit of its
 * volume. All that lib/text and lib/search do for a text then serves a workspace too:
 *
 *     files     |a.c    |b.c    |
 *     volume    |int a;0|int b;0|      0 is a NUL
 *     "int"      ^       ^             offsets 0 and 7 of the volume, and 0 of each file
 *
 * A file that the host opens becomes a text of its own, with a history. After an edit the file is
 * dirty: searches skip its copy in the volume and search that text, until idle work has applied the
 * changes to the copy.
 *
 *     volume.h, volumes.c    one volume, and the list of them
 *     open_file.c            files that are open as texts
 *     matches.h, hits.c      the matches of one volume, and merging those of all
 *     idle.c, share.c        indexing, and dividing the memory limit
 *     saving.c, offload.c    saving and opening
 */
#ifndef DYNSA_WORKSPACE_WORKSPACE_H
#define DYNSA_WORKSPACE_WORKSPACE_H

#include "workspace/volume.h"

#include <dynsa/workspace.h>

/* A file that is open as a text. Idle work applies its changes to its copy in the volume. */
struct open_file {
    struct listener listener;
    dynsa_workspace *workspace;
    struct file *file;
    dynsa_text *text;
    struct change_set changes; /* that the copy lacks */
    bool lost_track;           /* memory for recording a change ran out, so all is copied */
    size_t forgets;            /* the text's `forgets` at the last save */
    struct link all;
    struct link turn; /* in `to_copy`, in `to_index`, or in neither */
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

/* The files of a volume that was read from a saved file, in one allocation. */
struct loaded_files {
    struct loaded_files *next;
    size_t count;
    struct file files[];
};

/* volumes.c */

/* The file with a name, or null. */
INTERNAL struct file *volumes_find_file(const dynsa_workspace *workspace, const char *name);

/* Adds a volume that takes over a text. If memory runs out, it frees the text and gives null. */
INTERNAL struct volume *volumes_add(dynsa_workspace *workspace, dynsa_text *text);

/* Puts a file into a volume that has room, and takes it out of the one that it is in, if any.
 * Errors: MEMORY. */
INTERNAL dynsa_status volumes_place_file(dynsa_workspace *workspace, struct file *file,
                                         const uint8_t *bytes, size_t length);

/* Makes bytes the whole of a file's copy. Errors: MEMORY, FORMAT. */
INTERNAL dynsa_status volumes_rewrite_file(dynsa_workspace *workspace, struct file *file,
                                           const uint8_t *bytes, size_t length);

/* As text_status, for all volumes. */
INTERNAL dynsa_status volumes_check(const dynsa_workspace *workspace);

/* open_file.c */

/* Gives a file a text that is equal to its copy. If memory runs out, it frees the text and gives
 * false. */
INTERNAL bool open_file_new(dynsa_workspace *workspace, struct file *file, dynsa_text *text);
INTERNAL void open_file_free(struct open_file *opened);

/* Brings the copy of the first dirty file up to date. Errors: MEMORY, FORMAT. */
INTERNAL dynsa_status open_files_copy_one(dynsa_workspace *workspace);

static inline struct open_file *open_file_among_all(struct link *link) {
    return CONTAINER_OF(link, struct open_file, all);
}

/* workspace.c: takes a volume out of its list, and frees it with its files. */
INTERNAL void workspace_free_volume(dynsa_workspace *workspace, struct volume **link);

/* idle.c: as dynsa_workspace_index until done, but for the volumes that were saved with an index
 * and have not changed. Those would only gain marks, which no save keeps. */
INTERNAL dynsa_status workspace_index_changes(dynsa_workspace *workspace);

/* share.c: a text's share of the index's memory limit. It begins at 0. It is widened to all that is
 * free while the text is indexed, and then narrowed to what the text uses and a little for
 * edits. */
INTERNAL void share_begin(const dynsa_workspace *workspace, dynsa_text *text);
INTERNAL void share_widen(dynsa_workspace *workspace, dynsa_text *text);
INTERNAL void share_narrow(dynsa_workspace *workspace, dynsa_text *text);

/* Gives back the share, and frees the text. */
INTERNAL void share_end(dynsa_workspace *workspace, dynsa_text *text);

#endif
