/* The files of a walk, kept in few bytes until the index is ready to be joined with them. */
#ifndef DYNSA_GREP_INDEX_WALKED_FILES_H
#define DYNSA_GREP_INDEX_WALKED_FILES_H

#include "tree/walk.h"

/* The `take` of a walk, whose `taker` is a struct buffer. */
bool walked_files_add(void *notes, const struct walked *file);

/* Reads the files back in their order. Set `notes`, and zero the rest. Free `key` afterwards. */
struct walked_cursor {
    const struct buffer *notes;
    size_t at;
    struct buffer key; /* these three are the current file's, as in struct walked */
    uint64_t stamp;
    bool is_usual;
};

/* Goes to the next file. False at the end, or if `key` has failed. */
bool walked_cursor_next(struct walked_cursor *cursor);

#endif
