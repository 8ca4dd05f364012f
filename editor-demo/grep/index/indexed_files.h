/* What the index has of a place: its files, and their ranges that may have a match. The files are
 * read from the index a page at a time, since a copy of them all would take longer than most
 * searches. */
#ifndef DYNSA_GREP_INDEX_INDEXED_FILES_H
#define DYNSA_GREP_INDEX_INDEXED_FILES_H

#include "grep/index/file_list.h"

enum { PAGE_FILES = 512 };

/* A zeroed struct has no file. */
struct indexed_files {
    const struct place *place;
    size_t count;
    struct buffer pages;      /* of const char *: the key before each page */
    uint8_t *states;          /* an enum state for each file */
    struct buffer candidates; /* of struct entry: the keys and ranges of the files that have any */
};

/* Finds the open index's files below the place, each in this state. False if memory runs out. */
bool indexed_files_list(struct indexed_files *files, const struct place *place, enum state state);
void indexed_files_free(struct indexed_files *files);

/* Asks the index which ranges may have a match, and adds them to a buffer of struct line_range.
 * After an error, some may be missing. */
dynsa_status indexed_files_search(struct indexed_files *files, const dynsa_query *query,
                                  struct buffer *ranges);

/* Checks a page's files, as checking.h does. Threads may check different pages at once. */
void indexed_files_check(const struct indexed_files *files, const struct file_list *file_list,
                         size_t page);

/* Reads the files in the order of their keys. Set `files`, and zero the rest. */
struct indexed_cursor {
    const struct indexed_files *files;
    size_t passed, passed_candidates;
    struct entry page[PAGE_FILES];
};

/* The next file with its state and its ranges, valid until the next call; or null at the end. */
const struct entry *indexed_cursor_next(struct indexed_cursor *cursor);

#endif
